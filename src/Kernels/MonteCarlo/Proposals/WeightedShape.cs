using FastSampling.Numerics;
using FastSampling.Simd;

namespace FastSampling.MonteCarlo;

/// <summary>Fits an <see cref="AffineMap"/> to the mean and covariance of weighted points.</summary>
internal static class WeightedShape
{
    /// <summary>The weighted mean and standard deviation of each of the first columns.</summary>
    public static AffineMap Around(Columns points, int dimension, ReadOnlySpan<double> weights)
    {
        double[] centre = new double[dimension],
            scales = new double[dimension];
        for (int i = 0; i < dimension; i++)
        {
            WeightedSums sums = WeightKernels.Sums(weights, points[i], 0);
            (centre[i], scales[i]) = (sums.Mean, Math.Max(sums.StandardDeviation, 1e-15 * Math.Abs(sums.Mean) + 1e-150));
        }

        return new AffineMap(centre, scales);
    }

    /// <summary>
    /// The map of the weighted mean and covariance of whitened points, which it overwrites. Working in the old map's coordinates keeps
    /// near collinear targets accurate, and lets a noisy estimate shrink towards the old shape, not towards the axes.
    /// </summary>
    /// <param name="shape">The map that whitened the points.</param>
    /// <param name="white">The whitened points.</param>
    /// <param name="weights">Not all zero.</param>
    /// <param name="kept">The share of the old shape in the new one, above zero.</param>
    public static AffineMap Refit(this AffineMap shape, Columns white, ReadOnlySpan<double> weights, double kept)
    {
        int size = shape.Size;
        bool dense = size <= AffineMap.LargestDenseEstimate;
        double[] weighted = new double[weights.Length],
            shift = new double[size],
            scales = new double[size];
        double[] covariance = new double[dense ? size * size : 0];
        for (int i = 0; i < size; i++)
        {
            WeightedSums sums = WeightKernels.Sums(weights, white[i], 0);
            double variance = (1 - kept) * sums.Spread / sums.Weight + kept;
            (shift[i], scales[i]) = ((1 - kept) * sums.Mean, Math.Sqrt(variance));
            if (!dense)
                continue;

            SpanMath.Affine(white[i], 1, -sums.Mean, white[i]);
            SpanMath.Multiply(white[i], weights, weighted);
            covariance[i * size + i] = variance;
            for (int j = 0; j < i; j++)
                covariance[i * size + j] = (1 - kept) * SpanMath.Dot(weighted, white[j]) / sums.Weight;
        }

        return shape.After(new AffineMap(shift, dense && Cholesky.TryFactor(covariance, size) ? covariance : scales));
    }
}

using FastSampling.Simd;

namespace FastSampling.MonteCarlo;

/// <summary>Weights raised to a power, which flattens them.</summary>
internal static class Tempering
{
    /// <summary>Writes the weights to a positive power, relative to the largest, and returns their sums.</summary>
    public static WeightedSums Raise(ReadOnlySpan<double> logWeights, double power, Span<double> weights)
    {
        double largest = Math.Max(SpanMath.Max(logWeights), double.MinValue);
        SpanMath.Affine(logWeights, 1, -largest, weights);
        SpanMath.Affine(weights, power, 0, weights);
        SpanMath.Exp(weights, 0, weights);
        return WeightKernels.Sums(weights, weights, power * largest);
    }

    public static double EffectiveSize(ReadOnlySpan<double> logWeights, double power, Span<double> weights) =>
        Raise(logWeights, power, weights).EffectiveSize;

    /// <summary>
    /// The largest power up to <paramref name="most"/> that leaves the wanted effective size. It may be as small as 1e-300.
    /// </summary>
    public static double PowerFor(ReadOnlySpan<double> logWeights, double size, double most, Span<double> scratch)
    {
        if (EffectiveSize(logWeights, most, scratch) >= size)
            return most;

        double low = 1e-300,
            high = most;
        for (int step = 0; step < 20; step++)
        {
            double middle = Math.Sqrt(low) * Math.Sqrt(high);
            (low, high) = EffectiveSize(logWeights, middle, scratch) >= size ? (middle, high) : (low, middle);
        }

        return low;
    }
}

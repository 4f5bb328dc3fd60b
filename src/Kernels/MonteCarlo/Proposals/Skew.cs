using System.Runtime.CompilerServices;
using FastSampling.Numerics;
using FastSampling.Simd;

namespace FastSampling.MonteCarlo;

/// <summary>
/// A map from y, where a target is more nearly symmetric, to its positions. The log of a scale usually has one long tail, which an
/// ellipse covers badly. Each whitened axis is bent by sinh(asinh y + e) (Jones and Pewsey 2009), which stretches one
/// side and shrinks the other. Bending the whitened axes, not the model's, leaves a narrow ridge straight.
/// </summary>
internal sealed class Skew
{
    // In scale lengths: how gradually one side's stretch turns into the other's.
    private const double Softness = 1.5;

    private readonly AffineMap whitening;
    private readonly (double Median, double Scale, double Sinh, double Cosh)[] axes;

    /// <summary>Fits the map to equally weighted points, and replaces them by their y.</summary>
    public Skew(AffineMap whitening, Columns points, double[] weights)
    {
        this.whitening = whitening;
        axes = new (double, double, double, double)[whitening.Size];
        whitening.Whiten(points, points, new double[points.Length]);
        for (int axis = 0; axis < axes.Length; axis++)
        {
            double[] sorted = [.. points[axis].ToArray().Where((_, i) => weights[i] > 0)];
            Array.Sort(sorted);
            double Quantile(double p) => OrderStatistics.QuantileOfSorted(sorted, p);

            // The bend that puts the median midway between two outer quantiles. A slight one is more likely noise.
            double median = Quantile(0.5),
                scale = Math.Max(Softness * (Quantile(0.84) - Quantile(0.16)) / 2, 1e-3);
            double low = (Quantile(0.01) - median) / scale,
                high = (Quantile(0.99) - median) / scale;
            double tanh = (high + low) / (double.Hypot(1, high) + double.Hypot(1, low) - 2);
            tanh = Math.Abs(tanh) > 0.1 ? Math.Clamp(tanh, -0.7, 0.7) : 0;
            double cosh = 1 / Math.Sqrt(1 - tanh * tanh),
                sinh = tanh * cosh;
            axes[axis] = (median, scale, sinh, cosh);
            foreach (ref double value in points[axis])
            {
                double v = (value - median) / scale;
                value = v * cosh - sinh * Math.Sqrt(1 + v * v);
            }
        }
    }

    /// <summary>Turns y into positions in place, and adds the log Jacobian of that.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(Columns points, Span<double> logJacobian, Span<double> scratch)
    {
        double constant = whitening.LogDeterminant;
        for (int axis = 0; axis < axes.Length; axis++)
        {
            (double median, double scale, double sinh, double cosh) = axes[axis];
            Span<double> y = points[axis];
            if (sinh != 0)
            {
                for (int i = 0; i < y.Length; i++)
                {
                    double root = Math.Sqrt(1 + y[i] * y[i]);
                    (y[i], scratch[i]) = (y[i] * cosh + sinh * root, cosh + sinh * y[i] / root);
                }

                SpanMath.Log(scratch);
                SpanMath.AddScaled(scratch, 1, logJacobian);
            }

            SpanMath.Affine(y, scale, median, y);
            constant += Math.Log(scale);
        }

        whitening.Apply(points);
        SpanMath.Affine(logJacobian, 1, constant, logJacobian);
    }
}

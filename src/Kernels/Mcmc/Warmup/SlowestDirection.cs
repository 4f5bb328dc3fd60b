using System.Runtime.CompilerServices;
using FastSampling.Numerics;

namespace FastSampling.Mcmc;

/// <summary>
/// Finds the direction in which a window's chains mix worst. Many coordinates can each mix well while their sum does not. It is where the
/// chains' means differ most, found from the first half of the window so that the second can measure it without bias.
/// </summary>
internal static class SlowestDirection
{
    // A direction that matters stands well out, and the power method finds it at once.
    private const int PowerSteps = 3;

    /// <summary>The positions of the second half along it, in order of time and then of chain.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] Project(Window window, double[] centre, double[] variances)
    {
        (int size, int half) = (window.Dimension, window.Length / 2);
        double[] means = new double[window.Chains * size],
            units = Array.ConvertAll(variances, variance => variance > 0 ? 1 / Math.Sqrt(variance) : 0),
            direction = new double[size];
        for (int chain = 0; chain < window.Chains; chain++)
        {
            Span<double> mean = means.AsSpan(chain * size, size);
            for (int time = 0; time < half; time++)
                Matrices.AddScaled(1.0 / half, window.Position(time, chain), mean);
            for (int i = 0; i < size; i++)
                mean[i] = (mean[i] - centre[i]) * units[i];
            if (Matrices.Dot(mean, mean) > Matrices.Dot(direction, direction))
                mean.CopyTo(direction);
        }

        for (int step = 0; step < PowerSteps; step++)
            Matrices.Orthonormalise(direction = Matrices.Combine(Matrices.RowProducts(direction, means, size), means, size), size);
        for (int i = 0; i < size; i++)
            direction[i] *= units[i];

        double[] series = new double[(window.Length + 1 - half) * window.Chains];
        for (int at = 0; at < series.Length; at++)
            series[at] = Matrices.Dot(direction, window.Position(half + at / window.Chains, at % window.Chains));
        return series;
    }
}

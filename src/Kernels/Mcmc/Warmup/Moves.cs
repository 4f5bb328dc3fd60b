using System.Runtime.CompilerServices;
using FastSampling.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace FastSampling.Mcmc;

/// <summary>
/// A window's moves, each a step in position with the change in gradient that it caused. Unlike draws, differences say the same
/// about the local shape whether or not the chains have converged, or share a mode.
/// </summary>
internal sealed class Moves
{
    private double[] steps = [],
        changes = [],
        stepSizes = [],
        changeSizes = [];

    public int Count { get; private set; }

    public int Dimension { get; private set; }

    /// <summary>The steps as rows, in units of the scales.</summary>
    public Span<double> Steps => steps.AsSpan(0, Count * Dimension);

    /// <summary>The changes in gradient as rows, in the inverse units.</summary>
    public Span<double> Changes => changes.AsSpan(0, Count * Dimension);

    /// <summary>Reads the moves, and shrinks any whose squared size is over <paramref name="outlier"/> times the median.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Read(Window window, double[] scales, double outlier)
    {
        int size = Dimension = window.Dimension,
            most = window.Length * window.Chains;
        if (stepSizes.Length < most)
            (steps, changes, stepSizes, changeSizes) = (
                new double[most * size],
                new double[most * size],
                new double[most],
                new double[most]
            );

        Count = 0;
        for (int pair = 0; pair < most; pair++)
        {
            (int time, int chain) = Math.DivRem(pair, window.Chains);
            ReadOnlySpan<double> from = window.Position(time, chain),
                to = window.Position(time + 1, chain),
                change = window.Change(time, chain);
            Span<double> s = steps.AsSpan(Count * size, size),
                y = changes.AsSpan(Count * size, size);
            for (int i = 0; i < s.Length; i++)
                (s[i], y[i]) = ((to[i] - from[i]) / scales[i], change[i] * scales[i]);
            (stepSizes[Count], changeSizes[Count]) = (Matrices.Dot(s, s), Matrices.Dot(y, y));
            if (stepSizes[Count] > 0 && double.IsFinite(stepSizes[Count] + changeSizes[Count]))
                Count++;
        }

        double stepLimit = outlier * OrderStatistics.Quantile(stepSizes.AsSpan(0, Count), 0.5),
            changeLimit = outlier * OrderStatistics.Quantile(changeSizes.AsSpan(0, Count), 0.5);
        for (int move = 0; move < Count; move++)
        {
            double excess = Math.Max(stepSizes[move] / stepLimit, changeLimit > 0 ? changeSizes[move] / changeLimit : 0);
            if (excess <= 1)
                continue;
            double factor = 1 / Math.Sqrt(excess);
            for (int i = move * size; i < (move + 1) * size; i++)
                (steps[i], changes[i]) = (steps[i] * factor, changes[i] * factor);
        }
    }

    /// <summary>Each coordinate's sum of squared steps and of squared changes. Returns the sum of -step times change.</summary>
    [MethodImpl(AggressiveOptimization)]
    public double Sum(double[] squaredSteps, double[] squaredChanges)
    {
        for (int start = 0; start < Count * Dimension; start += Dimension)
        {
            for (int i = 0; i < squaredSteps.Length; i++)
            {
                squaredSteps[i] += steps[start + i] * steps[start + i];
                squaredChanges[i] += changes[start + i] * changes[start + i];
            }
        }

        return -Matrices.Dot(Steps, Changes);
    }

    /// <summary>Changes to units that are <paramref name="factors"/> times the present ones.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Rescale(double[] factors)
    {
        for (int start = 0; start < Count * Dimension; start += Dimension)
        {
            for (int i = 0; i < factors.Length; i++)
                (steps[start + i], changes[start + i]) = (steps[start + i] / factors[i], changes[start + i] * factors[i]);
        }
    }
}

using System.Runtime.CompilerServices;
using FastSampling.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace FastSampling.Mcmc;

/// <summary>How far and how fast the chains moved in a window, coordinate by coordinate.</summary>
internal sealed class Mixing
{
    [MethodImpl(AggressiveOptimization)]
    public Mixing(Window window)
    {
        int size = window.Dimension,
            length = window.Length;
        double[] centre = new double[size],
            own = new double[size],
            within = new double[size],
            between = new double[size];
        double[] jumps = new double[size],
            distance = new double[size],
            distanceJumps = new double[size];
        double pairs = length * window.Chains,
            points = pairs + window.Chains;
        for (int chain = 0; chain < window.Chains; chain++)
        {
            for (int time = 0; time <= length; time++)
                Matrices.AddScaled(1 / points, window.Position(time, chain), centre);
        }

        for (int chain = 0; chain < window.Chains; chain++)
        {
            Array.Clear(own);
            for (int time = 0; time <= length; time++)
                Matrices.AddScaled(1.0 / (length + 1), window.Position(time, chain), own);
            for (int time = 0; time <= length; time++)
            {
                ReadOnlySpan<double> now = window.Position(time, chain),
                    before = window.Position(Math.Max(time - 1, 0), chain);
                for (int i = 0; i < now.Length; i++)
                {
                    double away = Math.Abs(now[i] - centre[i]),
                        awayChange = away - Math.Abs(before[i] - centre[i]);
                    within[i] += (now[i] - own[i]) * (now[i] - own[i]);
                    between[i] += (own[i] - centre[i]) * (own[i] - centre[i]);
                    jumps[i] += (now[i] - before[i]) * (now[i] - before[i]);
                    distance[i] += away;
                    distanceJumps[i] += awayChange * awayChange;
                }
            }
        }

        // The worst of many noisy correlations is too high by up to twice this, if they are truly all the same.
        double selectionBias = 0.5 * Math.Sqrt(2 * Math.Log(2.0 * size) / pairs);
        Variances = within;
        for (int i = 0; i < size; i++)
        {
            double total = (within[i] + between[i]) / points,
                mean = distance[i] / points;
            within[i] /= pairs;
            CorrelationWithin = Math.Max(CorrelationWithin, Lagged(jumps[i] / pairs, within[i], selectionBias));
            Correlation = Math.Max(
                Correlation,
                Math.Max(
                    Lagged(jumps[i] / pairs, total, selectionBias),
                    Lagged(distanceJumps[i] / pairs, total - mean * mean, selectionBias)
                )
            );
        }

        LeapfrogsPerTransition = window.Leapfrogs / pairs;
    }

    /// <summary>Each coordinate's variance within chains, which distant modes do not inflate.</summary>
    public double[] Variances { get; }

    /// <summary>The worst lag-one correlation of any coordinate about its own chain's mean, and at least 0.</summary>
    public double CorrelationWithin { get; }

    /// <summary>The worst lag-one correlation of any coordinate, or of its distance from the centre, which stands for its tails.</summary>
    public double Correlation { get; }

    public double LeapfrogsPerTransition { get; }

    /// <summary>The gradients that one effective draw of the slowest coordinate costs.</summary>
    public double Cost => LeapfrogsPerTransition * (1 + Correlation) / (1 - Correlation);

    private static double Lagged(double meanSquaredJump, double variance, double selectionBias)
    {
        double correlation = variance > 0 ? Math.Clamp(1 - meanSquaredJump / (2 * variance), 0, 0.999) : 0.999;
        return Math.Tanh(Math.Atanh(correlation) - selectionBias);
    }
}

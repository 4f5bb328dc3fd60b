using System.Runtime.CompilerServices;
using FastSampling.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace FastSampling.Mcmc;

/// <summary>How far and how fast the chains moved in a window.</summary>
internal sealed class Mixing
{
    // Chains this slow are taken to have seen only a part of the variance, but no less than one in so many.
    private const double SluggishCorrelation = 0.6,
        UnseenVariance = 4;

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
        (Variances, Ranges) = (within, between);
        for (int i = 0; i < size; i++)
        {
            double total = (within[i] + between[i]) / points,
                mean = distance[i] / points;
            within[i] /= pairs;
            between[i] = Math.Min(total, UnseenVariance * within[i]);
            CorrelationWithin = Math.Max(CorrelationWithin, Lagged(jumps[i] / pairs, within[i], selectionBias));
            Correlation = Math.Max(
                Correlation,
                Math.Max(
                    Lagged(jumps[i] / pairs, total, selectionBias),
                    Lagged(distanceJumps[i] / pairs, total - mean * mean, selectionBias)
                )
            );
        }

        if (CorrelationWithin < SluggishCorrelation)
            Ranges = Variances;
        Correlation = Math.Max(Correlation, Lagged(window.LogDensities, window.Chains, selectionBias));
        if (size > 1)
            Correlation = Math.Max(
                Correlation,
                Lagged(SlowestDirection.Project(window, centre, within), window.Chains, Math.Sqrt(2) * selectionBias)
            );
        LeapfrogsPerTransition = window.Leapfrogs / pairs;
    }

    /// <summary>Each coordinate's variance within chains, which distant modes do not inflate.</summary>
    public double[] Variances { get; }

    /// <summary>
    /// The same, but for sluggish chains it counts how far they lie apart, since no one of them has yet crossed the posterior.
    /// </summary>
    public double[] Ranges { get; }

    /// <summary>The worst lag-one correlation of any coordinate about its own chain's mean, and at least 0.</summary>
    public double CorrelationWithin { get; }

    /// <summary>
    /// The worst lag-one correlation of any coordinate, of its distance from the centre, which stands for its tails, of the
    /// <see cref="SlowestDirection"/> and of the log density.
    /// </summary>
    public double Correlation { get; }

    /// <summary>Whether the chains hardly overlap, so that the window shows neither the true cost nor the posterior's spread.</summary>
    public bool IsUnmixed => Correlation > 0.9;

    public double LeapfrogsPerTransition { get; }

    /// <summary>The gradients that one effective draw of the slowest coordinate costs.</summary>
    public double Cost => LeapfrogsPerTransition * (1 + Correlation) / (1 - Correlation);

    /// <summary>Of a series in order of time and then of chain. One that is constant says nothing.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static double Lagged(ReadOnlySpan<double> series, int chains, double selectionBias)
    {
        double mean = 0,
            squares = 0,
            jumps = 0;
        foreach (double value in series)
            mean += value / series.Length;
        for (int at = 0; at < series.Length; at++)
        {
            double jump = at < chains ? 0 : series[at] - series[at - chains];
            (squares, jumps) = (squares + (series[at] - mean) * (series[at] - mean), jumps + jump * jump);
        }

        return jumps > 0 ? Lagged(jumps / (series.Length - chains), squares / series.Length, selectionBias) : 0;
    }

    private static double Lagged(double meanSquaredJump, double variance, double selectionBias)
    {
        double correlation = variance > 0 ? Math.Clamp(1 - meanSquaredJump / (2 * variance), 0, 0.999) : 0.999;
        return Math.Tanh(Math.Atanh(correlation) - selectionBias);
    }
}

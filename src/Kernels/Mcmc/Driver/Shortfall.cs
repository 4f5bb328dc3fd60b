using System.Numerics;
using System.Runtime.CompilerServices;
using FastSampling.Models;
using FastSampling.Numerics;
using FastSampling.Results;

namespace FastSampling.Mcmc;

/// <summary>
/// By what factor a run must grow to converge. Full diagnostics would take longer than an easy fit, so they are computed only for
/// quantities whose half-chains differ in how often they lie above the median or in a tail.
/// </summary>
internal static class Shortfall
{
    // The wanted ESS is this share of the draws, which is 1,000 by default, and at least what passes without a warning.
    private const double WantedShare = 0.125,
        MostWanted = 1000;

    // A quantity gets full diagnostics if its half-chains suggest less than this many times the wanted ESS.
    private const double Suspicion = 3;

    // The quantiles need only be rough. The count is prime, so that the draws come from all parts of the chains.
    private const int Sampled = 101;

    private const double Tail = 0.05;

    /// <summary>At most one if the draws will do, or if nothing more can be said of them.</summary>
    public static double Of(DrawTable draws, StopSignal stop)
    {
        double count = (double)draws.Chains * draws.Length,
            wanted = Math.Clamp(WantedShare * count, PosteriorChecks.MinEss, MostWanted),
            shortfall = 0;
        double[] sample = new double[Sampled];
        for (int column = 0; column < draws.ColumnCount && !stop.IsRaised; column++)
        {
            double[] values = draws.Column(column);
            for (int i = 0; i < sample.Length; i++)
                sample[i] = values[(int)((long)i * values.Length / Sampled)];
            if (sample.AsSpan().Contains(double.NaN) || !IsSuspect(values, draws.Length / 2, sample, count / (Suspicion * wanted)))
                continue;

            var summary = new QuantitySummary("", values, draws.Chains);
            if (PosteriorChecks.IsFixed(summary))
                continue;
            shortfall = double.MaxNumber(shortfall, wanted / double.MinNumber(summary.BulkEss, summary.TailEss));
            shortfall = double.MaxNumber(shortfall, (summary.RHat - 1) / (PosteriorChecks.MaxRHat - 1));
        }

        return shortfall;
    }

    /// <summary>The same for the energy, whose changes from draw to draw grow as the draws are spaced out.</summary>
    public static double OfEnergy(DrawTable statistics)
    {
        double shortfall = 0;
        for (int chain = 0; chain < statistics.Chains; chain++)
            shortfall = double.MaxNumber(
                shortfall,
                PosteriorChecks.MinEbfmi / ChainDiagnostics.Ebfmi(statistics.Chain(Statistic.Energy, chain))
            );
        return shortfall;
    }

    /// <summary>Whether batch means give an autocorrelation time above the limit, for any of the three indicators.</summary>
    private static bool IsSuspect(double[] values, int half, double[] sample, double limit)
    {
        foreach (double level in (ReadOnlySpan<double>)[Tail, 0.5, 1 - Tail])
        {
            double threshold = OrderStatistics.Quantile(sample, level),
                batches = values.Length / half,
                sum = 0,
                squares = 0;
            for (int start = 0; start + half <= values.Length; start += half)
            {
                double share = CountAbove(values.AsSpan(start, half), threshold) / (double)half;
                (sum, squares) = (sum + share, squares + share * share);
            }

            double mean = sum / batches;
            if (half * (squares - sum * mean) / (batches - 1) > limit * mean * (1 - mean))
                return true;
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static long CountAbove(ReadOnlySpan<double> values, double threshold)
    {
        Vector<long> counts = default;
        for (; values.Length >= Vector<double>.Count; values = values[Vector<double>.Count..])
            counts -= Vector.GreaterThan(new Vector<double>(values), new Vector<double>(threshold));
        long count = Vector.Sum(counts);
        foreach (double value in values)
            count += value > threshold ? 1 : 0;
        return count;
    }
}

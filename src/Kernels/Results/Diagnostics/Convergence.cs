using FastSampling.Numerics;

namespace FastSampling.Diagnostics;

/// <summary>Everything about one quantity that needs its draws sorted (Vehtari et al. 2021), from a single sort.</summary>
internal sealed class Convergence
{
    public readonly double Lower = double.NaN,
        Median = double.NaN,
        Upper = double.NaN;
    public readonly double RHat = double.NaN,
        BulkEss = double.NaN,
        TailEss = double.NaN,
        MeanEss = double.NaN;

    public Convergence(double[] draws, int chains, Moments moments)
    {
        if (draws.Length == 0 || moments.HasNaN)
            return;
        if (moments.IsConstant)
        {
            Lower = Median = Upper = moments.Min;
            return;
        }

        RankedChains ranked = RankedChains.Rent(chains, draws.Length / chains);
        ranked.Sorted.Sort(draws);
        Lower = OrderStatistics.QuantileOfSorted(ranked.Sorted.Values, 0.05);
        Median = OrderStatistics.QuantileOfSorted(ranked.Sorted.Values, 0.5);
        Upper = OrderStatistics.QuantileOfSorted(ranked.Sorted.Values, 0.95);
        if (ranked.Halves.Length >= 2)
        {
            SplitChains halves = ranked.NormalScores();
            RHat = halves.RHat;
            BulkEss = halves.Ess();

            // Draws split evenly between two values all lie at one distance from the median, which says nothing of scale.
            if (!double.IsFinite(Median))
                RHat = double.NaN;
            else if (ranked.FoldedNormalScores(Median).RHat is var folded && folded > RHat)
                RHat = folded;
        }

        if (ranked.Halves.Length >= 3 && moments.IsFinite)
        {
            TailEss = Math.Min(ranked.Indicators(Lower).Ess(), ranked.Indicators(Upper).Ess());
            MeanEss = ranked.Standardized(draws, moments.Average, moments.StandardDeviation).Ess();
        }

        ranked.Return();
    }
}

using FastSampling.Numerics;
using ScottPlot;

namespace FastSampling.Reports.Plots;

/// <summary>Whether chains agree with each other, and how soon they forget their past.</summary>
internal static class MixingPlots
{
    private const int RankBins = 10;

    public static Chart Rank(Posterior posterior, string name)
    {
        double[][] heights = RankHistograms(posterior.Draws(name).ToArray(), posterior.Chains);
        int[] shown = ChainChoice.Of(posterior, name);
        var chart = new Chart(
            new Scale($"rank of {name}, %", 0, 100),
            new Scale("share / expected", 0, Math.Max(2, 1.05 * shown.Max(chain => heights[chain].Max())))
        );
        foreach (int chain in shown)
        {
            IEnumerable<Coordinates> steps = Enumerable
                .Range(0, 2 * RankBins)
                .Select(i => new Coordinates((i + 1) / 2 * 100.0 / RankBins, heights[chain][i / 2]));
            chart.Line(steps, Chart.ColorOf(chain), 1);
        }

        chart.Reference(1);
        return chart;
    }

    /// <summary>
    /// For each chain, its draws in each tenth of the pooled ranks, over the number expected. Tied draws are spread over all
    /// the ranks they share, so that chains of whole numbers also look flat when they agree.
    /// </summary>
    public static double[][] RankHistograms(double[] draws, int chains)
    {
        var sorted = new SortedDraws(draws.Length);
        sorted.Sort(Array.ConvertAll(draws, draw => double.IsNaN(draw) ? double.PositiveInfinity : draw));
        int length = draws.Length / chains;
        double[][] heights = [.. Enumerable.Range(0, chains).Select(_ => new double[RankBins])];
        for (int first = 0, end = 1; first < draws.Length; first = end++)
        {
            while (end < draws.Length && sorted.Values[end] == sorted.Values[first])
                end++;
            double from = (double)first * RankBins / draws.Length,
                to = (double)end * RankBins / draws.Length;
            for (int bin = (int)from; bin < to; bin++)
            {
                double share = (Math.Min(to, bin + 1) - Math.Max(from, bin)) / (to - from);
                for (int i = first; i < end; i++)
                    heights[sorted.Origins[i] / length][bin] += share * RankBins / length;
            }
        }

        return heights;
    }

    public static Chart Autocorrelation(Posterior posterior, string name)
    {
        // Enough lags to see a slow chain's correlation die away.
        double time = (double)posterior.Chains * posterior.DrawsPerChain / posterior[name].BulkEss;
        int lags = Math.Max(Math.Min(time > 7 ? (int)Math.Min(3 * time, 200) : 20, posterior.DrawsPerChain / 2), 1);
        int[] shown = ChainChoice.Of(posterior, name);
        double[][] curves = Array.ConvertAll(shown, chain => ChainDiagnostics.Autocorrelation(posterior.Draws(name, chain), lags));
        double[][] known = Array.FindAll(curves, curve => double.IsFinite(curve[^1]));
        var chart = new Chart(
            new Scale("lag", 0, lags),
            new Scale("autocorrelation", known.SelectMany(curve => curve).Append(-0.2).Min() - 0.05, 1.05)
        );
        for (int i = 0; i < shown.Length; i++)
            chart.Line(curves[i].Select((value, lag) => new Coordinates(lag, value)), Chart.ColorOf(shown[i]));
        chart.Reference(0);
        if (known.Length > 0)
            chart.Line(
                Enumerable.Range(0, lags + 1).Select(lag => new Coordinates(lag, known.Average(curve => curve[lag]))),
                Chart.Ink,
                1.5f
            );
        return chart;
    }
}

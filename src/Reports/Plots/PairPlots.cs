using FastSampling.CompilerServices;
using FastSampling.Diagnostics;
using ScottPlot;

namespace FastSampling.Reports.Plots;

/// <summary>Two quantities against each other, to show where trajectories diverge.</summary>
internal static class PairPlots
{
    public const int MostDivergent = 1000;

    private const int MostPoints = 3000;
    private const int MostQuantities = 4;

    public static Chart Pair(Posterior posterior, string first, string second)
    {
        (double[] xs, Scale x) = Axis(posterior, first);
        (double[] ys, Scale y) = Axis(posterior, second);
        var chart = new Chart(x, y);
        chart.Dots(
            Spread(xs.Length, MostPoints).Select(cell => new Coordinates(xs[cell], ys[cell])),
            Chart.Blue.WithAlpha(xs.Length < 1000 ? 0.6 : 0.35),
            2.5f
        );
        chart.Dots(
            DivergentCells(posterior).Select(cell => new Coordinates(xs[cell], ys[cell])),
            Chart.Red.WithAlpha(0.85),
            3.5f,
            "divergent"
        );
        return chart;
    }

    /// <summary>The places in a column of the divergent draws, or of an even spread of them if there are very many.</summary>
    public static int[] DivergentCells(Posterior posterior)
    {
        if (!posterior.Statistics.Has((int)DrawStatistic.Divergent))
            return [];
        double[] flags = posterior.Statistics.Column((int)DrawStatistic.Divergent);
        int[] cells = [.. Enumerable.Range(0, flags.Length).Where(cell => flags[cell] >= 1)];
        return [.. Spread(cells.Length, MostDivergent).Select(i => cells[i])];
    }

    /// <summary>
    /// The quantities most worth pairing: those in which divergent draws lie furthest from the others, or else the worst.
    /// One element of each span comes before a second of any, since a funnel shows between a scale and what it scales.
    /// Derived quantities come last, since the sampler does not move in them.
    /// </summary>
    public static string[] Choose(Posterior posterior, IEnumerable<QuantitySummary> worstFirst)
    {
        int[] divergent = DivergentCells(posterior);
        HashSet<string> derived =
        [
            .. (posterior.Run.Layout?.Parameters ?? [])
                .Where(parameter => parameter.Kind == ParameterKind.Derived)
                .Select(parameter => parameter.Name),
        ];
        return
        [
            .. worstFirst
                .OrderByDescending(summary => Displacement(posterior, summary, divergent))
                .GroupBy(summary => summary.Name.Split('[')[0])
                .SelectMany(span =>
                    span.Select((summary, place) => (summary.Name, Place: derived.Contains(span.Key) ? place + MostQuantities : place))
                )
                .OrderBy(candidate => candidate.Place)
                .Take(MostQuantities)
                .Select(candidate => candidate.Name),
        ];
    }

    /// <summary>How many more of the cells lie on one side of the median than on the other.</summary>
    private static int Displacement(Posterior posterior, QuantitySummary summary, int[] cells)
    {
        ReadOnlySpan<double> draws = posterior.Draws(summary.Name);
        int balance = 0;
        foreach (int cell in cells)
            balance +=
                draws[cell] > summary.Convergence.Median ? 1
                : draws[cell] < summary.Convergence.Median ? -1
                : 0;
        return Math.Abs(balance);
    }

    /// <summary>A skewed positive quantity goes on a log scale, where the neck of a funnel can be seen.</summary>
    private static (double[] Values, Scale Scale) Axis(Posterior posterior, string name)
    {
        double[] values = posterior.Draws(name).ToArray();
        Convergence quantiles = posterior[name].Convergence;
        if (
            posterior[name].Moments.Min > 0
            && quantiles.Upper > 5 * quantiles.Lower
            && quantiles.Upper - quantiles.Median > 1.5 * (quantiles.Median - quantiles.Lower)
        )
            (values, name) = (Array.ConvertAll(values, Math.Log), $"log({name})");
        return (values, Scale.Around(name, values));
    }

    private static IEnumerable<int> Spread(int count, int most) =>
        count <= most ? Enumerable.Range(0, count) : Enumerable.Range(0, most).Select(i => (int)((long)i * count / most));
}

using FastSampling.Diagnostics;
using FastSampling.Numerics;
using ScottPlot;

namespace FastSampling.Reports.Plots;

/// <summary>Distributions of draws.</summary>
internal static class DensityPlots
{
    private const int Bins = 256;
    private const int MostBars = 60;

    public static Chart Quantity(Posterior posterior, string name)
    {
        double[] sorted = SortedFinite(posterior.Draws(name));
        if (
            sorted.Length > 0
            && sorted[^1] - sorted[0] < MostBars
            && Math.Abs(sorted[0]) < 1e9
            && Array.TrueForAll(sorted, double.IsInteger)
        )
            return Bars(name, sorted);

        Scale x = Central(name, sorted);
        int[] shown = ChainChoice.Of(posterior, name);
        double[] overall = Estimate(sorted, x);
        double[][] curves = Array.ConvertAll(shown, chain => Estimate(SortedFinite(posterior.Draws(name, chain)), x));

        // A stuck chain is a spike, which may run off the top.
        double top = Math.Min(curves.Append(overall).Max(curve => curve.Max()), 3 * overall.Max());
        var chart = new Chart(x, new Scale("density", 0, top > 0 ? 1.05 * top : 1) { HasTicks = false });
        chart.Area(Points(overall, x), Chart.Blue.WithAlpha(0.15));
        for (int i = 0; i < shown.Length; i++)
            chart.Line(Points(curves[i], x), Chart.ColorOf(shown[i]));
        chart.Line(Points(overall, x), Chart.Ink, 1.5f);
        return chart;
    }

    public static Chart? Energy(Posterior posterior)
    {
        if (!posterior.Statistics.Has((int)DrawStatistic.Energy))
            return null;
        List<double> levels = [],
            changes = [];
        for (int chain = 0; chain < posterior.Chains; chain++)
        {
            double[] energy = posterior.Statistic(DrawStatistic.Energy, chain).ToArray();
            Moments.Center(energy);
            levels.AddRange(energy);
            changes.AddRange(energy.Zip(energy.Skip(1), (before, after) => after - before));
        }

        Scale x = Central("energy", SortedFinite([.. levels, .. changes]));
        double[] level = Estimate(SortedFinite([.. levels]), x),
            change = Estimate(SortedFinite([.. changes]), x);
        var chart = new Chart(x, new Scale("density", 0, 1.05 * Math.Max(level.Max(), change.Max())) { HasTicks = false });
        chart.Area(Points(level, x), Chart.Blue.WithAlpha(0.5), "about its mean");
        chart.Area(Points(change, x), Chart.Orange.WithAlpha(0.5), "change between draws");
        return chart;
    }

    /// <summary>
    /// A Gaussian kernel estimate at the middle of each bin, per width of the axis, with Silverman's bandwidth. The kernel is
    /// reflected at the ends of the axis, so a density that is highest at its bound does not sag there.
    /// </summary>
    public static double[] Estimate(double[] sorted, Scale x)
    {
        double[] counts = new double[Bins],
            density = new double[Bins];
        if (sorted.Length == 0)
            return density;
        double[] mapped = Array.ConvertAll(sorted, x.Map);
        foreach (double position in mapped)
        {
            if (position is >= 0 and <= 1)
                counts[Math.Min((int)(position * Bins), Bins - 1)]++;
        }

        double spread = double.MinNumber(
            new Moments(mapped).StandardDeviation,
            (OrderStatistics.QuantileOfSorted(mapped, 0.75) - OrderStatistics.QuantileOfSorted(mapped, 0.25)) / 1.34
        );
        double bandwidth = Math.Clamp(0.9 * spread * Math.Pow(sorted.Length, -0.2) * Bins, 1, Bins / 4);
        int reach = (int)(4 * bandwidth);
        for (int offset = -reach; offset <= reach; offset++)
        {
            double weight =
                Math.Exp(-0.5 * offset * offset / (bandwidth * bandwidth)) * Bins / (bandwidth * Math.Sqrt(Math.Tau) * sorted.Length);
            for (int bin = 0, target = offset; bin < Bins; bin++, target++)
                density[
                    target < 0 ? -1 - target
                    : target >= Bins ? 2 * Bins - 1 - target
                    : target
                ] += weight * counts[bin];
        }

        return density;
    }

    private static Chart Bars(string name, double[] sorted)
    {
        Coordinates[] bars = [.. sorted.CountBy(value => value).Select(bar => new Coordinates(bar.Key, (double)bar.Value / sorted.Length))];
        var chart = new Chart(new Scale(name, sorted[0] - 1, sorted[^1] + 1), new Scale("probability", 0, 1.05 * bars.Max(bar => bar.Y)));
        foreach (Coordinates bar in bars)
            chart.Area([new(bar.X - 0.4, bar.Y), new(bar.X + 0.4, bar.Y)], Chart.Blue);
        return chart;
    }

    /// <summary>The range of the draws, less the far tails that would squeeze the rest into a spike.</summary>
    private static Scale Central(string label, double[] sorted)
    {
        if (sorted.Length == 0)
            return new Scale(label, 0, 1);
        double lower = OrderStatistics.QuantileOfSorted(sorted, 0.02),
            upper = OrderStatistics.QuantileOfSorted(sorted, 0.98),
            reach = upper > lower ? (upper - lower) / 2 : double.PositiveInfinity;
        return new Scale(label, Math.Max(sorted[0], lower - reach), Math.Min(sorted[^1], upper + reach));
    }

    private static double[] SortedFinite(ReadOnlySpan<double> draws) => SortedDraws.Copy(Array.FindAll(draws.ToArray(), double.IsFinite));

    private static IEnumerable<Coordinates> Points(double[] density, Scale x) =>
        density.Select((height, bin) => new Coordinates(x.Min + (bin + 0.5) / Bins * (x.Max - x.Min), height));
}

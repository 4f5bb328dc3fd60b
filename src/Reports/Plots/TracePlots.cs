using ScottPlot;

namespace FastSampling.Reports.Plots;

/// <summary>Values in the order drawn.</summary>
internal static class TracePlots
{
    private const int Buckets = 500;

    public static Chart Quantity(Posterior posterior, string name)
    {
        Scale y = Scale.Around(name, posterior.Draws(name));
        var chart = new Chart(new Scale("draw", 0, Math.Max(posterior.DrawsPerChain, 1)), y);
        foreach (int chain in ChainChoice.Of(posterior, name))
            chart.Line(Outline(posterior.Draws(name, chain), 0), Chart.ColorOf(chain));
        chart.Dots(
            PairPlots
                .DivergentCells(posterior)
                .Select(cell => new Coordinates(cell % posterior.DrawsPerChain, y.Min + (y.Max - y.Min) / 60)),
            Chart.Red,
            3
        );
        return chart;
    }

    public static Chart? LogDensity(Posterior posterior)
    {
        if (!posterior.Statistics.Has((int)DrawStatistic.LogDensity))
            return null;
        double[] kept = posterior.Statistics.Column((int)DrawStatistic.LogDensity);
        double[][] warmups = posterior.Run.WarmupLogDensity ?? [];
        int longest = warmups.Select(trace => trace.Length).DefaultIfEmpty().Max();

        // Only the start of a very long warm-up is recorded.
        int warmup = longest > 0 ? Math.Max(longest, posterior.Run.Warmup) : 0;

        // A start can lie millions below the rest, and would flatten everything else to one line.
        Scale settled = Scale.Around("", kept),
            all = Scale.Around("", [.. kept, .. warmups.SelectMany(trace => trace)]);
        double reach = kept.Length > 0 ? 2 * (settled.Max - settled.Min) : double.PositiveInfinity;
        double top = Math.Min(all.Max, settled.Max + reach / 4);
        var y = new Scale("log density", Math.Max(all.Min, settled.Min - reach), top);
        var chart = new Chart(
            new Scale(warmup > 0 ? "draw (warm-up is shaded)" : "draw", -warmup, Math.Max(posterior.DrawsPerChain, 1)),
            y
        );
        if (warmup > 0)
            chart.Area([new(-warmup, y.Max), new(0, y.Max)], Chart.Ink.WithAlpha(0.08));
        foreach (int chain in ChainChoice.Of(kept, posterior.Chains))
        {
            chart.Line(Outline(warmups.Length > 0 ? warmups[chain] : [], -warmup), Chart.ColorOf(chain));
            chart.Line(Outline(posterior.Statistic(DrawStatistic.LogDensity, chain), 0), Chart.ColorOf(chain));
        }

        return chart;
    }

    /// <summary>
    /// The lowest and highest value of each stretch of a long series, which looks the same as all of it and keeps every spike.
    /// </summary>
    public static List<Coordinates> Outline(ReadOnlySpan<double> values, int start)
    {
        var points = new List<Coordinates>();
        int stretch = (values.Length - 1) / Buckets + 1;
        for (int first = 0; first < values.Length; first += stretch)
        {
            int low = first,
                high = first;
            for (int i = first; i < Math.Min(first + stretch, values.Length); i++)
            {
                if (!double.IsFinite(values[i]))
                    continue;
                if (values[i] < values[low] || !double.IsFinite(values[low]))
                    low = i;
                if (values[i] > values[high] || !double.IsFinite(values[high]))
                    high = i;
            }

            points.Add(new Coordinates(start + Math.Min(low, high), values[Math.Min(low, high)]));
            if (low != high)
                points.Add(new Coordinates(start + Math.Max(low, high), values[Math.Max(low, high)]));
        }

        return points;
    }
}

using static FastSampling.Posteriors.ReferenceModels;

namespace FastSampling.Posteriors;

/// <summary>Time and memory as the rows and the unknowns grow, on one thread at default options.</summary>
internal static class Scaling
{
    public static bool Run()
    {
        var table = new MarkdownTable("Model", "ms", "MB allocated", "Least ESS", "Gradients a draw");
        ReferencePosterior wells = new("wells"),
            diamonds = new("diamonds");
        foreach (int copies in (int[])[1, 10])
        {
            (double[,] x, int[] switched) = (wells.Matrix("x", copies), Repeat(wells.Read<int[]>("switched"), copies));
            Report(table, $"wells, {switched.Length:N0} rows", () => new WellsModel(x, switched), warmJit: copies == 1);
        }

        foreach (int copies in (int[])[1, 10])
        {
            (double[,] x, double[] y) = (diamonds.Matrix("x", copies), Repeat(diamonds.Read<double[]>("y"), copies));
            Report(table, $"diamonds, {y.Length:N0} rows", () => new DiamondsModel(x, y), warmJit: copies == 1);
        }

        foreach (int unknowns in (int[])[100, 1000, 10_000])
            Report(table, $"radon, {unknowns:N0} unknowns", SimulatedRadon(unknowns - 4), warmJit: unknowns == 100);
        return true;
    }

    private static T[] Repeat<T>(T[] values, int copies) => [.. Enumerable.Repeat(values, copies).SelectMany(copy => copy)];

    /// <summary>Four houses in each county, from about the parameters that the real data give.</summary>
    private static Func<IModel> SimulatedRadon(int counties)
    {
        var random = new XoshiroRandom(1);
        var normal = new Distributions.Normal(0, 1);
        double[] levels = [.. Enumerable.Range(0, counties).Select(_ => 1.5 + 0.5 * normal.Sample(random))];
        int[] county = [.. Enumerable.Range(0, 4 * counties).Select(house => house / 4)];
        double[] floored = Array.ConvertAll(county, _ => random.NextDouble() < 0.2 ? 1.0 : 0.0);
        double[] y = [.. county.Select((j, house) => levels[j] - 0.7 * floored[house] + 0.75 * normal.Sample(random))];
        return () => new RadonModel(counties, county, floored, y);
    }

    private static void Report(MarkdownTable table, string name, Func<IModel> create, bool warmJit)
    {
        if (warmJit)
            Timing.WarmJit(create);

        long before = GC.GetAllocatedBytesForCurrentThread();
        (Posterior posterior, double seconds) = Timing.Fit(create, new() { Seed = 1, Threads = 1 });
        double megabytes = (GC.GetAllocatedBytesForCurrentThread() - before) / 1e6;

        // The shared parameters come first, and are the slow ones.
        double ess = posterior.Names.Take(100).Min(quantity => Math.Min(posterior[quantity].BulkEss, posterior[quantity].TailEss));
        double gradients = posterior.Statistic(DrawStatistic.LeapfrogSteps, 0).ToArray().Average();
        table.Row(name, $"{1000 * seconds:N1}", $"{megabytes:N1}", $"{ess:N0}", $"{gradients:F1}");
    }
}

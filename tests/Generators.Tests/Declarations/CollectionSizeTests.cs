using System.Collections.Immutable;
using FastSampling.Distributions;

namespace FastSampling.Tests.Generators;

/// <summary>Factors and collections as data that size unknowns.</summary>
public sealed partial class CollectionSizeTests
{
    private static readonly string[] Stores = ["Lima", "Cusco", "Lima", "Puno", "Lima"];

    [LogDensity]
    public static double Levels(
        [Data] List<double> y,
        [Data] Factor store,
        [Size(nameof(store))] double[] level,
        [Size(nameof(store.Count))] Span<double> residual
    )
    {
        for (int i = 0; i < y.Count; i++)
            residual[i] = y[i] - level[store[i]];
        return Normal.LogPdf(level, 0, 1) + Normal.LogPdf(residual, 0, 1);
    }

    [LogDensity]
    public static double Counts(
        [Data] IEnumerable<double> once,
        [Data] ImmutableArray<int> fixedList,
        [Data] Dictionary<string, double> prices,
        [Data] IReadOnlyList<double[]> rows,
        [Data] Factor store,
        [Data] byte small,
        [Size(nameof(once), Offset = -1)] double[] a,
        [Size(nameof(fixedList), nameof(prices))] double[,] b,
        [Size(nameof(store), nameof(rows), ColumnAxis = 1)] double[,] c,
        [Discrete(nameof(store)), Size(nameof(small))] int[] d
    ) => -a[0] * a[0] - b[0, 0] * b[0, 0] - c[d[0], 0] * c[d[0], 0];

    [Fact]
    public void A_factor_gives_an_element_and_a_label_to_each_level()
    {
        Posterior posterior = new LevelsModel([4, 2, 5, -2, 3], Factor.Of(Stores)).Sample(new() { Seed = 1 });
        Assert.Equal(["Cusco", "Lima", "Puno"], posterior.Vector("level").Labels);
        Assert.Equal((5, 0), (posterior.Vector("residual").Count, posterior.Vector("residual").Labels.Count));

        // With unit variances the mean is the sum of a level's rows over their number plus one.
        Expect.Mean(3, posterior.Vector("level")["Lima"]);
        Expect.Mean(-1, posterior.Vector("level")["Puno"]);
    }

    [Fact]
    public void A_refit_with_the_same_levels_allocates_nothing_and_others_are_refused()
    {
        (List<double> y, Factor store) = ([4, 2, 5, -2, 3], Factor.Of(Stores));
        Factor recoded = store.Code(["Puno", "Puno", "Puno", "Lima", "Lima"]);
        var sampler = new LevelsModel(y, store).CreateSampler(new() { Seed = 1 });
        sampler.Refit(y, store);

        long before = GC.GetAllocatedBytesForCurrentThread();
        sampler.Refit(y, recoded);
        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);

        Factor other = Factor.Of(["Lima", "Cusco", "Lima", "Tacna", "Lima"]);
        Expect.Message<ArgumentException>("level 2 was 'Puno' and is 'Tacna'", () => sampler.Refit(y, other));
        Expect.Mean(11.0 / 4, sampler.Sample().Vector("level")["Puno"]);
    }

    [Fact]
    public void Each_collection_gives_its_count_and_a_sequence_is_read_once()
    {
        int reads = 0;
        IEnumerable<double> once = Enumerable.Range(0, 3).Select(_ => (double)++reads);
        IModel model = new CountsModel(
            once,
            [1, 2],
            new() { ["a"] = 1 },
            [
                [1, 2],
            ],
            Factor.Of(Stores),
            1
        );
        Assert.Equal(
            "a[0] a[1] b[0,0] b[1,0] c[0,0] c[0,1] c[1,0] c[1,1] c[2,0] c[2,1] d[0]",
            string.Join(' ', model.Compiled.Layout.Names)
        );
        Assert.Equal(3, reads);
    }
}

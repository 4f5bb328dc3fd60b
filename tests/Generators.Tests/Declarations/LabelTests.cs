using FastSampling.Distributions;

namespace FastSampling.Tests.Generators;

public sealed partial class LabelTests : IDisposable
{
    private static readonly string[] Awkward = ["", " <b>\"x\"</b>, y ", "=1+1", "a\nb\u001b[0m", "thin = 5 (Default)", "東京 100%|"];

    private static readonly SampleOptions Short = new()
    {
        Seed = 1,
        Chains = 4,
        Draws = 200,
    };

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("fastsampling-");

    public enum Colour
    {
        Blue = 2,
        Red = 0,
        Green = 1,
        Crimson = Red,
    }

    public sealed record Sales(double[] Centres, Factor Store);

    [LogDensity]
    public static double Paint(
        [Size(nameof(Colour))] double[] level,
        [Size(2, typeof(Colour))] double[,] w,
        [Size(typeof(Colour), Offset = -1)] double[] cut,
        [Discrete(nameof(Colour))] int best,
        [Size(typeof(Colour), nameof(Colour))] out double[,] gap
    )
    {
        gap = new double[3, 3];
        gap[(int)Colour.Blue, (int)Colour.Red] = level[(int)Colour.Blue] - level[(int)Colour.Red];
        double sum = Normal.LogPdf(cut, 0, 1) + (best == (int)Colour.Green ? 0 : -Math.Log(2));
        for (int i = 0; i < 3; i++)
            sum += Normal.LogPdf(level[i], 10 * i, 1) + Normal.LogPdf(w[0, i], i, 1) + Normal.LogPdf(w[1, i], -i, 1);
        return sum;
    }

    [LogDensity]
    public static double Stores([Data] Sales sales, [Size(nameof(sales.Store))] ReadOnlySpan<double> level)
    {
        double sum = 0;
        for (int i = 0; i < level.Length; i++)
            sum += Normal.LogPdf(level[i], sales.Centres[i], 1);
        return sum;
    }

    [LogDensity]
    public static double PlainStores([Data] Sales sales, [Size(nameof(sales.Store))] double[] level) => Expect.Opaque(Stores(sales, level));

    [LogDensity]
    public static double Chosen(
        [Data] Colour chosen,
        [Size(nameof(Colour))] ReadOnlySpan<double> byValue,
        [Size(typeof(Colour))] ReadOnlySpan<double> byCount
    ) => Normal.LogPdf(byValue, (int)chosen, 1) + Normal.LogPdf(byCount, 0, 1);

    public void Dispose() => folder.Delete(recursive: true);

    [Fact]
    public void The_name_of_an_enum_means_the_only_datum_of_that_type()
    {
        Posterior posterior = new ChosenModel(Colour.Blue).Sample(Short);
        Assert.Equal((2, 3), (posterior.Vector("byValue").Count, posterior.Vector("byCount").Count));
    }

    [Fact]
    public void An_enum_labels_each_index_by_its_value()
    {
        Posterior posterior = new PaintModel().Sample(new() { Seed = 1 });
        VectorSummary level = posterior.Vector("level");
        Assert.Equal(["Red", "Green", "Blue"], level.Labels);
        Assert.Equal(["level[0]", "level[1]", "level[2]"], level.Select(summary => summary.Name));
        Assert.Same(posterior["level[2]"], level["Blue"]);
        Expect.Mean(20, level[2]);
        Expect.Mean(1, posterior["best"]);

        MatrixSummary w = posterior.Matrix("w");
        Assert.Equal((2, 3, 0), (w.Count, w.ColumnCount, w.RowLabels.Count));
        Assert.Equal(level.Labels, w.ColumnLabels);
        Expect.Mean(-2, w[1]["Blue"]);
        Expect.Mean(20, posterior.Matrix("gap")["Blue", "Red"]);

        Assert.Equal(
            ("Green", "Blue", "Blue, Red", null),
            (level[1].Label, w[0, 2].Label, posterior["gap[2,0]"].Label, posterior["cut[0]"].Label)
        );
        Assert.Matches(@"(?m)^level\[2\] Blue +(19|20)\.", posterior.ToString());
        Assert.Matches(@"(?m)^gap\[2,0\] Blue, Red +(19|20)\.", posterior.Matrix("gap").ToString());
    }

    [Fact]
    public void A_lookup_that_fails_says_what_there_is()
    {
        Posterior posterior = new PaintModel().Sample(Short);
        Missing("'level' has no element labelled 'Pink'. It has: 'Red', 'Green', 'Blue'.", () => posterior.Vector("level")["Pink"]);
        Missing("'gap' has no row labelled 'Pink'", () => posterior.Matrix("gap")["Pink", "Red"]);
        Missing("'gap' has no column labelled 'Pink'", () => posterior.Matrix("gap")["Red", "Pink"]);
        Missing("with no Offset", () => posterior.Vector("cut")["Red"]);
        Missing("'w' is not a vector. Read it with Matrix", () => posterior.Vector("w"));
        Missing("'level' is not a matrix. Read it with Vector", () => posterior.Matrix("level"));
        Missing("'best' is not a vector", () => posterior.Vector("best"));
        Missing("no quantity 'levels'", () => posterior.Vector("levels"));
        Expect.Message<ArgumentOutOfRangeException>("'level' has 3 elements", () => _ = posterior.Vector("level")[3]);
        Expect.Message<ArgumentOutOfRangeException>("'w' has 2 rows", () => _ = posterior.Matrix("w")[-1, 0]);
    }

    [Fact]
    public void Part_of_a_vector_keeps_its_labels_and_lends_none_to_a_prediction()
    {
        Posterior posterior = new PaintModel().Sample(Short with { Keep = ["level[1]"] });
        Assert.Equal("Green", posterior["level[1]"].Label);
        Missing("it has no 'level[0]'", () => posterior.Vector("level"));

        VectorSummary predicted = posterior.PredictVector("gap", 2, (_, _, values) => values.Fill(7), seed: 1).Vector("gap");
        Assert.Equal([(7, null), (7, null)], predicted.Select(summary => (summary.Mean, summary.Label)));
    }

    [Fact]
    public void Draws_from_elsewhere_are_put_together_from_their_names()
    {
        Posterior posterior = Posterior.FromDraws(["m[1,0]", "z[1]", "m[0,0]", "z[0]", "far[2147483647]"], [1, 2, 3, 4, 5], chains: 1);
        Assert.Equal([4, 2], posterior.Vector("z").Select(summary => summary.Mean));
        Assert.Equal([3, 1], posterior.Matrix("m").Select(row => Assert.Single(row).Mean));
        Missing("it has no 'far[0]'", () => posterior.Vector("far"));
    }

    [Fact]
    public void Any_text_survives_as_a_label_through_files_and_merging()
    {
        var model = new StoresModel(Of(Awkward));
        Posterior first = model.Sample(Short);
        first.WriteStanCsv(folder.FullName);
        Posterior read = Posterior.ReadStanCsv(folder.FullName),
            unlabelled = Posterior.FromDraws(first.Names, new double[200 * Awkward.Length], chains: 1);
        Assert.Equal(Awkward, read.Vector("level").Labels);
        Assert.Equal(first.Draws("level[3]"), read.Draws("level[3]"));
        Assert.Equal(Awkward, Posterior.Merge(unlabelled, read, model.Sample(Short with { Seed = 2 })).Vector("level").Labels);

        string file = File.ReadAllText(Path.Combine(folder.FullName, "chain-1.csv"));
        Assert.Equal(Awkward.Length, file.Split('\n').Count(line => line.StartsWith("# fastsampling_label", StringComparison.Ordinal)));
        Assert.DoesNotContain("=1+1", file, StringComparison.Ordinal);
    }

    [Fact]
    public void A_file_that_has_lost_a_label_mislabels_nothing()
    {
        new StoresModel(Of("Cusco", "Lima", "Puno")).Sample(Short with { Chains = 1 }).WriteStanCsv(folder.FullName);
        string path = Path.Combine(folder.FullName, "chain-1.csv");
        File.WriteAllLines(path, File.ReadAllLines(path).Where(line => !line.Contains("Lima", StringComparison.Ordinal)));
        Assert.Equal(["Cusco", null, null], Posterior.ReadStanCsv(path).Vector("level").Select(summary => summary.Label));
    }

    [Fact]
    public void Labels_stay_text_in_the_table_and_the_report()
    {
        Posterior posterior = new StoresModel(Of(Awkward)).Sample(Short);
        Assert.Equal(1 + Awkward.Length, posterior.Vector("level").ToString().Split('\n').Length);
        Assert.DoesNotContain('\u001b', posterior.ToString());

        string path = Path.Combine(folder.FullName, "report.html");
        posterior.WriteReport(path);
        Assert.Contains("<td>level[1]  &lt;b&gt;&quot;x&quot;&lt;/b&gt;, y </td>", File.ReadAllText(path), StringComparison.Ordinal);
        Assert.DoesNotContain("<b>\"x\"", File.ReadAllText(path), StringComparison.Ordinal);
    }

    [Fact]
    public void Runs_with_other_labels_are_not_merged()
    {
        Posterior first = new StoresModel(Of("Cusco", "Lima")).Sample(Short),
            second = new StoresModel(Of("Lima", "Cusco")).Sample(Short with { Seed = 2 });
        Assert.Matches("other labels|different data", Assert.Throws<ArgumentException>(() => Posterior.Merge(first, second)).Message);
    }

    [Fact]
    public void A_refit_needs_the_same_levels()
    {
        var compiled = new StoresModel(Of("Cusco", "Lima")).CreateSampler(new() { Seed = 1 });
        var plain = new PlainStoresModel(Of("Cusco", "Lima")).CreateSampler(new() { Seed = 1 });
        foreach ((Sampler sampler, Action<Sales> refit) in ((Sampler, Action<Sales>)[])[(compiled, compiled.Refit), (plain, plain.Refit)])
        {
            Expect.Message<ArgumentException>("'level' other levels: level 1 was 'Lima' and is 'Puno'", () => refit(Of("Cusco", "Puno")));
            Expect.Message<ArgumentException>("level 2 was absent and is 'Puno'", () => refit(Of("Cusco", "Lima", "Puno")));
            refit(Of("Cusco", "Lima") with { Centres = [0, 8] });
            Expect.Mean(8, sampler.Sample().Vector("level")["Lima"]);
        }
    }

    private static Sales Of(params string[] stores) => new(new double[stores.Length], Factor.Of(stores, stores));

    private static void Missing(string message, Func<object> lookup) => Expect.Message<KeyNotFoundException>(message, () => lookup());
}

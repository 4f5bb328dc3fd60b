using System.Globalization;
using System.Xml.Linq;
using FastSampling.Reports.Plots;
using FastSampling.Tests.Results;
using SkiaSharp;
using static FastSampling.Tests.Results.MadeUpPosterior;

namespace FastSampling.Tests.Reports;

public sealed class PlotTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(PlotKind.Trace, "a<&>")]
    [InlineData(PlotKind.Rank, "σ")]
    [InlineData(PlotKind.Density, "σ")]
    [InlineData(PlotKind.Autocorrelation, "σ")]
    [InlineData(PlotKind.Pair, "a<&>", "σ")]
    [InlineData(PlotKind.LogDensity)]
    [InlineData(PlotKind.Energy)]
    public void Each_plot_is_saved_as_PNG_and_as_SVG(PlotKind kind, params string[] names)
    {
        Posterior posterior = Healthy(["a<&>", "σ"], draws: 50);
        posterior.SavePlot(folder["plot.PNG"], kind, names);
        Assert.True(Pixels(folder["plot.PNG"]).Count(pixel => pixel.Blue > pixel.Red + 40) > 300, "The first chain is blue.");

        posterior.SavePlot(folder["plot.svg"], kind, names);
        string text = XDocument.Load(folder["plot.svg"]).Root!.Value;
        Assert.All(kind == PlotKind.Autocorrelation ? ["lag"] : names, name => Assert.Contains(name, text));
    }

    [Fact]
    public void Text_is_drawn_in_the_embedded_font()
    {
        SKTypeface typeface = ScottPlot.Fonts.GetTypeface(FastSampling.Reports.EmbeddedFont.Name, bold: false, italic: false);
        Assert.Equal("DejaVu Sans", typeface.FamilyName);
        Assert.NotSame(SKTypeface.FromFamilyName("DejaVu Sans"), typeface);
    }

    [Theory]
    [InlineData(PlotKind.Trace, "a")]
    [InlineData(PlotKind.Pair, "a", "b")]
    public void Only_divergences_are_red(PlotKind kind, params string[] names)
    {
        Posterior posterior = Healthy(["a", "b"], chains: 8, draws: 20);
        Assert.Equal(0, RedPixels());
        posterior.Statistics[(int)DrawStatistic.Divergent, 2, 10] = 1;
        Assert.True(RedPixels() > 10);

        int RedPixels()
        {
            posterior.SavePlot(folder["plot.png"], kind, names);
            return Pixels(folder["plot.png"]).Count(pixel => pixel is { Red: > 200, Green: < 80, Blue: < 80 });
        }
    }

    [Fact]
    public void Pairs_start_with_the_quantity_that_sets_divergences_apart()
    {
        Posterior posterior = Healthy(["z[0]", "z[1]", "z[2]", "z[3]", "mu", "tau"]);
        double[] tau = posterior.Table.Column(5);
        for (int cell = 0; cell < tau.Length; cell++)
            posterior.Statistics.Column((int)DrawStatistic.Divergent)[cell] = tau[cell] < -2 ? 1 : 0;
        string[] chosen = PairPlots.Choose(posterior, [.. posterior.Summaries]);
        Assert.Equal("tau", chosen[0]);
        Assert.Contains("mu", chosen);
    }

    [Fact]
    public void Rank_histograms_separate_chains_that_differ_and_spread_ties()
    {
        double[][] apart = MixingPlots.RankHistograms([.. Enumerable.Range(0, 20).Select(i => (double)i)], chains: 2);
        Assert.Equal([2, 2, 2, 2, 2, 0, 0, 0, 0, 0], apart[0]);
        Assert.All(MixingPlots.RankHistograms([0, 0, 1, 0, 1, 0], chains: 2).SelectMany(heights => heights), height =>
            Assert.Equal(1, height, 1e-12)
        );
    }

    [Fact]
    public void The_density_of_evenly_spaced_draws_is_flat_up_to_its_bounds() =>
        Assert.All(DensityPlots.Estimate([.. Enumerable.Range(0, 2560).Select(i => (i + 0.5) / 2560)], new Scale("", 0, 1)), height =>
            Assert.Equal(1, height, 1e-3)
        );

    [Fact]
    public void A_long_trace_keeps_its_spikes()
    {
        var values = new double[100_001];
        (values[31_337], values[^1]) = (9, -4);
        var points = TracePlots.Outline(values, 0);
        Assert.InRange(points.Count, 2, 1000);
        Assert.Contains(new(31_337, 9), points);
        Assert.Contains(new(100_000, -4), points);
    }

    [Fact]
    public void Of_many_chains_the_extremes_are_drawn()
    {
        var draws = new double[100];
        (draws[41], draws[58]) = (-1, 1);
        int[] shown = ChainChoice.Of(draws, chains: 100);
        Assert.Equal((32, 41, 58), (shown.Length, shown[0], shown[^1]));
    }

    [Theory]
    [InlineData(-0.25, 0.35, "-0.2 -0.1 0 0.1 0.2 0.3")]
    [InlineData(5000.004, 5000.036, "5000.01 5000.02 5000.03")]
    [InlineData(0, 1.4e-9, "0 5e-10 1e-9")]
    public void Ticks_are_round_in_any_culture(double min, double max, string labels)
    {
        CultureInfo before = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = new CultureInfo("") { NumberFormat = { NumberDecimalSeparator = ",", NegativeSign = "\u2212" } };
        var ticks = new Scale("", min, max).Ticks();
        CultureInfo.CurrentCulture = before;
        Assert.Equal(labels.Split(' '), ticks.Select(tick => tick.Label));
    }

    [Fact]
    public void Bad_requests_are_explained_and_write_nothing()
    {
        Posterior posterior = Posterior.FromDraws(["a"], [1, 2, 3], 1);
        Assert.Throws<ArgumentException>("path", () => posterior.SavePlot(folder["a.jpg"], PlotKind.Trace, "a"));
        Assert.Throws<ArgumentException>("names", () => posterior.SavePlot(folder["a.png"], PlotKind.Pair, "a"));
        Assert.Throws<KeyNotFoundException>(() => posterior.SavePlot(folder["a.png"], PlotKind.Trace, "b"));
        Assert.Throws<InvalidOperationException>(() => posterior.SavePlot(folder["a.png"], PlotKind.Energy));
        Assert.Empty(Directory.GetFiles(folder.Path));
    }

    private static SKColor[] Pixels(string path)
    {
        using SKBitmap bitmap = SKBitmap.Decode(path);
        Assert.Equal((1200, 750), (bitmap.Width, bitmap.Height));
        return bitmap.Pixels;
    }
}

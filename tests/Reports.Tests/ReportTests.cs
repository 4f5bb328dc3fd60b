using System.Text.RegularExpressions;
using FastSampling.Results;
using FastSampling.Tests.Results;
using static FastSampling.Tests.Results.MadeUpPosterior;

namespace FastSampling.Tests.Reports;

public sealed class ReportTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_healthy_report_has_the_verdict_then_the_table_then_every_plot()
    {
        string page = Page(Healthy(["mu", "tau"]));
        Assert.Matches("(?s)No problems found.*<table>.*<td>mu</td>.*<td>tau</td>.*<img", page);
        Assert.Equal(
            ["Log density", "Energy", "Pair", "Trace", "Rank", "Density", "Autocorrelation", "Trace", "Rank", "Density", "Autocorrelation"],
            Regex.Matches(page, "<img alt=\"(.*?) plot").Select(match => match.Groups[1].Value)
        );
        Assert.DoesNotMatch("src=\"(?!data:)|href=|url\\(|<script", page);
    }

    [Fact]
    public void A_thousand_quantities_fit_in_5_MB_with_the_worst_first()
    {
        Posterior posterior = Healthy([.. Enumerable.Range(0, 1000).Select(i => $"z[{i}]")], chains: 16, draws: 500);
        foreach (ref double draw in posterior.Table.Chain(777, 0))
            draw += 3;
        string page = Page(posterior);
        Assert.InRange(new FileInfo(folder["deep/report.html"]).Length, 0, 5_000_000);
        Assert.Contains("z[777]", Regex.Match(page, "<li>.*").Value);
        Assert.Equal("<td>z[777]</td>", Regex.Match(page, "<td>.*?</td>").Value);
        Assert.Equal("Trace plot of z[777]", Regex.Match(page, "Trace plot of [^\"]*").Value);
        Assert.Equal(1000, Regex.Count(page, "<td>z"));
    }

    [Fact]
    public void A_notice_is_shown_and_leaves_the_verdict_good()
    {
        string page = Page(Healthy(["mu"], run: new RunInfo { Findings = [Finding.Of(FindingCodes.DebugBuild, "A Debug build.")] }));
        Assert.Matches("(?s)No problems found.*1 notice,.*<li>A Debug build.*debug-build", page);
        Assert.DoesNotContain("verdict bad", page);
    }

    [Fact]
    public void Names_and_warnings_stay_text()
    {
        const string Markup = "<b id=\"x\">&amp;";
        string page = Page(
            Healthy(
                [Markup, "b"],
                draws: 10,
                run: new RunInfo
                {
                    ModelName = Markup,
                    Method = Markup,
                    Findings = [new Finding(Markup, FindingSeverity.Warning, Markup)],
                }
            )
        );
        Assert.DoesNotContain("<b ", page);
        Assert.DoesNotContain("id=\"x", page);
        Assert.Contains("<td>&lt;b id=&quot;x&quot;&gt;&amp;amp;</td>", page);
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(1, 1)]
    [InlineData(2, 2)]
    [InlineData(70, 5)]
    public void A_run_that_ended_early_still_gets_a_report(int chains, int draws)
    {
        var run = new RunInfo
        {
            Warmup = 3,
            WarmupLogDensity = [.. Enumerable.Repeat<double[]>([double.NegativeInfinity, -1e9, -2], chains)],
        };
        string page = Page(Healthy(["a", "b"], chains, draws, run));
        Assert.Contains("convergence cannot be checked", page);
        Assert.Contains("Log density plot", page);
    }

    [Fact]
    public void Awkward_draws_from_another_sampler_are_plotted_but_constants_are_not()
    {
        string[] names = ["constant", "missing", "infinite", "huge", "tiny", "binary"];
        double[] draws =
        [
            .. Enumerable
                .Range(0, 40)
                .SelectMany(i => new[] { 1, double.NaN, 1.0 / i, Math.Sin(i) * double.MaxValue, i * double.Epsilon, i % 2 }),
        ];
        string page = Page(Posterior.FromDraws(names, draws, 2));
        Assert.Equal(names[1..].Order(), Regex.Matches(page, "Trace plot of (\\w+)").Select(match => match.Groups[1].Value).Order());
        Assert.DoesNotContain("Log density plot", page);
    }

    [Fact]
    public void A_folder_is_not_a_report() =>
        Assert.Contains("is a folder", Assert.Throws<IOException>(() => Healthy(["a"]).WriteReport(folder.Path)).Message);

    private string Page(Posterior posterior)
    {
        posterior.WriteReport(folder["deep/report.html"]);
        return File.ReadAllText(folder["deep/report.html"]);
    }
}

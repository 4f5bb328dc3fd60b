using System.Reflection;
using System.Text.RegularExpressions;
using FastSampling.CompilerServices;
using FastSampling.Distributions;
using FastSampling.Mcmc;
using FastSampling.Models;
using FastSampling.Results;
using static FastSampling.Tests.Results.MadeUpPosterior;

namespace FastSampling.Tests.Results;

public sealed partial class FindingTests
{
    private static readonly string[] Codes =
    [
        .. typeof(FindingCodes).GetFields(BindingFlags.Public | BindingFlags.Static).Select(code => (string)code.GetRawConstantValue()!),
    ];

    [Fact]
    public void The_docs_list_each_code_once_with_its_severity()
    {
        string page = File.ReadAllText(Path.Combine(ReferenceData.RepositoryRoot, "docs", "findings.md"));
        IEnumerable<string> documented = Regex
            .Matches(page, @"^\| `([a-z-]+)` \| (\w+) \| [^|]+ \| [^|]+ \|", RegexOptions.Multiline)
            .Select(row => $"{row.Groups[1]} {row.Groups[2]}");

        Assert.Equal(Codes.Select(code => $"{code} {FindingCodes.SeverityOf(code)}").Order(), documented.Order());
        Assert.Distinct(Codes);
    }

    [Fact]
    public void No_code_is_ever_changed_or_removed() => Assert.Empty(File.ReadAllLines(Fixture.PathOf("finding-codes.txt")).Except(Codes));

    [Theory]
    [InlineData("debug-build", true, "Notice: Text.")]
    [InlineData("no-gradient", true, "Notice: Text.")]
    [InlineData("chains-restarted", true, "Notice: Text.")]
    [InlineData("mode-missed", false, "Warning: Text.")]
    public void Only_a_warning_makes_a_result_unreliable(string code, bool reliable, string printed)
    {
        Posterior posterior = Healthy(["a"], run: new RunInfo { Findings = [Finding.Of(code, "Text.")] });

        Assert.Equal(reliable, posterior.IsReliable);
        Assert.Equal(["Text."], posterior.Warnings);
        Assert.EndsWith(printed, posterior.ToString());
    }

    [Fact]
    public void A_finding_has_all_its_quantities_the_worst_first()
    {
        string[] names = ["a", "b", "c", "d", "e", "f", "g", "sound"];
        Posterior posterior = Healthy(names);
        foreach ((int column, double shift) in new[] { (0, 0.7), (1, 0.7), (2, 5), (3, 0.7), (4, 0.7), (5, 0.7), (6, 0.7) })
        {
            foreach (ref double draw in posterior.Table.Chain(column, 0))
                draw += shift;
        }

        Finding finding = Assert.Single(posterior.Findings, finding => finding.Code == "high-r-hat");
        Assert.Equal(names[..^1], finding.Quantities.Order());
        Assert.Equal("c", finding.Quantities[0]);
        Assert.Contains("and 2 more", finding.Message);
    }

    [Fact]
    public void Findings_are_equal_by_their_contents_and_refuse_bad_ones()
    {
        Assert.Equal(Finding.Of("low-ess", "m", "a"), new Finding("low-ess", FindingSeverity.Warning, "m", new List<string> { "a" }));
        Assert.NotEqual(Finding.Of("low-ess", "m", "a"), Finding.Of("low-ess", "m", "b"));
        Assert.Throws<ArgumentException>("code", () => new Finding(" ", FindingSeverity.Notice, ""));
        Assert.Throws<ArgumentOutOfRangeException>("severity", () => new Finding("a", (FindingSeverity)2, ""));
    }

    [Fact]
    public void A_huge_number_in_a_message_is_rounded() =>
        Assert.Contains("TargetEss of 1.235E+200.", new EssGoal(1.23456e200).Missed(10, 5, atLimit: true).Message);

    [Theory]
    [InlineData("The model was built without optimisation, as a Debug build is, which makes sampling", "debug-build")]
    [InlineData("Warm-up restarted 1 of 16 chains that were stuck. This needs no action unless you expected", "chains-restarted")]
    [InlineData("Warm-up ended before 'z[1]' had settled. The posterior may be improper", "warm-up-unsettled", "z[1]")]
    [InlineData("The log density is NaN or infinite at k = 2. Such values were given probability 0", "undefined-density")]
    [InlineData("The run was cancelled after 1,000 draws a chain.", "cancelled")]
    [InlineData("The TimeLimit passed during warm-up, so the run has no draws.", "time-limit")]
    [InlineData("The run ended before its time limit, at 9 draws a chain, to bound its memory.", "memory-limit")]
    [InlineData("The run stopped at 9 draws a chain with an ESS of 3, short of the TargetEss of 400.", "target-missed")]
    [InlineData("The column 'a' of b.csv holds no numbers, so it was left out.", "column-skipped")]
    [InlineData("b.csv has 2 draws, but its comments say 3.", "draw-count-differs")]
    [InlineData("b.csv is not Unicode, so it was read as Windows-1252. If the name", "encoding-guessed")]
    [InlineData("Warm-up ended before '", "unclassified")]
    [InlineData("", "unclassified")]
    public void Text_that_the_first_release_stored_gets_its_code(string text, string code, params string[] quantities) =>
        Assert.Equal(Finding.Of(code, text, quantities), StoredWarnings.ToFinding(text));

    [Fact]
    public void Findings_survive_Stan_CSV_whatever_their_text()
    {
        Finding[] findings =
        [
            new("from a later release", FindingSeverity.Notice, "a, b; \"c\" = 100%\nthin = 3", ["w[0,1]", "σ = \"x\"", "a b"]),
            Finding.Of("cancelled", "Early."),
        ];
        using var folder = new ScratchFolder();

        Healthy(["a"], run: new RunInfo { Findings = findings }).WriteStanCsv(folder.Path);

        Assert.Equal(findings, Posterior.ReadStanCsv(folder.Path).Findings);
    }

    [Fact]
    public void A_stream_summary_is_unreliable_when_too_short_to_check()
    {
        Sampler sampler = new BellModel().CreateSampler(new() { Seed = 1 });

        Assert.Contains(sampler.Summarize(3).Findings, finding => finding.Code == "too-few-draws");
        Assert.Equal(["x"], Assert.Single(sampler.Summarize(8).Findings, finding => finding.Code == "low-ess").Quantities);
        Assert.True(sampler.Summarize(2000).IsReliable);
    }

    [Fact]
    public void A_streamed_unknown_that_never_moves_is_named_but_a_constant_is_not()
    {
        var layout = new ModelLayout([new Parameter("mu", ParameterKind.Real), new Parameter("total", ParameterKind.Derived)]);
        static StreamedQuantity Constant(string name) => new(new QuantitySummary(name, new double[40], 2), 0, 0, double.NaN);

        Finding finding = Assert.Single(StreamChecks.Run([Constant("mu"), Constant("total")], 20, layout));

        Assert.Equal(("frozen-unknown", "mu"), (finding.Code, Assert.Single(finding.Quantities)));
    }

    [Fact]
    public void Every_method_of_integration_names_what_is_not_finite()
    {
        var model = new RootOfBellModel();
        EvidenceResult[] results =
        [
            model.ImportanceSample(new() { Seed = 1 }),
            model.SequentialMonteCarlo(new() { Seed = 1 }),
            model.IntegrateOnGrid(),
        ];

        Assert.All(results, result =>
        {
            Assert.Equal(["root"], Assert.Single(result.Findings, finding => finding.Code == "not-finite").Quantities);
            Assert.Equal(result.Findings.Select(finding => finding.Message), result.Warnings);
            Assert.False(result.IsReliable);
        });
        Assert.True(new BellModel().ImportanceSample(new() { Seed = 1 }).IsReliable);
    }

    [Fact]
    public void Cross_validation_names_its_observations_and_a_comparison_its_models()
    {
        // Weights of exp(5 z^2) have a Pareto shape of 10.
        Posterior posterior = Healthy(["l[0]", "l[1]"]);
        foreach (ref double draw in posterior.Table.Column(0).AsSpan())
            draw *= 0.01;
        foreach (ref double draw in posterior.Table.Column(1).AsSpan())
            draw *= -5 * draw;
        LooResult loo = posterior.Loo("l");
        LooComparison comparison = LooResult.Compare(("one", loo), ("two", loo));

        Assert.Equal(("high-pareto-k", "l[1]"), (Assert.Single(loo.Findings).Code, Assert.Single(loo.Findings[0].Quantities)));
        Assert.False(loo.IsReliable || comparison.IsReliable);
        Assert.Contains("two: " + loo.Warnings[0], comparison.Warnings);
    }

    [Fact]
    public void An_estimate_says_when_its_error_cannot_be_trusted()
    {
        static string CodeOf(MonteCarloEstimate estimate) => Assert.Single(estimate.Findings).Code;

        Assert.True(MonteCarloEstimate.Proportion(10, 1000).IsReliable);
        Assert.False(MonteCarloEstimate.Proportion(0, 1000).IsReliable);
        Assert.Equal("rare-event", CodeOf(MonteCarloEstimate.Proportion(9, 1000)));
        Assert.Equal("too-few-draws", CodeOf(default));
        Assert.Equal("few-effective-draws", CodeOf(new MonteCarloEstimate(1, 0.1, 99)));
        Assert.Equal("not-finite", CodeOf(new MonteCarloEstimate(double.NaN, 0.1, 1000)));
        Assert.Equal("target-missed", CodeOf(new MonteCarloEstimate(1, 0.1, 1000) { MissedPrecision = true }));
    }

    [Theory]
    [InlineData(2, 0)]
    [InlineData(500, 1)]
    public void Slow_rejection_is_a_notice(double width, int notices)
    {
        // The rate is 1 / width.
        RejectionSampler sampler = new BellModel().CreateRejectionSampler(new Normal(0, width), new() { Seed = 1 });

        sampler.Fill(new double[100]);

        Assert.Equal(Enumerable.Repeat("low-acceptance", notices), sampler.Findings.Select(finding => finding.Code));
        Assert.True(sampler.IsReliable);
    }

    [LogDensity]
    internal static double Bell(double x) => Normal.LogPdf(x, 0, 1);

    [LogDensity]
    internal static double RootOfBell(double x, out double root)
    {
        root = Math.Sqrt(x);
        return Normal.LogPdf(x, 0, 1);
    }
}

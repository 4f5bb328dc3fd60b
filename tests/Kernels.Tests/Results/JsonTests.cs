using System.Text.Json;
using System.Text.Json.Serialization;
using FastSampling.Distributions;
using FastSampling.Results;
using static FastSampling.Tests.Results.MadeUpPosterior;

namespace FastSampling.Tests.Results;

public sealed partial class JsonTests
{
    private const string Markup = "</script>\"σ\"\n";

    private static readonly Dictionary<string, JsonSerializerOptions> Options = new()
    {
        ["default"] = JsonSerializerOptions.Default,
        ["web"] = JsonSerializerOptions.Web,
        ["generated"] = Context.Default.Options,
    };

    public static TheoryData<string> OptionNames => [.. Options.Keys];

    [Fact]
    public void A_posterior_keeps_the_members_of_the_first_release_and_gains_its_estimates()
    {
        double[] draws = [.. Enumerable.Range(0, 101).Select(i => (double)i)];
        JsonElement json = JsonSerializer.SerializeToElement(Posterior.FromDraws(["x"], draws, 1), JsonSerializerOptions.Web);

        string[] kept = ["names", "chains", "drawsPerChain", "chainNumbers", "seed", "method", "divergences", "acceptanceRate", "warnings"];
        Assert.Empty(kept.Except(json.EnumerateObject().Select(member => member.Name)));
        Assert.Equal("NaN", json.GetProperty("acceptanceRate").GetString());
        foreach ((string member, double expected) in new[] { ("mean", 50.0), ("q5", 5), ("median", 50), ("q95", 95) })
            Assert.Equal(expected, json.GetProperty("summaries")[0].GetProperty(member).GetDouble(), 1e-12);
        Assert.False(json.GetProperty("isReliable").GetBoolean());
        JsonElement finding = json.GetProperty("findings")[0];
        Assert.Equal(("high-r-hat", "Warning"), (finding.GetProperty("code").GetString(), finding.GetProperty("severity").GetString()));
        Assert.Equal("x", finding.GetProperty("quantities")[0].GetString());
    }

    [Theory]
    [MemberData(nameof(OptionNames))]
    public void A_posterior_and_its_summary_both_read_back_with_every_bit(string options)
    {
        Posterior posterior = Awkward();
        PosteriorSummary summary = posterior.ToSummary();

        foreach (object written in new object[] { posterior, summary })
        {
            string json = JsonSerializer.Serialize(written, written.GetType(), Options[options]);
            PosteriorSummary read = JsonSerializer.Deserialize<PosteriorSummary>(json, Options[options])!;

            Assert.Equal(summary.Summaries, read.Summaries);
            Assert.Equal(posterior.Findings, read.Findings);
            Assert.Equal(
                (long.MinValue, "nuts", 4, 1000, false),
                (read.Seed, read.Method, read.Chains, read.DrawsPerChain, read.IsReliable)
            );
            Assert.Equal((Markup, double.NaN, double.NegativeInfinity), (read["z[0]"].Label, read["flag"].TailEss, read["huge"].Median));
            Assert.DoesNotContain("</script>", json);
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void A_run_with_hardly_any_draws_is_written(int draws)
    {
        JsonElement row = JsonSerializer.SerializeToElement(Healthy(["a"], 1, draws)).GetProperty("Summaries")[0];
        Assert.Equal("NaN", row.GetProperty("RHat").GetString());
        Assert.Equal(draws == 0 ? JsonValueKind.String : JsonValueKind.Number, row.GetProperty("Median").ValueKind);
    }

    [Fact]
    public void The_results_of_other_methods_are_written_with_their_means()
    {
        var model = new ShiftedModel();
        object[] results =
        [
            model.ImportanceSample(new() { Seed = 1 }),
            model.SequentialMonteCarlo(new() { Seed = 1 }),
            model.IntegrateOnGrid(),
            model.CreateSampler(new() { Seed = 1 }).Summarize(1000),
        ];

        Assert.All(results, result =>
        {
            JsonElement json = JsonSerializer.SerializeToElement(result, JsonSerializerOptions.Web),
                rows = json.GetProperty("summaries");

            // Half a standard deviation is over 10 standard errors of each.
            Assert.Equal(3, rows[0].GetProperty("mean").GetDouble(), 0.5);
            Assert.Equal("NaN", rows[1].GetProperty("mean").GetString());
            Assert.False(json.GetProperty("isReliable").GetBoolean());
        });
    }

    [Fact]
    public void Infinite_errors_and_Pareto_shapes_are_written_by_name()
    {
        JsonElement estimate = JsonSerializer.SerializeToElement(MonteCarloEstimate.Proportion(1, 1)),
            loo = JsonSerializer.SerializeToElement(Healthy(["l"], 1, 8).Loo("l"));

        Assert.Equal("Infinity", estimate.GetProperty("Mcse").GetString());
        Assert.Equal("Infinity", loo.GetProperty("ParetoK")[0].GetString());
    }

    [Fact]
    public void JSON_with_no_findings_is_not_taken_for_a_reliable_result()
    {
        Assert.Contains("Findings", Assert.Throws<JsonException>(() => Read("""{ "Summaries": [] }""")).Message);
        Assert.Throws<ArgumentException>("Findings", () => Read("""{ "Summaries": [], "Findings": null }"""));
        Assert.Contains("'flag'", Assert.Throws<KeyNotFoundException>(() => Awkward().ToSummary()["flog"]).Message);

        static PosteriorSummary? Read(string json) => JsonSerializer.Deserialize<PosteriorSummary>(json);
    }

    [LogDensity]
    internal static double Shifted(double x, out double undefined)
    {
        undefined = Math.Sqrt(3 - x);
        return Normal.LogPdf(x, 3, 1);
    }

    private static Posterior Awkward()
    {
        var run = new RunInfo
        {
            Method = "nuts",
            Seed = long.MinValue,
            Labels = [new AxisLabels("z", 0, [Markup])],
            Findings = [Finding.Of("debug-build", Markup, Markup)],
        };
        Posterior posterior = Healthy(["z[0]", "flag", "huge"], run: run);
        foreach (ref double draw in posterior.Table.Column(1).AsSpan())
            draw = draw > 0 ? 1 : 0;
        Array.Fill(posterior.Table.Column(2), double.NegativeInfinity);
        return posterior;
    }

    [JsonSerializable(typeof(Posterior))]
    [JsonSerializable(typeof(PosteriorSummary))]
    private sealed partial class Context : JsonSerializerContext;
}

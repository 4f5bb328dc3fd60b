using System.Text.Json;
using System.Text.Json.Serialization;
using FastSampling;
using FastSampling.Distributions;

// Counts 2, 0, 3 and 1 under a Gamma(2, 1) prior: the posterior is Gamma(8, 5), with mean 1.6.
var model = new Models.RateModel([2, 0, 3, 1]);
Posterior posterior = model.Sample(new() { Seed = 1 });
Console.WriteLine(posterior);

var sampler = model.CreateSampler(new() { Seed = 1, Method = SamplingMethod.Metropolis });
sampler.Refit([2, 0, 3, 1]);
Posterior walked = sampler.Sample();
double weighted = model.ImportanceSample(new() { Seed = 1, Draws = 100_000 })["rate"].Mean;

// The same counts as records, with a gap and a row that a date leaves out.
DateOnly monday = new(2024, 1, 1);
List<Day> days = [new(monday, 2), new(monday, 0), new(monday, null), new(monday, 3), new(monday, 1), new(monday.AddDays(6), 50)];
Posterior queried = new Models.WorkingDaysModel(days).Sample(new() { Seed = 1 });

// A constant has NaN diagnostics, which JSON must carry.
Posterior constant = Posterior.FromDraws(["one"], [1, 1, 1], chains: 1);
PosteriorSummary sent = ReadBack(JsonSerializer.Serialize(posterior.ToSummary(), ResultsJson.Default.PosteriorSummary)),
    doubted = ReadBack(JsonSerializer.Serialize(constant, ResultsJson.Default.Posterior));
if (
    sent["rate"].Q95 != posterior["rate"].Q95
    || !sent.IsReliable
    || !double.IsNaN(doubted["one"].RHat)
    || !doubted.Findings.SequenceEqual(constant.Findings)
)
    return 2;

PosteriorSummary ReadBack(string json) => JsonSerializer.Deserialize(json, ResultsJson.Default.PosteriorSummary)!;
bool IsRight(Posterior fit) => Math.Abs(fit["rate"].Mean - 1.6) < 5 * fit["rate"].MeanMcse;
return IsRight(posterior) && IsRight(walked) && IsRight(queried) && Math.Abs(weighted - 1.6) < 0.02 ? 0 : 1;

[JsonSourceGenerationOptions(JsonSerializerDefaults.Web)]
[JsonSerializable(typeof(Posterior))]
[JsonSerializable(typeof(PosteriorSummary))]
internal sealed partial class ResultsJson : JsonSerializerContext;

internal sealed record Day(DateOnly Date, int? Count);

internal static partial class Models
{
    [LogDensity]
    public static double WorkingDays([Data] List<Day> days, [Positive] double rate) =>
        Gamma.LogPdf(rate, 2, 1)
        + days.Where(day => day.Date.DayOfWeek != DayOfWeek.Sunday).Sum(day => day.Count is int count ? Poisson.LogPmf(count, rate) : 0);

    [LogDensity]
    public static double Rate([Data] int[] counts, [Positive] double rate)
    {
        double lp = Gamma.LogPdf(rate, 2, 1);
        foreach (int count in counts)
            lp += Poisson.LogPmf(count, rate);
        return lp;
    }
}

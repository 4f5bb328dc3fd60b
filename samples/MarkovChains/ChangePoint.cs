using FastSampling;
using FastSampling.Distributions;

namespace MarkovChains;

/// <summary>Poisson counts whose rate changes after an unknown year. That year gets exact Gibbs updates, and the rates NUTS.</summary>
internal static partial class ChangePoint
{
    private const double Shape = 2;
    private const double Rate = 1;

    [LogDensity]
    public static double Counts([Data] int[] counts, [Discrete(nameof(counts))] int last, [Positive] double early, [Positive] double late)
    {
        double lp = Gamma.LogPdf(early, Shape, Rate) + Gamma.LogPdf(late, Shape, Rate);
        for (int year = 0; year < counts.Length; year++)
            lp += Poisson.LogPmf(counts[year], year <= last ? early : late);
        return lp;
    }

    public static void Run(Report report)
    {
        var random = new XoshiroRandom(1);
        int[] counts = [.. Enumerable.Range(0, 60).Select(year => new Poisson(year <= 24 ? 3.5 : 1.2).Sample(random))];
        Posterior posterior = new CountsModel(counts).Sample(new() { Seed = 1 });

        // Given the year, each rate has a gamma posterior, so it integrates out and the years can be enumerated.
        var years = Enumerable
            .Range(0, counts.Length)
            .Select(last => (Last: last, Early: Segment(counts[..(last + 1)]), Late: Segment(counts[(last + 1)..])))
            .ToArray();
        double logTotal = Special.LogSumExp([.. years.Select(year => year.Early.LogEvidence + year.Late.LogEvidence)]);
        double[] weights = [.. years.Select(year => Math.Exp(year.Early.LogEvidence + year.Late.LogEvidence - logTotal))];

        Console.WriteLine("Poisson change point, against enumeration");
        report.Compare("last early year", posterior["last"], years.Sum(year => weights[year.Last] * year.Last));
        report.Compare("early rate", posterior["early"], years.Sum(year => weights[year.Last] * year.Early.Mean));
        report.Compare("late rate", posterior["late"], years.Sum(year => weights[year.Last] * year.Late.Mean));
    }

    private static (double LogEvidence, double Mean) Segment(int[] counts)
    {
        double shape = Shape + counts.Sum(),
            rate = Rate + counts.Length;
        return (Special.LogGamma(shape) - shape * Math.Log(rate), shape / rate);
    }
}

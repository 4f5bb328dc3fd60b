using FastSampling;
using FastSampling.Distributions;

namespace MarkovChains;

/// <summary>Regression through the origin with the prior 1 / sigma^2, by Metropolis.</summary>
internal static partial class Regression
{
    [LogDensity]
    public static double ThroughOrigin([Data] double[] x, [Data] double[] y, double slope, [Positive] double variance)
    {
        double lp = -Math.Log(variance);
        for (int i = 0; i < x.Length; i++)
            lp += Normal.LogPdf(y[i], slope * x[i], Math.Sqrt(variance));
        return lp;
    }

    public static void Run(Report report)
    {
        var random = new XoshiroRandom(1);
        double[] x = [.. Enumerable.Range(1, 20).Select(i => i / 2.0)];
        double[] y = [.. x.Select(value => new Normal(1.7 * value, 2).Sample(random))];
        Posterior posterior = new ThroughOriginModel(x, y).Sample(
            new()
            {
                Seed = 1,
                Method = SamplingMethod.Metropolis,
                Draws = 5000,
            }
        );

        // The variance is inverse gamma with shape (n - 1) / 2, and the slope a Student t about the least-squares estimate.
        double slope = x.Zip(y, (a, b) => a * b).Sum() / x.Sum(a => a * a);
        double residuals = x.Zip(y, (a, b) => (b - slope * a) * (b - slope * a)).Sum();
        Console.WriteLine(
            FormattableString.Invariant($"Regression through the origin, by Metropolis (acceptance {posterior.AcceptanceRate:F2})")
        );
        report.Compare("slope", posterior["slope"], slope);
        report.Compare("variance", posterior["variance"], residuals / (x.Length - 3));
    }
}

using BenchmarkDotNet.Attributes;

namespace FastSampling.Benchmarks.MonteCarlo;

/// <summary>Time for each draw of the samplers that need no proposal, on one thread.</summary>
public partial class UnivariateBenchmarks
{
    private const int Draws = 4096;

    private static readonly InversionOptions Options = new() { Seed = 1, Threads = 1 };

    private readonly double[] draws = new double[Draws];
    private readonly ExactSampler adaptive = new LogisticDensityModel().CreateAdaptiveRejectionSampler(Options);
    private readonly ExactSampler table = InverseCdf.FromDensity(new LogisticDensityModel(), Options);
    private readonly ExactSampler cdf = InverseCdf.FromCdf(new LogisticCdfModel(), Options);
    private readonly ExactSampler quantile = InverseCdf.FromQuantile(new LogisticQuantileModel(), Options);

    [LogDensity]
    public static double LogisticDensity(double x) => -x - 2 * Special.Softplus(-x);

    [LogDensity]
    public static double LogisticCdf(double x) => 1 / (1 + Math.Exp(-x));

    [LogDensity]
    public static double LogisticQuantile(double u) => Math.Log(u / (1 - u));

    [Benchmark(OperationsPerInvoke = Draws)]
    public void AdaptiveRejection() => adaptive.Fill(draws);

    [Benchmark(OperationsPerInvoke = Draws)]
    public void FromDensity() => table.Fill(draws);

    [Benchmark(OperationsPerInvoke = Draws)]
    public void FromCdf() => cdf.Fill(draws);

    [Benchmark(OperationsPerInvoke = Draws)]
    public void FromQuantile() => quantile.Fill(draws);
}

using BenchmarkDotNet.Attributes;

namespace FastSampling.Benchmarks.Results;

/// <summary>Every figure in one row of the summary table, for 16 chains of 500 draws, beside only sorting those draws.</summary>
public class SummaryBenchmarks
{
    // One quantity over and over would teach the branch predictor its order.
    private readonly double[][][] quantities = new double[64][][];
    private int next;

    [Params(0, 0.95)]
    public double Correlation { get; set; }

    [GlobalSetup]
    public void Draw()
    {
        var random = new XoshiroRandom(1);
        for (int quantity = 0; quantity < quantities.Length; quantity++)
        {
            double x = 0;
            quantities[quantity] = [.. Enumerable.Range(0, 8000).Select(_ => x = Correlation * x + random.NextNormal()).Chunk(500)];
        }
    }

    [Benchmark(Baseline = true)]
    public double OneArraySort()
    {
        var draws = new double[8000];
        double[][] chains = Next();
        for (int chain = 0; chain < chains.Length; chain++)
            chains[chain].CopyTo(draws, chain * 500);
        Array.Sort(draws);
        return draws[4000];
    }

    [Benchmark]
    public double WholeSummary() => ChainDiagnostics.Summarize(Next()).RHat;

    private double[][] Next() => quantities[next++ % quantities.Length];
}

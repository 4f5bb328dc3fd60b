using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using FastSampling.Graphical;

namespace FastSampling.Benchmarks.Graphical;

/// <summary>Time for one sample of a whole network, on one core. Our queries include their set-up and standard errors.</summary>
[GroupBenchmarksBy(BenchmarkLogicalGroupRule.ByCategory, BenchmarkLogicalGroupRule.ByParams)]
public class NetworkBenchmarks
{
    private const int Samples = 100_000,
        Kept = 16_384;
    private BayesianNetwork network = null!;
    private Dictionary<string, string> evidence = null!;
    private ScalarNetwork scalar = null!;
    private int[][] states = null!;

    [Params("alarm", "hepar2")]
    public string Network { get; set; } = "";

    [GlobalSetup]
    public void Setup()
    {
        (network, evidence) = GraphicalData.Network(Network);
        scalar = new ScalarNetwork(network, evidence);
        states = network.Sample(Kept);
    }

    [Benchmark(Baseline = true, OperationsPerInvoke = Kept), BenchmarkCategory("Forward")]
    public void ScalarForward() => scalar.Fill(states);

    [Benchmark(OperationsPerInvoke = Kept), BenchmarkCategory("Forward")]
    public void Forward() => network.Fill(states, new() { Threads = 1 });

    [Benchmark(Baseline = true, OperationsPerInvoke = Samples), BenchmarkCategory("Weighting")]
    public double[] ScalarWeighting() => scalar.Weigh(Samples);

    [Benchmark(OperationsPerInvoke = Samples), BenchmarkCategory("Weighting")]
    public QueryResult Weighting() =>
        network.Query(
            evidence,
            new()
            {
                Method = QueryMethod.LikelihoodWeighting,
                Draws = Samples,
                Threads = 1,
            }
        );
}

using BenchmarkDotNet.Attributes;
using FastSampling.Graphical;

namespace FastSampling.Benchmarks.Graphical;

/// <summary>
/// Time for one Gibbs sweep of every unobserved node, on one core. Ours includes planning the blocks; JAGS's leaves out its compilation.
/// </summary>
public class NetworkGibbsBenchmarks : IDisposable
{
    private const int Sweeps = 102_400,
        JagsSweeps = 10_000;
    private BayesianNetwork network = null!;
    private Dictionary<string, string> evidence = null!;
    private JagsProcess jags = null!;

    [Params("alarm", "hepar2")]
    public string Network { get; set; } = "";

    [GlobalSetup]
    public void Setup()
    {
        (network, evidence) = GraphicalData.Network(Network);
        jags = new JagsProcess(network, evidence);
    }

    [GlobalCleanup]
    public void Dispose()
    {
        jags?.Dispose();
        jags = null!;
        GC.SuppressFinalize(this);
    }

    [Benchmark(Baseline = true, OperationsPerInvoke = JagsSweeps)]
    public void Jags() => jags.Update(JagsSweeps);

    [Benchmark(OperationsPerInvoke = Sweeps)]
    public QueryResult Gibbs() =>
        network.Query(
            evidence,
            new()
            {
                Method = QueryMethod.Gibbs,
                Draws = Sweeps,
                Threads = 1,
            }
        );
}

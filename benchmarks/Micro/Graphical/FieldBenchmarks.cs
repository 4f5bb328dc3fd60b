using BenchmarkDotNet.Attributes;
using FastSampling.Graphical;

namespace FastSampling.Benchmarks.Graphical;

/// <summary>
/// Time for one sweep of 16 chains over a square Ising grid, on one core. A linear cost grows a hundredfold from one side to the next.
/// </summary>
public class FieldBenchmarks
{
    private FieldSampler sampler = null!;

    [Params(10, 100, 1000)]
    public int Side { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        double[] agree = [Math.Exp(0.3), Math.Exp(-0.3), Math.Exp(-0.3), Math.Exp(0.3)];
        IEnumerable<CliquePotential> edges = Enumerable
            .Range(0, Side * Side)
            .SelectMany(node =>
                new CliquePotential[]
                {
                    new([node, node / Side * Side + (node + 1) % Side], agree),
                    new([node, (node + Side) % (Side * Side)], agree),
                }
            );
        sampler = new MarkovRandomField(Enumerable.Repeat(2, Side * Side), edges).CreateSampler(
            new()
            {
                Chains = 16,
                Warmup = 1,
                Threads = 1,
                Seed = 1,
            }
        );
    }

    [Benchmark]
    public void Sweep() => sampler.Sweep();
}

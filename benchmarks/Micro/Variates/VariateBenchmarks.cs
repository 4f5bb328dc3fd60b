using BenchmarkDotNet.Attributes;
using FastSampling.Distributions;
using MathNet.Numerics.Random;
using Peer = MathNet.Numerics.Distributions;

namespace FastSampling.Benchmarks.Variates;

/// <summary>Time per value when filling an array. Math.NET runs its bulk methods on its own Xoshiro, without locking.</summary>
public class VariateBenchmarks
{
    private const int Count = 4096;

    private readonly double[] reals = new double[Count];
    private readonly int[] counts = new int[Count];
    private (Action Ours, Action MathNet, Action Naive) fills;

    [Params(
        "Uniform",
        "Normal",
        "Exponential",
        "Gamma(0.5)",
        "Gamma(2.5)",
        "Beta(0.5, 0.5)",
        "Beta(2, 3)",
        "Poisson(4)",
        "Poisson(100)",
        "Poisson(1e6)",
        "Binomial(20, 0.3)",
        "Binomial(1000, 0.3)"
    )]
    public string Case { get; set; } = "";

    [GlobalSetup]
    public void Setup()
    {
        var random = new XoshiroRandom(1);
        var peer = new Xoshiro256StarStar(1, threadSafe: false);

        // Unseeded, since a seed would select System.Random's slower legacy algorithm.
        var naive = new NaiveVariates(new Random());
        fills = Case switch
        {
            "Uniform" => (
                () => new Uniform(2, 5).Fill(random, reals),
                () => Peer.ContinuousUniform.Samples(peer, reals, 2, 5),
                () => naive.Uniform(reals, 2, 5)
            ),
            "Normal" => (
                () => new Normal(1, 2).Fill(random, reals),
                () => Peer.Normal.Samples(peer, reals, 1, 2),
                () => naive.Normal(reals, 1, 2)
            ),
            "Exponential" => (
                () => new Exponential(2).Fill(random, reals),
                () => Peer.Exponential.Samples(peer, reals, 2),
                () => naive.Exponential(reals, 2)
            ),
            "Gamma(0.5)" => Gamma(0.5),
            "Gamma(2.5)" => Gamma(2.5),
            "Beta(0.5, 0.5)" => Beta(0.5, 0.5),
            "Beta(2, 3)" => Beta(2, 3),
            "Poisson(4)" => Poisson(4),
            "Poisson(100)" => Poisson(100),
            "Poisson(1e6)" => Poisson(1e6),
            "Binomial(20, 0.3)" => Binomial(20, 0.3),
            _ => Binomial(1000, 0.3),
        };

        (Action, Action, Action) Gamma(double shape) =>
            (
                () => new Gamma(shape, 2).Fill(random, reals),
                () => Peer.Gamma.Samples(peer, reals, shape, 2),
                () => naive.Gamma(reals, shape, 2)
            );

        (Action, Action, Action) Beta(double a, double b) =>
            (() => new Beta(a, b).Fill(random, reals), () => Peer.Beta.Samples(peer, reals, a, b), () => naive.Beta(reals, a, b));

        (Action, Action, Action) Poisson(double mean) =>
            (
                () => new Poisson(mean).Fill(random, counts),
                () => Peer.Poisson.Samples(peer, counts, mean),
                () => naive.Poisson(counts, mean)
            );

        (Action, Action, Action) Binomial(int n, double p) =>
            (
                () => new Binomial(n, p).Fill(random, counts),
                () => Peer.Binomial.Samples(peer, counts, p, n),
                () => naive.Binomial(counts, n, p)
            );
    }

    [Benchmark(Baseline = true, OperationsPerInvoke = Count)]
    public void Fill() => fills.Ours();

    [Benchmark(OperationsPerInvoke = Count)]
    public void MathNet() => fills.MathNet();

    [Benchmark(OperationsPerInvoke = Count)]
    public void Naive() => fills.Naive();
}

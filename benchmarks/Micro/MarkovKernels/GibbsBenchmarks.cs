using System.Runtime.CompilerServices;
using BenchmarkDotNet.Attributes;
using FastSampling.Mcmc;
using FastSampling.Simd;

namespace FastSampling.Benchmarks.MarkovKernels;

/// <summary>
/// Time for one chain's sweep of a bivariate normal, with the draw stored. Ours also checks the support and records the log density.
/// </summary>
public partial class GibbsBenchmarks
{
    private const int Sweeps = 2048;
    private const double Rho = 0.8;
    private const double Spread = 0.6;

    private readonly double[] draws = new double[2 * Sweeps];
    private readonly Sampler sampler = new BivariateModel().CreateSampler(
        new Gibbs<Conditionals>(default),
        new() { Seed = 1, Threads = 1 }
    );

    // Unseeded, since a seed would select System.Random's slower legacy algorithm.
    private readonly Random random = new();

    [LogDensity]
    internal static double Bivariate(double x, double y) => -0.5 * (x * x - 2 * Rho * x * y + y * y) / (Spread * Spread);

    [Benchmark(Baseline = true, OperationsPerInvoke = Sweeps)]
    public void FastSampling() => sampler.Fill(draws);

    [Benchmark(OperationsPerInvoke = Sweeps)]
    public void Naive()
    {
        double y = draws[^1];
        for (int i = 0; i < draws.Length; i += 2)
        {
            double x = draws[i] = Rho * y + Spread * BoxMuller();
            y = draws[i + 1] = Rho * x + Spread * BoxMuller();
        }
    }

    /// <summary>A careful scalar version, which gets both of a sweep's normals from one logarithm by the polar method.</summary>
    [Benchmark(OperationsPerInvoke = Sweeps)]
    public void Polar()
    {
        double y = draws[^1];
        int i = 0;
        while (i < draws.Length)
        {
            double u = 2 * random.NextDouble() - 1,
                v = 2 * random.NextDouble() - 1,
                square = u * u + v * v;
            if (square is >= 1 or 0)
                continue;
            double factor = Spread * Math.Sqrt(-2 * Math.Log(square) / square),
                x = draws[i++] = Rho * y + factor * u;
            y = draws[i++] = Rho * x + factor * v;
        }
    }

    private double BoxMuller() => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());

    private readonly struct Conditionals : IConditionals
    {
        public int Blocks => 2;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Draw<T>(int block, ChainLanes<T> chains)
            where T : unmanaged, ILanes<T>
        {
            T noise = chains.Random.NextNormal();
            Span<T> state = chains.State;
            state[block] = Rho * state[1 - block] + Spread * noise;
        }
    }
}

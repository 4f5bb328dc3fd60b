using System.Runtime.CompilerServices;
using BenchmarkDotNet.Attributes;
using FastSampling.Mcmc;
using FastSampling.Simd;
using MathNet.Numerics.Random;
using MathNet.Numerics.Statistics.Mcmc;
using PeerNormal = MathNet.Numerics.Distributions.Normal;

namespace FastSampling.Benchmarks.MarkovKernels;

/// <summary>
/// Time for one chain's step, with the draw stored. Both sides get the same C# log density, proposal and slice width.
/// Math.NET runs on its own Xoshiro, without locking. Both targets have a standard deviation near 1.
/// </summary>
public partial class StepBenchmarks
{
    private const int Steps = 4096;
    private const double WalkScale = 2.4;
    private const double Pull = 0.5;
    private const double PullScale = 1.5;
    private const double SliceWidth = 3;

    private readonly double[] draws = new double[Steps];
    private Sampler ours = null!;
    private McmcSampler<double> peer = null!;

    [Params("Metropolis", "Hastings", "Slice")]
    public string Kernel { get; set; } = "";

    [Params("normal", "logistic")]
    public string Target { get; set; } = "";

    [LogDensity]
    internal static double Gaussian(double x) => -0.5 * x * x;

    [LogDensity]
    internal static double Logistic([Data] double[] signedPredictors, double slope)
    {
        double lp = -slope * slope / 50;
        foreach (double x in signedPredictors)
            lp -= Math.Log(1 + Math.Exp(-slope * x));
        return lp;
    }

    [GlobalSetup]
    public void Setup()
    {
        double[] data = [.. Enumerable.Range(0, 50).Select(i => 0.4 * Math.Sin(i))];
        IModel model = Target == "normal" ? new GaussianModel() : new LogisticModel(data);
        DensityLn<double> density = Target == "normal" ? x => Gaussian(x) : x => Logistic(data, x);
        var random = new Xoshiro256StarStar(1, threadSafe: false);
        var options = new SampleOptions { Seed = 1, Threads = 1 };
        ours = Kernel switch
        {
            "Metropolis" => new Sampler(
                Sampler.EnsembleFor(model, options with { Method = SamplingMethod.Metropolis, StepSize = WalkScale })
            ),
            "Hastings" => model.CreateSampler(new MetropolisHastings<Autoregressive>(default), options),
            _ => new Sampler(Sampler.EnsembleFor(model, options with { Method = SamplingMethod.Slice, StepSize = SliceWidth })),
        };
        peer = Kernel switch
        {
            "Metropolis" => new MetropolisSampler<double>(0, density, x => PeerNormal.Sample(random, x, WalkScale)),
            "Hastings" => new MetropolisHastingsSampler<double>(
                0,
                density,
                (to, from) => (to - Pull * from) * (to - Pull * from) * (-0.5 / (PullScale * PullScale)),
                x => PeerNormal.Sample(random, Pull * x, PullScale)
            ),
            _ => new UnivariateSliceSampler(0, density, SliceWidth),
        };
        peer.RandomSource = random;
        ours.Warmup();
    }

    [Benchmark(Baseline = true, OperationsPerInvoke = Steps)]
    public void FastSampling() => ours.Fill(draws);

    [Benchmark(OperationsPerInvoke = Steps)]
    public void MathNet()
    {
        for (int i = 0; i < draws.Length; i++)
            draws[i] = peer.Sample();
    }

    private readonly struct Autoregressive : IMarkovProposal
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Propose<T>(Span<T> state, ChainRandom<T> random)
            where T : unmanaged, ILanes<T>
        {
            T noise = random.NextNormal(),
                from = state[0],
                to = state[0] = Pull * from + PullScale * noise;
            T back = (from - Pull * to) * (1 / PullScale);
            return 0.5 * (noise * noise - back * back);
        }
    }
}

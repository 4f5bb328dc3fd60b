using BenchmarkDotNet.Attributes;
using MathNet.Numerics.Random;
using MathNet.Numerics.Statistics.Mcmc;

namespace FastSampling.Benchmarks.MarkovKernels;

/// <summary>
/// Time for one effective draw of a correlated normal in ten dimensions, by the smallest bulk or tail ESS. A grid search
/// picks the step size and count that are best for Math.NET's HybridMC, and both sides use them. Set-up measures how
/// many transitions each sampler needs for an effective draw; the benchmark times that many.
/// </summary>
public partial class HamiltonianBenchmarks
{
    private const int Dimension = 10;
    private const int EffectiveDraws = 500;
    private const int Chains = 16;
    private const double Rho = 0.5;

    private static readonly Lazy<(double Size, int Count)> Tuned = new(Tune);

    private Action run = null!;

    [Params("Ours", "Ours, adapted", "Math.NET", "Math.NET, gradient")]
    public string Library { get; set; } = "";

    [LogDensity]
    internal static double Autoregression([Size(Dimension)] ReadOnlySpan<double> x)
    {
        double lp = -0.5 * (1 - Rho * Rho) * x[0] * x[0];
        for (int i = 1; i < x.Length; i++)
        {
            double shock = x[i] - Rho * x[i - 1];
            lp -= 0.5 * shock * shock;
        }

        return lp;
    }

    [GlobalSetup]
    public void Setup()
    {
        (double size, int count) = Tuned.Value;
        double efficiency;
        if (Library.StartsWith("Math.NET", StringComparison.Ordinal))
        {
            HybridMC peer = Peer(size, count, hasGradient: Library != "Math.NET");
            efficiency = Efficiency(peer, 32_000);
            run = () => peer.Sample((int)(EffectiveDraws / efficiency));
        }
        else
        {
            var options = new SampleOptions { Seed = 1, Threads = 1, Chains = Chains, Draws = 2000, Method = SamplingMethod.Hmc };
            Sampler sampler = new AutoregressionModel().CreateSampler(Library == "Ours" ? options with { StepSize = size, LeapfrogSteps = count } : options);
            Posterior posterior = sampler.Sample();
            efficiency = posterior.Names.Min(name => Ess(posterior[name])) / (Chains * options.Draws);
            double[] draws = new double[(int)Math.Ceiling(EffectiveDraws / efficiency / Chains) * Chains * Dimension];
            run = () => sampler.Fill(draws);
        }

        Console.WriteLine(FormattableString.Invariant($"// {Library}: {efficiency:F2} effective draws a transition; the grid chose {count} steps of {size}"));
    }

    [Benchmark(OperationsPerInvoke = EffectiveDraws)]
    public void EffectiveDraw() => run();

    /// <summary>A transition costs its leapfrog steps, and about two more for the momentum and the test.</summary>
    private static (double, int) Tune() =>
        (from size in (double[])[0.4, 0.5, 0.6, 0.7, 0.8, 0.9] from count in (int[])[2, 3, 4, 5, 6, 8] select (size, count))
        .MaxBy(setting => Efficiency(Peer(setting.size, setting.count, hasGradient: true), 6000) / (setting.count + 2));

    private static HybridMC Peer(double size, int count, bool hasGradient)
    {
        var random = new Xoshiro256StarStar(1, threadSafe: false);
        double[] masses = [.. Enumerable.Repeat(1.0, Dimension)];
        return hasGradient
            ? new HybridMC(new double[Dimension], x => Autoregression(x), count, size, 0, masses, random, (_, x) => EnergyGradient(x))
            : new HybridMC(new double[Dimension], x => Autoregression(x), count, size, 0, masses, random);
    }

    /// <summary>Math.NET differentiates the negative of the log density.</summary>
    private static double[] EnergyGradient(double[] x)
    {
        double[] gradient = new double[x.Length];
        gradient[0] = (1 - Rho * Rho) * x[0];
        for (int i = 1; i < x.Length; i++)
        {
            gradient[i] = x[i] - Rho * x[i - 1];
            gradient[i - 1] -= Rho * gradient[i];
        }

        return gradient;
    }

    private static double Efficiency(HybridMC peer, int transitions)
    {
        peer.Sample(500);
        double[][] draws = peer.Sample(transitions);
        return Enumerable.Range(0, Dimension).Min(i => Ess(ChainDiagnostics.Summarize(Array.ConvertAll(draws, draw => draw[i])))) / transitions;
    }

    private static double Ess(QuantitySummary summary) => Math.Min(summary.BulkEss, summary.TailEss);
}

using BenchmarkDotNet.Attributes;
using MathNet.Numerics.Random;
using MathNet.Numerics.Statistics.Mcmc;

namespace FastSampling.Benchmarks.MarkovKernels;

/// <summary>
/// Time for one effective draw, by the smallest bulk or tail ESS. A grid search picks the step size and count that are best
/// for Math.NET's HybridMC, and both sides use them. Set-up measures how many transitions each sampler needs for an
/// effective draw; the benchmark times that many.
/// </summary>
public class HamiltonianBenchmarks
{
    private const int EffectiveDraws = 300;
    private const int Chains = 16;

    private static readonly Dictionary<string, (double Size, int Count, double Efficiency)> Tuned = [];

    private Action run = null!;

    [Params("normal", "logistic")]
    public string Target { get; set; } = "";

    [Params("Ours", "Ours, adapted", "Math.NET", "Math.NET, gradient")]
    public string Library { get; set; } = "";

    [GlobalSetup]
    public void Setup()
    {
        HamiltonianTarget target = Target == "normal" ? HamiltonianTargets.Gaussian() : HamiltonianTargets.Regression();
        if (!Tuned.ContainsKey(Target))
            Tuned[Target] = Tune(target);
        (double size, int count, double efficiency) = Tuned[Target];
        if (Library.StartsWith("Math.NET", StringComparison.Ordinal))
        {
            HybridMC peer = Peer(target, size, count, hasGradient: Library != "Math.NET");
            run = () => peer.Sample((int)(EffectiveDraws / efficiency));
        }
        else
        {
            var options = new SampleOptions
            {
                Seed = 1,
                Threads = 1,
                Chains = Chains,
                Draws = 2000,
                Method = SamplingMethod.Hmc,
            };
            var sampler = new Sampler(
                Sampler.EnsembleFor(target.Model, Library == "Ours" ? options with { StepSize = size, LeapfrogSteps = count } : options)
            );
            Posterior posterior = sampler.Sample();
            efficiency = posterior.Names.Min(name => Ess(posterior[name])) / (Chains * options.Draws);
            double[] draws = new double[(int)Math.Ceiling(EffectiveDraws / efficiency / Chains) * Chains * target.Dimension];
            run = () => sampler.Fill(draws);
        }

        Console.WriteLine(
            FormattableString.Invariant(
                $"// {Target}, {Library}: {efficiency:F2} effective draws a transition; the grid chose {count} steps of {size}"
            )
        );
    }

    [Benchmark(OperationsPerInvoke = EffectiveDraws)]
    public void EffectiveDraw() => run();

    /// <summary>A transition costs its leapfrog steps, and about one more for the momentum and the test.</summary>
    private static (double, int, double) Tune(HamiltonianTarget target)
    {
        (double size, int count) = (
            from step in (double[])[0.4, 0.5, 0.6, 0.7, 0.8, 0.9]
            from steps in (int[])[1, 2, 3, 4, 6]
            select (Size: step * target.Scale, Count: steps)
        ).MaxBy(setting => Efficiency(target, setting.Size, setting.Count, 4000) / (setting.Count + 1));
        return (size, count, Efficiency(target, size, count, 32_000));
    }

    /// <summary>Without a gradient, HybridMC differentiates numerically, which leaves its draws all but unchanged.</summary>
    private static HybridMC Peer(HamiltonianTarget target, double size, int count, bool hasGradient)
    {
        var random = new Xoshiro256StarStar(1, threadSafe: false);
        double[] start = new double[target.Dimension],
            masses = [.. Enumerable.Repeat(1.0, target.Dimension)];
        return hasGradient
            ? new HybridMC(start, target.LogDensity, count, size, 0, masses, random, (_, x) => target.EnergyGradient(x))
            : new HybridMC(start, target.LogDensity, count, size, 0, masses, random);
    }

    private static double Efficiency(HamiltonianTarget target, double size, int count, int transitions)
    {
        double[][] draws = Peer(target, size, count, hasGradient: true).Sample(200 + transitions)[200..];
        return Enumerable.Range(0, target.Dimension).Min(i => Ess(ChainDiagnostics.Summarize(Array.ConvertAll(draws, draw => draw[i]))))
            / transitions;
    }

    private static double Ess(QuantitySummary summary) => Math.Min(summary.BulkEss, summary.TailEss);
}

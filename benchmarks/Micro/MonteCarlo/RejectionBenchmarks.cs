using BenchmarkDotNet.Attributes;
using MathNet.Numerics.Statistics.Mcmc;

namespace FastSampling.Benchmarks.MonteCarlo;

/// <summary>Time for each accepted draw, on one thread. The peers use an unseeded System.Random, which is its faster algorithm.</summary>
public class RejectionBenchmarks
{
    private const int Draws = 4096;

    private readonly Random random = new();
    private Problem problem = null!;
    private RejectionSampler sampler = null!;
    private RejectionSampler<double[]> mathNet = null!;
    private double[] draws = [],
        point = [];

    [Params(Problem.GammaUnderCauchy, Problem.BetaUnderUniform, Problem.TenNormals)]
    public string Target { get; set; } = "";

    [GlobalSetup]
    public void Setup()
    {
        problem = Problem.Named(Target);
        (draws, point) = (new double[Draws * problem.Dimension], new double[problem.Dimension]);
        sampler = problem.Model.CreateRejectionSampler(
            problem.Proposal,
            new()
            {
                Seed = 1,
                Threads = 1,
                LogEnvelope = Math.Log(problem.Envelope),
            }
        );

        // Math.NET throws if rounding lifts the target above the envelope.
        double envelope = problem.Envelope * (1 + 1e-12);
        mathNet = new(x => problem.TargetDensity(x), x => envelope * problem.ProposalDensity(x), Propose) { RandomSource = random };
    }

    [Benchmark(Baseline = true, OperationsPerInvoke = Draws)]
    public void FastSampling() => sampler.Fill(draws);

    [Benchmark(OperationsPerInvoke = Draws)]
    public void Naive()
    {
        int cell = 0;
        while (cell < draws.Length)
        {
            problem.Draw(random, point);
            if (random.NextDouble() * problem.Envelope * problem.ProposalDensity(point) >= problem.TargetDensity(point))
                continue;
            foreach (double value in point)
                draws[cell++] = value;
        }
    }

    [Benchmark(OperationsPerInvoke = Draws)]
    public void MathNet()
    {
        int cell = 0;
        while (cell < draws.Length)
        {
            foreach (double value in mathNet.Sample())
                draws[cell++] = value;
        }
    }

    private double[] Propose()
    {
        problem.Draw(random, point);
        return point;
    }
}

using BenchmarkDotNet.Attributes;

namespace FastSampling.Benchmarks.MonteCarlo;

/// <summary>Time for each draw of a self-normalised mean with its standard error, on one thread.</summary>
public class ImportanceBenchmarks
{
    private const int Draws = 16_384;

    private readonly Random random = new();
    private readonly StoppingRule until = new() { Draws = Draws };
    private Problem problem = null!;
    private ImportanceOptions options = null!;
    private ImportanceSampler sampler = null!;
    private double[] point = [];

    [Params(Problem.GammaUnderCauchy, Problem.BetaUnderUniform, Problem.TenNormals)]
    public string Target { get; set; } = "";

    [GlobalSetup]
    public void Setup()
    {
        problem = Problem.Named(Target);
        point = new double[problem.Dimension];
        options = new()
        {
            Seed = 1,
            Threads = 1,
            Proposal = problem.Proposal,
            Draws = Draws,
        };
        sampler = problem.Model.CreateImportanceSampler(options);
    }

    [Benchmark(Baseline = true, OperationsPerInvoke = Draws)]
    public MonteCarloEstimate FastSampling() => sampler.Expectation(sampler.Names[0], until);

    /// <summary>Set-up included, and every draw kept, which the others do not do.</summary>
    [Benchmark(OperationsPerInvoke = Draws)]
    public double FastSamplingStored() => problem.Model.ImportanceSample(options)[sampler.Names[0]].Mean;

    [Benchmark(OperationsPerInvoke = Draws)]
    public (double Mean, double Error) Naive()
    {
        double weights = 0,
            weighted = 0,
            squares = 0,
            cross = 0,
            weightedSquares = 0;
        for (int i = 0; i < Draws; i++)
        {
            problem.Draw(random, point);
            double weight = problem.TargetDensity(point) / problem.ProposalDensity(point),
                term = weight * point[0];
            weights += weight;
            weighted += term;
            squares += weight * weight;
            cross += weight * term;
            weightedSquares += term * term;
        }

        double mean = weighted / weights;
        return (mean, Math.Sqrt(weightedSquares - 2 * mean * cross + mean * mean * squares) / weights);
    }
}

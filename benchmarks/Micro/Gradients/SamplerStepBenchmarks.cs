using BenchmarkDotNet.Attributes;
using FastSampling.Posteriors;

namespace FastSampling.Benchmarks.Gradients;

/// <summary>One chain's HMC transition of ten leapfrog steps, beside the textbook algorithm in plain scalar C#.</summary>
public class SamplerStepBenchmarks
{
    private const int Steps = 10,
        Chains = 16,
        Draws = 4;

    private readonly Random random = new(1);
    private Sampler sampler = null!;
    private Func<double[], double[], double> gradientOf = null!;
    private double[] draws = [],
        position = [],
        gradient = [];
    private double stepSize,
        logDensity;

    [Params("eight_schools", "wells")]
    public string Posterior { get; set; } = "";

    [GlobalSetup]
    public void SetUp()
    {
        var reference = new ReferencePosterior(Posterior);
        if (Posterior == "wells")
        {
            (double[,] x, int[] switched) = (reference.Matrix("x"), reference.Read<int[]>("switched"));
            (gradientOf, stepSize) = ((q, slopes) => NaiveScalar.Wells(x, switched, q, slopes), 0.005);
        }
        else
        {
            (double[] y, double[] sigma) = (reference.Read<double[]>("y"), reference.Read<double[]>("sigma"));
            (gradientOf, stepSize) = ((q, slopes) => NaiveScalar.EightSchools(y, sigma, q, slopes), 0.2);
        }

        IModel model = reference.CreateModel();
        sampler = new Chain(
            model,
            new()
            {
                Seed = 1,
                Threads = 1,
                Chains = Chains,
                Method = SamplingMethod.Hmc,
                StepSize = stepSize,
                LeapfrogSteps = Steps,
                Warmup = 20,
            }
        );
        sampler.Warmup();
        (draws, position, gradient) = (
            new double[Draws * Chains * sampler.Names.Count],
            new double[model.Compiled.Dimension],
            new double[model.Compiled.Dimension]
        );
        logDensity = gradientOf(position, gradient);
    }

    [Benchmark(OperationsPerInvoke = Draws * Chains)]
    public int Library() => sampler.Fill(draws);

    [Benchmark(Baseline = true)]
    public double[] Scalar()
    {
        double[] q = [.. position],
            slopes = [.. gradient],
            momentum = new double[q.Length];
        double logRatio = -logDensity,
            proposed = logDensity;
        for (int i = 0; i < q.Length; i++)
        {
            momentum[i] = Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());
            logRatio += 0.5 * momentum[i] * momentum[i];
        }

        for (int step = 0; step < Steps; step++)
        {
            for (int i = 0; i < q.Length; i++)
                q[i] += stepSize * (momentum[i] += 0.5 * stepSize * slopes[i]);
            proposed = gradientOf(q, slopes);
            for (int i = 0; i < q.Length; i++)
                momentum[i] += 0.5 * stepSize * slopes[i];
        }

        foreach (double p in momentum)
            logRatio -= 0.5 * p * p;
        if (Math.Log(random.NextDouble()) < logRatio + proposed)
            (position, gradient, logDensity) = (q, slopes, proposed);
        return position;
    }

    private sealed class Chain(IModel model, SampleOptions options) : Sampler(model, options);
}

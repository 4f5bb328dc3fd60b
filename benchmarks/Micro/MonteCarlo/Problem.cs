using FastSampling.Distributions;

namespace FastSampling.Benchmarks.MonteCarlo;

/// <summary>One target and proposal, written for each contender. The peers get plain densities, which spare them the logarithms.</summary>
/// <param name="Model">The target as a model.</param>
/// <param name="Proposal">The proposal as a library distribution.</param>
/// <param name="Envelope">The least constant that lifts the proposal's density above the target's.</param>
/// <param name="Dimension">The number of unknowns.</param>
/// <param name="Draw">Writes one draw of the proposal.</param>
/// <param name="TargetDensity">Not normalised.</param>
/// <param name="ProposalDensity">Normalised.</param>
public sealed partial record Problem(
    IModel Model,
    IDistribution Proposal,
    double Envelope,
    int Dimension,
    Action<Random, double[]> Draw,
    Func<double[], double> TargetDensity,
    Func<double[], double> ProposalDensity
)
{
    public const string GammaUnderCauchy = "Gamma under Cauchy",
        BetaUnderUniform = "Beta under uniform",
        TenNormals = "Ten normals";

    public static Problem Named(string name) =>
        name switch
        {
            GammaUnderCauchy => new(
                new GammaKernelModel(),
                new Cauchy(3.5, Math.Sqrt(8)),
                Math.Pow(3.5, 3.5) * Math.Exp(-3.5) * Math.PI * Math.Sqrt(8),
                1,
                (random, x) => x[0] = 3.5 + Math.Sqrt(8) * Math.Tan(Math.PI * (random.NextDouble() - 0.5)),
                x => x[0] > 0 ? Math.Exp(3.5 * Math.Log(x[0]) - x[0]) : 0,
                x => Math.Sqrt(8) / Math.PI / (8 + (x[0] - 3.5) * (x[0] - 3.5))
            ),
            BetaUnderUniform => new(
                new BetaKernelModel(),
                new Uniform(0, 1),
                Math.Pow(0.25, 1.5) * Math.Pow(0.75, 4.5),
                1,
                (random, x) => x[0] = random.NextDouble(),
                x => Math.Exp(1.5 * Math.Log(x[0]) + 4.5 * Math.Log(1 - x[0])),
                x => 1
            ),
            _ => new(
                new GaussianModel(),
                new Normal(0, 1.1),
                Math.Pow(2 * Math.PI * 1.21, 5),
                10,
                (random, x) => PolarNormals(random, 1.1, x),
                x => Math.Exp(-0.5 * SquaredLength(x)),
                x => Math.Exp(-0.5 / 1.21 * SquaredLength(x)) / Math.Pow(2 * Math.PI * 1.21, 5)
            ),
        };

    [LogDensity]
    public static double GammaKernel([Positive] double x) => 3.5 * Math.Log(x) - x;

    [LogDensity]
    public static double BetaKernel([Bounded(0, 1)] double x) => 1.5 * Math.Log(x) + 4.5 * Math.Log(1 - x);

    [LogDensity]
    public static double Gaussian([Size(10)] ReadOnlySpan<double> x) => -0.5 * SquaredLength(x);

    private static double SquaredLength(ReadOnlySpan<double> x)
    {
        double sum = 0;
        for (int i = 0; i < x.Length; i++)
            sum += x[i] * x[i];
        return sum;
    }

    /// <summary>Marsaglia's polar method, with both variates of each pair used.</summary>
    private static void PolarNormals(Random random, double sd, double[] x)
    {
        int i = 0;
        while (i < x.Length)
        {
            double u = 2 * random.NextDouble() - 1,
                v = 2 * random.NextDouble() - 1,
                square = u * u + v * v;
            if (square is >= 1 or 0)
                continue;
            double factor = sd * Math.Sqrt(-2 * Math.Log(square) / square);
            x[i++] = u * factor;
            x[i++] = v * factor;
        }
    }
}

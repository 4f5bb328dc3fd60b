using FastSampling;
using FastSampling.Mcmc;
using FastSampling.Simd;

namespace MarkovChains;

/// <summary>A bivariate normal by Gibbs. Each coordinate is then an autoregression with the coefficient rho^2.</summary>
internal static partial class BivariateNormal
{
    private const double Rho = 0.8;

    [LogDensity]
    public static double Joint(double x, double y, out double square, out double expectedSquare)
    {
        square = x * x;
        expectedSquare = Rho * Rho * y * y + 1 - Rho * Rho;
        return -0.5 * (x * x - 2 * Rho * x * y + y * y) / (1 - Rho * Rho);
    }

    public static void Run(Report report)
    {
        Posterior posterior = new JointModel().Sample(new Gibbs<Conditionals>(default), new() { Seed = 1, Draws = 20_000 });
        double lagOne = Enumerable
            .Range(0, posterior.Chains)
            .Average(chain => ChainDiagnostics.Autocorrelation(posterior.Draws("x", chain), 1)[1]);

        Console.WriteLine("Bivariate normal, by Gibbs");
        report.Compare(
            "lag-one correlation",
            lagOne,
            Math.Sqrt((1 - Math.Pow(Rho, 4)) / (posterior.Chains * posterior.DrawsPerChain)),
            Rho * Rho
        );
        report.Compare("E[x^2]", posterior["square"], 1);
        report.Compare("E[x^2], Rao-Blackwellised", posterior["expectedSquare"], 1);
    }

    private readonly struct Conditionals : IConditionals
    {
        public int Blocks => 2;

        public void Draw<T>(int block, ChainLanes<T> chains)
            where T : unmanaged, ILanes<T> =>
            chains.State[block] = Rho * chains.State[1 - block] + Math.Sqrt(1 - Rho * Rho) * chains.Random.NextNormal();
    }
}

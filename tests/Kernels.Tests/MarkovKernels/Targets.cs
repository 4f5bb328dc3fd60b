using FastSampling.Distributions;

namespace FastSampling.Tests.MarkovKernels;

/// <summary>Models that can also be drawn from exactly, without any Markov chain.</summary>
internal static partial class Targets
{
    public const double Rho = 0.8;

    private static readonly double[] MixtureWeights = [0.2, 0.5, 0.3];
    private static readonly double[] MixtureMeans = [-1, 0.5, 2];

    public static MixtureModel MixtureOfThree => new(MixtureWeights, MixtureMeans);

    [LogDensity]
    public static double Gaussian(double x) => -0.5 * x * x;

    [LogDensity]
    public static double Skewed([Positive] double x) => Gamma.LogPdf(x, 3, 2);

    /// <summary>Its derived quantity is E[x^2 | y], the Rao-Blackwellised estimate of E[x^2] = 1.</summary>
    [LogDensity]
    public static double Bivariate(double x, double y, out double square)
    {
        square = Rho * Rho * y * y + 1 - Rho * Rho;
        return -0.5 * (x * x - 2 * Rho * x * y + y * y) / (1 - Rho * Rho);
    }

    [LogDensity]
    public static double Constrained(
        [Positive] double precision,
        double x,
        [Bounded(0, 1)] double p,
        [Simplex, Size(3)] ReadOnlySpan<double> w
    ) =>
        Gamma.LogPdf(precision, 3, 2)
        + Normal.LogPdf(x, precision, 1 / Math.Sqrt(precision))
        + Beta.LogPdf(p, 2, 5)
        + Math.Log(w[0])
        + 2 * Math.Log(w[1])
        + 3 * Math.Log(w[2]);

    [LogDensity]
    public static double Mixture([Data] double[] weights, [Data] double[] means, [Discrete(nameof(weights))] int k, double x) =>
        Math.Log(weights[k]) + Normal.LogPdf(x, means[k], 1);

    [LogDensity]
    public static double Table([Data] double[] weights, [Discrete(nameof(weights))] int state) => Math.Log(weights[state]);

    /// <summary>
    /// A two-state Markov chain in space: the first spin is 1 with probability 0.7, and each copies the last with probability 0.8.
    /// </summary>
    [LogDensity]
    public static double Spins([Data] int n, [Discrete(2), Size(nameof(n))] ReadOnlySpan<int> s)
    {
        double lp = Math.Log(s[0] == 1 ? 0.7 : 0.3);
        for (int i = 1; i < n; i++)
            lp += Math.Log(s[i] == s[i - 1] ? 0.8 : 0.2);
        return lp;
    }

    public static void DrawGaussian(XoshiroRandom random, Span<double> state) => state[0] = new Normal(0, 1).Sample(random);

    public static void DrawSkewed(XoshiroRandom random, Span<double> state) => state[0] = new Gamma(3, 2).Sample(random);

    public static void DrawBivariate(XoshiroRandom random, Span<double> state)
    {
        state[0] = new Normal(0, 1).Sample(random);
        state[1] = new Normal(Rho * state[0], Math.Sqrt(1 - Rho * Rho)).Sample(random);
    }

    public static void DrawConstrained(XoshiroRandom random, Span<double> state)
    {
        state[0] = new Gamma(3, 2).Sample(random);
        state[1] = new Normal(state[0], 1 / Math.Sqrt(state[0])).Sample(random);
        state[2] = new Beta(2, 5).Sample(random);
        new Dirichlet([2.0, 3, 4]).Sample(random, state[3..]);
    }

    public static void DrawMixture(XoshiroRandom random, Span<double> state)
    {
        int k = new Categorical(MixtureWeights).Sample(random);
        (state[0], state[1]) = (k, new Normal(MixtureMeans[k], 1).Sample(random));
    }

    public static void DrawSpins(XoshiroRandom random, Span<double> state)
    {
        state[0] = random.NextDouble() < 0.7 ? 1 : 0;
        for (int i = 1; i < state.Length; i++)
            state[i] = random.NextDouble() < 0.8 ? state[i - 1] : 1 - state[i - 1];
    }
}

using FastSampling.Distributions;
using static FastSampling.Tests.MarkovKernels.Verdict;

namespace FastSampling.Tests.MarkovKernels;

/// <summary>Discrete unknowns at default options, against enumeration.</summary>
public sealed partial class DiscreteTests
{
    private static readonly SampleOptions Options = new() { Seed = 1 };

    /// <summary>Each label picks its datum's mean from among the unknowns, differently in each lane.</summary>
    [LogDensity]
    internal static double Labels([Data] double[] y, [Size(2)] ReadOnlySpan<double> mu, [Discrete(2), Size(nameof(y))] ReadOnlySpan<int> z)
    {
        double lp = Normal.LogPdf(mu[0], -1, 1) + Normal.LogPdf(mu[1], 1, 1);
        for (int i = 0; i < y.Length; i++)
            lp += Normal.LogPdf(y[i], mu[z[i]], 1.5);
        return lp;
    }

    /// <summary>No single change leads from one possible state to another.</summary>
    [LogDensity]
    internal static double Parity([Discrete(2)] int a, [Discrete(2)] int b, [Discrete(2)] int either) =>
        (a + b) % 2 != either ? double.NegativeInfinity : Bernoulli.LogPmf(a, 0.2) + Bernoulli.LogPmf(b, 0.6);

    [LogDensity]
    internal static double Twins([Discrete(2)] int a, [Discrete(2)] int b, double x) =>
        a != b ? double.NegativeInfinity : Bernoulli.LogPmf(a, 0.2) + Normal.LogPdf(x, a, 1);

    [LogDensity]
    internal static double Needle([Data] int n, [Data] int at, [Discrete(nameof(n))] int k) =>
        k == at ? 0
        : k == at + 1 ? 0
        : double.NegativeInfinity;

    [LogDensity]
    internal static double Root([Discrete(4)] int k) => Math.Sqrt(k - 1.0);

    /// <summary>Neighbours agree so strongly that a sweep cannot turn the whole row over.</summary>
    [LogDensity]
    internal static double Frozen([Discrete(2), Size(30)] ReadOnlySpan<int> s)
    {
        double ones = 0;
        for (int i = 0; i < s.Length; i++)
            ones += s[i];
        return (ones - 15) * (ones - 15) + 0.02 * ones;
    }

    [Theory]
    [InlineData(SamplingMethod.Auto, 1)]
    [InlineData(SamplingMethod.Slice, 1)]
    [InlineData(SamplingMethod.Metropolis, 5)]
    public void Latent_labels_match_enumeration(SamplingMethod method, int thin)
    {
        double[] y = [-2.1, -1.2, -0.4, 0.1, 0.3, 1.1, 1.9, 2.6];
        double total = 0,
            firstLabel = 0,
            secondMean = 0;
        for (int labels = 0; labels < 1 << y.Length; labels++)
        {
            // Each component's mean integrates out in closed form.
            double weight = 1,
                mean = 0;
            for (int k = 0; k < 2; k++)
            {
                double[] members = [.. y.Where((_, i) => (labels >> i & 1) == k)];
                double precision = 1 + members.Length / 2.25;
                mean = (2 * k - 1 + members.Sum() / 2.25) / precision;
                weight *= Math.Exp(precision * mean * mean / 2) / Math.Sqrt(precision);
            }

            (total, firstLabel, secondMean) = (total + weight, firstLabel + weight * (labels & 1), secondMean + weight * mean);
        }

        Posterior posterior = new LabelsModel(y).Sample(Options with { Method = method, Thin = thin });
        HasMean(firstLabel / total, posterior, "z[0]");
        HasMean(secondMean / total, posterior, "mu[1]");
    }

    [Theory]
    [InlineData(5, "enumeration")]
    [InlineData(24, "gibbs")]
    public void A_model_with_only_discrete_unknowns_has_its_exact_marginals(int spins, string method)
    {
        Posterior posterior = new Targets.SpinsModel(spins).Sample(Options);
        Assert.Equal(method, posterior.Method);
        for (int i = 0; i < 5; i++)
            HasMean(0.5 + 0.2 * Math.Pow(0.6, i), posterior, $"s[{i}]");
    }

    [Fact]
    public void Deterministic_ties_do_not_trap_the_chains()
    {
        HasMean(0.2 * 0.4 + 0.8 * 0.6, new ParityModel().Sample(Options), "either");
        HasMean(0.2, new TwinsModel().Sample(Options), "x");
    }

    [Fact]
    public void A_tiny_support_is_found_and_followed_by_a_refit()
    {
        var sampler = new NeedleModel(100_000, 70_000).CreateSampler(Options);
        HasMean(70_000.5, sampler.Sample(), "k");
        sampler.Refit(100_000, 70_001);
        HasMean(70_001.5, sampler.Sample(), "k");
    }

    [Fact]
    public void Chains_that_cannot_mix_are_not_trusted() =>
        Assert.Contains(new FrozenModel().Sample(Options with { Chains = 32 }).Warnings, warning =>
            warning.Contains("s[", StringComparison.Ordinal)
        );

    [Fact]
    public void Bad_models_are_named()
    {
        Assert.Contains(new RootModel().Sample(Options).Warnings, warning =>
            warning.Contains("NaN or infinite at k = 0", StringComparison.Ordinal)
        );
        Fails<InvalidOperationException>(() => new NeedleModel(10, 20).Sample(Options), "no finite log density");
        Fails<ArgumentException>(() => new NeedleModel(2_000_000_000, 20).Sample(Options), "'k' has 2,000,000,000 possible values");
    }
}

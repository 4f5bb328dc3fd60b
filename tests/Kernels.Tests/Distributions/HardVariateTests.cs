using System.Buffers.Binary;
using System.Numerics;
using FastSampling.Distributions;
using static FastSampling.Tests.Distributions.SamplingTests;

namespace FastSampling.Tests.Distributions;

/// <summary>Parameters and uniforms that broke other samplers. <see cref="Fit"/> states the false-alarm rates.</summary>
public sealed class HardVariateTests
{
    [Fact]
    public void A_quarter_of_the_draws_of_a_beta_with_tiny_shapes_are_near_one() =>
        Assert.All(BothWays(new Beta(3e-5, 9e-5)), draws => Fit.Mean(
                0.25,
                draws.Select(x =>
                    double.IsNaN(x) ? x
                    : x > 0.99 ? 1.0
                    : 0
                )
            ));

    [Theory]
    [InlineData(1e-5)]
    [InlineData(1e-300)]
    public void A_Dirichlet_with_tiny_concentrations_picks_corners_in_proportion(double unit)
    {
        var dirichlet = new Dirichlet([unit, 2 * unit, 5 * unit]);
        var random = new XoshiroRandom(1);
        double[] draws = new double[3 * 10_001];
        dirichlet.Fill(random, draws.AsSpan(15_000));
        for (int start = 0; start < 15_000; start += 3)
            dirichlet.Sample(random, draws.AsSpan(start, 3));
        Assert.All(draws.Chunk(3), point => Assert.Equal(1, point.Sum(), 1e-15));
        Fit.Mean(0.25, draws.Chunk(3).Select(point => point[1]));
    }

    [Fact]
    public void A_negative_binomial_with_a_large_mean_has_its_moments() => Assert.All(BothWays(new NegativeBinomial(900, 450)), draws =>
        {
            Fit.Mean(900, draws);
            Fit.Mean(2700, draws.Select(k => (k - 900) * (k - 900)));
        });

    [Fact]
    public void Counts_that_would_not_fit_an_int_are_refused_and_those_at_the_limit_are_right()
    {
        Assert.Contains(
            "2e9",
            Assert.Throws<ArgumentOutOfRangeException>("mean", () => new Poisson(3e16)).Message,
            StringComparison.Ordinal
        );
        Assert.Contains(
            "2e-8",
            Assert.Throws<ArgumentOutOfRangeException>("p", () => new Geometric(1e-21)).Message,
            StringComparison.Ordinal
        );
        Assert.Throws<ArgumentOutOfRangeException>("mean", () => new NegativeBinomial(1e9, 0.5));
        IDistribution[] limits =
        [
            new Poisson(2e9),
            new Geometric(2e-8),
            new Binomial(int.MaxValue, 0.5),
            new Binomial(int.MaxValue, 1 - 1e-9),
        ];
        Assert.All(limits, distribution => Assert.All(BothWays(distribution), draws => Fit.Check(draws, distribution)));
    }

    [Fact]
    public void A_binomial_of_very_many_unlikely_trials_is_almost_always_zero() =>
        Assert.All(BothWays(new Binomial(40_000_000, 2e-10)), draws => Fit.Mean(0.99203, draws.Select(k => k == 0 ? 1.0 : 0)));

    [Fact]
    public void A_normal_truncated_to_above_45_has_its_mean() =>
        Assert.All(BothWays(new TruncatedNormal(0, 1, 45, double.PositiveInfinity)), draws => Fit.Mean(45.02220, draws));

    [Theory]
    [InlineData(0ul)]
    [InlineData(ulong.MaxValue)]
    public void The_smallest_and_largest_uniforms_give_draws_inside_the_support(ulong bits)
    {
        Assert.Equal(bits, StartingWith(bits).NextUInt64());
        IDistribution[] distributions =
        [
            new Binomial(40_000_000, 2e-10),
            new Binomial(3, 0.4),
            new Binomial(1000, 0.5),
            new Poisson(9.9),
            new Poisson(1e9),
            new Geometric(2e-8),
            new NegativeBinomial(4, 2),
            new Categorical([0, 0, 2, 5, 0]),
            new Bernoulli(0),
            new Bernoulli(1),
            new Uniform(1, 2),
            new Normal(0, 1),
            new Exponential(1),
            new Cauchy(0, 1),
            new Logistic(0, 1),
            new Laplace(0, 1),
            new Weibull(2, 1),
            new Gamma(0.5, 1),
            new Beta(2, 3),
            new TruncatedNormal(0, 1, 2, 3),
        ];
        Assert.All(distributions, distribution =>
            Assert.All([.. Sample(distribution, StartingWith(bits), 1), .. Fill(distribution, StartingWith(bits), 64, 64)], x =>
                Assert.True(
                    double.IsFinite(
                        (distribution as IContinuousDistribution)?.LogPdf(x) ?? ((IDiscreteDistribution)distribution).LogPmf((int)x)
                    ),
                    $"{x}"
                )
            )
        );
        Assert.DoesNotContain(2, Fill(new Uniform(1, 2), StartingWith(bits), 9, 9));
    }

    [Fact]
    public void A_category_of_weight_zero_is_never_drawn_even_at_the_edge_of_a_column()
    {
        var categorical = new Categorical([0, 0, 2, 5, 0]);
        for (ulong edge = 0; edge <= 15; edge++)
            Assert.InRange(categorical.Sample(StartingWith(edge / 3 * (ulong.MaxValue / 5) + edge % 3 - 1)), 2, 3);
        Assert.Equal(
            [2, 2, 3, 3],
            [categorical.Quantile(0), categorical.Quantile(0.28), categorical.Quantile(0.29), categorical.Quantile(1)]
        );
        Assert.Equal(19.0 / 7, categorical.Mean, 1e-15);
        Assert.Equal(10.0 / 49, categorical.Variance, 1e-15);
    }

    [Fact]
    public void The_most_extreme_parameters_give_numbers_in_bounded_time()
    {
        double[] extremes = [1e-300, 1e-20, 1, 1e20, 1e300];
        foreach ((double a, double b) in extremes.SelectMany(a => extremes.Select(b => (a, b))))
        {
            IContinuousDistribution[] distributions =
            [
                new Gamma(a, b),
                new InverseGamma(a, b),
                new Beta(a, b),
                new StudentT(a, 0, b),
                new Weibull(a, b),
                new TruncatedNormal(0, 1, Math.Min(a, 1e149), double.PositiveInfinity),
                new TruncatedNormal(-Math.Min(a, 1e149), 1, 0, Math.Max(b, 1e-149)),
            ];
            Assert.All(distributions, distribution =>
            {
                dynamic full = distribution;
                double[] quantiles = [full.Quantile(1e-300), full.Quantile(0.1), full.Quantile(0.5), full.Quantile(1 - 1e-16)];
                double[] cdfs = [.. extremes.Concat(quantiles).Select(x => (double)full.Cdf(x))];
                double[] all = [.. Sample(distribution, new(1), 20), .. Fill(distribution, new(1), 40, 40), .. quantiles, .. cdfs];
                Assert.False(all.Contains(double.NaN), $"({a}, {b}) has NaN at {Array.IndexOf(all, double.NaN)}");
            });
        }
    }

    private static double[][] BothWays(IDistribution distribution) =>
        [Sample(distribution, new(1), 20_011), Fill(distribution, new(2), 20_011, 20_011)];

    /// <summary>A generator whose nine streams all begin with these bits: with word 0 zero, the output is word 3 rotated.</summary>
    private static XoshiroRandom StartingWith(ulong bits)
    {
        var random = new XoshiroRandom(1);
        byte[] state = random.SaveState();
        foreach ((int first, int last) in Enumerable.Range(5, 8).Select(word => (word, word + 24)).Append((1, 4)))
        {
            BinaryPrimitives.WriteUInt64LittleEndian(state.AsSpan(8 * first), 0);
            BinaryPrimitives.WriteUInt64LittleEndian(state.AsSpan(8 * last), BitOperations.RotateRight(bits, 23));
        }

        random.RestoreState(state);
        return random;
    }
}

using FastSampling.Distributions;
using static FastSampling.Tests.MonteCarlo.Targets;

namespace FastSampling.Tests.MonteCarlo;

public class InversionTests
{
    private static readonly InversionOptions Seeded = new() { Seed = 1 };

    [Fact]
    public void A_quantile_function_gives_its_distribution()
    {
        InverseCdfSampler sampler = InverseCdf.FromQuantile(new ExponentialQuantileModel(), Seeded);
        Check.Follows(x => 1 - Math.Exp(-2 * x), sampler.Take(50_000));
        Assert.Equal(Math.Log(2) / 2, sampler.Quantile(0.5), 1e-15);
        Assert.Throws<ArgumentOutOfRangeException>(() => sampler.Quantile(1));
    }

    [Fact]
    public void A_jump_is_hit_exactly_and_a_flat_part_never()
    {
        InverseCdfSampler sampler = InverseCdf.FromCdf(new SteppedCdfModel(), Seeded);
        double[] draws = sampler.Take(40_000);
        Check.Near(0.5, draws.Count(x => x == 2) / 40_000.0, 0.0025, 1);
        Assert.DoesNotContain(draws, x => x is <= 0 or (> 1 and < 2) or > 3);
        Check.Follows(x => x < 2 ? x / 2 : (x - 1) / 2, [.. draws.Where(x => x != 2)]);
        Assert.Equal([0.5, 1, 2, 2], new[] { 0.125, 0.25, Math.BitIncrement(0.25), 0.75 }.Select(sampler.Quantile));
    }

    [Fact]
    public void A_CDF_is_inverted_to_rounding_however_far_or_heavy()
    {
        Assert.Equal(
            1e6 + 1e-3 * Math.Log(3),
            InverseCdf.FromCdf(FunctionModel.From(x => 1 / (1 + Math.Exp(-(x - 1e6) * 1e3)))).Quantile(0.75),
            1e-9
        );
        Assert.Equal(
            1 / Math.Sqrt(3),
            InverseCdf.FromCdf(FunctionModel.From(x => 0.5 + x / (2 * Math.Sqrt(1 + x * x)))).Quantile(0.75),
            1e-14
        );
        Assert.Equal(1e6, InverseCdf.FromCdf(FunctionModel.From(x => 1 - 1 / x, lower: 1)).Quantile(1 - 1e-6), 1e-3);
        Assert.Equal(-3, InverseCdf.FromCdf(FunctionModel.From(x => Math.Clamp(Math.Floor(x + 5) / 4, 0, 1))).Quantile(0.4));
    }

    [Fact]
    public void A_table_is_as_accurate_as_it_says()
    {
        (IModel Model, Func<double, double> Cdf, double Most)[] cases =
        [
            (new BellModel(0, 1, 900), new Normal(0, 1).Cdf, 1e-10),
            (new BellModel(5000, 0.1, -2000), new Normal(5000, 0.1).Cdf, 1e-10),
            (new BellModel(0, 1e-20, 0), new Normal(0, 1e-20).Cdf, 1e-10),
            (new HeavyModel(1), x => 0.5 + Math.Atan(x) / Math.PI, 1e-10),
            (new GammaKernelModel(0.1), new Gamma(0.1, 1).Cdf, 1e-10),
            (new BetaKernelModel(3, 2), t => t * t * t * (4 - 3 * t), 1e-10),
            (new BetaKernelModel(0.5, 0.5), t => 2 * Math.Asin(Math.Sqrt(t)) / Math.PI, 1e-6),
            (new KinkModel(), new Laplace(3, 1).Cdf, 1e-10),
            (new TruncatedModel(1), new TruncatedNormal(0, 1, 1, double.PositiveInfinity).Cdf, 1e-10),
            (new TwoBumpsModel(1000, 0.01), x => 0.3 * new Normal(0, 1).Cdf(x) + 0.7 * new Normal(1000, 0.01).Cdf(x), 1e-9),
            (
                FunctionModel.From(
                    x =>
                        x is > 1 and < 2 ? double.NegativeInfinity
                        : x < 1.5 ? 0
                        : Math.Log(3),
                    0,
                    3
                ),
                x => x < 2 ? Math.Min(x, 1) / 4 : 0.25 + 0.75 * (x - 2),
                1e-10
            ),
        ];
        double[] levels = [1e-12, 1e-7, .. Enumerable.Range(1, 4998).Select(i => i / 4999.0), 1 - 1e-7, 1 - 1e-12];
        Assert.All(cases, one =>
        {
            InverseCdfSampler sampler = InverseCdf.FromDensity(one.Model, Seeded);
            Assert.InRange(sampler.Error, levels.Max(p => Math.Abs(one.Cdf(sampler.Quantile(p)) - p)), one.Most);
            Check.Follows(one.Cdf, sampler.Take(5000));
        });
    }

    [Theory]
    [InlineData(1e-3)]
    [InlineData(1e-12)]
    public void A_table_meets_the_tolerance_and_derives_quantities(double tolerance)
    {
        InverseCdfSampler sampler = InverseCdf.FromDensity(new RampModel(), Seeded with { Tolerance = tolerance });
        Assert.InRange(
            sampler.Error,
            Enumerable.Range(1, 999).Max(i => Math.Abs(Math.Pow(sampler.Quantile(i / 1000.0), 2) - i / 1000.0)),
            tolerance
        );
        Check.Near(1.0 / 3, sampler.Expectation("rest"), 0.001);
    }

    [Fact]
    public void What_cannot_be_inverted_is_refused_with_the_reason()
    {
        static string Refusal(Func<InverseCdfSampler> make) => Assert.Throws<InvalidOperationException>(() => make().Take(1000)).Message;

        Assert.Contains("not a quantile function", Refusal(() => InverseCdf.FromQuantile(FunctionModel.From(u => -Math.Log(u)))));
        Assert.Contains("must be finite", Refusal(() => InverseCdf.FromQuantile(FunctionModel.From(u => Math.Log(u - 0.5)))));
        Assert.Contains("must reach 1", Refusal(() => InverseCdf.FromCdf(FunctionModel.From(x => 0.9 / (1 + Math.Exp(-x))))));
        Assert.Contains(
            "never fall",
            Refusal(() => InverseCdf.FromCdf(FunctionModel.From(x => x + 0.2 * Math.Sin(4 * Math.PI * x), 0, 1)))
        );
        Assert.Contains("improper", Refusal(() => InverseCdf.FromDensity(FunctionModel.From(x => -Math.Log(1 + Math.Abs(x))))));
        Assert.Contains("improper", Refusal(() => InverseCdf.FromDensity(new SlopeModel())));
        Assert.Contains("[Positive]", Refusal(() => InverseCdf.FromDensity(new UndeclaredGammaModel())));
        Assert.Contains(
            "[Bounded]",
            Refusal(() => InverseCdf.FromDensity(FunctionModel.From(x => x is > 1000 and < 1001 ? 0 : double.NegativeInfinity)))
        );
        Assert.Contains("cannot resolve", Refusal(() => InverseCdf.FromDensity(new BetaKernelModel(1, 0.1))));
        Assert.Throws<ArgumentOutOfRangeException>(() => InverseCdf.FromDensity(new RampModel(), new() { Tolerance = 0 }));
    }
}

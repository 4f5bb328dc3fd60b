using FastSampling.Distributions;
using static FastSampling.Tests.MonteCarlo.Targets;

namespace FastSampling.Tests.MonteCarlo;

public class PlainTests
{
    private static readonly MonteCarloOptions Seeded = new() { Seed = 1 };

    [Fact]
    public void An_expectation_has_the_standard_error_of_its_variance()
    {
        MonteCarloEstimate estimate = PlainMonteCarlo.Expectation(new SquareModel(), new Normal(0, 1), new() { Draws = 100_003 }, Seeded);
        Assert.Equal(100_003, estimate.Draws);
        Check.Near(1, estimate, 0.005);

        // A chi-squared with one degree of freedom has variance 2, which n draws estimate with variance 56 / n.
        Check.Near(2, estimate.Mcse * estimate.Mcse * estimate.Draws, Math.Sqrt(56.0 / estimate.Draws), 1);
    }

    [Fact]
    public void An_event_that_never_happens_still_has_an_interval()
    {
        Check.Near(Math.PI / 4, PlainMonteCarlo.Probability(new InDiscModel(), new Uniform(-1, 1), options: Seeded), 0.002);
        (double lower, double upper) = PlainMonteCarlo
            .Probability(new InDiscModel(), new Uniform(2, 3), new() { Draws = 100 }, Seeded)
            .ConfidenceInterval();
        Assert.Equal(0, lower);
        Assert.Equal(3.841458820694124 / 103.841458820694124, upper, 1e-12);
    }

    [Fact]
    public void It_stops_as_soon_as_it_is_precise_or_says_that_it_is_not()
    {
        MonteCarloEstimate absolute = PlainMonteCarlo.Expectation(new SquareModel(), new Normal(0, 1), new() { Mcse = 0.003 }, Seeded);
        Assert.InRange(absolute.Mcse, 0.00298, 0.003);
        Assert.False(absolute.MissedPrecision);

        // The first blocks see no event, and so no variance.
        MonteCarloEstimate rare = PlainMonteCarlo.Probability(
            new InDiscModel(),
            new Uniform(-300, 300),
            new() { RelativeMcse = 0.1 },
            Seeded
        );
        Check.Near(Math.PI / 360_000, rare, 0.1 * rare.Value);

        MonteCarloEstimate cut = PlainMonteCarlo.Expectation(
            new SquareModel(),
            new Normal(0, 1),
            new() { RelativeMcse = 1e-9, Draws = 5000 },
            Seeded
        );
        Assert.True(cut.MissedPrecision);
        Assert.Equal(5000, cut.Draws);
    }

    [Fact]
    public void A_huge_mean_does_not_swamp_a_small_variance()
    {
        MonteCarloEstimate estimate = PlainMonteCarlo.Expectation(new SlopeModel(), new Normal(2e9, 2), new() { Draws = 10_000 }, Seeded);
        Check.Near(0.01, estimate.Mcse, 0.01 / Math.Sqrt(20_000), 1);
    }

    [Fact]
    public void Accumulators_merge_to_what_one_would_hold()
    {
        MeanAccumulator first = new(),
            second = new();
        first.Add([1e9 + 4, 1e9 + 7]);
        second.Add(1e9 + 13);
        second.Add(1e9 + 16);
        first.Merge(second);
        first.Merge(new MeanAccumulator());
        Assert.Throws<ArgumentException>(() => first.Add([1, double.NaN]));
        Assert.Equal((4, 1e9 + 10, 30), (first.Count, first.Mean, first.Variance));

        // R: qt(0.975, 3).
        Assert.Equal(1e9 + 10 + 3.182446305284263 * Math.Sqrt(7.5), first.Estimate.ConfidenceInterval().Upper, 1e-5);
        Assert.Equal(double.NaN, new MeanAccumulator().Mean);
    }

    [Fact]
    public void A_function_that_does_not_fit_is_an_error_with_the_point()
    {
        Assert.True(
            Check.PointIn(
                Assert.Throws<InvalidOperationException>(() => PlainMonteCarlo.Expectation(new UndeclaredGammaModel(), new Normal(0, 1))),
                "x"
            ) < 0
        );
        Assert.Contains(
            "rule out",
            Assert.Throws<InvalidOperationException>(() => PlainMonteCarlo.Expectation(new RampModel(), new Normal(0, 1))).Message
        );
        Assert.Contains(
            "0 or 1",
            Assert.Throws<InvalidOperationException>(() => PlainMonteCarlo.Probability(new SquareModel(), new Normal(0, 1))).Message
        );
        Assert.Equal(
            "RelativeMcse",
            Assert
                .Throws<ArgumentOutOfRangeException>(() =>
                    PlainMonteCarlo.Expectation(new SquareModel(), new Normal(0, 1), new() { RelativeMcse = 0 })
                )
                .ParamName
        );
    }
}

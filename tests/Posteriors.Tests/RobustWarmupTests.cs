using System.Text.RegularExpressions;
using FastSampling.Distributions;
using Xunit.Sdk;
using static FastSampling.Posteriors.HardModels;

namespace FastSampling.Posteriors;

// Where a test compares moments, the null is that the draws are from the exact posterior. The limit of 5 standard errors gives a
// false alarm once in 2 million moments, and the class checks about 500.
public class RobustWarmupTests
{
    private static readonly int[] TwentySeeds = [.. Enumerable.Range(1, 20)];

    [Theory]
    [InlineData(1e6, 0, 1e6)]
    [InlineData(1e6, 0, 1)]
    [InlineData(1e-6, 0, 1)]
    [InlineData(1, 0.99999, 1)]
    public void Regressions_of_any_scale_or_correlation_converge_on_every_seed(double scale, double correlation, double firstSlope)
    {
        const int Rows = 200;
        double[] u = Noise(Rows, 1),
            other = Noise(Rows, 2),
            errors = Noise(Rows, 3);
        double[] v =
        [
            .. u.Zip(other, (first, second) => scale * (correlation * first + Math.Sqrt(1 - correlation * correlation) * second)),
        ];
        double[] y = [.. errors.Select((error, i) => firstSlope * u[i] + 2 / scale * v[i] + error)];

        // Each slope has a t distribution about its least-squares estimate, with Rows - 2 degrees of freedom.
        double uu = Special.Dot(u, u),
            uv = Special.Dot(u, v),
            vv = Special.Dot(v, v),
            uy = Special.Dot(u, y),
            vy = Special.Dot(v, y),
            determinant = uu * vv - uv * uv;
        double a = (vv * uy - uv * vy) / determinant,
            b = (uu * vy - uv * uy) / determinant;
        double variance = y.Select((value, i) => Math.Pow(value - a * u[i] - b * v[i], 2)).Sum() / (Rows - 4);
        AssertRightOnEverySeed(
            new TwoSlopesModel(u, v, y),
            new("a", a, Math.Sqrt(variance * vv / determinant)),
            new("b", b, Math.Sqrt(variance * uu / determinant))
        );
    }

    [Fact]
    public void A_small_differential_equation_converges_on_every_seed()
    {
        double[] y = [.. Noise(12, 4).Select((error, i) => 10 / (1 + 19 * Math.Exp(-0.8 * (i + 1))) + 0.3 * error)];

        ReferenceMoments[] truth = Moments((rate, capacity) => Growth(y, rate, capacity), ("rate", 0.6, 1.0), ("capacity", 8.5, 11.5));

        AssertRightOnEverySeed(new GrowthModel(y), truth);
    }

    [Fact]
    public void Starts_where_a_recursion_explodes_do_not_hold_the_run_back()
    {
        double[] shocks = Noise(201, 5),
            y = [.. shocks.Skip(1).Select((shock, t) => shock + 0.4 * shocks[t])];

        ReferenceMoments[] truth = Moments((theta, sigma) => MovingAverage(y, theta, sigma), ("theta", -0.1, 0.9), ("sigma", 0.6, 1.5));

        AssertRightOnEverySeed(new MovingAverageModel(y), truth);
    }

    [Theory]
    [InlineData(SamplingMethod.Auto)]
    [InlineData(SamplingMethod.Nuts)]
    public void A_funnel_is_right_or_the_run_says_what_went_wrong(SamplingMethod method)
    {
        Assert.All(Enumerable.Range(1, 4), seed =>
        {
            Posterior posterior = new FunnelModel().Sample(new() { Seed = seed, Method = method });

            Assert.DoesNotContain(posterior.Warnings, warning => warning.Contains("restarted"));
            AssertFunnelIsRightOrExplained(posterior);
        });
    }

    [Fact]
    public void A_warning_about_something_else_does_not_excuse_a_wrong_funnel()
    {
        // These draws of v mix perfectly, but have a standard deviation of 1, not 3.
        Posterior posterior = Posterior.FromDraws(["v", "other"], [.. Noise(8000, 1).SelectMany(v => new[] { v, double.NaN })], 4);

        Assert.StartsWith("Some draws of other are NaN", Assert.Single(posterior.Warnings));
        Assert.Contains("sd of v", Assert.Throws<TrueException>(() => AssertFunnelIsRightOrExplained(posterior)).Message);
    }

    // All 16 starts fall on one side once in 30,000 runs.
    [Theory]
    [InlineData(0.5)]
    [InlineData(0.05)]
    public void Without_the_search_modes_of_comparable_mass_survive_and_show_in_r_hat(double leftWeight)
    {
        Assert.All(Enumerable.Range(1, 5), seed =>
        {
            Posterior posterior = new TwoModesModel(leftWeight, 1).Sample(new() { Seed = seed, SearchForModes = false });

            Assert.Contains(posterior.Warnings, warning => warning.Contains("R-hat"));
            Assert.DoesNotContain(posterior.Warnings, warning => warning.Contains("restarted"));
        });
    }

    [Fact]
    public void A_low_but_wide_mode_of_equal_mass_survives()
    {
        Posterior posterior = new TwoModesModel(0.5, 1e6).Sample(
            new()
            {
                Seed = 1,
                Starts = StartsAt(-12e6, 12),
                SearchForModes = false,
            }
        );

        Assert.True(posterior.Draws("x[0]", 0)[^1] < -1e6);
        Assert.DoesNotContain(posterior.Warnings, warning => warning.Contains("restarted"));
        Assert.Contains(posterior.Warnings, warning => warning.Contains("R-hat"));
    }

    [Fact]
    public void Chains_in_a_mode_of_negligible_mass_are_restarted_and_the_run_says_so()
    {
        Posterior posterior = new TwoModesModel(1e-9, 1).Sample(
            new()
            {
                Seed = 1,
                Starts = StartsAt(-12, 12),
                SearchForModes = false,
            }
        );

        Assert.Matches("restarted [1-8] of 16 chains", Assert.Single(posterior.Warnings));
        Assert.Equal(("unchecked-restart", false), (posterior.Findings[0].Code, posterior.IsReliable));
        Assert.InRange(FitQuality.Of(posterior, [new("x[0]", 12, 1)]).LargestError, 0, 5);
    }

    [Fact]
    public void A_restart_is_harmless_where_the_search_vouches_for_the_other_chains()
    {
        Posterior posterior = new TwoModesModel(1e-9, 1).Sample(new() { Seed = 1, Starts = StartsAt(-12, 12) });

        Assert.Equal(("chains-restarted", true), (Assert.Single(posterior.Findings).Code, posterior.IsReliable));
    }

    [Fact]
    public void Ten_thousand_unknowns_need_no_dense_metric()
    {
        long before = GC.GetAllocatedBytesForCurrentThread();

        Posterior posterior = new ManyScalesModel(10_000).Sample(
            new()
            {
                Seed = 1,
                Draws = 100,
                Threads = 1,
                Keep = ["x[0]", "x[9999]"],
            }
        );

        // One dense matrix would take 800 MB.
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 600_000_000);
        Assert.InRange(FitQuality.Of(posterior, [new("x[0]", 0, 1), new("x[9999]", 9999 % 7, 10)]).LargestError, 0, 5);
    }

    private static Dictionary<string, double>[] StartsAt(double even, double odd) =>
        [.. Enumerable.Range(0, 16).Select(chain => new Dictionary<string, double> { ["x[0]"] = chain % 2 == 0 ? even : odd })];

    private static double[] Noise(int count, long seed)
    {
        double[] values = new double[count];
        new Normal(0, 1).Fill(new XoshiroRandom(seed), values);
        return values;
    }

    /// <summary>
    /// Chains that miss the neck either diverge there or disagree about v. Each warning must be given exactly when it is true,
    /// and a run that has neither must have the right moments.
    /// </summary>
    private static void AssertFunnelIsRightOrExplained(Posterior posterior)
    {
        bool diverged = posterior.Divergences > 0,
            disagrees = posterior["v"].RHat > 1.01;
        Assert.Equal(diverged, Warns("ended in a divergence"));
        Assert.Equal(disagrees, Warns(@"^R-hat is above 1\.01 for .*\bv \("));

        var quality = FitQuality.Of(posterior, [new("v", 0, 3)]);
        Assert.True(quality.LargestError < 5 || diverged || disagrees, quality.ToString());

        bool Warns(string pattern) => posterior.Warnings.Any(warning => Regex.IsMatch(warning, pattern));
    }

    private static void AssertRightOnEverySeed(IModel model, params ReferenceMoments[] truth) => Assert.All(TwentySeeds, seed =>
        {
            Posterior posterior = model.Sample(new() { Seed = seed });
            var quality = FitQuality.Of(posterior, truth);
            Assert.True(quality is { HasConverged: true, LargestError: < 5 }, quality.ToString());
            Assert.Equal(0, posterior.Divergences);
        });

    /// <summary>The moments of a plain C# density by the midpoint rule, over a box that holds all its mass.</summary>
    private static ReferenceMoments[] Moments(
        Func<double, double, double> logDensity,
        (string Name, double Low, double High) first,
        (string Name, double Low, double High) second
    )
    {
        const int Points = 100;
        var exact = new Quadrature(logDensity, (first.Low, first.High, Points), (second.Low, second.High, Points));
        return [new(first.Name, exact.MeanX, exact.SdX), new(second.Name, exact.MeanY, exact.SdY)];
    }
}

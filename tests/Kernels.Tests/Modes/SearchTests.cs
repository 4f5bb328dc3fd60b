using FastSampling.Models;
using FastSampling.Simd;
using FastSampling.Tests.Sampling;
using static FastSampling.Tests.Modes.ModeTargets;
using static FastSampling.Tests.Sampling.Targets;

namespace FastSampling.Tests.Modes;

public class SearchTests
{
    private static readonly PairModel TwoModes = new(0.3, 20);

    [Theory]
    [InlineData(SamplingMethod.Auto)]
    [InlineData(SamplingMethod.Hmc)]
    [InlineData(SamplingMethod.Nuts)]
    [InlineData(SamplingMethod.Slice)]
    [InlineData(SamplingMethod.Metropolis)]
    public void Every_method_moves_between_modes_and_the_result_names_them(SamplingMethod method)
    {
        Posterior posterior = TwoModes.Sample(new() { Seed = 1, Method = method });

        AssertMean(0.3 * 20, posterior["x"]);
        Assert.Equal([0.0, 20], posterior.Modes.Select(mode => Math.Round(mode.Peak["x"], 2)));
        Assert.InRange(Math.Abs(posterior.Modes[1].Share - 0.3), 0, 5 * posterior["x"].MeanMcse / 20);
        Assert.Contains("2 modes", posterior.ToString());
        Assert.All(Enumerable.Range(0, posterior.Chains), chain => Assert.Contains(posterior.Draws("x", chain).ToArray(), x => x > 10));
    }

    [Fact]
    public void The_recorded_log_density_is_the_models_own()
    {
        Posterior posterior = TwoModes.Sample(new() { Seed = 1, Draws = 20 });

        double[] expected = [.. Enumerable.Range(0, 20).Select(i => Pair(0.3, 20, posterior.Draws("x", 3)[i], posterior.Draws("y", 3)[i]))];
        Assert.Equal(expected, posterior.Statistic(DrawStatistic.LogDensity, 3).ToArray(), (a, b) => Math.Abs(a - b) < 1e-9);
    }

    [Fact]
    public void A_seed_gives_the_same_bits_at_every_width_and_thread_count()
    {
        foreach (IModel model in (IModel[])[TwoModes, new SelectModel(2), new LevelModel(Window(28)), new StepModel(3)])
        {
            var options = new SampleOptions
            {
                Seed = 1,
                Draws = 30,
                Chains = 11,
                Threads = 1,
            };
            double[] expected = model.Sample(options).All();
            foreach (int bits in Widths.All)
            {
                using var _ = VectorWidth.Use(bits);
                Assert.Equal(expected, model.Sample(options with { Threads = 2 }).All());
            }
        }
    }

    [Fact]
    public void Where_one_mode_holds_the_mass_there_is_nothing_to_say()
    {
        Posterior posterior = new PairModel(1 - 1e-12, 20).Sample(new() { Seed = 1 });

        AssertMean(20, posterior["x"]);
        Assert.Empty(posterior.Modes);
        Assert.Empty(posterior.Warnings);
    }

    [Fact]
    public void Given_starts_are_honoured_and_what_they_miss_is_named()
    {
        var options = new SampleOptions { Seed = 1, Starts = [new Dictionary<string, double> { ["x"] = 20, ["y"] = -20 }] };

        Posterior warned = TwoModes.Sample(options),
            quiet = TwoModes.Sample(options with { SearchForModes = false });

        AssertMean(20, warned["x"]);
        Assert.Contains("about 70.0% of the posterior's mass", Assert.Single(warned.Warnings));
        AssertMean(20, quiet["x"]);
        Assert.Empty(quiet.Warnings);
    }

    [Fact]
    public void A_fixed_step_gets_no_jumps_so_r_hat_shows_the_modes()
    {
        Posterior posterior = TwoModes.Sample(new() { Seed = 1, StepSize = 0.1 });

        Assert.Contains(posterior.Warnings, warning => warning.StartsWith("R-hat", StringComparison.Ordinal));
    }

    [Fact]
    public void Too_many_modes_or_a_search_that_cannot_finish_give_a_warning()
    {
        var options = new SampleOptions
        {
            Seed = 1,
            Draws = 20,
            Warmup = 30,
        };

        Assert.Contains(new EggBoxModel().Sample(options).Warnings, warning =>
            warning.StartsWith("More than 32 modes", StringComparison.Ordinal)
        );
        Assert.Contains(new RuggedModel().Sample(options).Warnings, warning =>
            warning.Contains("a better one may exist") || warning.Contains("More than 32")
        );
    }

    [Fact]
    public void A_ring_is_not_taken_for_many_modes()
    {
        Posterior posterior = new RingModel().Sample(new() { Seed = 1 });

        Assert.Empty(posterior.Modes);
        Assert.DoesNotContain(posterior.Warnings, warning => warning.Contains("The search") || warning.Contains("More than"));
        AssertMean(0, posterior["x"]);
    }

    [Fact]
    public void A_model_may_throw_where_only_the_search_goes() => AssertMean(0, new TouchyModel().Sample(new() { Seed = 1 })["x"]);

    [Fact]
    public void Chains_in_a_funnels_mouth_are_neither_restarted_nor_taken_for_modes()
    {
        Posterior posterior = new WalkModel(200).Sample(
            new()
            {
                Seed = 1,
                Draws = 20,
                Keep = ["logScale"],
            }
        );

        Assert.Empty(posterior.Modes);
        Assert.DoesNotContain(posterior.Warnings, warning => warning.Contains("restarted"));
    }

    [Fact]
    public void A_funnel_is_not_given_up_for_the_slight_mass_at_its_summit()
    {
        Posterior posterior = new DeepSummitModel().Sample(new() { Seed = 1, Draws = 100 });

        Assert.InRange(posterior["v"].Quantile(0.5), -3, 3);
    }

    [Fact]
    public void Most_chains_are_never_copied_to_the_place_of_a_few()
    {
        Dictionary<string, double>[] starts = At("mu", [58, .. Enumerable.Repeat(50.0, 15)]);

        Posterior posterior = new LevelModel(Window(28)).Sample(
            new()
            {
                Seed = 1,
                Starts = starts,
                SearchForModes = false,
            }
        );

        Assert.DoesNotContain(posterior.Warnings, warning => warning.Contains("restarted"));
        Assert.Contains(posterior.Warnings, warning => warning.Contains("Chain 0 alone is the cause"));
    }

    [Theory]
    [ClassData(typeof(Widths))]
    public void Each_mode_is_weighed_by_its_integral(int bits)
    {
        using var _ = VectorWidth.Use(bits);
        var search = new ModeSearch(((IModel)TwoModes).Compiled);

        search.Begin(1, [0.5, 0.5]);
        search.Explore(ModeSearch.FullEffort);
        search.Weigh();

        // Laplace's method is exact for a normal, so only the climb's tolerance is left.
        Assert.Equal([0.7, 0.3], search.Modes.ToArray().Select(mode => Math.Exp(mode.LogMass)), (a, b) => Math.Abs(a - b) < 1e-3);
        Assert.True(search.IsTrusted);
    }

    // The mean is (e^h - 1) phi(1) / (Phi(1) + e^h (1 - Phi(1))), with phi(1) = 0.2419707245 and Phi(1) = 0.8413447461.
    [Theory]
    [InlineData(3, SamplingMethod.Auto)]
    [InlineData(-2, SamplingMethod.Hmc)]
    [InlineData(12, SamplingMethod.Auto)]
    [InlineData(3, SamplingMethod.Nuts)]
    public void A_finite_jump_does_not_collapse_the_step(double height, SamplingMethod method)
    {
        Posterior posterior = new StepModel(height).Sample(
            new()
            {
                Seed = 1,
                Method = method,
                SearchForModes = false,
            }
        );

        AssertMean((Math.Exp(height) - 1) * 0.2419707245 / (0.8413447461 + Math.Exp(height) * 0.1586552539), posterior["x"]);
        Assert.InRange(posterior.Statistic(DrawStatistic.StepSize, 0).ToArray().Average(), 0.03, 2);
    }
}

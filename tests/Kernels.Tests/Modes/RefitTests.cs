using FastSampling.Tests.Sampling;
using static FastSampling.Tests.Modes.ModeTargets;
using static FastSampling.Tests.Sampling.Targets;

namespace FastSampling.Tests.Modes;

public class RefitTests
{
    [Fact]
    public void The_chains_follow_the_mass_to_another_mode_and_allocate_nothing()
    {
        double[][] windows = [.. Enumerable.Range(0, 15).Select(tick => Window(2 * tick))];
        var sampler = new LevelModel(windows[0]).CreateSampler(new() { Seed = 1 });
        double[] draws = sampler.Next(4);
        sampler.Refit(windows[0]);

        long before = GC.GetAllocatedBytesForCurrentThread();
        foreach (double[] window in windows)
        {
            sampler.Refit(window);
            sampler.Fill(draws);
        }

        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
        Posterior posterior = sampler.Sample();
        AssertMean(58, posterior["mu"]);
        Assert.Empty(posterior.Warnings);
    }

    [Fact]
    public void Mass_that_the_chains_cannot_cover_is_warned_of_until_it_has_gone()
    {
        var sampler = new LevelModel(Window(0)).CreateSampler(new() { Seed = 1 });

        sampler.Refit(Window(20));
        Assert.Contains(sampler.Sample().Warnings, warning => warning.Contains("a mode that these chains do not visit"));

        sampler.Refit(Window(30));
        Assert.Empty(sampler.Sample().Warnings);
    }

    [Fact]
    public void Chains_that_jump_take_up_the_new_places_and_weights_and_allocate_nothing()
    {
        var sampler = new PairModel(0.3, 20).CreateSampler(new() { Seed = 1 });
        sampler.Refit(0.3, 20);

        long before = GC.GetAllocatedBytesForCurrentThread();
        sampler.Refit(0.8, -35);

        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
        Posterior posterior = sampler.Sample();
        AssertMean(0.8 * -35, posterior["x"]);
        Assert.Empty(posterior.Warnings);
    }

    [Fact]
    public void A_restart_under_earlier_data_is_forgotten()
    {
        var options = new SampleOptions
        {
            Seed = 1,
            Starts = At("mu", [50, .. Enumerable.Repeat(58.0, 15)]),
            SearchForModes = false,
        };
        var sampler = new LevelModel(Window(30)).CreateSampler(options);
        Assert.Contains("restarted 1 of 16", Assert.Single(sampler.Sample().Warnings));

        sampler.Refit(Window(40));

        Assert.Empty(sampler.Sample().Warnings);
    }
}

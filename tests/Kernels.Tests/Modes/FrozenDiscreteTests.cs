using static FastSampling.Tests.Modes.ModeTargets;
using static FastSampling.Tests.Sampling.Targets;

namespace FastSampling.Tests.Modes;

public class FrozenDiscreteTests
{
    [Theory]
    [InlineData(SamplingMethod.Auto)]
    [InlineData(SamplingMethod.Slice)]
    [InlineData(SamplingMethod.Metropolis)]
    public void A_narrow_spike_and_slab_mixes(SamplingMethod method)
    {
        double slab = Math.Exp(-2.0 / 101) / Math.Sqrt(101);

        AssertMean(slab / (slab + Math.Exp(-2)), new SelectModel(2).Sample(new() { Seed = 1, Method = method })["g"]);
    }

    [Fact]
    public void An_indicator_that_is_held_in_place_is_warned_of()
    {
        var options = new SampleOptions
        {
            Seed = 1,

            SearchForModes = false,
            Starts = [new Dictionary<string, double> { ["g"] = 1, ["b"] = 6 }],
        };

        Assert.Contains(new ShiftModel().Sample(options).Warnings, warning =>
            warning.StartsWith("g kept one value", StringComparison.Ordinal)
        );
        Assert.Contains("g kept one value", new ShiftModel().CreateSampler(options).Summarize(100).ToString());
    }

    [Fact]
    public void An_indicator_that_the_data_settle_is_not()
    {
        Posterior posterior = new SelectModel(12).Sample(new() { Seed = 1 });

        Assert.Equal(1, posterior["g"].Mean);
        Assert.Empty(posterior.Warnings);
    }
}

using FastSampling.Mcmc;
using static FastSampling.Tests.Sampling.Targets;

namespace FastSampling.Tests.Sampling;

public class RestartTests
{
    [Fact]
    public void A_chain_far_down_the_only_hill_is_restarted_with_no_talk_of_other_modes()
    {
        Sampler sampler = new NormalsModel([0, 0, 0], 1).CreateSampler(new() { Seed = 1 });
        Ensemble ensemble = sampler.Ensemble;
        ensemble[5, 0] = 1000;
        ensemble.Refresh();

        Assert.Equal(1, new ChainRestarts(ensemble).RestartStragglers());

        Assert.InRange(ensemble[5, 0], -10, 10);
        Assert.Empty(ensemble.Findings);
    }
}

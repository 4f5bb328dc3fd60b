namespace FastSampling.Tests.MarkovKernels;

/// <summary>The frame and the batched variates are part of a checkpoint, so a change to their layout must be a new version of it.</summary>
public sealed class CheckpointFormatTests
{
    /// <summary>The fixture is this sampler's checkpoint, saved after <c>Fill</c> of seven draws.</summary>
    [Fact]
    public void A_stored_Metropolis_checkpoint_continues_with_its_tuning()
    {
        Sampler sampler = new Targets.BivariateModel().CreateSampler(
            new()
            {
                Seed = 1,
                Chains = 2,
                Method = SamplingMethod.Metropolis,
                Draws = 20_000,
            }
        );
        sampler.LoadCheckpoint(Path.Combine(AppContext.BaseDirectory, "MarkovKernels", "Fixtures", "metropolis.checkpoint"));
        Assert.Equal(7, sampler.DrawsPerChain);

        // Two unknowns aim at 0.337, as in MethodTests.
        Posterior posterior = sampler.Sample();
        Assert.Equal(0.337, posterior.AcceptanceRate, 0.05);
        Verdict.HasMean(1, posterior, "square");
    }
}

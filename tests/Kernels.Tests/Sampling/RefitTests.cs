using static FastSampling.Tests.Sampling.Targets;

namespace FastSampling.Tests.Sampling;

public class RefitTests
{
    private static readonly LocationModel Model = new(Heights);

    [Theory]
    [InlineData(SamplingMethod.Auto, 0.5, 1)]
    [InlineData(SamplingMethod.Auto, 1e4, 1)]
    [InlineData(SamplingMethod.Auto, 3, 0.001)]
    [InlineData(SamplingMethod.Auto, 3, 100)]
    [InlineData(SamplingMethod.Nuts, 1e4, 0.1)]
    public void Refit_moves_the_chains_to_the_new_posterior(SamplingMethod method, double mean, double sd)
    {
        var sampler = new NormalsModel([0, 0, 0], 1).CreateSampler(new() { Seed = 1, Method = method });
        sampler.Warmup();

        sampler.Refit([mean, -mean, 0], sd);
        Posterior posterior = sampler.Sample();

        // A first draw lies 6 standard deviations out once in 500 million.
        Assert.All(Enumerable.Range(0, 16), chain => Assert.Equal(mean, posterior.Draws("x[0]", chain)[0], 6 * sd));
        AssertMean(-mean, posterior["x[1]"]);
        Assert.InRange(posterior["x[1]"].BulkEss, 1000, 40_000);
    }

    [Fact]
    public void Refits_allocate_nothing()
    {
        double[] y = [.. Heights];
        var sampler = Model.CreateSampler(new() { Seed = 1 });
        double[] draws = sampler.Next(4);
        sampler.Refit(y);

        long before = GC.GetAllocatedBytesForCurrentThread();
        for (int tick = 0; tick < 200; tick++)
        {
            y[tick % y.Length] += 0.1;
            sampler.Refit(y);
            sampler.Fill(draws);
        }

        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
    }

    [Fact]
    public void A_refused_refit_leaves_the_sampler_as_it_was()
    {
        var located = Model.CreateSampler(new() { Seed = 1 });
        var waits = new WaitsModel([1, 2]).CreateSampler(new() { Seed = 1 });

        Assert.Contains("'residual'", Assert.Throws<ArgumentException>(() => located.Refit([1, 2])).Message);
        Assert.Contains("not finite", Assert.Throws<ArgumentException>(() => waits.Refit([1, -2])).Message);

        Assert.Equal(Model.CreateSampler(new() { Seed = 1 }).Next(5), located.Next(5));
        Assert.Equal(new WaitsModel([1, 2]).CreateSampler(new() { Seed = 1 }).Next(5), waits.Next(5));
    }
}

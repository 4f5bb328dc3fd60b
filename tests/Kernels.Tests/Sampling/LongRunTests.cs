using FastSampling.Mcmc;
using FastSampling.Models;
using FastSampling.Results;

namespace FastSampling.Tests.Sampling;

public partial class LongRunTests
{
    [Fact]
    public void A_trajectory_is_given_up_between_two_gradients_and_leaves_no_trace()
    {
        // One transition is a million gradients, so no round ends before the cancellation.
        var options = new SampleOptions
        {
            Seed = 1,
            Chains = 2,
            Threads = 1,
            Warmup = 0,
            StepSize = 1e-5,
            LeapfrogSteps = 1 << 20,
        };
        using var cancellation = new CancellationTokenSource();
        Sampler sampler = new Targets.NormalsModel(new double[4000], 1).CreateSampler(
            options with
            {
                CancellationToken = cancellation.Token,
            }
        );
        sampler.Warmup();
        double[] before = sampler.Ensemble.Groups[0].Cells.ToArray();
        var stream = sampler.Ensemble.GetStream(0);

        cancellation.CancelAfter(200);
        int made = sampler.Fill(new double[2 * 4000]);

        Assert.Equal(0, made);
        Assert.Equal(before, sampler.Ensemble.Groups[0].Cells.ToArray());
        Assert.Equal(stream, sampler.Ensemble.GetStream(0));
        Assert.False(sampler.Ensemble.IsMidRound);
    }

    [Fact]
    public void Slow_transitions_give_the_same_draws_whether_or_not_they_can_be_given_up()
    {
        var options = new SampleOptions
        {
            Seed = 1,
            Warmup = 0,
            StepSize = 1e-3,
            LeapfrogSteps = 2000,
        };
        var model = new Targets.NormalsModel(new double[500], 1);
        using var cancellation = new CancellationTokenSource();

        Assert.Equal(
            model.CreateSampler(options).Next(12),
            model.CreateSampler(options with { CancellationToken = cancellation.Token }).Next(12)
        );
    }

    // Null: the draws have their lag-one correlation. The ESS is then 8,000 (1 - r) / (1 + r), here about 2,700 or 200.
    [Theory]
    [InlineData(0.5, false)]
    [InlineData(0.95, true)]
    public void A_run_falls_short_if_its_ess_is_below_a_thousand(double correlation, bool fallsShort)
    {
        var random = new XoshiroRandom(1);
        var table = new DrawTable(1, 16, 500);
        double value = 0;
        foreach (ref double draw in table.Column(0).AsSpan())
            draw = value = correlation * value + random.NextNormal();

        Assert.Equal(fallsShort, Shortfall.Of(table, new StopSignal(CancellationToken.None)) > 1);
    }

    // Two steps a transition leave these Laplace variables with an ESS of a few hundred in 500 draws.
    [Fact]
    public void A_default_run_goes_on_until_it_has_converged_and_keeps_its_size()
    {
        var options = new SampleOptions
        {
            Seed = 1,
            MaxTreeDepth = 1,
            Method = SamplingMethod.Hmc,
            TargetAcceptance = 0.93,
        };
        var model = new KinkedModel(4);

        Posterior stopped = model.Sample(options with { Draws = 500 }),
            posterior = model.Sample(options);

        Assert.NotEmpty(stopped.Warnings);
        Assert.Empty(posterior.Warnings);
        Assert.Equal((16, 500), (posterior.Chains, posterior.DrawsPerChain));
        Assert.All(posterior.Names, name => Assert.InRange(Math.Min(posterior[name].BulkEss, posterior[name].TailEss), 800, 20_000));
        Targets.AssertMean(0, posterior["x[0]"]);
    }

    [LogDensity]
    internal static double Kinked([Data] int size, [Size(nameof(size))] ReadOnlySpan<double> x)
    {
        double lp = 0;
        foreach (double value in x)
            lp -= Math.Abs(value);
        return lp;
    }
}

using FastSampling.Distributions;
using static FastSampling.Tests.MonteCarlo.Targets;

namespace FastSampling.Tests.MonteCarlo;

/// <summary>With 32 replicates, 4.5 standard errors of a t with 31 degrees of freedom is a false alarm once in 11,000.</summary>
public class SmcTests
{
    private static readonly SmcOptions Many = new()
    {
        Seed = 1,
        Replicates = 32,
        Particles = 256,
    };

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Two_separated_modes_in_ten_dimensions_get_their_weights(bool givenStart)
    {
        SmcResult result = new TwoModesModel().SequentialMonteCarlo(
            Many with
            {
                Particles = 512,
                Start = givenStart ? new Normal(0, 6) : null,
            }
        );
        Check.Near(0.7, result["right"], 0.015);
        Check.Evidence(0, result, 0.05);
        Assert.Equal(1, result.Temperatures[^1]);
        Assert.Equal(result.Temperatures.Order(), result.Temperatures);
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void Conjugate_models_have_their_evidence_and_Bayes_factor()
    {
        SmcResult normal = new NormalWithPrecisionModel([1, 2, 6]).SequentialMonteCarlo(Many);
        Check.Evidence(NormalWithPrecisionEvidence(), normal, 0.04);
        Check.Near(9 / 3.25, normal["mean"], 0.04);

        SmcResult flat = new CoinModel(7, 10, 1, 1).SequentialMonteCarlo(Many with { Start = new Beta(1, 1) });
        SmcResult leaning = new CoinModel(7, 10, 3, 2).SequentialMonteCarlo(Many with { Start = new Beta(3, 2), Seed = 2 });
        (double factor, double error) = leaning.LogBayesFactor(flat);
        Check.Near(Math.Log(1320 * 12.0 / 10010), factor, error, 0.03);
    }

    [Fact]
    public void Awkward_scales_constraints_and_discrete_unknowns_are_reached()
    {
        Check.Evidence(0, new AwkwardModel().SequentialMonteCarlo(Many), 0.1);
        Check.Evidence(
            Math.Log(2.0 * 24 / 362_880),
            new SharesModel().SequentialMonteCarlo(Many with { Start = new Dirichlet([1.0, 1, 1]) }),
            0.03
        );
        Check.Evidence(Math.Log(24), new GammaKernelModel(5).SequentialMonteCarlo(Many with { Start = new Cauchy(0, 1) }), 0.05);
        Check.Evidence(Math.Log(21), new DieModel().SequentialMonteCarlo(Many), 0.02);
        Check.Near(4.0 / 3, new LabelledModel().SequentialMonteCarlo(Many)["k"], 0.02);
    }

    [Theory]
    [InlineData(900)]
    [InlineData(-2000)]
    public void A_shifted_log_density_moves_only_the_evidence(double shift)
    {
        SmcResult result = new BellModel(2, 0.1, shift).SequentialMonteCarlo(Many with { Start = new Normal(0, 5) });
        Check.Evidence(shift, result, 0.04);
        Check.Near(2, result["x"], 0.003);
    }

    /// <summary>Few particles and one sweep would show a bias of order 1/N, if the replicates adapted to themselves.</summary>
    [Fact]
    public void The_evidence_is_unbiased_with_very_few_particles()
    {
        SmcResult result = new GaussianModel(4).SequentialMonteCarlo(
            new()
            {
                Seed = 1,
                Start = new Normal(1, 3),
                Particles = 64,
                Replicates = 1024,
                MaxSweeps = 2,
            }
        );
        Check.Evidence(4 * LogRootTwoPi, result, 0.03);
    }

    [Fact]
    public void A_start_that_leaves_mass_out_is_reported()
    {
        Assert.Contains(
            "left out",
            Assert.Single(new BellModel(0, 1, 0).SequentialMonteCarlo(Many with { Start = new Uniform(-1, 5) }).Warnings)
        );
        Assert.Empty(new BellModel(0, 1, 0).SequentialMonteCarlo(Many with { Start = new Uniform(-10, 10) }).Warnings);
        Assert.Contains(
            "zero at all",
            Assert
                .Throws<InvalidOperationException>(() => new BeyondSixModel().SequentialMonteCarlo(Many with { Start = new Uniform(0, 1) }))
                .Message
        );
    }

    [Fact]
    public void Mass_that_tempering_steps_over_is_recovered_or_reported()
    {
        SmcResult own = new UnknownNoiseModel().SequentialMonteCarlo(Many);
        Check.Evidence(0, own, 0.05);
        Check.Near(10_000, own["precision"], 30);

        var wide = new ProductDistribution([.. Enumerable.Repeat<IDistribution>(new Normal(0, 5), 10), new LogNormal(0, 5)]);
        SmcResult given = new UnknownNoiseModel().SequentialMonteCarlo(Many with { Start = wide });
        Assert.True(given.LogEvidence < -1);
        Assert.Matches("replicates disagree on the evidence|tempering lost mass", string.Join("\n", given.Warnings));
    }

    [Fact]
    public void A_target_out_of_reach_ends_in_bounded_time()
    {
        var options = new SmcOptions
        {
            Seed = 1,
            Start = new Normal(0, 1),
            Particles = 64,
            Replicates = 2,
            MaxSweeps = 1,
        };
        Assert.Contains(
            "2,000 stages",
            Assert.Throws<InvalidOperationException>(() => new BellModel(1e6, 1, 0).SequentialMonteCarlo(options)).Message
        );
    }

    [Fact]
    public void Bad_options_are_refused_by_name()
    {
        Assert.Equal(
            "Replicates",
            Assert.Throws<ArgumentOutOfRangeException>(() => new RampModel().SequentialMonteCarlo(new() { Replicates = 1 })).ParamName
        );
        Assert.Equal(
            "EssFraction",
            Assert
                .Throws<ArgumentOutOfRangeException>(() => new RampModel().SequentialMonteCarlo(new() { EssFraction = double.NaN }))
                .ParamName
        );
        Assert.Contains(
            "2 GiB",
            Assert.Throws<ArgumentException>(() => new GaussianModel(100).SequentialMonteCarlo(new() { Particles = 1_000_000 })).Message
        );
    }
}

using FastSampling.Distributions;
using static FastSampling.Tests.MonteCarlo.Targets;

namespace FastSampling.Tests.MonteCarlo;

public class RejectionTests
{
    private static readonly RejectionOptions Searched = new() { Seed = 1, Threads = 1 };

    [Fact]
    public void The_disc_takes_a_quarter_of_pi_from_the_square()
    {
        RejectionSampler sampler = new DiscModel().CreateRejectionSampler(new Uniform(-1, 1), Searched with { LogEnvelope = Math.Log(4) });
        Check.Follows(squared => squared, sampler.Take(100_000, "squaredRadius"));
        Check.Near(Math.PI / 4, sampler.AcceptanceRate, 0.002);
        Check.Near(Math.Log(Math.PI), sampler.LogEvidence, 0.002);
    }

    [Fact]
    public void Beta_3_2_under_a_quarter_of_t_accepts_two_thirds()
    {
        RejectionSampler sampler = new BetaKernelModel(3, 2).CreateRejectionSampler(
            new Beta(2, 1),
            Searched with
            {
                LogEnvelope = Math.Log(1.0 / 8),
            }
        );
        Check.Follows(t => t * t * t * (4 - 3 * t), sampler.Take(100_000));
        Check.Near(2.0 / 3, sampler.AcceptanceRate, 0.002);
        Check.Near(-Math.Log(12), sampler.LogEvidence, 0.002);
    }

    [Theory]
    [InlineData(2, 1)]
    [InlineData(5, 24)]
    public void A_gamma_lies_under_a_Cauchy_that_touches_it_at_the_mode(double shape, double normaliser)
    {
        double mode = shape - 1,
            scale = Math.Sqrt(2 * shape - 1),
            logEnvelope = mode * Math.Log(mode) - mode + Math.Log(Math.PI * scale);
        var model = new GammaKernelModel(shape);
        RejectionSampler sampler = model.CreateRejectionSampler(new Cauchy(mode, scale), Searched with { LogEnvelope = logEnvelope });
        Check.Follows(new Gamma(shape, 1).Cdf, sampler.Take(50_000));
        Check.Near(normaliser / Math.Exp(logEnvelope), sampler.AcceptanceRate, 0.002);
        Assert.InRange(model.CreateRejectionSampler(new Cauchy(mode, scale), Searched).LogEnvelope - logEnvelope, 0, 0.002);
    }

    [Theory]
    [InlineData(100, 10_000)]
    [InlineData(1000, 24)]
    public void A_proposal_one_percent_too_wide_costs_that_much_in_every_dimension(int size, int draws)
    {
        RejectionSampler sampler = new GaussianModel(size).CreateRejectionSampler(new Normal(0, 1.01), Searched);
        Assert.InRange(sampler.LogEnvelope - size * (LogRootTwoPi + Math.Log(1.01)), 0, 0.002);
        Check.Near(0, sampler.Expectation("x[7]", new() { Draws = draws }), 2 / Math.Sqrt(draws));
        double rate = Math.Pow(1.01, -size);
        Check.Near(rate, sampler.AcceptanceRate.Value, Math.Sqrt(rate * (1 - rate) / sampler.Proposed), 0.4 * rate);
    }

    [Fact]
    public void The_search_finds_a_largest_ratio_at_the_edge_of_an_undeclared_support()
    {
        RejectionSampler sampler = new TruncatedModel(1).CreateRejectionSampler(new Normal(1, 1), Searched);
        Assert.InRange(sampler.LogEnvelope, -0.5, -0.498);
        Check.Follows(new TruncatedNormal(0, 1, 1, double.PositiveInfinity).Cdf, sampler.Take(20_000));
    }

    [Fact]
    public void Discrete_ordered_and_simplex_unknowns_take_proposals_of_their_kind()
    {
        Check.Near(70.0 / 21, new DieModel().CreateRejectionSampler(new Poisson(3), Searched).Expectation("face"), 0.01);
        Check.Near(0.5, new SharesModel().CreateRejectionSampler(new Dirichlet([1.0, 1, 1]), Searched).Expectation("p[2]"), 0.001);
        Check.Near(1 / Math.Sqrt(Math.PI), new SortedModel().CreateRejectionSampler(new Normal(0, 1), Searched).Expectation("x[1]"), 0.01);
    }

    [Theory]
    [InlineData(900)]
    [InlineData(-2000)]
    public void A_shifted_log_density_gives_the_same_draws(double shift)
    {
        double[] Draws(double by) => new BellModel(0, 1, by).CreateRejectionSampler(new Cauchy(0, 1), Searched).Take(2000);
        Assert.Equal(Draws(0), Draws(shift));
    }

    [Fact]
    public void An_envelope_below_the_target_is_an_error_with_the_point()
    {
        var error = Assert.Throws<InvalidOperationException>(() =>
            new BetaKernelModel(3, 2).CreateRejectionSampler(new Uniform(0, 1), Searched with { LogEnvelope = Math.Log(0.148) }).Take(1000)
        );
        double t = Check.PointIn(error, "t");
        Assert.True(t * t * (1 - t) > 0.148);
    }

    [Fact]
    public void An_envelope_that_fails_only_where_the_proposal_never_goes_is_caught_too()
    {
        var error = Assert.Throws<InvalidOperationException>(() =>
            new HeavyModel(1).CreateRejectionSampler(new Normal(0, 3), Searched with { LogEnvelope = 20 })
        );
        Assert.True(Math.Abs(Check.PointIn(error, "x")) > 20);
        Assert.Contains(
            "No envelope fits",
            Assert.Throws<InvalidOperationException>(() => new HeavyModel(1).CreateRejectionSampler(new Normal(0, 3), Searched)).Message
        );
        Assert.Contains(
            "No envelope fits",
            Assert
                .Throws<InvalidOperationException>(() => new BellModel(0, 1, 0).CreateRejectionSampler(new Uniform(-1, 1), Searched))
                .Message
        );
    }

    [Fact]
    public void A_violation_that_the_search_missed_stops_the_sampler_for_good()
    {
        IModel spiked = FunctionModel.From(x => Math.Abs(x - 0.3712) < 1e-7 ? 5 : 0, 0, 1);
        RejectionSampler sampler = spiked.CreateRejectionSampler(new Uniform(0, 1), Searched with { LogEnvelope = 0 });
        var error = Assert.Throws<InvalidOperationException>(() => sampler.Expectation("x", new() { Draws = 100_000_000 }));
        Assert.Equal(0.3712, Check.PointIn(error, "x"), 1e-7);
        Assert.Throws<InvalidOperationException>(() => sampler.Take(1));
    }

    [Fact]
    public void A_hopeless_rate_ends_with_advice()
    {
        RejectionSampler loose = new BellModel(0, 1, 0).CreateRejectionSampler(new Cauchy(0, 1), Searched with { LogEnvelope = 50 });
        Assert.Contains("tighter envelope", Assert.Throws<InvalidOperationException>(() => loose.Take(1)).Message);
        Assert.InRange(loose.Proposed, 10_000_000, 10_002_000);

        RejectionSampler wide = new GaussianModel(1000).CreateRejectionSampler(new Normal(0, 1.5), Searched);
        Assert.Contains("exponentially", Assert.Throws<InvalidOperationException>(() => wide.Take(1)).Message);
        Assert.InRange(wide.Proposed, 1, 101_000);
    }

    [Fact]
    public void Adaptive_rejection_draws_from_log_concave_targets_of_any_scale_and_support()
    {
        (IModel Model, Func<double, double> Cdf, double LogEvidence)[] cases =
        [
            (new BellModel(0, 1, 900), new Normal(0, 1).Cdf, 900),
            (new BellModel(5000, 1e-4, -2000), new Normal(5000, 1e-4).Cdf, -2000),
            (new BellModel(-1e9, 1e7, 0), new Normal(-1e9, 1e7).Cdf, 0),
            (new GammaKernelModel(1), x => 1 - Math.Exp(-x), 0),
            (new GammaKernelModel(5), new Gamma(5, 1).Cdf, Math.Log(24)),
            (new BetaKernelModel(3, 2), t => t * t * t * (4 - 3 * t), -Math.Log(12)),
            (new BetaKernelModel(1, 1), t => t, 0),
            (new RampModel(), x => x * x, -Math.Log(2)),
            (new KinkModel(), new Laplace(3, 1).Cdf, Math.Log(2)),
            (new TruncatedModel(6), new TruncatedNormal(0, 1, 6, double.PositiveInfinity).Cdf, Math.Log(9.865876450377e-10)),
        ];
        foreach ((IModel model, Func<double, double> cdf, double logEvidence) in cases)
        {
            RejectionSampler sampler = model.CreateAdaptiveRejectionSampler(new() { Seed = 2 });
            Check.Follows(cdf, sampler.Take(50_000));
            Assert.InRange(sampler.AcceptanceRate.Value, 0.99, 1);

            // Rejections are so few that their count is Poisson, and may be zero.
            double rejections = (1 - Math.Exp(logEvidence - sampler.LogEnvelope)) * sampler.Proposed;
            Check.Near(logEvidence, sampler.LogEvidence.Value, (1 + Math.Sqrt(Math.Max(rejections, 0))) / sampler.Proposed, 0.001);
        }
    }

    [Fact]
    public void Adaptive_rejection_refuses_what_is_not_log_concave_and_gives_the_point()
    {
        foreach (
            IModel model in (IModel[])[new HeavyModel(30), new GammaKernelModel(0.5), new TwoBumpsModel(3, 1), new TwoBumpsModel(100, 1)]
        )
        {
            var error = Assert.Throws<InvalidOperationException>(() =>
                model.CreateAdaptiveRejectionSampler(new() { Seed = 1 }).Take(10_000)
            );
            Assert.Contains("not log-concave", error.Message);
            Assert.True(double.IsFinite(Check.PointIn(error, "x")));
        }
    }

    [Fact]
    public void Adaptive_rejection_says_what_else_it_cannot_take()
    {
        Assert.Contains(
            "improper",
            Assert.Throws<InvalidOperationException>(() => new SlopeModel().CreateAdaptiveRejectionSampler()).Message
        );
        Assert.Contains(
            "exactly one real unknown",
            Assert.Throws<ArgumentException>(() => new DiscModel().CreateAdaptiveRejectionSampler()).Message
        );
        Assert.Contains(
            "derivative",
            Assert.Throws<ArgumentException>(() => FunctionModel.From(x => -x * x).CreateAdaptiveRejectionSampler()).Message
        );
    }
}

using System.Globalization;
using FastSampling.Distributions;
using static FastSampling.Tests.MonteCarlo.Targets;

namespace FastSampling.Tests.MonteCarlo;

public class ImportanceTests
{
    private static readonly ImportanceOptions Fitted = new() { Seed = 1 };

    [Fact]
    public void The_ramp_has_its_mean_both_plain_and_self_normalised()
    {
        ImportanceResult result = new RampModel().ImportanceSample(Fitted with { Proposal = new Uniform(0, 1), Draws = 100_001 });
        Check.Near(1.0 / 3, result["rest"], 0.001);
        Check.Near(1.0 / 3, result.SmoothedMean("rest"), 0.001);
        Check.Near(1.0 / 6, result.Integral("rest"), 0.001);
        Check.Evidence(-Math.Log(2), result, 0.002);

        // With w = 2x, var w = 1/3; the next two estimates have standard errors of 0.0015 and 0.0005, and the median 0.0011.
        Check.Near(1.0 / 3, result.ChiSquaredDivergence, 0.0015, 1);
        Check.Near(Math.Sqrt(1.0 / 18), result["x"].StandardDeviation, 0.0005, 1);
        Check.Near(Math.Sqrt(0.5), result["x"].Quantile(0.5), 0.0011, 1);
        Assert.Equal(result.Count / (1 + result.ChiSquaredDivergence), result.WeightEss, 1e-6);
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void A_shifted_proposal_finds_the_chance_of_six_sigma_to_one_percent()
    {
        ImportanceResult result = new BeyondSixModel().ImportanceSample(Fitted with { Proposal = new Normal(6, 1), Draws = 2_000_000 });
        Check.Evidence(Math.Log(9.8659e-10), result, 0.01 / 4.5);
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void A_fitted_proposal_gives_the_evidence_of_conjugate_models()
    {
        ImportanceResult normal = new NormalWithPrecisionModel([1, 2, 6]).ImportanceSample(Fitted);
        Check.Evidence(NormalWithPrecisionEvidence(), normal, 0.01);
        Check.Near(9 / 3.25, normal["mean"], 0.02);

        // B(8, 4) = 1 / 1320, and B(10, 5) / B(3, 2) = 12 / 10010.
        ImportanceResult flat = new CoinModel(7, 10, 1, 1).ImportanceSample(Fitted),
            leaning = new CoinModel(7, 10, 3, 2).ImportanceSample(new() { Seed = 2 });
        (double factor, double error) = leaning.LogBayesFactor(flat);
        Check.Near(Math.Log(1320 * 12.0 / 10010), factor, error, 0.01);
    }

    [Fact]
    public void A_fitted_proposal_copes_with_scale_correlation_and_distance()
    {
        ImportanceResult result = new AwkwardModel().ImportanceSample(Fitted);
        Check.Evidence(0, result, 0.01);
        Check.Near(5000, result["a"], 1e-4);
        Check.Near(3e-4, result["c"], 2e-6);
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void A_fitted_proposal_copes_with_constraints_heavy_tails_and_many_dimensions()
    {
        Check.Evidence(Math.Log(2.0 * 24 / 362_880), new SharesModel().ImportanceSample(Fitted), 0.01);
        Check.Evidence(-Math.Log(2), new SortedModel().ImportanceSample(Fitted), 0.01);
        Check.Evidence(0, new HeavyModel(1).ImportanceSample(Fitted), 0.01);
        Check.Evidence(50 * LogRootTwoPi, new GaussianModel(50).ImportanceSample(Fitted), 0.02);
    }

    /// <summary>The log of a gamma variate has one long tail. A symmetric t reaches about 86% efficiency on this one.</summary>
    [Fact]
    public void A_fitted_proposal_follows_a_skewed_target()
    {
        ImportanceResult result = new GammaKernelModel(0.5).ImportanceSample(Fitted);
        Check.Evidence(0.5 * Math.Log(Math.PI), result, 0.005);
        Assert.InRange(result.WeightEss / result.Count, 0.89, 1);
    }

    [Fact]
    public void A_fitted_proposal_needs_no_gradient_and_takes_discrete_unknowns()
    {
        ImportanceResult opaque = FunctionModel.From(x => Normal.LogPdf(x, 5000, 0.01)).ImportanceSample(Fitted);
        Check.Evidence(0, opaque, 0.01);
        Check.Near(5000, opaque["x"], 1e-4);

        ImportanceResult mixed = new LabelledModel().ImportanceSample(Fitted);
        Check.Evidence(Math.Log(6), mixed, 0.01);
        Check.Near(4.0 / 3, mixed["k"], 0.01);
        Check.Evidence(Math.Log(21), new DieModel().ImportanceSample(Fitted), 0.01);
    }

    [Fact]
    public void Library_distributions_combine_into_a_proposal()
    {
        var product = new ProductDistribution(new Categorical([1.0, 1, 1]), new StudentT(4, 1, 2));
        Check.Evidence(Math.Log(6), new LabelledModel().ImportanceSample(Fitted with { Proposal = product }), 0.02);
        var vector = new MultivariateNormal(
            [0.0, 0.5],
            new[,]
            {
                { 3.0, 1 },
                { 1, 2 },
            }
        );
        Check.Evidence(2 * LogRootTwoPi, new GaussianModel(2).ImportanceSample(Fitted with { Proposal = vector }), 0.02);
    }

    [Fact]
    public void An_unnormalised_struct_of_the_users_gives_the_ratio_of_constants()
    {
        // The integrals of t^2 (1 - t) and of t are 1/12 and 1/2.
        Check.Evidence(-Math.Log(6), new BetaKernelModel(3, 2).ImportanceSample(Fitted with { Proposal = new Wedge() }), 0.005);
    }

    [Fact]
    public void Smoothing_equals_loo()
    {
        string[] rows = File.ReadAllLines(Path.Combine(AppContext.BaseDirectory, "MonteCarlo", "Fixtures", "smoothing.csv"))[1..];
        Assert.Equal(4, rows.Length);
        foreach (
            double[] row in rows.Select(line => line.Split(',').Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)).ToArray())
        )
        {
            ImportanceResult result = FunctionModel
                .From(x => Math.Log(row[0]) - row[0] * x)
                .ImportanceSample(new() { Proposal = new EvenExponential(), Draws = 1024 });
            double[] weights = [.. result.SmoothedLogWeights.ToArray().Select(Math.Exp)];
            Assert.Equal(row[1], result.ParetoK, 1e-8);
            Assert.Equal(row[2], result.SmoothedMean("x").Value, 1e-8);
            Assert.Equal(row[3], weights.Max() / weights.Sum(), 1e-8);
            Assert.Equal(row[1] > 0.7, result.Warnings.Any(warning => warning.StartsWith("Pareto k is", StringComparison.Ordinal)));
        }
    }

    [Fact]
    public void A_perfect_proposal_draws_no_warning()
    {
        ImportanceResult result = new GammaKernelModel(5).ImportanceSample(Fitted with { Proposal = new Gamma(5, 1) });
        Assert.Equal(Math.Log(24), result.LogEvidence, 1e-10);
        Assert.Equal(double.NegativeInfinity, result.ParetoK);
        Assert.Empty(result.Warnings);
    }

    [Theory]
    [InlineData(900)]
    [InlineData(-2000)]
    public void A_shifted_log_density_moves_only_the_evidence(double shift)
    {
        ImportanceOptions options = Fitted with { Proposal = new Normal(0.5, 1) };
        ImportanceResult plain = new BellModel(0, 1, 0).ImportanceSample(options),
            shifted = new BellModel(0, 1, shift).ImportanceSample(options);
        Assert.Equal(plain.LogEvidence + shift, shifted.LogEvidence, 1e-9);
        Assert.Equal(plain.LogEvidenceMcse, shifted.LogEvidenceMcse, 1e-9);
        Assert.Equal(plain["x"].Mean, shifted["x"].Mean, 1e-9);
        Assert.Equal(plain.WeightEss, shifted.WeightEss, 1e-6);
        Assert.Equal(plain.ParetoK, shifted.ParetoK, 1e-6);
        Check.Evidence(shift, new BellModel(0, 1, shift).ImportanceSample(Fitted), 0.005);
    }

    [Fact]
    public void The_stream_holds_the_same_draws_as_the_result()
    {
        ImportanceOptions options = Fitted with { Proposal = new Normal(0.5, 0.3), Draws = 1003 };
        ImportanceResult result = new RampModel().ImportanceSample(options);
        double[] draws = new double[2006],
            logWeights = new double[1003];
        new RampModel().CreateImportanceSampler(options).Fill(draws, logWeights);
        Assert.Equal(result.LogWeights.ToArray(), logWeights);
        Assert.Equal(result.Draws("rest").ToArray(), draws.Where((_, cell) => cell % 2 == 1));

        MonteCarloEstimate streamed = new RampModel().CreateImportanceSampler(options).Expectation("rest", new() { Draws = 1003 });
        Assert.Equal(result["rest"].Mean, streamed.Value, 1e-12);
        Assert.Equal(result["rest"].MeanMcse, streamed.Mcse, 1e-12);
    }

    [Fact]
    public void Resampled_draws_follow_the_target_from_the_first_on()
    {
        var draws = new double[2 * 20_000];
        new RampModel()
            .ImportanceSample(Fitted with { Proposal = new Uniform(0, 1), Draws = 400_000 })
            .Resample(new XoshiroRandom(3), draws);
        Check.Follows(x => x * x, [.. draws.Where((_, cell) => cell % 2 == 0).Take(5000)]);
        Assert.Equal(1 - draws[0], draws[1]);
    }

    [Fact]
    public void The_users_code_never_sees_a_point_outside_its_support()
    {
        IModel strict = FunctionModel.From(x => x is > 2 and < 3 ? 0 : throw new ArgumentOutOfRangeException(nameof(x)), 2, 3);
        Check.Evidence(0, strict.ImportanceSample(Fitted with { Proposal = new Cauchy(0, 1) }), 0.05);
    }

    [Fact]
    public void Bad_densities_are_errors_that_name_the_cause()
    {
        var undefined = Assert.Throws<InvalidOperationException>(() =>
            new UndeclaredGammaModel().ImportanceSample(Fitted with { Proposal = new Cauchy(2, 2) })
        );
        Assert.True(Check.PointIn(undefined, "x") < 0);
        Assert.Contains("[Positive]", undefined.Message);
        Assert.Contains(
            "zero at all",
            Assert
                .Throws<InvalidOperationException>(() =>
                    new BeyondSixModel().ImportanceSample(Fitted with { Proposal = new Uniform(0, 1) })
                )
                .Message
        );
        Assert.Contains(
            "drew NaN",
            Assert
                .Throws<InvalidOperationException>(() =>
                    new RampModel().ImportanceSample(Fitted with { Proposal = new Stuck(double.NaN, 0) })
                )
                .Message
        );
        Assert.Contains(
            "its own draw",
            Assert
                .Throws<InvalidOperationException>(() =>
                    new RampModel().ImportanceSample(Fitted with { Proposal = new Stuck(0.5, double.NegativeInfinity) })
                )
                .Message
        );
    }

    [Fact]
    public void Bad_arguments_are_refused_by_name()
    {
        Assert.Equal(
            "Draws",
            Assert.Throws<ArgumentOutOfRangeException>(() => new RampModel().ImportanceSample(new() { Draws = 0 })).ParamName
        );
        Assert.Equal(
            "Threads",
            Assert.Throws<ArgumentOutOfRangeException>(() => new RampModel().ImportanceSample(new() { Threads = 0 })).ParamName
        );
        Assert.Contains(
            "CreateImportanceSampler",
            Assert.Throws<ArgumentException>(() => new RampModel().ImportanceSample(new() { Draws = int.MaxValue })).Message
        );
        Assert.Contains(
            "'k' needs a discrete",
            Assert.Throws<ArgumentException>(() => new LabelledModel().ImportanceSample(new() { Proposal = new Normal(0, 1) })).Message
        );
        Assert.Contains(
            "Dirichlet",
            Assert.Throws<ArgumentException>(() => new SharesModel().ImportanceSample(new() { Proposal = new Uniform(0, 1) })).Message
        );
        Assert.Contains(
            "draws 2 numbers",
            Assert.Throws<ArgumentException>(() => new SharesModel().ImportanceSample(new() { Proposal = new Dirichlet([1.0, 1]) })).Message
        );
        Assert.Contains(
            "x, rest",
            Assert.Throws<KeyNotFoundException>(() => new RampModel().ImportanceSample(Fitted with { Proposal = new Wedge() })["y"]).Message
        );
    }

    [Fact]
    public void One_draw_has_an_infinite_error_and_warnings()
    {
        ImportanceResult result = new RampModel().ImportanceSample(Fitted with { Proposal = new Uniform(0, 1), Draws = 1 });
        Assert.Equal(double.PositiveInfinity, result["x"].MeanMcse);
        Assert.Contains("Warning: Pareto k cannot be estimated", result.ToString());
    }

    private readonly struct Wedge : IContinuousDistribution
    {
        public double Sample(XoshiroRandom random) => Math.Sqrt(random.NextDouble());

        public double LogPdf(double x) => Math.Log(x);
    }

    private readonly struct Stuck(double value, double logDensity) : IContinuousDistribution
    {
        public double Sample(XoshiroRandom random) => value;

        public double LogPdf(double x) => logDensity;
    }

    /// <summary>The points that the fixture's script uses, in place of draws.</summary>
    private readonly struct EvenExponential : IContinuousDistribution
    {
        public double Sample(XoshiroRandom random) => throw new NotSupportedException();

        public double LogPdf(double x) => -x;

        public void Fill(XoshiroRandom random, Span<double> destination)
        {
            for (int i = 0; i < destination.Length; i++)
                destination[i] = -Math.Log(1 - (i + 0.5) / destination.Length);
        }
    }
}

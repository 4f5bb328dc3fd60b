using FastSampling.Distributions;
using static FastSampling.Tests.Distributions.BadArgumentTests;
using static FastSampling.Tests.Distributions.Example;

namespace FastSampling.Tests.Distributions;

public sealed class ConjugateTests
{
    private static MultivariateNormal Prior => new(Centre, Scale);

    [Fact]
    public void Count_models_match_SciPy()
    {
        var coin = Conjugate.BetaBinomial(new(2, 3), successes: 7, trials: 10, futureTrials: 5);
        Assert.Equal((9, 6), (coin.Posterior.A, coin.Posterior.B));
        Matches("BetaBinomial", coin.LogMarginalLikelihood, coin.Predictive.LogPmf(4));

        var die = Conjugate.DirichletMultinomial(new([0.5, 1, 7]), [3, 0, 9]);
        Assert.Equal([3.5, 1, 16], die.Posterior.Concentrations.ToArray());
        Matches("DirichletMultinomial", die.LogMarginalLikelihood);
        Assert.Equal(Math.Log(1 / 20.5), die.Predictive.LogPmf([0, 1, 0]), 1e-13);

        var rate = Conjugate.GammaPoisson(new(2, 0.5), [4, 0, 11], [1.5, 0.25, 3], futureExposure: 2);
        Matches("GammaPoisson", rate.Posterior.Shape, rate.Posterior.Rate, rate.LogMarginalLikelihood, rate.Predictive.LogPmf(5));
        Assert.Equal(new Gamma(17, 3.5), Conjugate.GammaPoisson(new(2, 0.5), [4, 0, 11]).Posterior);
    }

    [Fact]
    public void Normal_models_match_SciPy()
    {
        var mean = Conjugate.NormalMean(new Normal(1, 3), 2, Y);
        Matches("NormalMean", mean.Posterior.Mean, mean.Posterior.Variance, mean.LogMarginalLikelihood);
        var precision = Conjugate.NormalPrecision(new Gamma(3, 4), 1, Y);
        Matches("NormalPrecision", precision.Posterior.Shape, precision.Posterior.Rate, precision.LogMarginalLikelihood);
        var both = Conjugate.NormalMeanAndPrecision(new NormalGamma(1, 2, 3, 4), Y);
        Gamma marginal = both.Posterior.PrecisionMarginal;
        Matches(
            "NormalMeanAndPrecision",
            both.Posterior.Location,
            both.Posterior.Count,
            marginal.Shape,
            marginal.Rate,
            both.LogMarginalLikelihood
        );
    }

    [Fact]
    public void Multivariate_normal_models_match_SciPy()
    {
        var mean = Conjugate.NormalMean(Prior, Matrix(Other), Matrix(Data));
        Matches("VectorMean", [.. mean.Posterior.Mean, .. Flat(mean.Posterior.Covariance()), mean.LogMarginalLikelihood]);
        var precision = Conjugate.NormalPrecision(new Wishart(4.5, Scale), Centre, Matrix(Data));
        Matches(
            "VectorPrecision",
            [precision.Posterior.DegreesOfFreedom, .. Flat(precision.Posterior.Scale()), precision.LogMarginalLikelihood]
        );
        var both = Conjugate.NormalMeanAndPrecision(new NormalWishart(Centre, 2, 4.5, Scale), Matrix(Data));
        Wishart marginal = both.Posterior.PrecisionMarginal;
        Matches(
            "VectorMeanAndPrecision",
            [
                .. both.Posterior.Location,
                both.Posterior.Count,
                marginal.DegreesOfFreedom,
                .. Flat(marginal.Scale()),
                both.LogMarginalLikelihood,
            ]
        );
    }

    [Theory]
    [InlineData(0)]
    [InlineData(6)]
    public void A_predictive_density_is_the_ratio_of_two_marginal_likelihoods(int count)
    {
        Scalar(y => Conjugate.NormalMean(new Normal(1, 3), 2, y));
        Scalar(y => Conjugate.NormalPrecision(new Gamma(3, 4), 1, y));
        Scalar(y => Conjugate.NormalMeanAndPrecision(new NormalGamma(1, 2, 3, 4), y));
        Vector(data => Conjugate.NormalMean(Prior, Matrix(Other), data));
        Vector(data => Conjugate.NormalPrecision(new Wishart(4.5, Scale), Centre, data));
        Vector(data => Conjugate.NormalMeanAndPrecision(new NormalWishart(Centre, 2, 4.5, Scale), data));
        RegressionPosterior before = Regress(count),
            after = Regress(count + 1);
        Same([after.LogMarginalLikelihood - before.LogMarginalLikelihood], [before.Predictive(Data.AsSpan(3 * count, 3)).LogPdf(Y[count])]);

        RegressionPosterior Regress(int rows) => Conjugate.LinearRegression(Matrix(Data[..(3 * rows)]), Y.AsSpan(..rows), Prior, new(3, 4));

        void Scalar(Func<double[], dynamic> update) =>
            Same(
                [update(Y[..(count + 1)]).LogMarginalLikelihood - update(Y[..count]).LogMarginalLikelihood],
                [update(Y[..count]).Predictive.LogPdf(Y[count])]
            );

        void Vector(Func<double[,], dynamic> update)
        {
            dynamic first = update(Matrix(Data[..(3 * count)])),
                second = update(Matrix(Data[..(3 * count + 3)]));
            Same(
                [second.LogMarginalLikelihood - first.LogMarginalLikelihood],
                [((IVectorDistribution)first.Predictive).LogPdf(Data.AsSpan(3 * count, 3))]
            );
        }
    }

    [Fact]
    public void A_linear_Gaussian_model_matches_the_Kalman_formulas()
    {
        var noise = new MultivariateNormal([1, -1], [Other[0], Other[1], Other[3], Other[4]]);
        double[,] matrix = Matrix(Data[..6]);
        MultivariateNormal marginal = Conjugate.LinearGaussianMarginal(Prior, matrix, noise);
        Matches("LinearGaussianMarginal", [.. marginal.Mean, .. Flat(marginal.Covariance())]);
        var update = Conjugate.LinearGaussian(Prior, matrix, noise, Y.AsSpan(..2));
        Matches("LinearGaussian", [.. update.Posterior.Mean, .. Flat(update.Posterior.Covariance()), update.LogMarginalLikelihood]);
        Same([Conjugate.LinearGaussian(update.Posterior, matrix, noise, [3, 4]).LogMarginalLikelihood], [update.Predictive.LogPdf([3, 4])]);
    }

    [Fact]
    public void Regression_matches_dense_algebra_under_both_priors()
    {
        RegressionPosterior proper = Conjugate.LinearRegression(Matrix(Data), Y, Prior, new(3, 4));
        Matches("Regression", [.. Describe(proper), proper.LogMarginalLikelihood]);
        RegressionPosterior flat = Conjugate.LinearRegression(Matrix(Data), Y);
        Matches("FlatRegression", [.. Describe(flat), flat.Predictive(Point).Location, flat.Predictive(Point).Scale]);
        Assert.Contains(
            "improper",
            Assert.Throws<InvalidOperationException>(() => flat.LogMarginalLikelihood).Message,
            StringComparison.Ordinal
        );

        static double[] Describe(RegressionPosterior fit) =>
            [fit.Variance.Shape, fit.Variance.Scale, .. fit.Coefficients.Location, .. Flat(fit.Coefficients.Scale())];
    }

    [Fact]
    public void Draws_by_composition_follow_the_marginals_and_allocate_nothing()
    {
        RegressionPosterior fit = Conjugate.LinearRegression(Matrix(Data), Y);
        var random = new XoshiroRandom(1);
        double[,] x = Matrix(Point);
        double[] coefficients = new double[3],
            variances = new double[20_000],
            slopes = new double[20_000],
            predictions = new double[20_000];
        SamplingTests.AssertNoAllocation(() =>
        {
            for (int i = 0; i < variances.Length; i++)
                (variances[i], slopes[i]) = (fit.Sample(random, coefficients, x, predictions.AsSpan(i, 1)), coefficients[1]);
        });
        Fit.Check(variances, fit.Variance);
        Fit.Check(slopes, new StudentT(4, fit.Coefficients.Location[1], Math.Sqrt(fit.Coefficients.Scale()[1, 1])));
        Fit.Check(predictions, fit.Predictive(Point));
    }

    [Fact]
    public void A_large_offset_does_not_swamp_small_residuals()
    {
        // The residuals, +-2^-10 in the pattern + - - +, are orthogonal to both columns.
        double[] residuals = [.. Enumerable.Range(0, 100).Select(i => (i % 4 is 0 or 3 ? 1 : -1) / 1024.0)];
        double[,] x = Matrix([.. Enumerable.Range(0, 100).SelectMany(i => (double[])[1, 1e8 + i])], 2);
        RegressionPosterior fit = Conjugate.LinearRegression(x, [.. residuals.Select((residual, i) => 3 + 2 * x[i, 1] + residual)]);
        Assert.Equal(2, fit.Coefficients.Location[1], 1e-8);
        Assert.Equal(1, fit.Variance.Scale / (50.0 / 1024 / 1024), 1e-3);

        var update = Conjugate.NormalMeanAndPrecision(
            new NormalGamma(1e12, 1, 1, 1e-30),
            [.. residuals.Select(residual => 1e12 + residual)]
        );
        Assert.Equal(1, update.Posterior.PrecisionMarginal.Rate / (50.0 / 1024 / 1024), 1e-12);
    }

    [Fact]
    public void Bad_data_and_improper_posteriors_are_named()
    {
        Refuses("successes", "10", () => Conjugate.BetaBinomial(new(1, 1), 11, 10));
        Refuses("prior", "default", () => Conjugate.BetaBinomial(default, 1, 10));
        Refuses("counts", "counts[1]", () => Conjugate.GammaPoisson(new(1, 1), [1, -1]));
        Refuses("exposures", "exposures[0]", () => Conjugate.GammaPoisson(new(1, 1), [1], [0]));
        Refuses("counts", "2 elements", () => Conjugate.DirichletMultinomial(new([1, 1]), [1]));
        Refuses("data", "data[1]", () => Conjugate.NormalMean(new Normal(0, 1), 1, [0, double.NaN]));
        Refuses("data", "data[0, 2]", () => Conjugate.NormalMean(Prior, Matrix(Other), Matrix([0, 0, double.NaN])));
        Refuses("covariance", "positive definite", () => Conjugate.NormalMean(Prior, new double[3, 3], Matrix(Data)));
        Refuses("matrix", "3 rows", () => Conjugate.LinearGaussianMarginal(Prior, Matrix(Data), Prior));
        Refuses("y", "7 elements", () => Conjugate.LinearRegression(Matrix(Data), [1, 2]));
        Refuses("x", "more rows", () => Conjugate.LinearRegression(Matrix(Scale), Point));
        Refuses("x", "Column 0", () => Conjugate.LinearRegression(Matrix([0.1, 0.3, 0.2, 0.6, 0.7, 2.1], 2), Point));
        Refuses("y", "exactly", () => Conjugate.LinearRegression(Matrix([1, 1, 1, 2, 1, 3], 2), [0.1, 0.2, 0.3]));
    }
}

using FastSampling.Distributions;

namespace FastSampling.Tests.Distributions;

/// <summary>One model for each static density. Every real argument is an unconstrained unknown, in the density's own order.</summary>
internal static partial class DensityModels
{
    [LogDensity]
    public static double OfUniform(double x, double lower, double upper) => Uniform.LogPdf(x, lower, upper);

    [LogDensity]
    public static double OfNormal(double x, double mean, double sd) => Normal.LogPdf(x, mean, sd);

    [LogDensity]
    public static double OfLogNormal(double x, double mu, double sigma) => LogNormal.LogPdf(x, mu, sigma);

    [LogDensity]
    public static double OfTruncatedNormal(double x, double mean, double sd, double lower, double upper) =>
        TruncatedNormal.LogPdf(x, mean, sd, lower, upper);

    [LogDensity]
    public static double OfExponential(double x, double rate) => Exponential.LogPdf(x, rate);

    [LogDensity]
    public static double OfLaplace(double x, double location, double scale) => Laplace.LogPdf(x, location, scale);

    [LogDensity]
    public static double OfLogistic(double x, double location, double scale) => Logistic.LogPdf(x, location, scale);

    [LogDensity]
    public static double OfWeibull(double x, double shape, double scale) => Weibull.LogPdf(x, shape, scale);

    [LogDensity]
    public static double OfCauchy(double x, double location, double scale) => Cauchy.LogPdf(x, location, scale);

    [LogDensity]
    public static double OfStudentT(double x, double df, double location, double scale) => StudentT.LogPdf(x, df, location, scale);

    [LogDensity]
    public static double OfHalfNormal(double x, double scale) => HalfNormal.LogPdf(x, scale);

    [LogDensity]
    public static double OfHalfStudentT(double x, double df, double scale) => HalfStudentT.LogPdf(x, df, scale);

    [LogDensity]
    public static double OfGumbel(double x, double location, double scale) => Gumbel.LogPdf(x, location, scale);

    [LogDensity]
    public static double OfPareto(double x, double scale, double shape) => Pareto.LogPdf(x, scale, shape);

    [LogDensity]
    public static double OfSkewNormal(double x, double location, double scale, double slant) =>
        SkewNormal.LogPdf(x, location, scale, slant);

    [LogDensity]
    public static double OfVonMises(double x, double location, double concentration) => VonMises.LogPdf(x, location, concentration);

    [LogDensity]
    public static double OfZeroInflatedPoisson([Data] int k, double p, double mean) => ZeroInflatedPoisson.LogPmf(k, p, mean);

    [LogDensity]
    public static double OfHurdlePoisson([Data] int k, double p, double mean) => HurdlePoisson.LogPmf(k, p, mean);

    [LogDensity]
    public static double OfZeroInflatedNegativeBinomial([Data] int k, double p, double mean, double dispersion) =>
        ZeroInflatedNegativeBinomial.LogPmf(k, p, mean, dispersion);

    [LogDensity]
    public static double OfHurdleNegativeBinomial([Data] int k, double p, double mean, double dispersion) =>
        HurdleNegativeBinomial.LogPmf(k, p, mean, dispersion);

    [LogDensity]
    public static double OfGamma(double x, double shape, double rate) => Gamma.LogPdf(x, shape, rate);

    [LogDensity]
    public static double OfInverseGamma(double x, double shape, double scale) => InverseGamma.LogPdf(x, shape, scale);

    [LogDensity]
    public static double OfChiSquared(double x, double df) => ChiSquared.LogPdf(x, df);

    [LogDensity]
    public static double OfBeta(double x, double a, double b) => Beta.LogPdf(x, a, b);

    [LogDensity]
    public static double OfBernoulli([Data] int k, double p) => Bernoulli.LogPmf(k, p);

    [LogDensity]
    public static double OfBinomial([Data] int k, [Data] int n, double p) => Binomial.LogPmf(k, n, p);

    [LogDensity]
    public static double OfPoisson([Data] int k, double mean) => Poisson.LogPmf(k, mean);

    [LogDensity]
    public static double OfGeometric([Data] int k, double p) => Geometric.LogPmf(k, p);

    [LogDensity]
    public static double OfNegativeBinomial([Data] int k, double mean, double dispersion) => NegativeBinomial.LogPmf(k, mean, dispersion);

    [LogDensity]
    public static double OfBetaBinomial([Data] int k, [Data] int n, double a, double b) => BetaBinomial.LogPmf(k, n, a, b);

    [LogDensity]
    public static double Logit([Data] int k, double logit) => Bernoulli.LogitLogPmf(k, logit);

    [LogDensity]
    public static double LogCdf(double x) => Normal.LogCdf(x, 0, 1);

    [LogDensity]
    public static double Mixture(double a, double b) => Special.LogSumExp(a, b);

    [LogDensity]
    public static double LogGamma(double x) => Special.LogGamma(x);

    [LogDensity]
    public static double Digamma(double x) => Special.Digamma(x);

    [LogDensity]
    public static double Links([Data] int k, [Data] bool flag, double link, double spread) =>
        Bernoulli.LogitLogPmf(flag, link)
        + Bernoulli.LogPmf(flag, Special.Logistic(link))
        + Binomial.LogitLogPmf(k, 5, link)
        + Poisson.LogMeanLogPmf(k, link)
        + NegativeBinomial.LogMeanLogPmf(k, link, spread)
        + Normal.LogComplementaryCdf(k, link, spread)
        + NormalGamma.LogPdf(link, spread, 2 * link, spread, 3, spread);

    [LogDensity]
    public static double Shares(
        [Data] int[] counts,
        [Size(nameof(counts))] ReadOnlySpan<double> weights,
        [Size(nameof(counts))] ReadOnlySpan<double> logits
    )
    {
        double[] shares = new double[counts.Length];
        for (int i = 0; i < shares.Length; i++)
            shares[i] = Math.Exp(logits[i] - Special.LogSumExp(logits));
        return Dirichlet.LogPdf(shares, weights)
            + Multinomial.LogPmf(counts, 12, weights)
            + DirichletMultinomial.LogPmf(counts, 12, weights)
            + Categorical.LogPmf(1, weights)
            + Categorical.LogitLogPmf(2, logits)
            + Special.Dot(weights, logits);
    }

    [LogDensity]
    public static double Ellipses(
        [Size(3)] ReadOnlySpan<double> x,
        [Size(3)] ReadOnlySpan<double> mean,
        [Size(9)] ReadOnlySpan<double> scale,
        double df
    ) => MultivariateNormal.LogPdf(x, mean, scale) + MultivariateStudentT.LogPdf(x, df, mean, scale);

    [LogDensity]
    public static double Process([Data] double[] y, [Data] double[,] times, double length, double df)
    {
        double[,] covariance = new double[y.Length, y.Length];
        for (int i = 0; i < y.Length; i++)
        {
            for (int j = 0; j < y.Length; j++)
                covariance[i, j] = Math.Exp(-Math.Abs(times[i, 0] - times[j, 0]) / length);
        }

        double[] mean = new double[y.Length];
        mean[0] = length;
        double sum = MultivariateNormal.LogPdf(y, mean, covariance) + MultivariateStudentT.LogPdf(y, df, mean, covariance);
        Special.Cholesky(covariance, covariance);
        return sum + MultivariateNormal.CholeskyLogPdf(y, mean, covariance) + Special.Dot(covariance, 1, y);
    }

    [LogDensity]
    public static double Precisions(
        [Data] double[] centre,
        [Size(3)] ReadOnlySpan<double> mean,
        [Size(9)] ReadOnlySpan<double> x,
        [Size(9)] ReadOnlySpan<double> scale,
        double df
    ) => Wishart.LogPdf(x, df, scale) + NormalWishart.LogPdf(mean, x, centre, df - 1, df, scale);

    [LogDensity]
    public static double Correlations(
        [Data] double[] y,
        [Size(3)] ReadOnlySpan<double> sd,
        [Size(9)] ReadOnlySpan<double> lower,
        double eta
    ) => Lkj.CholeskyLogPdf(lower, eta) + MultivariateNormal.CholeskyLogPdf(y, sd, sd, lower);
}

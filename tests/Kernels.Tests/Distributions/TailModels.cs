using FastSampling.Distributions;

namespace FastSampling.Tests.Distributions;

/// <summary>For each distribution, one model whose parts are the two log tails, the mean and the standard deviation.</summary>
internal static partial class TailModels
{
    [LogDensity]
    public static double OfUniform([Data] int part, double x, double lower, double upper) =>
        part == 0 ? Uniform.LogCdf(x, lower, upper)
        : part == 1 ? new Uniform(lower, upper).LogComplementaryCdf(x)
        : part == 2 ? new Uniform(lower, upper).Mean
        : new Uniform(lower, upper).StandardDeviation;

    [LogDensity]
    public static double OfNormal([Data] int part, double x, double mean, double sd) =>
        part == 0 ? Normal.LogCdf(x, mean, sd)
        : part == 1 ? new Normal(mean, sd).LogComplementaryCdf(x)
        : part == 2 ? new Normal(mean, sd).Mean
        : new Normal(mean, sd).StandardDeviation;

    [LogDensity]
    public static double OfLogNormal([Data] int part, double x, double mu, double sigma) =>
        part == 0 ? LogNormal.LogCdf(x, mu, sigma)
        : part == 1 ? new LogNormal(mu, sigma).LogComplementaryCdf(x)
        : part == 2 ? new LogNormal(mu, sigma).Mean
        : new LogNormal(mu, sigma).StandardDeviation;

    [LogDensity]
    public static double OfTruncatedNormal([Data] int part, double x, double mean, double sd, double lower, double upper) =>
        part == 0 ? TruncatedNormal.LogCdf(x, mean, sd, lower, upper)
        : part == 1 ? new TruncatedNormal(mean, sd, lower, upper).LogComplementaryCdf(x)
        : part == 2 ? new TruncatedNormal(mean, sd, lower, upper).Mean
        : new TruncatedNormal(mean, sd, lower, upper).StandardDeviation;

    [LogDensity]
    public static double OfExponential([Data] int part, double x, double rate) =>
        part == 0 ? Exponential.LogCdf(x, rate)
        : part == 1 ? new Exponential(rate).LogComplementaryCdf(x)
        : part == 2 ? new Exponential(rate).Mean
        : new Exponential(rate).StandardDeviation;

    [LogDensity]
    public static double OfLaplace([Data] int part, double x, double location, double scale) =>
        part == 0 ? Laplace.LogCdf(x, location, scale)
        : part == 1 ? new Laplace(location, scale).LogComplementaryCdf(x)
        : part == 2 ? new Laplace(location, scale).Mean
        : new Laplace(location, scale).StandardDeviation;

    [LogDensity]
    public static double OfLogistic([Data] int part, double x, double location, double scale) =>
        part == 0 ? Logistic.LogCdf(x, location, scale)
        : part == 1 ? new Logistic(location, scale).LogComplementaryCdf(x)
        : part == 2 ? new Logistic(location, scale).Mean
        : new Logistic(location, scale).StandardDeviation;

    [LogDensity]
    public static double OfWeibull([Data] int part, double x, double shape, double scale) =>
        part == 0 ? Weibull.LogCdf(x, shape, scale)
        : part == 1 ? new Weibull(shape, scale).LogComplementaryCdf(x)
        : part == 2 ? new Weibull(shape, scale).Mean
        : new Weibull(shape, scale).StandardDeviation;

    [LogDensity]
    public static double OfCauchy([Data] int part, double x, double location, double scale) =>
        part == 0 ? Cauchy.LogCdf(x, location, scale)
        : part == 1 ? new Cauchy(location, scale).LogComplementaryCdf(x)
        : part == 2 ? new Cauchy(location, scale).Mean
        : new Cauchy(location, scale).StandardDeviation;

    [LogDensity]
    public static double OfStudentT([Data] int part, double x, double df, double location, double scale) =>
        part == 0 ? StudentT.LogCdf(x, df, location, scale)
        : part == 1 ? new StudentT(df, location, scale).LogComplementaryCdf(x)
        : part == 2 ? new StudentT(df, location, scale).Mean
        : new StudentT(df, location, scale).StandardDeviation;

    [LogDensity]
    public static double OfGamma([Data] int part, double x, double shape, double rate) =>
        part == 0 ? Gamma.LogCdf(x, shape, rate)
        : part == 1 ? new Gamma(shape, rate).LogComplementaryCdf(x)
        : part == 2 ? new Gamma(shape, rate).Mean
        : new Gamma(shape, rate).StandardDeviation;

    [LogDensity]
    public static double OfInverseGamma([Data] int part, double x, double shape, double scale) =>
        part == 0 ? InverseGamma.LogCdf(x, shape, scale)
        : part == 1 ? new InverseGamma(shape, scale).LogComplementaryCdf(x)
        : part == 2 ? new InverseGamma(shape, scale).Mean
        : new InverseGamma(shape, scale).StandardDeviation;

    [LogDensity]
    public static double OfChiSquared([Data] int part, double x, double df) =>
        part == 0 ? ChiSquared.LogCdf(x, df)
        : part == 1 ? new ChiSquared(df).LogComplementaryCdf(x)
        : part == 2 ? new ChiSquared(df).Mean
        : new ChiSquared(df).StandardDeviation;

    [LogDensity]
    public static double OfBeta([Data] int part, double x, double a, double b) =>
        part == 0 ? Beta.LogCdf(x, a, b)
        : part == 1 ? new Beta(a, b).LogComplementaryCdf(x)
        : part == 2 ? new Beta(a, b).Mean
        : new Beta(a, b).StandardDeviation;

    [LogDensity]
    public static double OfHalfNormal([Data] int part, double x, double scale) =>
        part == 0 ? HalfNormal.LogCdf(x, scale)
        : part == 1 ? new HalfNormal(scale).LogComplementaryCdf(x)
        : part == 2 ? new HalfNormal(scale).Mean
        : new HalfNormal(scale).StandardDeviation;

    [LogDensity]
    public static double OfHalfStudentT([Data] int part, double x, double df, double scale) =>
        part == 0 ? HalfStudentT.LogCdf(x, df, scale)
        : part == 1 ? new HalfStudentT(df, scale).LogComplementaryCdf(x)
        : part == 2 ? new HalfStudentT(df, scale).Mean
        : new HalfStudentT(df, scale).StandardDeviation;

    [LogDensity]
    public static double OfGumbel([Data] int part, double x, double location, double scale) =>
        part == 0 ? Gumbel.LogCdf(x, location, scale)
        : part == 1 ? new Gumbel(location, scale).LogComplementaryCdf(x)
        : part == 2 ? new Gumbel(location, scale).Mean
        : new Gumbel(location, scale).StandardDeviation;

    [LogDensity]
    public static double OfPareto([Data] int part, double x, double scale, double shape) =>
        part == 0 ? Pareto.LogCdf(x, scale, shape)
        : part == 1 ? new Pareto(scale, shape).LogComplementaryCdf(x)
        : part == 2 ? new Pareto(scale, shape).Mean
        : new Pareto(scale, shape).StandardDeviation;

    [LogDensity]
    public static double OfSkewNormal([Data] int part, double x, double location, double scale, double slant) =>
        part == 0 ? SkewNormal.LogCdf(x, location, scale, slant)
        : part == 1 ? new SkewNormal(location, scale, slant).LogComplementaryCdf(x)
        : part == 2 ? new SkewNormal(location, scale, slant).Mean
        : new SkewNormal(location, scale, slant).StandardDeviation;

    [LogDensity]
    public static double OfVonMises([Data] int part, double x, double location, double concentration) =>
        part == 0 ? VonMises.LogCdf(x, location, concentration)
        : part == 1 ? new VonMises(location, concentration).LogComplementaryCdf(x)
        : part == 2 ? new VonMises(location, concentration).Mean
        : new VonMises(location, concentration).StandardDeviation;

    [LogDensity]
    public static double OfBernoulli([Data] int part, [Data] int k, double p) =>
        part == 0 ? Bernoulli.LogCdf(k, p)
        : part == 1 ? new Bernoulli(p).LogComplementaryCdf(k)
        : part == 2 ? new Bernoulli(p).Mean
        : new Bernoulli(p).StandardDeviation;

    [LogDensity]
    public static double OfBinomial([Data] int part, [Data] int k, [Data] int n, double p) =>
        part == 0 ? Binomial.LogCdf(k, n, p)
        : part == 1 ? new Binomial(n, p).LogComplementaryCdf(k)
        : part == 2 ? new Binomial(n, p).Mean
        : new Binomial(n, p).StandardDeviation;

    [LogDensity]
    public static double OfPoisson([Data] int part, [Data] int k, double mean) =>
        part == 0 ? Poisson.LogCdf(k, mean)
        : part == 1 ? new Poisson(mean).LogComplementaryCdf(k)
        : part == 2 ? new Poisson(mean).Mean
        : new Poisson(mean).StandardDeviation;

    [LogDensity]
    public static double OfGeometric([Data] int part, [Data] int k, double p) =>
        part == 0 ? Geometric.LogCdf(k, p)
        : part == 1 ? new Geometric(p).LogComplementaryCdf(k)
        : part == 2 ? new Geometric(p).Mean
        : new Geometric(p).StandardDeviation;

    [LogDensity]
    public static double OfNegativeBinomial([Data] int part, [Data] int k, double mean, double dispersion) =>
        part == 0 ? NegativeBinomial.LogCdf(k, mean, dispersion)
        : part == 1 ? new NegativeBinomial(mean, dispersion).LogComplementaryCdf(k)
        : part == 2 ? new NegativeBinomial(mean, dispersion).Mean
        : new NegativeBinomial(mean, dispersion).StandardDeviation;

    [LogDensity]
    public static double OfBetaBinomial([Data] int part, [Data] int k, [Data] int n, double a, double b) =>
        part == 0 ? BetaBinomial.LogCdf(k, n, a, b)
        : part == 1 ? new BetaBinomial(n, a, b).LogComplementaryCdf(k)
        : part == 2 ? new BetaBinomial(n, a, b).Mean
        : new BetaBinomial(n, a, b).StandardDeviation;

    [LogDensity]
    public static double OfZeroInflatedPoisson([Data] int part, [Data] int k, double p, double mean) =>
        part == 0 ? ZeroInflatedPoisson.LogCdf(k, p, mean)
        : part == 1 ? new ZeroInflatedPoisson(p, mean).LogComplementaryCdf(k)
        : part == 2 ? new ZeroInflatedPoisson(p, mean).Mean
        : new ZeroInflatedPoisson(p, mean).StandardDeviation;

    [LogDensity]
    public static double OfHurdlePoisson([Data] int part, [Data] int k, double p, double mean) =>
        part == 0 ? HurdlePoisson.LogCdf(k, p, mean)
        : part == 1 ? new HurdlePoisson(p, mean).LogComplementaryCdf(k)
        : part == 2 ? new HurdlePoisson(p, mean).Mean
        : new HurdlePoisson(p, mean).StandardDeviation;

    [LogDensity]
    public static double OfZeroInflatedNegativeBinomial([Data] int part, [Data] int k, double p, double mean, double dispersion) =>
        part == 0 ? ZeroInflatedNegativeBinomial.LogCdf(k, p, mean, dispersion)
        : part == 1 ? new ZeroInflatedNegativeBinomial(p, mean, dispersion).LogComplementaryCdf(k)
        : part == 2 ? new ZeroInflatedNegativeBinomial(p, mean, dispersion).Mean
        : new ZeroInflatedNegativeBinomial(p, mean, dispersion).StandardDeviation;

    [LogDensity]
    public static double OfHurdleNegativeBinomial([Data] int part, [Data] int k, double p, double mean, double dispersion) =>
        part == 0 ? HurdleNegativeBinomial.LogCdf(k, p, mean, dispersion)
        : part == 1 ? new HurdleNegativeBinomial(p, mean, dispersion).LogComplementaryCdf(k)
        : part == 2 ? new HurdleNegativeBinomial(p, mean, dispersion).Mean
        : new HurdleNegativeBinomial(p, mean, dispersion).StandardDeviation;

    [LogDensity]
    public static double Drafts([Data] double y, double a, double b) =>
        Math.Log(1 - new Gamma(a, b).Cdf(1)) + Math.Log(1 - new Weibull(a, b).Cdf(y)) + Math.Log(new Normal(a, 1).Cdf(y));

    [LogDensity]
    public static double Censored([Data] double from, [Data] double to, double a, double b) =>
        Special.LogDiffExp(Gamma.LogCdf(to, a, b), Gamma.LogCdf(from, a, b))
        + Special.LogDiffExp(Weibull.LogComplementaryCdf(from, a, b), Weibull.LogComplementaryCdf(to, a, b))
        + Special.LogDiffExp(LogNormal.LogCdf(to, a, b), LogNormal.LogCdf(from, a, b))
        + StudentT.LogCdf(to, a, 0, b)
        + Exponential.LogCdf(to, b)
        + a * b;
}

using System.Numerics;

namespace FastSampling.Distributions;

/// <summary>The chi-squared distribution: a gamma with shape df / 2 and rate 1 / 2.</summary>
public readonly struct ChiSquared : IContinuousDistribution
{
    private readonly Gamma gamma;

    /// <summary>Makes the distribution from its degrees of freedom, which need not be whole.</summary>
    /// <exception cref="ArgumentOutOfRangeException"><paramref name="df"/> is not positive and finite.</exception>
    public ChiSquared(double df) => gamma = new Gamma(Math.Max(0.5 * Require.Shape(df), 1e-300), 0.5);

    /// <summary>The degrees of freedom.</summary>
    public double DegreesOfFreedom => 2 * gamma.Shape;

    /// <summary>The mean.</summary>
    public double Mean => gamma.Mean;

    /// <summary>The variance.</summary>
    public double Variance => gamma.Variance;

    /// <summary>The square root of the variance.</summary>
    public double StandardDeviation => gamma.StandardDeviation;

    /// <summary>The log density, constants included, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogPdf(double x, double df) => Gamma.LogPdf(x, 0.5 * df, 0.5);

    /// <summary>The sum of the log densities of independent values. It has a gradient inside a model.</summary>
    public static double LogPdf<T>(ReadOnlySpan<T> values, double df)
        where T : INumber<T> => LogTerms.Sum(values, new Term(df));

    /// <summary>The log probability of a value at most x, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogCdf(double x, double df) => Gamma.LogCdf(x, 0.5 * df, 0.5);

    /// <summary>The log probability of a value above x, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogComplementaryCdf(double x, double df) => Gamma.LogComplementaryCdf(x, 0.5 * df, 0.5);

    /// <summary>The probability of a value at most x, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double Cdf(double x, double df) => Math.Exp(LogCdf(x, df));

    /// <inheritdoc/>
    public double LogPdf(double x) => gamma.LogPdf(x);

    /// <summary>The probability of a value at most <paramref name="x"/>.</summary>
    public double Cdf(double x) => Cdf(x, DegreesOfFreedom);

    /// <summary>The log probability of a value at most <paramref name="x"/>.</summary>
    public double LogCdf(double x) => LogCdf(x, DegreesOfFreedom);

    /// <summary>The log probability of a value above <paramref name="x"/>.</summary>
    public double LogComplementaryCdf(double x) => LogComplementaryCdf(x, DegreesOfFreedom);

    /// <summary>The value whose CDF is <paramref name="p"/>.</summary>
    /// <exception cref="ArgumentOutOfRangeException"><paramref name="p"/> is not in [0, 1].</exception>
    public double Quantile(double p) => gamma.Quantile(p);

    /// <inheritdoc/>
    public double Sample(XoshiroRandom random) => gamma.Sample(random);

    /// <inheritdoc/>
    public void Fill(XoshiroRandom random, Span<double> destination) => gamma.Fill(random, destination);

    /// <inheritdoc/>
    public void FillLogPdf(ReadOnlySpan<double> points, Span<double> destination) => gamma.FillLogPdf(points, destination);

    private readonly struct Term(double df) : ILogTerm<double>
    {
        public double At(double x) => LogPdf(x, df);
    }
}

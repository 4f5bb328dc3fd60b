using System.Numerics;
using FastSampling.Numerics;

namespace FastSampling.Distributions;

/// <summary>A count that is 0 with probability p, and otherwise negative binomial, which may be 0 too.</summary>
public readonly struct ZeroInflatedNegativeBinomial : IDiscreteDistribution, ICountCdf
{
    private readonly NegativeBinomial plain;

    /// <summary>Makes the distribution from the probability p and the parameters of the negative binomial.</summary>
    /// <exception cref="ArgumentOutOfRangeException">p is not in [0, 1], or the negative binomial refuses a parameter.</exception>
    public ZeroInflatedNegativeBinomial(double p, double mean, double dispersion) =>
        (ZeroProbability, plain) = (Require.Probability(p), new NegativeBinomial(mean, dispersion));

    /// <summary>The probability of an extra 0.</summary>
    public double ZeroProbability { get; }

    /// <summary>The mean.</summary>
    public double Mean => Moments.Mean;

    /// <summary>The variance.</summary>
    public double Variance => Moments.Variance;

    /// <summary>The square root of the variance.</summary>
    public double StandardDeviation => Math.Sqrt(Variance);

    private (double Mean, double Variance) Moments => ExtraZeros.InflatedMoments(ZeroProbability, plain.Mean, plain.Variance);

    /// <summary>The log probability, constants included, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogPmf(int k, double p, double mean, double dispersion) =>
        ExtraZeros.InflatedLogPmf(k, p, NegativeBinomial.LogPmf(k, mean, dispersion));

    /// <summary>The sum of the log probabilities of independent values. It has a gradient inside a model.</summary>
    public static double LogPmf<T>(ReadOnlySpan<T> values, double p, double mean, double dispersion)
        where T : IBinaryInteger<T> => LogTerms.SumOverCounts(values, new Term(p, mean, dispersion));

    /// <summary>The log probability of a value at most k, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogCdf(int k, double p, double mean, double dispersion) => TailsAt(k, p, mean, dispersion).LogLower;

    /// <summary>The log probability of a value above k, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogComplementaryCdf(int k, double p, double mean, double dispersion) => TailsAt(k, p, mean, dispersion).LogUpper;

    /// <summary>The probability of a value at most k, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double Cdf(int k, double p, double mean, double dispersion) => Math.Exp(LogCdf(k, p, mean, dispersion));

    /// <inheritdoc/>
    public double LogPmf(int k) => ExtraZeros.InflatedLogPmf(k, ZeroProbability, plain.LogPmf(k));

    /// <summary>The probability of a value at most <paramref name="k"/>.</summary>
    public double Cdf(int k) => Cdf(k, ZeroProbability, plain.Mean, plain.Dispersion);

    /// <summary>The log probability of a value at most <paramref name="k"/>.</summary>
    public double LogCdf(int k) => LogCdf(k, ZeroProbability, plain.Mean, plain.Dispersion);

    /// <summary>The log probability of a value above <paramref name="k"/>.</summary>
    public double LogComplementaryCdf(int k) => LogComplementaryCdf(k, ZeroProbability, plain.Mean, plain.Dispersion);

    /// <summary>The smallest value whose CDF reaches <paramref name="p"/>.</summary>
    /// <exception cref="ArgumentOutOfRangeException"><paramref name="p"/> is not in [0, 1].</exception>
    public int Quantile(double p) => Quantiles.OfCount(this, p, 0, int.MaxValue);

    /// <inheritdoc/>
    public int Sample(XoshiroRandom random)
    {
        int count = plain.Sample(random);
        return random.NextOpenUniform() < ZeroProbability ? 0 : count;
    }

    /// <inheritdoc/>
    public void Fill(XoshiroRandom random, Span<int> destination)
    {
        plain.Fill(random, destination);
        ExtraZeroVariates.Inflate(random, ZeroProbability, destination);
    }

    private static Tails TailsAt(int k, double p, double mean, double dispersion) =>
        ExtraZeros.InflatedTails(k, p, NegativeBinomial.TailsAt(k, mean, dispersion));

    private readonly struct Term(double p, double mean, double dispersion) : ILogTerm<int>
    {
        public double At(int k) => LogPmf(k, p, mean, dispersion);
    }
}

using System.Numerics;
using FastSampling.Numerics;

namespace FastSampling.Distributions;

/// <summary>A count that is 0 with probability p, and otherwise Poisson given that it is positive.</summary>
public readonly struct HurdlePoisson : IDiscreteDistribution, ICountCdf
{
    private readonly Poisson plain;

    /// <summary>Makes the distribution from the probability p and the parameters of the Poisson.</summary>
    /// <exception cref="ArgumentOutOfRangeException">p is not in [0, 1], the mean is 0, or the Poisson refuses a parameter.</exception>
    public HurdlePoisson(double p, double mean) => (ZeroProbability, plain) = (Require.Probability(p), new Poisson(Require.Positive(mean)));

    /// <summary>The probability of 0.</summary>
    public double ZeroProbability { get; }

    /// <summary>The mean.</summary>
    public double Mean => Moments.Mean;

    /// <summary>The variance.</summary>
    public double Variance => Moments.Variance;

    /// <summary>The square root of the variance.</summary>
    public double StandardDeviation => Math.Sqrt(Variance);

    private (double Mean, double Variance) Moments => ExtraZeros.HurdleMoments(ZeroProbability, plain.Mean, plain.Variance, -plain.Mean);

    /// <summary>The log probability, constants included, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogPmf(int k, double p, double mean) => ExtraZeros.HurdleLogPmf(k, p, Poisson.LogPmf(k, mean), -mean);

    /// <summary>The sum of the log probabilities of independent values. It has a gradient inside a model.</summary>
    public static double LogPmf<T>(ReadOnlySpan<T> values, double p, double mean)
        where T : IBinaryInteger<T> => LogTerms.SumOverCounts(values, new Term(p, mean));

    /// <summary>The log probability of a value at most k, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogCdf(int k, double p, double mean) => TailsAt(k, p, mean).LogLower;

    /// <summary>The log probability of a value above k, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogComplementaryCdf(int k, double p, double mean) => TailsAt(k, p, mean).LogUpper;

    /// <summary>The probability of a value at most k, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double Cdf(int k, double p, double mean) => Math.Exp(LogCdf(k, p, mean));

    /// <inheritdoc/>
    public double LogPmf(int k) => ExtraZeros.HurdleLogPmf(k, ZeroProbability, plain.LogPmf(k), -plain.Mean);

    /// <summary>The probability of a value at most <paramref name="k"/>.</summary>
    public double Cdf(int k) => Cdf(k, ZeroProbability, plain.Mean);

    /// <summary>The log probability of a value at most <paramref name="k"/>.</summary>
    public double LogCdf(int k) => LogCdf(k, ZeroProbability, plain.Mean);

    /// <summary>The log probability of a value above <paramref name="k"/>.</summary>
    public double LogComplementaryCdf(int k) => LogComplementaryCdf(k, ZeroProbability, plain.Mean);

    /// <summary>The smallest value whose CDF reaches <paramref name="p"/>.</summary>
    /// <exception cref="ArgumentOutOfRangeException"><paramref name="p"/> is not in [0, 1].</exception>
    public int Quantile(double p) => Quantiles.OfCount(this, p, 0, int.MaxValue);

    /// <inheritdoc/>
    public int Sample(XoshiroRandom random) =>
        Require.Ready(random, plain.Mean > 0).NextOpenUniform() < ZeroProbability
            ? 0
            : ExtraZeroVariates.NextPositive(random, plain, new HurdlePoisson(0, plain.Mean));

    /// <inheritdoc/>
    public void Fill(XoshiroRandom random, Span<int> destination) =>
        OneByOne.Fill(this, Require.Ready(random, plain.Mean > 0), destination);

    private static Tails TailsAt(int k, double p, double mean) => ExtraZeros.HurdleTails(k, p, Poisson.TailsAt(k, mean), -mean);

    private readonly struct Term(double p, double mean) : ILogTerm<int>
    {
        public double At(int k) => LogPmf(k, p, mean);
    }
}

using System.Numerics;
using FastSampling.Numerics;

namespace FastSampling.Distributions;

/// <summary>The Poisson distribution, by its mean.</summary>
public readonly struct Poisson : IDiscreteDistribution, ICountCdf
{
    /// <summary>Up to this mean every draw fits an <see cref="int"/>.</summary>
    internal const double LargestMean = 2e9;

    /// <summary>Makes the distribution from its mean.</summary>
    /// <exception cref="ArgumentOutOfRangeException">
    /// The mean is negative, or above 2e9, where draws would not fit an <see cref="int"/>.
    /// </exception>
    public Poisson(double mean) =>
        Mean = mean is >= 0 and <= LargestMean
            ? mean
            : Require.OutOfRange(nameof(mean), mean, "be from 0 to 2e9, so that draws fit an int");

    /// <summary>The mean.</summary>
    public double Mean { get; }

    /// <summary>The variance.</summary>
    public double Variance => Mean;

    /// <summary>The square root of the variance.</summary>
    public double StandardDeviation => Math.Sqrt(Variance);

    private CountRecurrence Recurrence => new(1, 0, Mean);

    /// <summary>The log probability, constants included, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogPmf(int k, double mean) => LogTerms.TimesLog(k < 0 ? 0 : k, mean) - mean - LogFactorial(k);

    /// <summary>
    /// The log probability when the logarithm of the mean is given, as in a regression. It has a gradient inside a model.
    /// </summary>
    public static double LogMeanLogPmf(int k, double logMean) => (k > 0 ? k * logMean : 0) - Math.Exp(logMean) - LogFactorial(k);

    /// <summary>The sum of the log probabilities of independent values. It has a gradient inside a model.</summary>
    public static double LogPmf<T>(ReadOnlySpan<T> values, double mean)
        where T : IBinaryInteger<T> => LogTerms.SumOverCounts(values, new Term(mean));

    /// <summary>The log probability of a value at most k, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogCdf(int k, double mean) => TailsAt(k, mean).LogLower;

    /// <summary>The log probability of a value above k, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogComplementaryCdf(int k, double mean) => TailsAt(k, mean).LogUpper;

    /// <summary>The probability of a value at most k, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double Cdf(int k, double mean) => Math.Exp(LogCdf(k, mean));

    /// <inheritdoc/>
    public double LogPmf(int k) => k >= SaddlePoint.SmallestShape ? SaddlePoint.LogGammaKernel(k, Mean) - Math.Log(k) : LogPmf(k, Mean);

    /// <summary>The probability of a value at most <paramref name="k"/>.</summary>
    public double Cdf(int k) => Cdf(k, Mean);

    /// <summary>The log probability of a value at most <paramref name="k"/>.</summary>
    public double LogCdf(int k) => LogCdf(k, Mean);

    /// <summary>The log probability of a value above <paramref name="k"/>.</summary>
    public double LogComplementaryCdf(int k) => LogComplementaryCdf(k, Mean);

    /// <summary>The smallest value whose CDF reaches <paramref name="p"/>. For 1 it is <see cref="int.MaxValue"/>.</summary>
    /// <exception cref="ArgumentOutOfRangeException"><paramref name="p"/> is not in [0, 1].</exception>
    public int Quantile(double p) => Quantiles.OfCount(this, p, 0, int.MaxValue);

    /// <inheritdoc/>
    public int Sample(XoshiroRandom random)
    {
        ArgumentNullException.ThrowIfNull(random);
        return Mean < TransformedRejection.SmallestMean
            ? Recurrence.Search(random, Math.Exp(-Mean))
            : TransformedRejection.ForPoisson(Mean).Next(random, this);
    }

    /// <inheritdoc/>
    public void Fill(XoshiroRandom random, Span<int> destination)
    {
        ArgumentNullException.ThrowIfNull(random);
        if (Recurrence.TryFill(random, (int)Mean, StandardDeviation, destination))
            return;

        TransformedRejection rejection = TransformedRejection.ForPoisson(Mean);
        if (StandardDeviation >= WideCounts.SmallestSd)
            destination = WideCounts.Fill(random, rejection, Mean, trials: null, destination);
        foreach (ref int value in destination)
            value = Mean < TransformedRejection.SmallestMean ? Sample(random) : rejection.Next(random, this);
    }

    /// <summary>Infinite for a negative count, which is a pole of the gamma function.</summary>
    internal static double LogFactorial(int k) => Special.LogGamma(k + 1.0);

    internal static Tails TailsAt(int k, double mean) =>
        !(mean >= 0) ? Tails.Undefined
        : k < 0 ? Tails.AtStart
        : IncompleteGamma.At(k + 1.0, mean).Swapped;

    private readonly struct Term(double mean) : ILogTerm<int>
    {
        public double At(int k) => LogPmf(k, mean);
    }
}

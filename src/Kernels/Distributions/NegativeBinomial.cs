using System.Numerics;
using FastSampling.Numerics;
using FastSampling.Randomness;

namespace FastSampling.Distributions;

/// <summary>An overdispersed count: a Poisson whose mean is gamma distributed. The variance is mean + mean^2 / dispersion.</summary>
public readonly struct NegativeBinomial : IDiscreteDistribution, ICountCdf
{
    /// <summary>Makes the distribution from its mean and dispersion. A large dispersion gives a Poisson.</summary>
    /// <exception cref="ArgumentOutOfRangeException">
    /// The mean is negative, the dispersion is not positive and finite, or mean (1 + 9 / sqrt(dispersion) + 40 / dispersion) is above 2e9,
    /// where draws might not fit an <see cref="int"/>.
    /// </exception>
    public NegativeBinomial(double mean, double dispersion)
    {
        // A gamma variate passes this bound with probability below exp(-40).
        Dispersion = Require.Shape(dispersion);
        Mean =
            mean >= 0 && mean * (1 + 9 / Math.Sqrt(dispersion) + 40 / dispersion) <= Poisson.LargestMean
                ? mean
                : Require.OutOfRange(
                    nameof(mean),
                    mean,
                    "be from 0 to 2e9 / (1 + 9 / sqrt(dispersion) + 40 / dispersion), so that draws fit an int"
                );
    }

    /// <summary>The mean.</summary>
    public double Mean { get; }

    /// <summary>The shape of the gamma, or the number of successes waited for.</summary>
    public double Dispersion { get; }

    /// <summary>The variance.</summary>
    public double Variance => Mean + Mean * (Mean / Dispersion);

    /// <summary>The square root of the variance.</summary>
    public double StandardDeviation => Math.Sqrt(Variance);

    private double Success => Dispersion / (Dispersion + Mean);

    private double Failure => Mean / (Dispersion + Mean);

    /// <summary>The log probability, constants included, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogPmf(int k, double mean, double dispersion)
    {
        // Grouped so that each term tends to the Poisson's as the dispersion grows.
        double count = k < 0 ? 0 : k;
        return LogTerms.LogGammaRatio(dispersion, count)
            + LogTerms.TimesLog(count, mean)
            - (dispersion + count) * Special.Log1p(mean / dispersion)
            - Poisson.LogFactorial(k);
    }

    /// <summary>
    /// The log probability when the logarithm of the mean is given, as in a regression. It has a gradient inside a model.
    /// </summary>
    public static double LogMeanLogPmf(int k, double logMean, double dispersion)
    {
        double count = k < 0 ? 0 : k;
        return LogTerms.LogGammaRatio(dispersion, count)
            + (k > 0 ? k * logMean : 0)
            - (dispersion + count) * Special.Softplus(logMean - Math.Log(dispersion))
            - Poisson.LogFactorial(k);
    }

    /// <summary>The sum of the log probabilities of independent values. It has a gradient inside a model.</summary>
    public static double LogPmf<T>(ReadOnlySpan<T> values, double mean, double dispersion)
        where T : IBinaryInteger<T> => LogTerms.SumOverCounts(values, new Term(mean, dispersion));

    /// <summary>The log probability of a value at most k, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogCdf(int k, double mean, double dispersion) => TailsAt(k, mean, dispersion).LogLower;

    /// <summary>The log probability of a value above k, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogComplementaryCdf(int k, double mean, double dispersion) => TailsAt(k, mean, dispersion).LogUpper;

    /// <summary>The probability of a value at most k, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double Cdf(int k, double mean, double dispersion) => Math.Exp(LogCdf(k, mean, dispersion));

    /// <inheritdoc/>
    public double LogPmf(int k) =>
        k > 0 ? SaddlePoint.LogBetaKernel(Dispersion, k, Success, Failure) - Math.Log(k)
        : k == 0 ? LogZero(Mean, Dispersion)
        : double.NegativeInfinity;

    /// <summary>The probability of a value at most <paramref name="k"/>.</summary>
    public double Cdf(int k) => Cdf(k, Mean, Dispersion);

    /// <summary>The log probability of a value at most <paramref name="k"/>.</summary>
    public double LogCdf(int k) => LogCdf(k, Mean, Dispersion);

    /// <summary>The log probability of a value above <paramref name="k"/>.</summary>
    public double LogComplementaryCdf(int k) => LogComplementaryCdf(k, Mean, Dispersion);

    /// <summary>The smallest value whose CDF reaches <paramref name="p"/>. For 1 it is <see cref="int.MaxValue"/>.</summary>
    /// <exception cref="ArgumentOutOfRangeException"><paramref name="p"/> is not in [0, 1].</exception>
    public int Quantile(double p) => Quantiles.OfCount(this, p, 0, int.MaxValue);

    /// <inheritdoc/>
    public int Sample(XoshiroRandom random) =>
        Count(random, GammaVariates.Next(Require.Ready(random, Dispersion > 0), Dispersion, Dispersion));

    /// <inheritdoc/>
    public void Fill(XoshiroRandom random, Span<int> destination)
    {
        Require.Ready(random, Dispersion > 0);
        int mode = (int)Math.Max(0, Mean - Mean / Dispersion);
        if (new CountRecurrence(Dispersion, 1, Failure).TryFill(random, mode, StandardDeviation, destination))
            return;

        Span<double> factors = stackalloc double[Math.Min(destination.Length, Blocks.Size)];
        while (!destination.IsEmpty)
        {
            Span<int> block = Blocks.Take(ref destination);
            GammaVariates.Fill(random, Dispersion, Dispersion, factors[..block.Length]);
            for (int i = 0; i < block.Length; i++)
                block[i] = Count(random, factors[i]);
        }
    }

    /// <summary>The log probability of 0.</summary>
    internal static double LogZero(double mean, double dispersion) =>
        -dispersion * Special.Log1p(mean / dispersion) + LogTerms.NaNUnless(dispersion > 0);

    private int Count(XoshiroRandom random, double factor) => new Poisson(Math.Min(Mean * factor, Poisson.LargestMean)).Sample(random);

    internal static Tails TailsAt(int k, double mean, double dispersion) =>
        !(mean >= 0 && dispersion > 0) ? Tails.Undefined
        : k < 0 ? Tails.AtStart
        : IncompleteBeta.At(dispersion, k + 1.0, dispersion / (dispersion + mean), mean / (dispersion + mean));

    private readonly struct Term(double mean, double dispersion) : ILogTerm<int>
    {
        public double At(int k) => LogPmf(k, mean, dispersion);
    }
}

using System.Numerics;
using FastSampling.Numerics;

namespace FastSampling.Distributions;

/// <summary>The number of successes in n independent trials, each with probability p.</summary>
public readonly struct Binomial : IDiscreteDistribution, ICountCdf
{
    /// <summary>Makes the distribution from the number of trials and the probability of success.</summary>
    /// <exception cref="ArgumentOutOfRangeException">
    /// <paramref name="n"/> is negative, or <paramref name="p"/> is not in [0, 1].
    /// </exception>
    public Binomial(int n, double p)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(n);
        (Trials, Probability) = (n, Require.Probability(p));
    }

    /// <summary>The number of trials.</summary>
    public int Trials { get; }

    /// <summary>The probability of success.</summary>
    public double Probability { get; }

    /// <summary>The mean.</summary>
    public double Mean => Trials * Probability;

    /// <summary>The variance.</summary>
    public double Variance => Mean * (1 - Probability);

    /// <summary>The square root of the variance.</summary>
    public double StandardDeviation => Math.Sqrt(Variance);

    private CountRecurrence Recurrence => new(Trials, -1, Probability / (1 - Probability));

    private Binomial Failures => new(Trials, 1 - Probability);

    /// <summary>The log probability, constants included, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogPmf(int k, int n, double p)
    {
        double successes = k < 0 ? 0 : k;
        double failures = k > n ? 0 : (double)n - k;
        return LogCoefficient(k, n) + LogTerms.TimesLog(successes, p) + LogTerms.TimesLogComplement(failures, p);
    }

    /// <summary>
    /// The log probability when the log odds of success are given, accurate however large they are. It has a gradient inside a model.
    /// </summary>
    public static double LogitLogPmf(int k, int n, double logit)
    {
        // One softplus serves both outcomes. The rarer one pays the log odds on top.
        double below = logit > 0 ? -logit : logit;
        double rare = logit > 0 ? (double)n - k : k;
        return LogCoefficient(k, n) + (rare > 0 ? rare * below : 0) - n * Special.Softplus(below);
    }

    /// <summary>The sum of the log probabilities of independent values. It has a gradient inside a model.</summary>
    public static double LogPmf<T>(ReadOnlySpan<T> values, int n, double p)
        where T : IBinaryInteger<T> => LogTerms.SumOverCounts(values, new Term(n, p));

    /// <summary>The log probability of a value at most k, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogCdf(int k, int n, double p) => TailsAt(k, n, p).LogLower;

    /// <summary>The log probability of a value above k, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogComplementaryCdf(int k, int n, double p) => TailsAt(k, n, p).LogUpper;

    /// <summary>The probability of a value at most k, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double Cdf(int k, int n, double p) => Math.Exp(LogCdf(k, n, p));

    /// <inheritdoc/>
    public double LogPmf(int k) =>
        k > 0 && k < Trials
            ? SaddlePoint.LogBetaKernel(k, Trials - k, Probability, 1 - Probability) + Math.Log(1.0 / k + 1.0 / (Trials - k))
            : LogPmf(k, Trials, Probability);

    /// <summary>The probability of a value at most <paramref name="k"/>.</summary>
    public double Cdf(int k) => Cdf(k, Trials, Probability);

    /// <summary>The log probability of a value at most <paramref name="k"/>.</summary>
    public double LogCdf(int k) => LogCdf(k, Trials, Probability);

    /// <summary>The log probability of a value above <paramref name="k"/>.</summary>
    public double LogComplementaryCdf(int k) => LogComplementaryCdf(k, Trials, Probability);

    /// <summary>The smallest value whose CDF reaches <paramref name="p"/>.</summary>
    /// <exception cref="ArgumentOutOfRangeException"><paramref name="p"/> is not in [0, 1].</exception>
    public int Quantile(double p) => Quantiles.OfCount(this, p, 0, Trials);

    /// <inheritdoc/>
    public int Sample(XoshiroRandom random)
    {
        ArgumentNullException.ThrowIfNull(random);
        if (Probability > 0.5)
            return Trials - Failures.Sample(random);
        return Mean < TransformedRejection.SmallestMean
            ? Recurrence.Search(random, Math.Exp(Trials * Special.Log1p(-Probability)))
            : TransformedRejection.ForBinomial(this).Next(random, this);
    }

    /// <inheritdoc/>
    public void Fill(XoshiroRandom random, Span<int> destination)
    {
        ArgumentNullException.ThrowIfNull(random);
        if (Probability > 0.5)
        {
            Failures.Fill(random, destination);
            foreach (ref int value in destination)
                value = Trials - value;
            return;
        }

        if (Recurrence.TryFill(random, (int)Mean, StandardDeviation, destination))
            return;

        bool searches = Mean < TransformedRejection.SmallestMean;
        TransformedRejection rejection = searches ? default : TransformedRejection.ForBinomial(this);
        if (StandardDeviation >= WideCounts.SmallestSd)
            destination = WideCounts.Fill(random, rejection, Mean, Trials, destination);
        foreach (ref int value in destination)
            value = searches ? Sample(random) : rejection.Next(random, this);
    }

    internal static double LogCoefficient(int k, int n) =>
        n < 0 ? double.NaN
        : k < 0 || k > n ? double.NegativeInfinity
        : LogTerms.LogOrderings(k, n - k);

    private static Tails TailsAt(int k, int n, double p) =>
        !(n >= 0 && p >= 0 && p <= 1) ? Tails.Undefined
        : k < 0 ? Tails.AtStart
        : k >= n ? Tails.AtEnd
        : IncompleteBeta.At(k + 1.0, n - k, p, 1 - p).Swapped;

    private readonly struct Term(int n, double p) : ILogTerm<int>
    {
        public double At(int k) => LogPmf(k, n, p);
    }
}

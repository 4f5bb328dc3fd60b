using System.Numerics;
using FastSampling.Numerics;
using FastSampling.Randomness;

namespace FastSampling.Distributions;

/// <summary>The number of successes in n trials whose common probability is Beta(a, b).</summary>
public readonly struct BetaBinomial : IDiscreteDistribution
{
    private const int MostTermsSummed = 10_000_000;

    private readonly Beta probability;

    /// <summary>Makes the distribution from the number of trials and the shapes of the beta.</summary>
    /// <exception cref="ArgumentOutOfRangeException"><paramref name="n"/> is negative, or a shape is not positive and finite.</exception>
    public BetaBinomial(int n, double a, double b)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(n);
        (Trials, probability) = (n, new Beta(a, b));
    }

    /// <summary>The number of trials.</summary>
    public int Trials { get; }

    /// <summary>The shape that pulls towards success.</summary>
    public double A => probability.A;

    /// <summary>The shape that pulls towards failure.</summary>
    public double B => probability.B;

    /// <summary>The mean.</summary>
    public double Mean => Trials * probability.Mean;

    /// <summary>The variance.</summary>
    public double Variance => Trials * (probability.Variance * (A + B + Trials));

    /// <summary>The square root of the variance.</summary>
    public double StandardDeviation => Math.Sqrt(Variance);

    /// <summary>The log probability, constants included, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogPmf(int k, int n, double a, double b)
    {
        double successes = k < 0 ? 0 : k;
        double failures = k > n ? 0 : (double)n - k;
        return Binomial.LogCoefficient(k, n)
            + LogTerms.LogRising(a, successes)
            + LogTerms.LogRising(b, failures)
            - LogTerms.LogRising(a + b, n);
    }

    /// <summary>The sum of the log probabilities of independent values. It has a gradient inside a model.</summary>
    public static double LogPmf<T>(ReadOnlySpan<T> values, int n, double a, double b)
        where T : IBinaryInteger<T> => LogTerms.SumOverCounts(values, new Term(n, a, b));

    /// <summary>The log probability of a value at most k, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogCdf(int k, int n, double a, double b) => TailsAt(k, n, a, b).LogLower;

    /// <summary>The log probability of a value above k, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogComplementaryCdf(int k, int n, double a, double b) => TailsAt(k, n, a, b).LogUpper;

    /// <summary>The probability of a value at most k, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double Cdf(int k, int n, double a, double b) => Math.Exp(LogCdf(k, n, a, b));

    /// <inheritdoc/>
    public double LogPmf(int k) => LogPmf(k, Trials, A, B);

    /// <summary>The probability of a value at most <paramref name="k"/>. It has no closed form, so this sums k terms.</summary>
    /// <exception cref="InvalidOperationException">There are more than ten million trials.</exception>
    public double Cdf(int k) => k >= Trials ? 1 : Math.Min(1, SumUpTo(k, double.PositiveInfinity).Sum);

    /// <summary>The log probability of a value at most <paramref name="k"/>.</summary>
    public double LogCdf(int k) => LogCdf(k, Trials, A, B);

    /// <summary>The log probability of a value above <paramref name="k"/>.</summary>
    public double LogComplementaryCdf(int k) => LogComplementaryCdf(k, Trials, A, B);

    /// <summary>The smallest value whose CDF reaches <paramref name="p"/>.</summary>
    /// <exception cref="ArgumentOutOfRangeException"><paramref name="p"/> is not in [0, 1].</exception>
    /// <exception cref="InvalidOperationException">There are more than ten million trials.</exception>
    public int Quantile(double p) => Require.Probability(p) == 1 ? Trials : SumUpTo(Trials, p).Last;

    /// <inheritdoc/>
    public int Sample(XoshiroRandom random) => new Binomial(Trials, probability.Sample(random)).Sample(random);

    /// <inheritdoc/>
    public void Fill(XoshiroRandom random, Span<int> destination)
    {
        ArgumentNullException.ThrowIfNull(random);
        Span<double> chances = stackalloc double[Math.Min(destination.Length, Blocks.Size)];
        while (!destination.IsEmpty)
        {
            Span<int> block = Blocks.Take(ref destination);
            probability.Fill(random, chances[..block.Length]);
            for (int i = 0; i < block.Length; i++)
                block[i] = new Binomial(Trials, chances[i]).Sample(random);
        }
    }

    private (double Sum, int Last) SumUpTo(int last, double enough)
    {
        RequireSummable(Trials);
        double sum = 0,
            logMass = LogPmf(0);
        for (int k = 0; k <= last; k++)
        {
            if ((sum += Math.Exp(logMass)) >= enough)
                return (sum, k);
            logMass += LogRatioToNext(k, Trials, A, B);
        }

        return (sum, last);
    }

    private static void RequireSummable(int n)
    {
        if (n > MostTermsSummed)
            throw new InvalidOperationException(
                "The beta-binomial CDF is a sum, offered for up to ten million trials. Estimate it from draws instead."
            );
    }

    private static double LogRatioToNext(int k, int n, double a, double b) =>
        Math.Log((n - k) / (k + 1.0) * (k + a)) - Math.Log(n - k - 1 + b);

    private static Tails TailsAt(int k, int n, double a, double b)
    {
        RequireSummable(n);
        if (!(n >= 0 && a > 0 && b > 0))
            return Tails.Undefined;
        if (k < 0 || k >= n)
            return Tails.AtStart.SwappedIf(k >= n);

        // Each mass is relative to that of 0, which cancels.
        (double logMass, double below, double above) = (0.0, 0.0, double.NegativeInfinity);
        for (int j = 0; j < n; j++)
        {
            logMass += LogRatioToNext(j, n, a, b);
            if (j < k)
                below = Special.LogSumExp(below, logMass);
            else
                above = Special.LogSumExp(above, logMass);
        }

        return Tails.FromMasses(below, above);
    }

    private readonly struct Term(int n, double a, double b) : ILogTerm<int>
    {
        public double At(int k) => LogPmf(k, n, a, b);
    }
}

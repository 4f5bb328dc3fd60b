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

    /// <inheritdoc/>
    public double LogPmf(int k) => LogPmf(k, Trials, A, B);

    /// <summary>The probability of a value at most <paramref name="k"/>. It has no closed form, so this sums k terms.</summary>
    /// <exception cref="InvalidOperationException">There are more than ten million trials.</exception>
    public double Cdf(int k) => k >= Trials ? 1 : Math.Min(1, SumUpTo(k, double.PositiveInfinity).Sum);

    /// <summary>The smallest value whose <see cref="Cdf"/> reaches <paramref name="p"/>.</summary>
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
        if (Trials > MostTermsSummed)
            throw new InvalidOperationException(
                "The beta-binomial CDF is a sum, offered for up to ten million trials. Estimate it from draws instead."
            );

        double sum = 0,
            logMass = LogPmf(0);
        for (int k = 0; k <= last; k++)
        {
            if ((sum += Math.Exp(logMass)) >= enough)
                return (sum, k);
            logMass += Math.Log((Trials - k) / (k + 1.0) * (k + A)) - Math.Log(Trials - k - 1 + B);
        }

        return (sum, last);
    }
}

using System.Numerics;
using System.Runtime.CompilerServices;
using FastSampling.Randomness;

namespace FastSampling.Distributions;

/// <summary>One trial: 1 with probability p, and otherwise 0.</summary>
public readonly struct Bernoulli : IDiscreteDistribution
{
    /// <summary>Makes the distribution from the probability of a 1.</summary>
    /// <exception cref="ArgumentOutOfRangeException"><paramref name="p"/> is not in [0, 1].</exception>
    public Bernoulli(double p) => Probability = Require.Probability(p);

    /// <summary>The probability of a 1.</summary>
    public double Probability { get; }

    /// <summary>The mean.</summary>
    public double Mean => Probability;

    /// <summary>The variance.</summary>
    public double Variance => Probability * (1 - Probability);

    /// <summary>The square root of the variance.</summary>
    public double StandardDeviation => Math.Sqrt(Variance);

    /// <summary>The log probability, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogPmf(int k, double p) => LogPmf(k == 1, p) + (k == 0 || k == 1 ? 0 : double.NegativeInfinity);

    /// <inheritdoc cref="LogPmf(int, double)"/>
    public static double LogPmf(bool k, double p) => (k ? Math.Log(p) : Special.Log1p(-p)) + (p >= 0 && p <= 1 ? 0 : double.NaN);

    /// <summary>
    /// The log probability when the log odds of a 1 are given, accurate however large they are. It has a gradient inside a model.
    /// </summary>
    public static double LogitLogPmf(int k, double logit) =>
        -Special.Softplus((1 - 2 * k) * logit) + (k == 0 || k == 1 ? 0 : double.NegativeInfinity);

    /// <inheritdoc cref="LogitLogPmf(int, double)"/>
    public static double LogitLogPmf(bool k, double logit) => -Special.Softplus((k ? -1 : 1) * logit);

    /// <summary>The sum of the log probabilities of independent values. It has a gradient inside a model.</summary>
    public static double LogPmf<T>(ReadOnlySpan<T> values, double p)
        where T : IBinaryInteger<T> => LogTerms.SumOverCounts(values, new Term(p));

    /// <inheritdoc cref="LogPmf{T}(ReadOnlySpan{T}, double)"/>
    public static double LogPmf(ReadOnlySpan<bool> values, double p)
    {
        double sum = 0;
        for (int i = 0; i < values.Length; i++)
            sum += LogPmf(values[i], p);
        return sum;
    }

    /// <summary>The log probability of a value at most k, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogCdf(int k, double p) =>
        (
            k < 0 ? double.NegativeInfinity
            : k == 0 ? Special.Log1p(-p)
            : 0
        ) + LogTerms.NaNUnless(p >= 0 && p <= 1);

    /// <summary>The log probability of a value above k, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogComplementaryCdf(int k, double p) =>
        (
            k < 0 ? 0
            : k == 0 ? Math.Log(p)
            : double.NegativeInfinity
        ) + LogTerms.NaNUnless(p >= 0 && p <= 1);

    /// <summary>The probability of a value at most k, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double Cdf(int k, double p) =>
        (
            k < 0 ? 0
            : k == 0 ? 1 - p
            : 1
        ) + LogTerms.NaNUnless(p >= 0 && p <= 1);

    /// <inheritdoc/>
    public double LogPmf(int k) => LogPmf(k, Probability);

    /// <summary>The probability of a value at most <paramref name="k"/>.</summary>
    public double Cdf(int k) => Cdf(k, Probability);

    /// <summary>The log probability of a value at most <paramref name="k"/>.</summary>
    public double LogCdf(int k) => LogCdf(k, Probability);

    /// <summary>The log probability of a value above <paramref name="k"/>.</summary>
    public double LogComplementaryCdf(int k) => LogComplementaryCdf(k, Probability);

    /// <summary>The smallest value whose CDF reaches <paramref name="p"/>.</summary>
    /// <exception cref="ArgumentOutOfRangeException"><paramref name="p"/> is not in [0, 1].</exception>
    public int Quantile(double p) => Require.Probability(p) > 1 - Probability || (p == 1 && Probability > 0) ? 1 : 0;

    /// <inheritdoc/>
    public int Sample(XoshiroRandom random)
    {
        ArgumentNullException.ThrowIfNull(random);
        return random.NextOpenUniform() < Probability ? 1 : 0;
    }

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(XoshiroRandom random, Span<int> destination)
    {
        ArgumentNullException.ThrowIfNull(random);
        Span<double> uniforms = stackalloc double[Math.Min(destination.Length, Blocks.Size)];
        double p = Probability;
        while (!destination.IsEmpty)
        {
            Span<int> block = Blocks.Take(ref destination);
            random.FillUniform(uniforms[..block.Length]);
            for (int i = 0; i < block.Length; i++)
                block[i] = uniforms[i] < p ? 1 : 0;
        }
    }

    private readonly struct Term(double p) : ILogTerm<int>
    {
        public double At(int k) => LogPmf(k, p);
    }
}

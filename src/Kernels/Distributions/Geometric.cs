using System.Numerics;
using System.Runtime.CompilerServices;
using FastSampling.Numerics;
using FastSampling.Randomness;

namespace FastSampling.Distributions;

/// <summary>The number of trials up to and including the first success: 1, 2, 3 and so on.</summary>
public readonly struct Geometric : IDiscreteDistribution, ICountCdf
{
    /// <summary>Makes the distribution from the probability of success.</summary>
    /// <exception cref="ArgumentOutOfRangeException">
    /// <paramref name="p"/> is above 1, or below 2e-8, where draws would not fit an <see cref="int"/>.
    /// </exception>
    public Geometric(double p) =>
        Probability = p is >= 2e-8 and <= 1 ? p : Require.OutOfRange(nameof(p), p, "be from 2e-8 to 1, so that draws fit an int");

    /// <summary>The probability of success.</summary>
    public double Probability { get; }

    /// <summary>The mean.</summary>
    public double Mean => 1 / Probability;

    /// <summary>The variance.</summary>
    public double Variance => (1 - Probability) / (Probability * Probability);

    /// <summary>The square root of the variance.</summary>
    public double StandardDeviation => Math.Sqrt(Variance);

    private double LogFailure => Special.Log1p(-Probability);

    /// <summary>The log probability, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogPmf(int k, double p) =>
        Math.Log(p) + LogTerms.TimesLogComplement(k < 1 ? 0 : k - 1, p) + (k < 1 ? double.NegativeInfinity : 0) + (p > 0 ? 0 : double.NaN);

    /// <summary>The sum of the log probabilities of independent values. It has a gradient inside a model.</summary>
    public static double LogPmf<T>(ReadOnlySpan<T> values, double p)
        where T : IBinaryInteger<T> => LogTerms.SumOverCounts(values, new Term(p));

    /// <summary>The log probability of a value at most k, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogCdf(int k, double p) => Special.Log1mExp(LogComplementaryCdf(k, p));

    /// <summary>The log probability of a value above k, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogComplementaryCdf(int k, double p) => (k < 1 ? 0 : k * Special.Log1p(-p)) + LogTerms.NaNUnless(p > 0 && p <= 1);

    /// <summary>The probability of a value at most k, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double Cdf(int k, double p) => k == 1 && p > 0 && p <= 1 ? p : 0 - Special.Expm1(LogComplementaryCdf(k, p));

    /// <inheritdoc/>
    public double LogPmf(int k) => LogPmf(k, Probability);

    /// <summary>The probability of a value at most <paramref name="k"/>.</summary>
    public double Cdf(int k) => Cdf(k, Probability);

    /// <summary>The log probability of a value at most <paramref name="k"/>.</summary>
    public double LogCdf(int k) => LogCdf(k, Probability);

    /// <summary>The log probability of a value above <paramref name="k"/>.</summary>
    public double LogComplementaryCdf(int k) => LogComplementaryCdf(k, Probability);

    /// <summary>The smallest value whose CDF reaches <paramref name="p"/>. For 1 it is <see cref="int.MaxValue"/>.</summary>
    /// <exception cref="ArgumentOutOfRangeException"><paramref name="p"/> is not in [0, 1].</exception>
    public int Quantile(double p) => Quantiles.OfCount(this, p, 1, int.MaxValue);

    /// <inheritdoc/>
    public int Sample(XoshiroRandom random) => 1 + (int)(Math.Log(Require.Ready(random, Probability > 0).NextOpenUniform()) / LogFailure);

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(XoshiroRandom random, Span<int> destination)
    {
        Require.Ready(random, Probability > 0);
        Span<double> waits = stackalloc double[Math.Min(destination.Length, Blocks.Size)];
        var exponential = new Exponential(Math.Min(-LogFailure, double.MaxValue));
        while (!destination.IsEmpty)
        {
            Span<int> block = Blocks.Take(ref destination);
            exponential.Fill(random, waits[..block.Length]);
            for (int i = 0; i < block.Length; i++)
                block[i] = 1 + double.ConvertToIntegerNative<int>(waits[i]);
        }
    }

    private readonly struct Term(double p) : ILogTerm<int>
    {
        public double At(int k) => LogPmf(k, p);
    }
}

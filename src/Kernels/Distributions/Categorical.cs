using System.Numerics;
using FastSampling.Numerics;

namespace FastSampling.Distributions;

/// <summary>One of the categories 0 to n - 1, with probability proportional to its weight. A draw takes constant time.</summary>
public readonly struct Categorical : IDiscreteDistribution, ICountCdf
{
    private readonly double[] probabilities;
    private readonly double[] cumulative;
    private readonly AliasTable table;

    /// <summary>Builds an alias table from the weights, which need not sum to 1.</summary>
    /// <exception cref="ArgumentException">A weight is negative or not finite, or none is positive.</exception>
    public Categorical(ReadOnlySpan<double> weights)
    {
        probabilities = Weights.Normalize(weights);
        table = new AliasTable(probabilities);
        cumulative = new double[probabilities.Length];
        double total = 0;
        for (int k = 0; k < probabilities.Length; k++)
            cumulative[k] = total += probabilities[k];
        for (int k = 0; k < probabilities.Length; k++)
            cumulative[k] /= total;
        (Mean, Variance) = MomentsOf(probabilities);
    }

    /// <summary>The weights, scaled to sum to 1.</summary>
    public ReadOnlySpan<double> Probabilities => probabilities;

    /// <summary>The mean of the category's number.</summary>
    public double Mean { get; }

    /// <summary>The variance of the category's number.</summary>
    public double Variance { get; }

    /// <summary>The square root of the variance.</summary>
    public double StandardDeviation => Math.Sqrt(Variance);

    /// <summary>The log probability, or NaN for invalid weights. It has a gradient inside a model.</summary>
    public static double LogPmf(int k, ReadOnlySpan<double> weights)
    {
        double logTotal = LogTotal(weights);
        if (k < 0 || k >= weights.Length)
            return double.NegativeInfinity - logTotal;
        return Math.Log(weights[k]) - logTotal;
    }

    /// <summary>The log probability when the logarithms of the weights are given (softmax). It has a gradient inside a model.</summary>
    public static double LogitLogPmf(int k, ReadOnlySpan<double> logits)
    {
        if (k < 0 || k >= logits.Length)
            return double.NegativeInfinity;
        return logits[k] - Special.LogSumExp(logits);
    }

    /// <summary>The sum of the log probabilities of independent values. It has a gradient inside a model.</summary>
    public static double LogPmf<T>(ReadOnlySpan<T> values, ReadOnlySpan<double> weights)
        where T : IBinaryInteger<T> => LogTerms.SumOverCounts(values, new Term(weights));

    /// <summary>The log probability of a value at most k, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogCdf(int k, ReadOnlySpan<double> weights) => TailsAt(k, weights).LogLower;

    /// <summary>The log probability of a value above k, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogComplementaryCdf(int k, ReadOnlySpan<double> weights) => TailsAt(k, weights).LogUpper;

    /// <summary>The probability of a value at most k, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double Cdf(int k, ReadOnlySpan<double> weights) => Math.Exp(LogCdf(k, weights));

    /// <inheritdoc/>
    public double LogPmf(int k) =>
        (uint)k < Require.Constructed(probabilities).Length ? Math.Log(probabilities[k]) : double.NegativeInfinity;

    /// <summary>The probability of a value at most <paramref name="k"/>.</summary>
    public double Cdf(int k) =>
        k < 0 ? 0
        : k < Require.Constructed(cumulative).Length ? cumulative[k]
        : 1;

    /// <summary>The log probability of a value at most <paramref name="k"/>.</summary>
    public double LogCdf(int k) => LogCdf(k, Require.Constructed(probabilities));

    /// <summary>The log probability of a value above <paramref name="k"/>.</summary>
    public double LogComplementaryCdf(int k) => LogComplementaryCdf(k, Require.Constructed(probabilities));

    /// <summary>The smallest value whose CDF reaches <paramref name="p"/>. Its weight is never zero.</summary>
    /// <exception cref="ArgumentOutOfRangeException"><paramref name="p"/> is not in [0, 1].</exception>
    public int Quantile(double p) =>
        Quantiles.OfCount(this, p, Require.Constructed(probabilities).IndexOfAnyExcept(0.0), probabilities.LastIndexOfAnyExcept(0.0));

    /// <inheritdoc/>
    public int Sample(XoshiroRandom random) => table.Pick(Require.Ready(random, table is not null).NextUInt64());

    /// <inheritdoc/>
    public void Fill(XoshiroRandom random, Span<int> destination) => table.Fill(Require.Ready(random, table is not null), destination);

    /// <summary>The logarithm of the sum of the weights: NaN if one is negative or all are zero.</summary>
    internal static double LogTotal(ReadOnlySpan<double> weights)
    {
        double total = 0;
        for (int i = 0; i < weights.Length; i++)
            total += weights[i] + (weights[i] >= 0 ? 0 : double.NaN);
        return Math.Log(total) + (total > 0 ? 0 : double.NaN);
    }

    /// <summary>A model calls this for the moments of a distribution that it has made.</summary>
    internal static (double Mean, double Variance) MomentsOf(ReadOnlySpan<double> weights)
    {
        double total = 0,
            first = 0,
            second = 0;
        for (int k = 0; k < weights.Length; k++)
            (total, first) = (total + weights[k] + LogTerms.NaNUnless(weights[k] >= 0), first + k * weights[k]);
        double mean = first / total;
        for (int k = 0; k < weights.Length; k++)
            second += (k - mean) * (k - mean) * weights[k];
        return (mean, second / total);
    }

    private static Tails TailsAt(int k, ReadOnlySpan<double> weights)
    {
        double below = 0,
            above = 0;
        for (int i = 0; i < weights.Length; i++)
        {
            double weight = weights[i] + LogTerms.NaNUnless(weights[i] >= 0);
            (below, above) = i <= k ? (below + weight, above) : (below, above + weight);
        }

        return Tails.FromMasses(Math.Log(below), Math.Log(above));
    }

    private readonly ref struct Term(ReadOnlySpan<double> weights) : ILogTerm<int>
    {
        private readonly ReadOnlySpan<double> weights = weights;

        public double At(int k) => LogPmf(k, weights);
    }
}

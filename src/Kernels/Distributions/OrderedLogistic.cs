using System.Numerics;
using FastSampling.Numerics;

namespace FastSampling.Distributions;

/// <summary>
/// An ordinal outcome: how many of the cutpoints lie below the location plus standard logistic noise. With n cutpoints the
/// categories are 0 to n.
/// </summary>
public readonly struct OrderedLogistic : IDiscreteDistribution, ICountCdf
{
    private readonly double[] cutpoints;
    private readonly Categorical categories;

    /// <summary>Makes the distribution from its location, such as a linear predictor, and its cutpoints.</summary>
    /// <exception cref="ArgumentException">A value is not finite, or the cutpoints do not increase.</exception>
    public OrderedLogistic(double location, ReadOnlySpan<double> cutpoints)
    {
        (Location, this.cutpoints) = (Require.Finite(location), Cutpoints.Checked(cutpoints));
        categories = new Categorical(ProbabilitiesOf(location, cutpoints));
    }

    /// <summary>The location.</summary>
    public double Location { get; }

    /// <summary>The mean of the category's number.</summary>
    public double Mean => categories.Mean;

    /// <summary>The variance of the category's number.</summary>
    public double Variance => categories.Variance;

    /// <summary>The square root of the variance.</summary>
    public double StandardDeviation => Math.Sqrt(Variance);

    /// <summary>The log probability, constants included, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogPmf(int k, double location, ReadOnlySpan<double> cutpoints)
    {
        if (k < 0 || k > cutpoints.Length)
            return double.NegativeInfinity;

        // The difference of two logistic functions, as a product in which nothing cancels.
        double lower = Cutpoints.Above(k - 1, cutpoints),
            upper = Cutpoints.Above(k, cutpoints);
        double logMass =
            k == 0 ? Special.LogLogistic(upper - location)
            : k == cutpoints.Length ? Special.LogLogistic(location - lower)
            : Special.LogLogistic(upper - location) + Special.LogLogistic(location - lower) + Special.Log1mExp(lower - upper);
        return logMass + Cutpoints.Guard(cutpoints);
    }

    /// <summary>The sum of the log probabilities of independent values. It has a gradient inside a model.</summary>
    public static double LogPmf<T>(ReadOnlySpan<T> values, double location, ReadOnlySpan<double> cutpoints)
        where T : IBinaryInteger<T> => LogTerms.SumOverCounts(values, new Term(location, cutpoints));

    /// <summary>The log probability of a value at most k, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogCdf(int k, double location, ReadOnlySpan<double> cutpoints) =>
        Logistic.LogCdf(Cutpoints.Above(k, cutpoints), location, 1) + Cutpoints.Guard(cutpoints);

    /// <summary>The log probability of a value above k, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogComplementaryCdf(int k, double location, ReadOnlySpan<double> cutpoints) =>
        Logistic.LogComplementaryCdf(Cutpoints.Above(k, cutpoints), location, 1) + Cutpoints.Guard(cutpoints);

    /// <summary>The probability of a value at most k, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double Cdf(int k, double location, ReadOnlySpan<double> cutpoints) =>
        Logistic.Cdf(Cutpoints.Above(k, cutpoints), location, 1) + Cutpoints.Guard(cutpoints);

    /// <inheritdoc/>
    public double LogPmf(int k) => LogPmf(k, Location, Require.Constructed(cutpoints));

    /// <summary>The probability of a value at most <paramref name="k"/>.</summary>
    public double Cdf(int k) => Cdf(k, Location, Require.Constructed(cutpoints));

    /// <summary>The log probability of a value at most <paramref name="k"/>.</summary>
    public double LogCdf(int k) => LogCdf(k, Location, Require.Constructed(cutpoints));

    /// <summary>The log probability of a value above <paramref name="k"/>.</summary>
    public double LogComplementaryCdf(int k) => LogComplementaryCdf(k, Location, Require.Constructed(cutpoints));

    /// <summary>The smallest value whose CDF reaches <paramref name="p"/>.</summary>
    /// <exception cref="ArgumentOutOfRangeException"><paramref name="p"/> is not in [0, 1].</exception>
    public int Quantile(double p) => Quantiles.OfCount(this, p, 0, Require.Constructed(cutpoints).Length);

    /// <inheritdoc/>
    public int Sample(XoshiroRandom random) => categories.Sample(random);

    /// <inheritdoc/>
    public void Fill(XoshiroRandom random, Span<int> destination) => categories.Fill(random, destination);

    /// <summary>A model calls this for the moments of a distribution that it has made.</summary>
    internal static (double Mean, double Variance) MomentsOf(double location, ReadOnlySpan<double> cutpoints) =>
        Categorical.MomentsOf(ProbabilitiesOf(location, cutpoints));

    private static double[] ProbabilitiesOf(double location, ReadOnlySpan<double> cutpoints) =>
        Cutpoints.Probabilities(location, cutpoints, static (k, location, cutpoints) => LogPmf(k, location, cutpoints));

    private readonly ref struct Term(double location, ReadOnlySpan<double> cutpoints) : ILogTerm<int>
    {
        private readonly ReadOnlySpan<double> cutpoints = cutpoints;

        public double At(int k) => LogPmf(k, location, cutpoints);
    }
}

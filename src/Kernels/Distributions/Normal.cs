using System.Numerics;
using System.Runtime.CompilerServices;
using FastSampling.Numerics;
using FastSampling.Simd;

namespace FastSampling.Distributions;

/// <summary>The normal distribution, by its mean and standard deviation.</summary>
public readonly struct Normal : IContinuousDistribution
{
    private const double HalfLogTwoPi = LogTerms.HalfLogTwoPi;

    /// <summary>Makes the distribution from its mean and standard deviation.</summary>
    /// <exception cref="ArgumentOutOfRangeException">A parameter is not finite, or <paramref name="sd"/> is not positive.</exception>
    public Normal(double mean, double sd)
    {
        Mean = Require.Finite(mean);
        StandardDeviation = Require.Positive(sd);
    }

    /// <summary>The mean.</summary>
    public double Mean { get; }

    /// <summary>The standard deviation.</summary>
    public double StandardDeviation { get; }

    /// <summary>The variance.</summary>
    public double Variance => StandardDeviation * StandardDeviation;

    /// <summary>The log density, constants included, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogPdf(double x, double mean, double sd)
    {
        double z = (x - mean) / sd;
        return -0.5 * z * z - Math.Log(sd) - HalfLogTwoPi;
    }

    /// <summary>
    /// The log probability of a value at most x, accurate in both tails, or NaN for an invalid parameter. It has a gradient inside a model.
    /// </summary>
    public static double LogCdf(double x, double mean, double sd) => StandardLogCdf((x - mean) / sd) + (sd > 0 ? 0 : double.NaN);

    /// <summary>The log probability of a value above x, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogComplementaryCdf(double x, double mean, double sd) => LogCdf(mean, x, sd);

    /// <summary>The sum of the log densities of independent values. It has a gradient inside a model.</summary>
    public static double LogPdf<T>(ReadOnlySpan<T> values, double mean, double sd)
        where T : INumber<T> => LogTerms.Sum(values, new Term(mean, sd));

    /// <summary>The probability of a value at most x, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double Cdf(double x, double mean, double sd) => StandardNormal.Cdf((x - mean) / sd) + LogTerms.NaNUnless(sd > 0);

    /// <inheritdoc/>
    public double LogPdf(double x) => LogPdf(x, Mean, StandardDeviation);

    /// <summary>The probability of a value at most <paramref name="x"/>.</summary>
    public double Cdf(double x) => Cdf(x, Mean, StandardDeviation);

    /// <summary>The log probability of a value at most <paramref name="x"/>.</summary>
    public double LogCdf(double x) => LogCdf(x, Mean, StandardDeviation);

    /// <summary>The log probability of a value above <paramref name="x"/>.</summary>
    public double LogComplementaryCdf(double x) => LogComplementaryCdf(x, Mean, StandardDeviation);

    /// <summary>The value whose CDF is <paramref name="p"/>.</summary>
    /// <exception cref="ArgumentOutOfRangeException"><paramref name="p"/> is not in [0, 1].</exception>
    public double Quantile(double p) => Mean + StandardDeviation * StandardNormal.Quantile(Require.Probability(p));

    /// <inheritdoc/>
    public double Sample(XoshiroRandom random) => Mean + StandardDeviation * Require.Ready(random, StandardDeviation > 0).NextNormal();

    /// <inheritdoc/>
    public void Fill(XoshiroRandom random, Span<double> destination) =>
        Require.Ready(random, StandardDeviation > 0).FillNormal(destination, Mean, StandardDeviation);

    /// <summary>Fills the span with independent draws, rounded to single precision.</summary>
    public void Fill(XoshiroRandom random, Span<float> destination) => SingleVariates.Fill(random, this, destination);

    /// <inheritdoc/>
    public void FillLogPdf(ReadOnlySpan<double> points, Span<double> destination)
    {
        Require.OneForEach(points, destination);
        LaneMap.Apply(new Density(Mean, StandardDeviation, LogPdf(Mean)), points, destination);
    }

    internal static double StandardLogCdf(double z)
    {
        if (z < -30)
        {
            // The asymptotic series of Mills's ratio, since erfc would soon underflow.
            double w = 1 / (z * z);
            double series = 1 - w * (1 - 3 * w * (1 - 5 * w * (1 - 7 * w * (1 - 9 * w * (1 - 11 * w * (1 - 13 * w))))));
            return -0.5 * z * z - HalfLogTwoPi + Math.Log(series / -z);
        }

        double tail = 0.5 * Special.Erfc((z > 0 ? z : -z) * LogTerms.RootHalf);
        return z > 0 ? Special.Log1p(-tail) : Math.Log(tail);
    }

    private readonly struct Density(double mean, double sd, double peak) : ILaneFunction
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Apply<T>(T x)
            where T : unmanaged, ILanes<T>
        {
            T z = (x - mean) / sd;
            return T.MultiplyAdd(-0.5 * z, z, peak);
        }
    }

    private readonly struct Term(double mean, double sd) : ILogTerm<double>
    {
        public double At(double x) => LogPdf(x, mean, sd);
    }
}

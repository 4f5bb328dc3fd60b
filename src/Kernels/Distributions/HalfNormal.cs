using System.Numerics;
using System.Runtime.CompilerServices;
using FastSampling.Numerics;
using FastSampling.Simd;

namespace FastSampling.Distributions;

/// <summary>The absolute value of a normal variate with mean 0. The scale is that variate's standard deviation.</summary>
public readonly struct HalfNormal : IContinuousDistribution
{
    /// <summary>Makes the distribution from its scale.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The scale is not positive and finite.</exception>
    public HalfNormal(double scale) => Scale = Require.Positive(scale);

    /// <summary>The scale.</summary>
    public double Scale { get; }

    /// <summary>The mean.</summary>
    public double Mean => StandardNormal.RootTwoOverPi * Scale;

    /// <summary>The variance.</summary>
    public double Variance => (1 - 2 / Math.PI) * Scale * Scale;

    /// <summary>The square root of the variance.</summary>
    public double StandardDeviation => Math.Sqrt(Variance);

    /// <summary>The log density, constants included, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogPdf(double x, double scale) =>
        Normal.LogPdf(x, 0, scale) + LogTerms.LogTwo + (x < 0 ? double.NegativeInfinity : 0);

    /// <summary>The sum of the log densities of independent values. It has a gradient inside a model.</summary>
    public static double LogPdf<T>(ReadOnlySpan<T> values, double scale)
        where T : INumber<T> => LogTerms.Sum(values, new Term(scale));

    /// <summary>The log probability of a value at most x, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogCdf(double x, double scale) => TailsAt(x, scale).LogLower;

    /// <summary>The log probability of a value above x, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogComplementaryCdf(double x, double scale) => TailsAt(x, scale).LogUpper;

    /// <summary>The probability of a value at most x, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double Cdf(double x, double scale) => Math.Exp(LogCdf(x, scale));

    /// <inheritdoc/>
    public double LogPdf(double x) => LogPdf(x, Scale);

    /// <summary>The probability of a value at most <paramref name="x"/>.</summary>
    public double Cdf(double x) => Cdf(x, Scale);

    /// <summary>The log probability of a value at most <paramref name="x"/>.</summary>
    public double LogCdf(double x) => LogCdf(x, Scale);

    /// <summary>The log probability of a value above <paramref name="x"/>.</summary>
    public double LogComplementaryCdf(double x) => LogComplementaryCdf(x, Scale);

    /// <summary>The value whose CDF is <paramref name="p"/>.</summary>
    /// <exception cref="ArgumentOutOfRangeException"><paramref name="p"/> is not in [0, 1].</exception>
    public double Quantile(double p) => Scale * StandardNormal.CentralQuantile(Require.Probability(p));

    /// <inheritdoc/>
    public double Sample(XoshiroRandom random) => Scale * Math.Abs(Require.Ready(random, Scale > 0).NextNormal());

    /// <inheritdoc/>
    public void Fill(XoshiroRandom random, Span<double> destination)
    {
        Require.Ready(random, Scale > 0).FillNormal(destination, 0, Scale);
        LaneMap.Apply(default(Folding), destination, destination);
    }

    /// <inheritdoc/>
    public void FillLogPdf(ReadOnlySpan<double> points, Span<double> destination)
    {
        Require.OneForEach(points, destination);
        LaneMap.Apply(new Density(Scale, LogPdf(0)), points, destination);
    }

    private static Tails TailsAt(double x, double scale)
    {
        double z = (x < 0 ? 0 : x) / scale + LogTerms.NaNUnless(scale > 0);
        return Tails.FromSmaller(Math.Log(StandardNormal.CentralMass(z)), LogTerms.LogTwo + Normal.StandardLogCdf(-z));
    }

    private readonly struct Density(double scale, double peak) : ILaneFunction
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Apply<T>(T x)
            where T : unmanaged, ILanes<T>
        {
            T z = x / scale;
            return T.Where(x < 0.0, double.NegativeInfinity, T.MultiplyAdd(-0.5 * z, z, peak));
        }
    }

    private readonly struct Term(double scale) : ILogTerm<double>
    {
        public double At(double x) => LogPdf(x, scale);
    }
}

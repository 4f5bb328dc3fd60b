using System.Numerics;
using System.Runtime.CompilerServices;
using FastSampling.Numerics;
using FastSampling.Simd;

namespace FastSampling.Distributions;

/// <summary>A normal distribution restricted to an interval, however far out in a tail. Either end may be infinite.</summary>
public readonly struct TruncatedNormal : IContinuousDistribution
{
    /// <summary>
    /// Makes the distribution from the mean and standard deviation before truncation, and the ends on the scale of the values.
    /// </summary>
    /// <exception cref="ArgumentOutOfRangeException">
    /// The mean or <paramref name="sd"/> is invalid, the upper end is not above the lower, or the interval is more than 1e150 standard
    /// deviations from the mean or less than 1e-150 of one wide.
    /// </exception>
    public TruncatedNormal(double mean, double sd, double lower, double upper)
    {
        Location = Require.Finite(mean);
        Scale = Require.Positive(sd);
        Lower = lower < double.PositiveInfinity ? lower : Require.OutOfRange(nameof(lower), lower, "be finite or minus infinity");
        Upper = (upper - lower) / sd >= 1e-150 ? upper : Require.OutOfRange(nameof(upper), upper, "be above lower, by at least 1e-150 sd");
        if (Interval.Depth > 1e150)
            Require.OutOfRange(nameof(mean), mean, "be within 1e150 sd of the interval");
    }

    /// <summary>The mean before truncation.</summary>
    public double Location { get; }

    /// <summary>The standard deviation before truncation.</summary>
    public double Scale { get; }

    /// <summary>The lower end.</summary>
    public double Lower { get; }

    /// <summary>The upper end.</summary>
    public double Upper { get; }

    /// <summary>The mean after truncation.</summary>
    public double Mean => Interval.Moments().Mean;

    /// <summary>The variance after truncation.</summary>
    public double Variance => Interval.Moments().Variance;

    /// <summary>The square root of the variance.</summary>
    public double StandardDeviation => Math.Sqrt(Variance);

    private NormalInterval Interval => new(Location, Scale, Lower, Upper);

    /// <summary>The log density, constants included, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogPdf(double x, double mean, double sd, double lower, double upper)
    {
        double support = x < lower || x > upper ? double.NegativeInfinity : 0;
        return Normal.LogPdf(x, mean, sd) - LogMass(mean, sd, lower, upper) + support + (upper > lower ? 0 : double.NaN);
    }

    /// <summary>The sum of the log densities of independent values. It has a gradient inside a model.</summary>
    public static double LogPdf<T>(ReadOnlySpan<T> values, double mean, double sd, double lower, double upper)
        where T : INumber<T> => LogTerms.Sum(values, new Term(mean, sd, lower, upper));

    /// <summary>The log probability of a value at most x, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogCdf(double x, double mean, double sd, double lower, double upper) =>
        TailsAt(x, mean, sd, lower, upper).LogLower;

    /// <summary>The log probability of a value above x, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogComplementaryCdf(double x, double mean, double sd, double lower, double upper) =>
        TailsAt(x, mean, sd, lower, upper).LogUpper;

    /// <summary>The probability of a value at most x, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double Cdf(double x, double mean, double sd, double lower, double upper) => Math.Exp(LogCdf(x, mean, sd, lower, upper));

    /// <inheritdoc/>
    public double LogPdf(double x) => x < Lower || x > Upper ? double.NegativeInfinity : Interval.LogPeakDensity + Interval.LogHeight(x);

    /// <summary>The probability of a value at most <paramref name="x"/>.</summary>
    public double Cdf(double x) => Interval.Cdf(x);

    /// <summary>The log probability of a value at most <paramref name="x"/>.</summary>
    public double LogCdf(double x) => LogCdf(x, Location, Scale, Lower, Upper);

    /// <summary>The log probability of a value above <paramref name="x"/>.</summary>
    public double LogComplementaryCdf(double x) => LogComplementaryCdf(x, Location, Scale, Lower, Upper);

    /// <summary>The value whose CDF is <paramref name="p"/>.</summary>
    /// <exception cref="ArgumentOutOfRangeException"><paramref name="p"/> is not in [0, 1].</exception>
    public double Quantile(double p) => Interval.Quantile(Require.Probability(p));

    /// <inheritdoc/>
    public double Sample(XoshiroRandom random) =>
        new TruncatedNormalVariates(Location, Scale, Lower, Upper).Next(Require.Ready(random, Scale > 0));

    /// <inheritdoc/>
    public void Fill(XoshiroRandom random, Span<double> destination) =>
        new TruncatedNormalVariates(Location, Scale, Lower, Upper).Fill(Require.Ready(random, Scale > 0), destination);

    /// <inheritdoc/>
    public void FillLogPdf(ReadOnlySpan<double> points, Span<double> destination)
    {
        Require.OneForEach(points, destination);
        LaneMap.Apply(new Density(Interval, Interval.LogPeakDensity, Scale, Lower, Upper), points, destination);
    }

    /// <summary>The log probability of an interval under a normal distribution.</summary>
    internal static double LogMass(double mean, double sd, double lower, double upper)
    {
        // An infinite end stays out of the arithmetic, where it would put 0 times infinity in the gradient.
        if (lower == double.NegativeInfinity)
            return upper == double.PositiveInfinity ? 0 : Normal.StandardLogCdf((upper - mean) / sd);
        if (upper == double.PositiveInfinity)
            return Normal.StandardLogCdf((mean - lower) / sd);

        // Two CDFs cancel across a narrow interval, so that takes the midpoint rule with its first correction.
        double a = (lower - mean) / sd;
        double b = (upper - mean) / sd;
        double width = (upper - lower) / sd;
        double middle = 0.5 * (a + b);
        if (width * (Math.Abs(middle) + 1) < 1e-3)
            return Math.Log(width) - 0.5 * middle * middle - LogTerms.HalfLogTwoPi + width * width * (middle * middle - 1) / 24;

        double larger = Normal.StandardLogCdf(middle > 0 ? -a : b);
        double smaller = Normal.StandardLogCdf(middle > 0 ? -b : a);
        return larger + Math.Log(-Special.Expm1(smaller - larger));
    }

    private static Tails TailsAt(double x, double mean, double sd, double lower, double upper)
    {
        if (!(sd > 0 && upper > lower && double.IsFinite(mean)))
            return Tails.Undefined;
        if (x <= lower || x >= upper)
            return Tails.AtStart.SwappedIf(x >= upper);

        return Tails.FromMasses(LogMass(mean, sd, lower, x), LogMass(mean, sd, x, upper));
    }

    private readonly struct Density(NormalInterval interval, double peak, double sd, double lower, double upper) : ILaneFunction
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Apply<T>(T x)
            where T : unmanaged, ILanes<T>
        {
            T t = T.Abs(x - interval.Peak) / sd;
            return T.Where((x < lower) | (x > upper), double.NegativeInfinity, peak - t * T.MultiplyAdd(t, 0.5, interval.Depth));
        }
    }

    private readonly struct Term(double mean, double sd, double lower, double upper) : ILogTerm<double>
    {
        public double At(double x) => LogPdf(x, mean, sd, lower, upper);
    }
}

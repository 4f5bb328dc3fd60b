using System.Numerics;
using System.Runtime.CompilerServices;
using FastSampling.Randomness;
using FastSampling.Simd;

namespace FastSampling.Distributions;

/// <summary>The uniform distribution on an interval. A draw is never the upper end.</summary>
public readonly struct Uniform : IContinuousDistribution
{
    /// <summary>Makes the distribution from its ends.</summary>
    /// <exception cref="ArgumentOutOfRangeException">
    /// An end or their distance is not finite, or the upper is not above the lower.
    /// </exception>
    public Uniform(double lower, double upper)
    {
        Lower = Require.Finite(lower);
        Upper =
            upper > lower && double.IsFinite(upper - lower)
                ? upper
                : Require.OutOfRange(nameof(upper), upper, "be a finite distance above lower");
    }

    /// <summary>The lower end.</summary>
    public double Lower { get; }

    /// <summary>The upper end.</summary>
    public double Upper { get; }

    /// <summary>The mean.</summary>
    public double Mean => Lower + 0.5 * Width;

    /// <summary>The variance.</summary>
    public double Variance => Width / 12 * Width;

    /// <summary>The square root of the variance.</summary>
    public double StandardDeviation => Width / Math.Sqrt(12);

    private double Width => Upper - Lower;

    /// <summary>The log density, constants included, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogPdf(double x, double lower, double upper)
    {
        double support =
            x < lower || x > upper ? double.NegativeInfinity
            : x >= lower ? 0
            : double.NaN;
        return support - Math.Log(upper - lower) + (upper > lower ? 0 : double.NaN);
    }

    /// <summary>The sum of the log densities of independent values. It has a gradient inside a model.</summary>
    public static double LogPdf<T>(ReadOnlySpan<T> values, double lower, double upper)
        where T : INumber<T> => LogTerms.Sum(values, new Term(lower, upper));

    /// <summary>The log probability of a value at most x, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogCdf(double x, double lower, double upper)
    {
        double below = Cdf(x, lower, upper);
        return below > 0.5 ? Special.Log1p(-Cdf(-x, -upper, -lower)) : Math.Log(below);
    }

    /// <summary>The log probability of a value above x, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogComplementaryCdf(double x, double lower, double upper) => LogCdf(-x, -upper, -lower);

    /// <summary>The probability of a value at most x, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double Cdf(double x, double lower, double upper) =>
        Math.Clamp((x - lower) / (upper - lower), 0, 1) + LogTerms.NaNUnless(upper > lower);

    /// <inheritdoc/>
    public double LogPdf(double x) => LogPdf(x, Lower, Upper);

    /// <summary>The probability of a value at most <paramref name="x"/>.</summary>
    public double Cdf(double x) => Cdf(x, Lower, Upper);

    /// <summary>The log probability of a value at most <paramref name="x"/>.</summary>
    public double LogCdf(double x) => LogCdf(x, Lower, Upper);

    /// <summary>The log probability of a value above <paramref name="x"/>.</summary>
    public double LogComplementaryCdf(double x) => LogComplementaryCdf(x, Lower, Upper);

    /// <summary>The value whose CDF is <paramref name="p"/>.</summary>
    /// <exception cref="ArgumentOutOfRangeException"><paramref name="p"/> is not in [0, 1].</exception>
    public double Quantile(double p) => Require.Probability(p) <= 0.5 ? Lower + p * Width : Upper - (1 - p) * Width;

    /// <inheritdoc/>
    public double Sample(XoshiroRandom random)
    {
        double x = Lower + Require.Ready(random, Upper > Lower).NextOpenUniform() * Width;
        return x < Upper ? x : Math.BitDecrement(Upper);
    }

    /// <inheritdoc/>
    public void Fill(XoshiroRandom random, Span<double> destination) =>
        Blocks.FillFromUniform(Require.Ready(random, Upper > Lower), new Stretch(Lower, Width, Math.BitDecrement(Upper)), destination);

    /// <summary>Fills the span with independent draws, rounded to single precision inside the interval.</summary>
    /// <exception cref="InvalidOperationException">No single-precision number lies in the interval.</exception>
    public void Fill(XoshiroRandom random, Span<float> destination)
    {
        Require.Ready(random, Upper > Lower);
        float lowest = (float)Lower >= Lower ? (float)Lower : MathF.BitIncrement((float)Lower);
        float highest = (float)Upper < Upper ? (float)Upper : MathF.BitDecrement((float)Upper);
        if (lowest > highest)
            throw new InvalidOperationException("No single-precision number lies in the interval. Fill a span of doubles.");
        SingleVariates.Fill(random, this, destination, lowest, highest);
    }

    /// <inheritdoc/>
    public void FillLogPdf(ReadOnlySpan<double> points, Span<double> destination)
    {
        Require.OneForEach(points, destination);
        LaneMap.Apply(new Density(Lower, Upper, -Math.Log(Width)), points, destination);
    }

    private readonly struct Stretch(double lower, double width, double highest) : ILaneFunction
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Apply<T>(T uniform)
            where T : unmanaged, ILanes<T>
        {
            T x = T.MultiplyAdd(uniform, width, lower);
            return T.Where(x > highest, highest, x);
        }
    }

    private readonly struct Density(double lower, double upper, double height) : ILaneFunction
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Apply<T>(T x)
            where T : unmanaged, ILanes<T> =>
            T.Where((x < lower) | (x > upper), double.NegativeInfinity, T.Where(T.Equal(x, x), height, x));
    }

    private readonly struct Term(double lower, double upper) : ILogTerm<double>
    {
        public double At(double x) => LogPdf(x, lower, upper);
    }
}

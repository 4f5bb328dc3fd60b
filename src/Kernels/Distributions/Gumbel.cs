using System.Numerics;
using System.Runtime.CompilerServices;
using FastSampling.Randomness;
using FastSampling.Simd;

namespace FastSampling.Distributions;

/// <summary>The Gumbel distribution of maxima: the CDF is exp(-exp(-(x - location) / scale)).</summary>
public readonly struct Gumbel : IContinuousDistribution
{
    private const double EulersConstant = 0.5772156649015329;

    /// <summary>Makes the distribution from its location and scale.</summary>
    /// <exception cref="ArgumentOutOfRangeException">A parameter is not finite, or the scale is not positive.</exception>
    public Gumbel(double location, double scale) => (Location, Scale) = (Require.Finite(location), Require.Positive(scale));

    /// <summary>The mode.</summary>
    public double Location { get; }

    /// <summary>The scale.</summary>
    public double Scale { get; }

    /// <summary>The mean.</summary>
    public double Mean => Location + EulersConstant * Scale;

    /// <summary>The variance.</summary>
    public double Variance => Math.PI * Math.PI / 6 * Scale * Scale;

    /// <summary>The square root of the variance.</summary>
    public double StandardDeviation => Math.Sqrt(Variance);

    /// <summary>The log density, constants included, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogPdf(double x, double location, double scale)
    {
        double below = (location - x) / scale;
        return (x == double.NegativeInfinity ? 0 : below) - Math.Exp(below) - Math.Log(scale) + LogTerms.NaNUnless(scale > 0);
    }

    /// <summary>The sum of the log densities of independent values. It has a gradient inside a model.</summary>
    public static double LogPdf<T>(ReadOnlySpan<T> values, double location, double scale)
        where T : INumber<T> => LogTerms.Sum(values, new Term(location, scale));

    /// <summary>The log probability of a value at most x, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogCdf(double x, double location, double scale) =>
        -Math.Exp((location - x) / scale) + LogTerms.NaNUnless(scale > 0);

    /// <summary>The log probability of a value above x, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogComplementaryCdf(double x, double location, double scale) =>
        LogTerms.Log1mExpOfMinusExp((location - x) / scale) + LogTerms.NaNUnless(scale > 0);

    /// <summary>The probability of a value at most x, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double Cdf(double x, double location, double scale) => Math.Exp(LogCdf(x, location, scale));

    /// <inheritdoc/>
    public double LogPdf(double x) => LogPdf(x, Location, Scale);

    /// <summary>The probability of a value at most <paramref name="x"/>.</summary>
    public double Cdf(double x) => Cdf(x, Location, Scale);

    /// <summary>The log probability of a value at most <paramref name="x"/>.</summary>
    public double LogCdf(double x) => LogCdf(x, Location, Scale);

    /// <summary>The log probability of a value above <paramref name="x"/>.</summary>
    public double LogComplementaryCdf(double x) => LogComplementaryCdf(x, Location, Scale);

    /// <summary>The value whose CDF is <paramref name="p"/>.</summary>
    /// <exception cref="ArgumentOutOfRangeException"><paramref name="p"/> is not in [0, 1].</exception>
    public double Quantile(double p) => Location - Scale * Math.Log(-Math.Log(Require.Probability(p)));

    /// <inheritdoc/>
    public double Sample(XoshiroRandom random) => Quantile(Require.Ready(random, Scale > 0).NextOpenUniform());

    /// <inheritdoc/>
    public void Fill(XoshiroRandom random, Span<double> destination) =>
        Blocks.FillFromUniform(Require.Ready(random, Scale > 0), new Inverse(Location, Scale), destination);

    /// <inheritdoc/>
    public void FillLogPdf(ReadOnlySpan<double> points, Span<double> destination)
    {
        Require.OneForEach(points, destination);
        LaneMap.Apply(new Density(Location, Scale, -Math.Log(Scale)), points, destination);
    }

    private readonly struct Inverse(double location, double scale) : ILaneFunction
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Apply<T>(T uniform)
            where T : unmanaged, ILanes<T> => T.MultiplyAdd(T.Log(-T.Log(uniform)), -scale, location);
    }

    private readonly struct Density(double location, double scale, double constant) : ILaneFunction
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Apply<T>(T x)
            where T : unmanaged, ILanes<T>
        {
            T below = (location - x) / scale;
            return T.Where(T.Equal(below, double.PositiveInfinity), double.NegativeInfinity, below - T.Exp(below) + constant);
        }
    }

    private readonly struct Term(double location, double scale) : ILogTerm<double>
    {
        public double At(double x) => LogPdf(x, location, scale);
    }
}

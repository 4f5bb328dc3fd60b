using System.Numerics;
using System.Runtime.CompilerServices;
using FastSampling.Randomness;
using FastSampling.Simd;

namespace FastSampling.Distributions;

/// <summary>The Pareto distribution: from the scale up, the probability of a value above x is (scale / x)^shape.</summary>
public readonly struct Pareto : IContinuousDistribution
{
    /// <summary>Makes the distribution from its scale, which is its least value, and its shape.</summary>
    /// <exception cref="ArgumentOutOfRangeException">A parameter is not positive and finite.</exception>
    public Pareto(double scale, double shape) => (Scale, Shape) = (Require.Positive(scale), Require.Shape(shape));

    /// <summary>The least value.</summary>
    public double Scale { get; }

    /// <summary>The tail index.</summary>
    public double Shape { get; }

    /// <summary>The mean: infinite up to shape 1.</summary>
    public double Mean => Shape > 1 ? Scale * (Shape / (Shape - 1)) : double.PositiveInfinity;

    /// <summary>The variance: infinite up to shape 2.</summary>
    public double Variance => Shape > 2 ? Mean / Shape * (Mean / (Shape - 2)) : double.PositiveInfinity;

    /// <summary>The square root of the variance.</summary>
    public double StandardDeviation => Math.Sqrt(Variance);

    /// <summary>The log density, constants included, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogPdf(double x, double scale, double shape) =>
        Math.Log(shape)
        + shape * Math.Log(scale)
        - (shape + 1) * Math.Log(x <= 0 ? 1 : x)
        + (x < scale ? double.NegativeInfinity : 0)
        + LogTerms.NaNUnless(scale > 0 && shape > 0);

    /// <summary>The sum of the log densities of independent values. It has a gradient inside a model.</summary>
    public static double LogPdf<T>(ReadOnlySpan<T> values, double scale, double shape)
        where T : INumber<T> => LogTerms.Sum(values, new Term(scale, shape));

    /// <summary>The log probability of a value at most x, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogCdf(double x, double scale, double shape) => Special.Log1mExp(LogComplementaryCdf(x, scale, shape));

    /// <summary>The log probability of a value above x, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogComplementaryCdf(double x, double scale, double shape) =>
        (x <= scale ? 0 : -shape * Special.Log1p((x - scale) / scale)) + LogTerms.NaNUnless(scale > 0 && shape > 0);

    /// <summary>The probability of a value at most x, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double Cdf(double x, double scale, double shape) => 0 - Special.Expm1(LogComplementaryCdf(x, scale, shape));

    /// <inheritdoc/>
    public double LogPdf(double x) => LogPdf(x, Scale, Shape);

    /// <summary>The probability of a value at most <paramref name="x"/>.</summary>
    public double Cdf(double x) => Cdf(x, Scale, Shape);

    /// <summary>The log probability of a value at most <paramref name="x"/>.</summary>
    public double LogCdf(double x) => LogCdf(x, Scale, Shape);

    /// <summary>The log probability of a value above <paramref name="x"/>.</summary>
    public double LogComplementaryCdf(double x) => LogComplementaryCdf(x, Scale, Shape);

    /// <summary>The value whose CDF is <paramref name="p"/>.</summary>
    /// <exception cref="ArgumentOutOfRangeException"><paramref name="p"/> is not in [0, 1].</exception>
    public double Quantile(double p) => Scale * Math.Exp(-Special.Log1p(-Require.Probability(p)) / Shape);

    /// <inheritdoc/>
    public double Sample(XoshiroRandom random) => Quantile(Require.Ready(random, Scale > 0).NextOpenUniform());

    /// <inheritdoc/>
    public void Fill(XoshiroRandom random, Span<double> destination) =>
        Blocks.FillFromUniform(Require.Ready(random, Scale > 0), new Inverse(Scale, -1 / Shape), destination);

    /// <inheritdoc/>
    public void FillLogPdf(ReadOnlySpan<double> points, Span<double> destination)
    {
        Require.OneForEach(points, destination);
        LaneMap.Apply(new Density(Scale, Shape + 1, Math.Log(Shape) + Shape * Math.Log(Scale)), points, destination);
    }

    private readonly struct Inverse(double scale, double power) : ILaneFunction
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Apply<T>(T uniform)
            where T : unmanaged, ILanes<T> => scale * T.Exp(power * T.Log(uniform));
    }

    private readonly struct Density(double scale, double power, double constant) : ILaneFunction
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Apply<T>(T x)
            where T : unmanaged, ILanes<T> => T.Where(x < scale, double.NegativeInfinity, T.MultiplyAdd(T.Log(x), -power, constant));
    }

    private readonly struct Term(double scale, double shape) : ILogTerm<double>
    {
        public double At(double x) => LogPdf(x, scale, shape);
    }
}

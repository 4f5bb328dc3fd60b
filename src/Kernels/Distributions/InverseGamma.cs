using System.Numerics;
using System.Runtime.CompilerServices;
using FastSampling.Numerics;
using FastSampling.Simd;

namespace FastSampling.Distributions;

/// <summary>The distribution of 1 / X for a gamma X: the density is proportional to x^(-shape - 1) exp(-scale / x).</summary>
/// <remarks>With a tiny shape much of the mass lies above the largest double, and those draws are infinite.</remarks>
public readonly struct InverseGamma : IContinuousDistribution
{
    /// <summary>Makes the distribution from its shape and scale. The scale is the rate of the reciprocal.</summary>
    /// <exception cref="ArgumentOutOfRangeException">A parameter is not positive and finite.</exception>
    public InverseGamma(double shape, double scale) => (Shape, Scale) = (Require.Shape(shape), Require.Positive(scale));

    /// <summary>The shape.</summary>
    public double Shape { get; }

    /// <summary>The scale.</summary>
    public double Scale { get; }

    /// <summary>The mean: infinite up to shape 1.</summary>
    public double Mean => Shape > 1 ? Scale / (Shape - 1) : double.PositiveInfinity;

    /// <summary>The variance: infinite up to shape 2.</summary>
    public double Variance => Shape > 2 ? Mean * (Mean / (Shape - 2)) : double.PositiveInfinity;

    /// <summary>The square root of the variance.</summary>
    public double StandardDeviation => Math.Sqrt(Variance);

    /// <summary>The log density, constants included, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogPdf(double x, double shape, double scale)
    {
        double inside = x <= 0 ? 1 : x;
        return shape * Math.Log(scale)
            - Special.LogGamma(shape)
            - (shape + 1) * Math.Log(inside)
            - scale * (1 / inside)
            + (x <= 0 ? double.NegativeInfinity : 0)
            + (shape > 0 && scale > 0 ? 0 : double.NaN);
    }

    /// <summary>The sum of the log densities of independent values. It has a gradient inside a model.</summary>
    public static double LogPdf<T>(ReadOnlySpan<T> values, double shape, double scale)
        where T : INumber<T> => LogTerms.Sum(values, new Term(shape, scale));

    /// <summary>The log probability of a value at most x, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogCdf(double x, double shape, double scale) => TailsAt(x, shape, scale).LogLower;

    /// <summary>The log probability of a value above x, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogComplementaryCdf(double x, double shape, double scale) => TailsAt(x, shape, scale).LogUpper;

    /// <summary>The probability of a value at most x, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double Cdf(double x, double shape, double scale) => Math.Exp(LogCdf(x, shape, scale));

    /// <inheritdoc/>
    public double LogPdf(double x) =>
        x > 0 && double.IsNormal(Scale / x) ? SaddlePoint.LogGammaKernel(Shape, Scale / x) - Math.Log(x) : LogPdf(x, Shape, Scale);

    /// <summary>The probability of a value at most <paramref name="x"/>.</summary>
    public double Cdf(double x) => Cdf(x, Shape, Scale);

    /// <summary>The log probability of a value at most <paramref name="x"/>.</summary>
    public double LogCdf(double x) => LogCdf(x, Shape, Scale);

    /// <summary>The log probability of a value above <paramref name="x"/>.</summary>
    public double LogComplementaryCdf(double x) => LogComplementaryCdf(x, Shape, Scale);

    /// <summary>The value whose CDF is <paramref name="p"/>.</summary>
    /// <exception cref="ArgumentOutOfRangeException"><paramref name="p"/> is not in [0, 1].</exception>
    public double Quantile(double p) => Scale / new IncompleteGamma(Shape).Quantile(1 - Require.Probability(p), p);

    /// <inheritdoc/>
    public double Sample(XoshiroRandom random) => 1 / GammaVariates.Next(Require.Ready(random, Scale > 0), Shape, Scale);

    /// <inheritdoc/>
    public void Fill(XoshiroRandom random, Span<double> destination)
    {
        GammaVariates.Fill(Require.Ready(random, Scale > 0), Shape, Scale, destination);
        LaneMap.Apply(default(Reciprocal), destination, destination);
    }

    /// <inheritdoc/>
    public void FillLogPdf(ReadOnlySpan<double> points, Span<double> destination)
    {
        Require.OneForEach(points, destination);
        if (Shape <= SaddlePoint.LargestPlainShape)
        {
            LaneMap.Apply(new Density(Shape + 1, Scale, Shape * Math.Log(Scale) - Special.LogGamma(Shape)), points, destination);
            return;
        }

        for (int i = 0; i < points.Length; i++)
            destination[i] = LogPdf(points[i]);
    }

    private static Tails TailsAt(double x, double shape, double scale) =>
        IncompleteGamma.At(shape, (x <= 0 ? double.PositiveInfinity : scale / x) + LogTerms.NaNUnless(scale > 0)).Swapped;

    private readonly struct Reciprocal : ILaneFunction
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Apply<T>(T x)
            where T : unmanaged, ILanes<T> => 1.0 / x;
    }

    private readonly struct Density(double power, double scale, double constant) : ILaneFunction
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Apply<T>(T x)
            where T : unmanaged, ILanes<T> =>
            T.Where(x <= 0.0, double.NegativeInfinity, T.MultiplyAdd(T.Log(x), -power, constant) - scale / x);
    }

    private readonly struct Term(double shape, double scale) : ILogTerm<double>
    {
        public double At(double x) => LogPdf(x, shape, scale);
    }
}

using System.Numerics;
using System.Runtime.CompilerServices;
using FastSampling.Numerics;
using FastSampling.Randomness;
using FastSampling.Simd;

namespace FastSampling.Distributions;

/// <summary>The Weibull distribution: the probability of a value above x is exp(-(x / scale)^shape).</summary>
public readonly struct Weibull : IContinuousDistribution
{
    /// <summary>Makes the distribution from its shape and scale.</summary>
    /// <exception cref="ArgumentOutOfRangeException">A parameter is not positive and finite.</exception>
    public Weibull(double shape, double scale) => (Shape, Scale) = (Require.Shape(shape), Require.Positive(scale));

    /// <summary>The shape.</summary>
    public double Shape { get; }

    /// <summary>The scale.</summary>
    public double Scale { get; }

    /// <summary>The mean.</summary>
    public double Mean => Scale * Math.Exp(LogTerms.LogGamma1p(1 / Shape));

    /// <summary>The variance.</summary>
    public double Variance
    {
        get
        {
            // The two log-gammas cancel for a large shape; their difference has a series in zeta(2), zeta(3) and zeta(4).
            double h = 1 / Shape;
            double logRatio =
                h < 1e-4
                    ? h * h * (1.6449340668482264 - h * (2 * 1.2020569031595942 - h * 3.5 * 1.0823232337111381))
                    : LogTerms.LogGamma1p(2 * h) - 2 * LogTerms.LogGamma1p(h);
            return Mean * Mean * Special.Expm1(logRatio);
        }
    }

    /// <summary>The square root of the variance.</summary>
    public double StandardDeviation => Math.Sqrt(Variance);

    /// <summary>The log density, constants included, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogPdf(double x, double shape, double scale)
    {
        bool outside = x < 0 || x == double.PositiveInfinity;
        double logScale = Math.Log(scale);
        double logRatio = Math.Log(outside ? 1 : x) - logScale;
        return Math.Log(shape)
            - logScale
            + (shape == 1 && x == 0 ? 0 : (shape - 1) * logRatio)
            - Math.Exp(shape * logRatio)
            + (outside ? double.NegativeInfinity : 0)
            + (shape > 0 && scale > 0 ? 0 : double.NaN);
    }

    /// <summary>The sum of the log densities of independent values. It has a gradient inside a model.</summary>
    public static double LogPdf<T>(ReadOnlySpan<T> values, double shape, double scale)
        where T : INumber<T> => LogTerms.Sum(values, new Term(shape, scale));

    /// <summary>The log probability of a value at most x, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogCdf(double x, double shape, double scale) => LogTerms.Log1mExpOfMinusExp(LogHazard(x, shape, scale));

    /// <summary>The log probability of a value above x, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogComplementaryCdf(double x, double shape, double scale) => -Math.Exp(LogHazard(x, shape, scale));

    /// <summary>The probability of a value at most x, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double Cdf(double x, double shape, double scale) => 0 - Special.Expm1(LogComplementaryCdf(x, shape, scale));

    /// <inheritdoc/>
    public double LogPdf(double x) => LogPdf(x, Shape, Scale);

    /// <summary>The probability of a value at most <paramref name="x"/>.</summary>
    public double Cdf(double x) => Cdf(x, Shape, Scale);

    /// <summary>The log probability of a value at most <paramref name="x"/>.</summary>
    public double LogCdf(double x) => LogCdf(x, Shape, Scale);

    /// <summary>The log probability of a value above <paramref name="x"/>.</summary>
    public double LogComplementaryCdf(double x) => LogComplementaryCdf(x, Shape, Scale);

    /// <summary>The value whose CDF is <paramref name="p"/>.</summary>
    /// <exception cref="ArgumentOutOfRangeException"><paramref name="p"/> is not in [0, 1].</exception>
    public double Quantile(double p) => Scale * Math.Pow(-Special.Log1p(-Require.Probability(p)), 1 / Shape);

    /// <inheritdoc/>
    public double Sample(XoshiroRandom random) => Quantile(Require.Ready(random, Scale > 0).NextOpenUniform());

    /// <inheritdoc/>
    public void Fill(XoshiroRandom random, Span<double> destination)
    {
        Require.Ready(random, Scale > 0);
        while (!destination.IsEmpty)
        {
            Span<double> block = Blocks.Take(ref destination);
            new Exponential(1).Fill(random, block);
            LaneMap.Apply(new Power(1 / Shape, Scale), block, block);
        }
    }

    /// <inheritdoc/>
    public void FillLogPdf(ReadOnlySpan<double> points, Span<double> destination)
    {
        Require.OneForEach(points, destination);
        LaneMap.Apply(new Density(Shape, Math.Log(Scale), Math.Log(Shape) - Math.Log(Scale)), points, destination);
    }

    /// <summary>The logarithm of the cumulative hazard, (x / scale)^shape.</summary>
    private static double LogHazard(double x, double shape, double scale) =>
        (x <= 0 ? double.NegativeInfinity : shape * Math.Log(x / scale)) + LogTerms.NaNUnless(shape > 0 && scale > 0);

    private readonly struct Power(double power, double scale) : ILaneFunction
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Apply<T>(T x)
            where T : unmanaged, ILanes<T> => scale * T.Exp(power * T.Log(x));
    }

    private readonly struct Density(double shape, double logScale, double constant) : ILaneFunction
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Apply<T>(T x)
            where T : unmanaged, ILanes<T>
        {
            T logRatio = T.Log(x) - logScale;
            T rising = ~T.Equal(shape, 1.0) & ((shape - 1) * logRatio);
            return T.Where(
                (x < 0.0) | T.Equal(x, double.PositiveInfinity),
                double.NegativeInfinity,
                constant + rising - T.Exp(shape * logRatio)
            );
        }
    }

    private readonly struct Term(double shape, double scale) : ILogTerm<double>
    {
        public double At(double x) => LogPdf(x, shape, scale);
    }
}

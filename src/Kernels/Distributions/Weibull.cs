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
    public double Mean => Scale * Math.Exp(SaddlePoint.LogGamma1p(1 / Shape));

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
                    : SaddlePoint.LogGamma1p(2 * h) - 2 * SaddlePoint.LogGamma1p(h);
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

    /// <inheritdoc/>
    public double LogPdf(double x) => LogPdf(x, Shape, Scale);

    /// <summary>The probability of a value at most <paramref name="x"/>.</summary>
    public double Cdf(double x) => x <= 0 ? 0 : -Special.Expm1(-Math.Pow(x / Scale, Shape));

    /// <summary>The value whose <see cref="Cdf"/> is <paramref name="p"/>.</summary>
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
}

using System.Numerics;
using System.Runtime.CompilerServices;
using FastSampling.Numerics;
using FastSampling.Simd;

namespace FastSampling.Distributions;

/// <summary>The gamma distribution, by shape and rate: the density is proportional to x^(shape - 1) exp(-rate x).</summary>
/// <remarks>With a tiny shape much of the mass lies below the smallest double, and those draws are 0.</remarks>
public readonly struct Gamma : IContinuousDistribution
{
    /// <summary>Makes the distribution from its shape and rate. The rate is the reciprocal of the scale.</summary>
    /// <exception cref="ArgumentOutOfRangeException">A parameter is not positive and finite.</exception>
    public Gamma(double shape, double rate) => (Shape, Rate) = (Require.Shape(shape), Require.Positive(rate));

    /// <summary>The shape.</summary>
    public double Shape { get; }

    /// <summary>The rate.</summary>
    public double Rate { get; }

    /// <summary>The mean.</summary>
    public double Mean => Shape / Rate;

    /// <summary>The variance.</summary>
    public double Variance => Mean / Rate;

    /// <summary>The square root of the variance.</summary>
    public double StandardDeviation => Math.Sqrt(Shape) / Rate;

    /// <summary>The log density, constants included, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogPdf(double x, double shape, double rate)
    {
        bool outside = x < 0 || x == double.PositiveInfinity;
        double inside = outside ? 1 : x;
        return shape * Math.Log(rate)
            - Special.LogGamma(shape)
            + LogTerms.TimesLog(shape - 1, inside)
            - rate * inside
            + (outside ? double.NegativeInfinity : 0)
            + (shape > 0 && rate > 0 ? 0 : double.NaN);
    }

    /// <summary>The sum of the log densities of independent values. It has a gradient inside a model.</summary>
    public static double LogPdf<T>(ReadOnlySpan<T> values, double shape, double rate)
        where T : INumber<T> => LogTerms.Sum(values, new Term(shape, rate));

    /// <summary>The log probability of a value at most x, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogCdf(double x, double shape, double rate) => TailsAt(x, shape, rate).LogLower;

    /// <summary>The log probability of a value above x, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogComplementaryCdf(double x, double shape, double rate) => TailsAt(x, shape, rate).LogUpper;

    /// <summary>The probability of a value at most x, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double Cdf(double x, double shape, double rate) => Math.Exp(LogCdf(x, shape, rate));

    /// <inheritdoc/>
    public double LogPdf(double x) =>
        Shape >= SaddlePoint.SmallestShape && x > 0 && double.IsNormal(Rate * x)
            ? SaddlePoint.LogGammaKernel(Shape, Rate * x) - Math.Log(x)
            : LogPdf(x, Shape, Rate);

    /// <summary>The probability of a value at most <paramref name="x"/>.</summary>
    public double Cdf(double x) => Cdf(x, Shape, Rate);

    /// <summary>The log probability of a value at most <paramref name="x"/>.</summary>
    public double LogCdf(double x) => LogCdf(x, Shape, Rate);

    /// <summary>The log probability of a value above <paramref name="x"/>.</summary>
    public double LogComplementaryCdf(double x) => LogComplementaryCdf(x, Shape, Rate);

    /// <summary>The value whose CDF is <paramref name="p"/>.</summary>
    /// <exception cref="ArgumentOutOfRangeException"><paramref name="p"/> is not in [0, 1].</exception>
    public double Quantile(double p) => new IncompleteGamma(Shape).Quantile(Require.Probability(p), 1 - p) / Rate;

    /// <inheritdoc/>
    public double Sample(XoshiroRandom random) => GammaVariates.Next(Require.Ready(random, Rate > 0), Shape, Rate);

    /// <inheritdoc/>
    public void Fill(XoshiroRandom random, Span<double> destination) =>
        GammaVariates.Fill(Require.Ready(random, Rate > 0), Shape, Rate, destination);

    /// <inheritdoc/>
    public void FillLogPdf(ReadOnlySpan<double> points, Span<double> destination)
    {
        Require.OneForEach(points, destination);
        if (Shape <= SaddlePoint.LargestPlainShape)
        {
            LaneMap.Apply(new Density(Shape - 1, Rate, Shape * Math.Log(Rate) - Special.LogGamma(Shape)), points, destination);
            return;
        }

        for (int i = 0; i < points.Length; i++)
            destination[i] = LogPdf(points[i]);
    }

    private static Tails TailsAt(double x, double shape, double rate) => IncompleteGamma.At(shape, rate * x + LogTerms.NaNUnless(rate > 0));

    private readonly struct Density(double power, double rate, double constant) : ILaneFunction
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Apply<T>(T x)
            where T : unmanaged, ILanes<T>
        {
            T rising = ~T.Equal(power, 0.0) & (power * T.Log(x));
            return T.Where(
                (x < 0.0) | T.Equal(x, double.PositiveInfinity),
                double.NegativeInfinity,
                T.MultiplyAdd(x, -rate, rising + constant)
            );
        }
    }

    private readonly struct Term(double shape, double rate) : ILogTerm<double>
    {
        public double At(double x) => LogPdf(x, shape, rate);
    }
}

using System.Numerics;
using System.Runtime.CompilerServices;
using FastSampling.Randomness;
using FastSampling.Simd;

namespace FastSampling.Distributions;

/// <summary>The exponential distribution, by its rate: the density is rate exp(-rate x) from 0.</summary>
public readonly struct Exponential : IContinuousDistribution
{
    /// <summary>Makes the distribution from its rate, the reciprocal of its mean.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The rate is not positive and finite.</exception>
    public Exponential(double rate) => Rate = Require.Positive(rate);

    /// <summary>The rate.</summary>
    public double Rate { get; }

    /// <summary>The mean.</summary>
    public double Mean => 1 / Rate;

    /// <summary>The variance.</summary>
    public double Variance => Mean * Mean;

    /// <summary>The square root of the variance.</summary>
    public double StandardDeviation => Mean;

    /// <summary>The log density, constants included, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogPdf(double x, double rate) =>
        Math.Log(rate) - rate * (x < 0 ? 0 : x) + (x < 0 ? double.NegativeInfinity : 0) + (rate > 0 ? 0 : double.NaN);

    /// <summary>The sum of the log densities of independent values. It has a gradient inside a model.</summary>
    public static double LogPdf<T>(ReadOnlySpan<T> values, double rate)
        where T : INumber<T> => LogTerms.Sum(values, new Term(rate));

    /// <summary>The log probability of a value at most x, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogCdf(double x, double rate) => Special.Log1mExp(LogComplementaryCdf(x, rate));

    /// <summary>The log probability of a value above x, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogComplementaryCdf(double x, double rate) => -rate * (x < 0 ? 0 : x) + LogTerms.NaNUnless(rate > 0);

    /// <summary>The probability of a value at most x, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double Cdf(double x, double rate) => 0 - Special.Expm1(LogComplementaryCdf(x, rate));

    /// <inheritdoc/>
    public double LogPdf(double x) => LogPdf(x, Rate);

    /// <summary>The probability of a value at most <paramref name="x"/>.</summary>
    public double Cdf(double x) => Cdf(x, Rate);

    /// <summary>The log probability of a value at most <paramref name="x"/>.</summary>
    public double LogCdf(double x) => LogCdf(x, Rate);

    /// <summary>The log probability of a value above <paramref name="x"/>.</summary>
    public double LogComplementaryCdf(double x) => LogComplementaryCdf(x, Rate);

    /// <summary>The value whose CDF is <paramref name="p"/>.</summary>
    /// <exception cref="ArgumentOutOfRangeException"><paramref name="p"/> is not in [0, 1].</exception>
    public double Quantile(double p) => -Special.Log1p(-Require.Probability(p)) / Rate;

    /// <inheritdoc/>
    public double Sample(XoshiroRandom random) => -Math.Log(Require.Ready(random, Rate > 0).NextOpenUniform()) / Rate;

    /// <inheritdoc/>
    public void Fill(XoshiroRandom random, Span<double> destination) =>
        Blocks.FillFromUniform(Require.Ready(random, Rate > 0), new ScaledLog(-Mean), destination);

    /// <summary>Fills the span with independent draws, rounded to single precision.</summary>
    public void Fill(XoshiroRandom random, Span<float> destination) => SingleVariates.Fill(random, this, destination);

    /// <inheritdoc/>
    public void FillLogPdf(ReadOnlySpan<double> points, Span<double> destination)
    {
        Require.OneForEach(points, destination);
        LaneMap.Apply(new Density(Rate, Math.Log(Rate)), points, destination);
    }

    private readonly struct ScaledLog(double factor) : ILaneFunction
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Apply<T>(T uniform)
            where T : unmanaged, ILanes<T> => factor * T.Log(uniform);
    }

    private readonly struct Density(double rate, double logRate) : ILaneFunction
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Apply<T>(T x)
            where T : unmanaged, ILanes<T> => T.Where(x < 0.0, double.NegativeInfinity, T.MultiplyAdd(x, -rate, logRate));
    }

    private readonly struct Term(double rate) : ILogTerm<double>
    {
        public double At(double x) => LogPdf(x, rate);
    }
}

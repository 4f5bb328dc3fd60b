using System.Numerics;
using System.Runtime.CompilerServices;
using FastSampling.Randomness;
using FastSampling.Simd;

namespace FastSampling.Distributions;

/// <summary>The Laplace, or double exponential, distribution: the density is exp(-|x - location| / scale) / (2 scale).</summary>
public readonly struct Laplace : IContinuousDistribution
{
    /// <summary>Makes the distribution from its location and scale.</summary>
    /// <exception cref="ArgumentOutOfRangeException">A parameter is not finite, or the scale is not positive.</exception>
    public Laplace(double location, double scale) => (Location, Scale) = (Require.Finite(location), Require.Positive(scale));

    /// <summary>The centre.</summary>
    public double Location { get; }

    /// <summary>The mean distance from the centre.</summary>
    public double Scale { get; }

    /// <summary>The mean.</summary>
    public double Mean => Location;

    /// <summary>The variance.</summary>
    public double Variance => 2 * Scale * Scale;

    /// <summary>The square root of the variance.</summary>
    public double StandardDeviation => Math.Sqrt(2) * Scale;

    /// <summary>The log density, constants included, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogPdf(double x, double location, double scale) =>
        -Math.Abs(x - location) / scale - Math.Log(scale) - LogTerms.LogTwo;

    /// <summary>The sum of the log densities of independent values. It has a gradient inside a model.</summary>
    public static double LogPdf<T>(ReadOnlySpan<T> values, double location, double scale)
        where T : INumber<T> => LogTerms.Sum(values, new Term(location, scale));

    /// <summary>The log probability of a value at most x, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogCdf(double x, double location, double scale) =>
        LogTerms.SymmetricLogCdf(x - location, -LogTerms.Size(x - location) / scale - LogTerms.LogTwo) + LogTerms.NaNUnless(scale > 0);

    /// <summary>The log probability of a value above x, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogComplementaryCdf(double x, double location, double scale) => LogCdf(location, x, scale);

    /// <summary>The probability of a value at most x, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double Cdf(double x, double location, double scale)
    {
        double tail = 0.5 * Math.Exp(-LogTerms.Size(x - location) / scale);
        return (x > location ? 1 - tail : tail) + LogTerms.NaNUnless(scale > 0);
    }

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
    public double Quantile(double p) => Location + Scale * Math.CopySign(Math.Log(2 * Math.Min(Require.Probability(p), 1 - p)), p - 0.5);

    /// <inheritdoc/>
    public double Sample(XoshiroRandom random) => Quantile(Require.Ready(random, Scale > 0).NextOpenUniform());

    /// <inheritdoc/>
    public void Fill(XoshiroRandom random, Span<double> destination) =>
        Blocks.FillFromUniform(Require.Ready(random, Scale > 0), new Inverse(Location, Scale), destination);

    /// <inheritdoc/>
    public void FillLogPdf(ReadOnlySpan<double> points, Span<double> destination)
    {
        Require.OneForEach(points, destination);
        LaneMap.Apply(new Density(Location, Scale, LogPdf(Location)), points, destination);
    }

    private readonly struct Inverse(double location, double scale) : ILaneFunction
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Apply<T>(T uniform)
            where T : unmanaged, ILanes<T>
        {
            T low = uniform < 0.5;
            return T.MultiplyAdd(T.Log(2.0 * T.Where(low, uniform, 1.0 - uniform)), T.Where(low, scale, -scale), location);
        }
    }

    private readonly struct Density(double location, double scale, double peak) : ILaneFunction
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Apply<T>(T x)
            where T : unmanaged, ILanes<T> => peak - T.Abs(x - location) / scale;
    }

    private readonly struct Term(double location, double scale) : ILogTerm<double>
    {
        public double At(double x) => LogPdf(x, location, scale);
    }
}

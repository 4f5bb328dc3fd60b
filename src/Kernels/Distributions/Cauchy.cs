using System.Numerics;
using System.Runtime.CompilerServices;
using FastSampling.Randomness;
using FastSampling.Simd;

namespace FastSampling.Distributions;

/// <summary>The Cauchy distribution: the density is 1 / (pi scale (1 + z^2)) with z = (x - location) / scale.</summary>
public readonly struct Cauchy : IContinuousDistribution
{
    /// <summary>Makes the distribution from its location and scale.</summary>
    /// <exception cref="ArgumentOutOfRangeException">A parameter is not finite, or the scale is not positive.</exception>
    public Cauchy(double location, double scale) => (Location, Scale) = (Require.Finite(location), Require.Positive(scale));

    /// <summary>The median.</summary>
    public double Location { get; }

    /// <summary>Half the distance between the quartiles.</summary>
    public double Scale { get; }

    /// <summary>NaN: there is no mean.</summary>
    public double Mean => Student.Mean;

    /// <summary>NaN: there is no variance.</summary>
    public double Variance => Student.Variance;

    /// <summary>The square root of the variance.</summary>
    public double StandardDeviation => Math.Sqrt(Variance);

    private StudentT Student => new(1, Location, Scale);

    /// <summary>The log density, constants included, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogPdf(double x, double location, double scale)
    {
        double z = (x - location) / scale;
        return -Math.Log(1 + z * z) - Math.Log(scale) - LogTerms.LogPi;
    }

    /// <summary>The sum of the log densities of independent values. It has a gradient inside a model.</summary>
    public static double LogPdf<T>(ReadOnlySpan<T> values, double location, double scale)
        where T : INumber<T> => LogTerms.Sum(values, new Term(location, scale));

    /// <summary>The log probability of a value at most x, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogCdf(double x, double location, double scale)
    {
        double tail = Math.Atan2(scale, LogTerms.Size(x - location)) / Math.PI;
        return (x > location ? Special.Log1p(-tail) : Math.Log(tail)) + LogTerms.NaNUnless(scale > 0);
    }

    /// <summary>The log probability of a value above x, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogComplementaryCdf(double x, double location, double scale) => LogCdf(location, x, scale);

    /// <summary>The probability of a value at most x, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double Cdf(double x, double location, double scale) =>
        Math.Atan2(scale, location - x) / Math.PI + LogTerms.NaNUnless(scale > 0);

    /// <inheritdoc/>
    public double LogPdf(double x) => StudentT.LogHeight((x - Location) / Scale, 1) - Math.Log(Scale) - LogTerms.LogPi;

    /// <summary>The probability of a value at most <paramref name="x"/>.</summary>
    public double Cdf(double x) => Cdf(x, Location, Scale);

    /// <summary>The log probability of a value at most <paramref name="x"/>.</summary>
    public double LogCdf(double x) => LogCdf(x, Location, Scale);

    /// <summary>The log probability of a value above <paramref name="x"/>.</summary>
    public double LogComplementaryCdf(double x) => LogComplementaryCdf(x, Location, Scale);

    /// <summary>The value whose CDF is <paramref name="p"/>.</summary>
    /// <exception cref="ArgumentOutOfRangeException"><paramref name="p"/> is not in [0, 1].</exception>
    public double Quantile(double p)
    {
        // Each form has an exact argument where its result is most sensitive.
        double tail = Math.Min(Require.Probability(p), 1 - p);
        double size = tail < 0.25 ? 1 / Math.Tan(Math.PI * tail) : Math.Tan(Math.PI * (0.5 - tail));
        return Location + Scale * Math.CopySign(size, p - 0.5);
    }

    /// <inheritdoc/>
    public double Sample(XoshiroRandom random) => Quantile(Require.Ready(random, Scale > 0).NextOpenUniform());

    /// <inheritdoc/>
    public void Fill(XoshiroRandom random, Span<double> destination) =>
        Blocks.FillFromUniform(Require.Ready(random, Scale > 0), new Inverse(Location, Scale), destination);

    /// <inheritdoc/>
    public void FillLogPdf(ReadOnlySpan<double> points, Span<double> destination)
    {
        Require.OneForEach(points, destination);
        LaneMap.Apply(new Density(Location, Scale, -Math.Log(Scale) - LogTerms.LogPi), points, destination);
    }

    private readonly struct Inverse(double location, double scale) : ILaneFunction
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Apply<T>(T uniform)
            where T : unmanaged, ILanes<T>
        {
            (T sin, T cos) = T.SinCosTurns(0.5 * uniform);
            return T.MultiplyAdd(cos / sin, -scale, location);
        }
    }

    private readonly struct Density(double location, double scale, double peak) : ILaneFunction
    {
        // The reciprocal of a subnormal scale overflows, so it is applied as two equal factors.
        private readonly double inverseRoot = 1 / Math.Sqrt(scale);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Apply<T>(T x)
            where T : unmanaged, ILanes<T>
        {
            T size = T.Abs(x - location) * inverseRoot * inverseRoot;
            T far = size > StudentT.Far;
            return T.MultiplyAdd(T.Log(T.Where(far, size, T.MultiplyAdd(size, size, 1.0))), T.Where(far, -2.0, -1.0), peak);
        }
    }

    private readonly struct Term(double location, double scale) : ILogTerm<double>
    {
        public double At(double x) => LogPdf(x, location, scale);
    }
}

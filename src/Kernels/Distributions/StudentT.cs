using System.Numerics;
using System.Runtime.CompilerServices;
using FastSampling.Numerics;
using FastSampling.Randomness;
using FastSampling.Simd;

namespace FastSampling.Distributions;

/// <summary>Student's t distribution, shifted and scaled. The scale is not the standard deviation.</summary>
public readonly struct StudentT : IContinuousDistribution
{
    // Past this many times sqrt(df), the tail is a pure power and the square is not needed.
    internal const double Far = 1e100;

    // Within this many times the lesser of 1 and sqrt(df), two terms of a series give the central mass to rounding error.
    private const double Near = 1e-5;

    /// <summary>Makes the distribution from its degrees of freedom, location and scale.</summary>
    /// <exception cref="ArgumentOutOfRangeException">
    /// A parameter is not finite, or <paramref name="df"/> or the scale is not positive.
    /// </exception>
    public StudentT(double df, double location, double scale) =>
        (DegreesOfFreedom, Location, Scale) = (Require.Shape(df), Require.Finite(location), Require.Positive(scale));

    /// <summary>The degrees of freedom.</summary>
    public double DegreesOfFreedom { get; }

    /// <summary>The median.</summary>
    public double Location { get; }

    /// <summary>The scale.</summary>
    public double Scale { get; }

    /// <summary>The mean: NaN up to 1 degree of freedom.</summary>
    public double Mean => DegreesOfFreedom > 1 ? Location : double.NaN;

    /// <summary>The variance: NaN up to 1 degree of freedom, and infinite up to 2.</summary>
    public double Variance =>
        DegreesOfFreedom > 2 ? Scale * Scale * (DegreesOfFreedom / (DegreesOfFreedom - 2))
        : DegreesOfFreedom > 1 ? double.PositiveInfinity
        : double.NaN;

    /// <summary>The square root of the variance.</summary>
    public double StandardDeviation => Math.Sqrt(Variance);

    private double Half => 0.5 * DegreesOfFreedom;

    /// <summary>The log density, constants included, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogPdf(double x, double df, double location, double scale)
    {
        double z = (x - location) / scale;
        return LogTerms.LogGammaRatio(0.5 * df, 0.5) - LogTerms.HalfLogTwoPi - Math.Log(scale) - 0.5 * (df + 1) * Special.Log1p(z * z / df);
    }

    /// <summary>The sum of the log densities of independent values. It has a gradient inside a model.</summary>
    public static double LogPdf<T>(ReadOnlySpan<T> values, double df, double location, double scale)
        where T : INumber<T> => LogTerms.Sum(values, new Term(df, location, scale));

    /// <summary>The log probability of a value at most x, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogCdf(double x, double df, double location, double scale)
    {
        double z = (x - location) / scale + LogTerms.NaNUnless(scale > 0);
        return LogTerms.SymmetricLogCdf(z, TailsOfSize(LogTerms.Size(z), df).LogUpper - LogTerms.LogTwo);
    }

    /// <summary>The log probability of a value above x, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogComplementaryCdf(double x, double df, double location, double scale) => LogCdf(location, df, x, scale);

    /// <summary>The probability of a value at most x, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double Cdf(double x, double df, double location, double scale) => Math.Exp(LogCdf(x, df, location, scale));

    /// <inheritdoc/>
    public double LogPdf(double x) => LogPdf(0, DegreesOfFreedom, 0, Scale) + LogHeight((x - Location) / Scale, DegreesOfFreedom);

    /// <summary>The probability of a value at most <paramref name="x"/>.</summary>
    public double Cdf(double x) => Cdf(x, DegreesOfFreedom, Location, Scale);

    /// <summary>The log probability of a value at most <paramref name="x"/>.</summary>
    public double LogCdf(double x) => LogCdf(x, DegreesOfFreedom, Location, Scale);

    /// <summary>The log probability of a value above <paramref name="x"/>.</summary>
    public double LogComplementaryCdf(double x) => LogComplementaryCdf(x, DegreesOfFreedom, Location, Scale);

    /// <summary>The value whose CDF is <paramref name="p"/>.</summary>
    /// <exception cref="ArgumentOutOfRangeException"><paramref name="p"/> is not in [0, 1].</exception>
    public double Quantile(double p)
    {
        double tails = 2 * Math.Min(Require.Probability(p), 1 - p);
        return Location + Scale * Math.CopySign(QuantileOfSize(1 - tails, tails, DegreesOfFreedom), p - 0.5);
    }

    /// <inheritdoc/>
    public double Sample(XoshiroRandom random) =>
        Location + Scale * Require.Ready(random, Scale > 0).NextNormal() * NextSpread(random, DegreesOfFreedom);

    /// <inheritdoc/>
    public void Fill(XoshiroRandom random, Span<double> destination)
    {
        Require.Ready(random, Scale > 0);
        Span<double> spreads = stackalloc double[Math.Min(destination.Length, Blocks.Size)];
        while (!destination.IsEmpty)
        {
            Span<double> block = Blocks.Take(ref destination);
            random.FillNormal(block, 0, Scale);
            FillSpreads(random, DegreesOfFreedom, spreads[..block.Length]);
            LaneMap.Apply(new Spread(Location), block, spreads, block);
        }
    }

    /// <inheritdoc/>
    public void FillLogPdf(ReadOnlySpan<double> points, Span<double> destination)
    {
        Require.OneForEach(points, destination);
        LaneMap.Apply(new Density(Location, Scale * Math.Sqrt(DegreesOfFreedom), Half + 0.5, LogPdf(Location)), points, destination);
    }

    /// <summary>The tails of the absolute value of a standard t, at a z from 0.</summary>
    internal static Tails TailsOfSize(double z, double df)
    {
        // z^2 / df is the odds of a Beta(1/2, df/2) variate. Near 0 the square would lose the slope, and far out it would overflow.
        double size = z / Math.Sqrt(df);
        double odds = size * size;
        if (z < Near && size < Near)
        {
            double mass = 2 * z * Math.Exp(LogPdf(0, df, 0, 1)) * (1 - (df + 1) * odds / 6);
            return new Tails(Math.Log(mass), Special.Log1p(-mass), double.NaN);
        }

        return size > Far
            ? Tails.FromLower(LogFarTails(df) - df * Math.Log(size), double.NaN).Swapped
            : IncompleteBeta.At(0.5, 0.5 * df, odds / (1 + odds), 1 / (1 + odds));
    }

    /// <summary>The absolute value of a standard t that has these tail probabilities, which sum to 1.</summary>
    internal static double QuantileOfSize(double lower, double upper, double df)
    {
        double size = Math.Exp((LogFarTails(df) - Math.Log(upper)) / df);
        if (lower == 0 || !(size > Far))
            size = Math.Sqrt(new IncompleteBeta(0.5, 0.5 * df).QuantileOdds(lower, upper));
        return size * Math.Sqrt(df);
    }

    /// <summary>The log density at z, less that at 0.</summary>
    internal static double LogHeight(double z, double df)
    {
        double size = Math.Abs(z) / Math.Sqrt(df);
        return -(df + 1) * (size > Far ? Math.Log(size) : 0.5 * Special.Log1p(size * size));
    }

    /// <summary>
    /// Draws sqrt(df / chi-squared), which turns a normal into a t. For small df the chi-squared underflows, so it stays a logarithm.
    /// </summary>
    internal static double NextSpread(XoshiroRandom random, double df) =>
        df < 2
            ? Math.Exp(0.5 * (Math.Log(0.5 * df) - GammaVariates.NextLog(random, 0.5 * df)))
            : 1 / Math.Sqrt(GammaVariates.Next(random, 0.5 * df, 0.5 * df));

    /// <summary>As <see cref="NextSpread"/>, for at most one block.</summary>
    internal static void FillSpreads(XoshiroRandom random, double df, Span<double> block)
    {
        if (df < 2)
        {
            GammaVariates.FillLog(random, 0.5 * df, block);
            LaneMap.Apply(new InverseRootOfLog(Math.Log(0.5 * df)), block, block);
        }
        else
        {
            GammaVariates.Fill(random, 0.5 * df, 0.5 * df, block);
            LaneMap.Apply(default(InverseRoot), block, block);
        }
    }

    /// <summary>The log of what both far tails hold, less -df log(|z| / sqrt(df)).</summary>
    private static double LogFarTails(double df) => -Math.Log(0.5 * df) - LogTerms.LogBeta(0.5 * df, 0.5);

    private readonly struct InverseRoot : ILaneFunction
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Apply<T>(T gamma)
            where T : unmanaged, ILanes<T> => 1.0 / T.Sqrt(gamma);
    }

    private readonly struct InverseRootOfLog(double logRate) : ILaneFunction
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Apply<T>(T logGamma)
            where T : unmanaged, ILanes<T> => T.Exp(0.5 * (logRate - logGamma));
    }

    private readonly struct Spread(double location) : ILanePairFunction
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Apply<T>(T normal, T spread)
            where T : unmanaged, ILanes<T> => T.MultiplyAdd(normal, spread, location);
    }

    private readonly struct Density(double location, double width, double power, double peak) : ILaneFunction
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Apply<T>(T x)
            where T : unmanaged, ILanes<T>
        {
            T size = T.Abs(x - location) / width;
            T far = size > Far;
            return T.MultiplyAdd(T.Log1p(T.Where(far, size, size * size)), T.Where(far, -2 * power, -power), peak);
        }
    }

    private readonly struct Term(double df, double location, double scale) : ILogTerm<double>
    {
        public double At(double x) => LogPdf(x, df, location, scale);
    }
}

using System.Numerics;
using System.Runtime.CompilerServices;
using FastSampling.Numerics;
using FastSampling.Randomness;
using FastSampling.Simd;

namespace FastSampling.Distributions;

/// <summary>Azzalini's skew normal distribution: the density is 2 phi(z) Phi(slant z) / scale, with z = (x - location) / scale.</summary>
public readonly struct SkewNormal : IContinuousDistribution, ILogCdf
{
    // Its square must not overflow.
    private const double LargestSlant = 1e100;

    /// <summary>Makes the distribution from its location, scale and slant. A slant of 0 gives a normal.</summary>
    /// <exception cref="ArgumentOutOfRangeException">
    /// A parameter is not finite, the scale is not positive, or the slant is beyond 1e100.
    /// </exception>
    public SkewNormal(double location, double scale, double slant)
    {
        (Location, Scale) = (Require.Finite(location), Require.Positive(scale));
        Slant = Math.Abs(slant) <= LargestSlant ? slant : Require.OutOfRange(nameof(slant), slant, "be from -1e100 to 1e100");
    }

    /// <summary>The location, which is the mean only for a slant of 0.</summary>
    public double Location { get; }

    /// <summary>The scale.</summary>
    public double Scale { get; }

    /// <summary>The shape: positive for a longer right tail.</summary>
    public double Slant { get; }

    /// <summary>The mean.</summary>
    public double Mean => Location + StandardNormal.RootTwoOverPi * Scale * Slant / Length;

    /// <summary>The variance.</summary>
    public double Variance => Scale * Scale * (1 - 2 / Math.PI * (Slant / Length) * (Slant / Length));

    /// <summary>The square root of the variance.</summary>
    public double StandardDeviation => Math.Sqrt(Variance);

    private double Length => Math.Sqrt(1 + Slant * Slant);

    /// <summary>The log density, constants included, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogPdf(double x, double location, double scale, double slant) =>
        Normal.LogPdf(x, location, scale)
        + LogTerms.LogTwo
        + Normal.StandardLogCdf(double.IsInfinity(x) ? 0 : slant * ((x - location) / scale));

    /// <summary>The sum of the log densities of independent values. It has a gradient inside a model.</summary>
    public static double LogPdf<T>(ReadOnlySpan<T> values, double location, double scale, double slant)
        where T : INumber<T> => LogTerms.Sum(values, new Term(location, scale, slant));

    /// <summary>The log probability of a value at most x, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogCdf(double x, double location, double scale, double slant) => TailsAt(x, location, scale, slant).LogLower;

    /// <summary>The log probability of a value above x, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogComplementaryCdf(double x, double location, double scale, double slant) =>
        TailsAt(x, location, scale, slant).LogUpper;

    /// <summary>The probability of a value at most x, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double Cdf(double x, double location, double scale, double slant) => Math.Exp(LogCdf(x, location, scale, slant));

    /// <inheritdoc/>
    public double LogPdf(double x) => LogPdf(x, Location, Scale, Slant);

    /// <summary>The probability of a value at most <paramref name="x"/>.</summary>
    public double Cdf(double x) => Cdf(x, Location, Scale, Slant);

    /// <summary>The log probability of a value at most <paramref name="x"/>.</summary>
    public double LogCdf(double x) => LogCdf(x, Location, Scale, Slant);

    /// <summary>The log probability of a value above <paramref name="x"/>.</summary>
    public double LogComplementaryCdf(double x) => LogComplementaryCdf(x, Location, Scale, Slant);

    /// <summary>The value whose CDF is <paramref name="p"/>.</summary>
    /// <exception cref="ArgumentOutOfRangeException"><paramref name="p"/> is not in [0, 1].</exception>
    public double Quantile(double p) => Quantiles.OfReal(this, p, double.NegativeInfinity, double.PositiveInfinity);

    /// <inheritdoc/>
    public double Sample(XoshiroRandom random) =>
        Location + Scale / Length * (Slant * Math.Abs(Require.Ready(random, Scale > 0).NextNormal()) + random.NextNormal());

    /// <inheritdoc/>
    public void Fill(XoshiroRandom random, Span<double> destination)
    {
        Require.Ready(random, Scale > 0);
        Span<double> others = stackalloc double[Math.Min(destination.Length, Blocks.Size)];
        while (!destination.IsEmpty)
        {
            Span<double> block = Blocks.Take(ref destination);
            random.FillNormal(block, Location, Scale / Length);
            random.FillNormal(others[..block.Length], 0, 1);
            LaneMap.Apply(new AddFolded(Scale * (Slant / Length)), block, others, block);
        }
    }

    /// <inheritdoc/>
    public void FillLogPdf(ReadOnlySpan<double> points, Span<double> destination) => OneByOne.FillLogPdf(this, points, destination);

    private static Tails TailsAt(double x, double location, double scale, double slant)
    {
        // A negative slant is the mirror image of a positive one.
        double side = slant < 0 ? -1 : 1;
        double z = side * (x - location) / scale + LogTerms.NaNUnless(scale > 0 && double.IsFinite(slant));
        if (double.IsInfinity(z))
            return Tails.AtStart.SwappedIf(x > location);

        // Nothing cancels here, since the thin tail is at most half of what it is taken from.
        double thin = LogThinTail(LogTerms.Size(z), side * slant);
        Tails tails =
            z > 0
                ? Tails.FromSmaller(Math.Log(StandardNormal.CentralMass(z) + Math.Exp(thin)), LogTerms.LogTwo + LogThickHalf(z, thin))
                : Tails.FromLower(thin, double.NaN);
        return tails.SwappedIf(slant < 0);
    }

    /// <summary>Both tails beyond z add up to a normal's. Far out, only the limit keeps rounding from giving NaN.</summary>
    private static double LogThickHalf(double z, double thin)
    {
        double normal = Normal.StandardLogCdf(-z);
        return normal + Special.Log1p(-0.5 * Math.Exp(Math.Min(thin - normal, 0.5)));
    }

    /// <summary>The log probability of a standard value below -depth, where neither argument is negative.</summary>
    private static double LogThinTail(double depth, double slant)
    {
        // Owen's T function would cancel here. The density falls at least as fast as a normal one of this precision.
        double precision = 1 + slant * slant;
        double reach = GaussLegendre.Reach(depth * precision, precision);
        ReadOnlySpan<double> nodes = GaussLegendre.Nodes,
            weights = GaussLegendre.Weights;
        double logSum = double.NegativeInfinity;
        for (int i = 0; i < nodes.Length; i++)
        {
            double t = depth + reach * nodes[i];
            logSum = Special.LogSumExp(logSum, Math.Log(weights[i]) - 0.5 * t * t + Normal.StandardLogCdf(-slant * t));
        }

        return logSum + Math.Log(reach) + (LogTerms.LogTwo - LogTerms.HalfLogTwoPi);
    }

    private readonly struct AddFolded(double weight) : ILanePairFunction
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Apply<T>(T plain, T folded)
            where T : unmanaged, ILanes<T> => T.MultiplyAdd(T.Abs(folded), weight, plain);
    }

    private readonly struct Term(double location, double scale, double slant) : ILogTerm<double>
    {
        public double At(double x) => LogPdf(x, location, scale, slant);
    }
}

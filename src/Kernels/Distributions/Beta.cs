using System.Numerics;
using System.Runtime.CompilerServices;
using FastSampling.Numerics;
using FastSampling.Randomness;
using FastSampling.Simd;

namespace FastSampling.Distributions;

/// <summary>The beta distribution: the density is proportional to x^(a - 1) (1 - x)^(b - 1) on [0, 1].</summary>
/// <remarks>With tiny shapes much of the mass lies within rounding of the ends, and those draws are exactly 0 or 1.</remarks>
public readonly struct Beta : IContinuousDistribution
{
    /// <summary>Makes the distribution from its two shapes.</summary>
    /// <exception cref="ArgumentOutOfRangeException">A shape is not positive and finite.</exception>
    public Beta(double a, double b) => (A, B) = (Require.Shape(a), Require.Shape(b));

    /// <summary>The shape that pulls towards 1.</summary>
    public double A { get; }

    /// <summary>The shape that pulls towards 0.</summary>
    public double B { get; }

    /// <summary>The mean.</summary>
    public double Mean => A / (A + B);

    /// <summary>The variance.</summary>
    public double Variance => Mean * (B / (A + B)) / (A + B + 1);

    /// <summary>The square root of the variance.</summary>
    public double StandardDeviation => Math.Sqrt(Variance);

    /// <summary>The log density, constants included, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogPdf(double x, double a, double b)
    {
        bool outside = x < 0 || x > 1;
        double inside = outside ? 0.5 : x;
        return LogTerms.TimesLog(a - 1, inside)
            + LogTerms.TimesLogComplement(b - 1, inside)
            - LogTerms.LogBeta(a, b)
            + (outside ? double.NegativeInfinity : 0)
            + (a > 0 && b > 0 ? 0 : double.NaN);
    }

    /// <summary>The sum of the log densities of independent values. It has a gradient inside a model.</summary>
    public static double LogPdf<T>(ReadOnlySpan<T> values, double a, double b)
        where T : INumber<T> => LogTerms.Sum(values, new Term(a, b));

    /// <summary>The log probability of a value at most x, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogCdf(double x, double a, double b) => TailsAt(x, a, b).LogLower;

    /// <summary>The log probability of a value above x, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogComplementaryCdf(double x, double a, double b) => TailsAt(x, a, b).LogUpper;

    /// <summary>The probability of a value at most x, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double Cdf(double x, double a, double b) => Math.Exp(LogCdf(x, a, b));

    /// <inheritdoc/>
    public double LogPdf(double x) =>
        Math.Min(A, B) >= SaddlePoint.SmallestShape && x is > 0 and < 1
            ? SaddlePoint.LogBetaKernel(A, B, x, 1 - x) - Math.Log(x * (1 - x))
            : LogPdf(x, A, B);

    /// <summary>The probability of a value at most <paramref name="x"/>.</summary>
    public double Cdf(double x) => Cdf(x, A, B);

    /// <summary>The log probability of a value at most <paramref name="x"/>.</summary>
    public double LogCdf(double x) => LogCdf(x, A, B);

    /// <summary>The log probability of a value above <paramref name="x"/>.</summary>
    public double LogComplementaryCdf(double x) => LogComplementaryCdf(x, A, B);

    /// <summary>The value whose CDF is <paramref name="p"/>.</summary>
    /// <exception cref="ArgumentOutOfRangeException"><paramref name="p"/> is not in [0, 1].</exception>
    public double Quantile(double p)
    {
        double odds = new IncompleteBeta(A, B).QuantileOdds(Require.Probability(p), 1 - p);
        return odds < 1 ? odds / (1 + odds) : 1 - 1 / (1 + odds);
    }

    /// <inheritdoc/>
    public double Sample(XoshiroRandom random)
    {
        Require.Ready(random, A > 0);
        if (A < 1 || B < 1)
            return Special.Logistic(GammaVariates.NextLog(random, A) - GammaVariates.NextLog(random, B));

        double first = GammaVariates.Next(random, A, 1);
        return first / (first + GammaVariates.Next(random, B, 1));
    }

    /// <inheritdoc/>
    public void Fill(XoshiroRandom random, Span<double> destination)
    {
        Require.Ready(random, A > 0);
        Span<double> scratch = stackalloc double[Math.Min(destination.Length, Blocks.Size)];
        while (!destination.IsEmpty)
        {
            Span<double> block = Blocks.Take(ref destination);
            Span<double> others = scratch[..block.Length];
            if (A < 1 || B < 1)
            {
                // Both gammas may underflow, so their ratio comes from their logarithms.
                GammaVariates.FillLog(random, A, block);
                GammaVariates.FillLog(random, B, others);
                LaneMap.Apply(default(ShareOfLogs), block, others, block);
            }
            else
            {
                GammaVariates.Fill(random, A, 1, block);
                GammaVariates.Fill(random, B, 1, others);
                LaneMap.Apply(default(Share), block, others, block);
            }
        }
    }

    /// <inheritdoc/>
    public void FillLogPdf(ReadOnlySpan<double> points, Span<double> destination)
    {
        Require.OneForEach(points, destination);
        if (Math.Min(A, B) <= SaddlePoint.LargestPlainShape)
        {
            LaneMap.Apply(new Density(A - 1, B - 1, -LogTerms.LogBeta(A, B)), points, destination);
            return;
        }

        for (int i = 0; i < points.Length; i++)
            destination[i] = LogPdf(points[i]);
    }

    private static Tails TailsAt(double x, double a, double b) => IncompleteBeta.At(a, b, x, 1 - x);

    private readonly struct Share : ILanePairFunction
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Apply<T>(T first, T second)
            where T : unmanaged, ILanes<T> => first / (first + second);
    }

    private readonly struct ShareOfLogs : ILanePairFunction
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Apply<T>(T first, T second)
            where T : unmanaged, ILanes<T>
        {
            // Taking the smaller share from 1 rounds the larger one correctly, however close to 1 it is.
            T odds = T.Exp(-T.Abs(first - second));
            T smaller = odds / (odds + 1.0);
            return T.Where(first < second, smaller, 1.0 - smaller);
        }
    }

    private readonly struct Density(double rise, double fall, double constant) : ILaneFunction
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Apply<T>(T x)
            where T : unmanaged, ILanes<T>
        {
            T rising = ~(T.Equal(rise, 0.0) & T.Equal(x, 0.0)) & (rise * T.Log(x));
            T falling = ~T.Equal(fall, 0.0) & (fall * T.Log1p(-x));
            return T.Where((x < 0.0) | (x > 1.0), double.NegativeInfinity, rising + falling + constant);
        }
    }

    private readonly struct Term(double a, double b) : ILogTerm<double>
    {
        public double At(double x) => LogPdf(x, a, b);
    }
}

using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FastSampling.Simd;
using static System.Runtime.CompilerServices.MethodImplOptions;
using static System.Runtime.Intrinsics.Vector512;
using V = System.Runtime.Intrinsics.Vector512<double>;

namespace FastSampling.CompilerServices;

/// <content>
/// The gamma family and erfc. The gamma family is a rational function on [1, 4), one step of the recurrence below that,
/// an asymptotic series above it, and a reflection below zero. A branch only skips work that no lane selects.
/// </content>
public static partial class Math512
{
    private const double AsymptoticStart = 4;

    /// <summary>The logarithm of the absolute value of the gamma function: infinity at its poles.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static V LogGamma(V x)
    {
        V size = Abs(x);
        V log = Log(size);
        V near = LessThan(size, Create(AsymptoticStart));
        V result = V.Zero;
        if (!AllLanes(near))
        {
            // Stirling's series, arranged so that no term overflows before the result does.
            V inverse = V.One / size;
            V rest = MultiplyAddEstimate(inverse, Polynomial(inverse * inverse, Coefficients.LogGammaFar), Create(0.4189385332046727));
            result = MultiplyAddEstimate(size - Create(0.5), log - V.One, rest);
        }

        if (AnyLane(near))
        {
            V small = LessThan(size, V.One);
            V t = ConditionalSelect(small, size, size - V.One);
            V ratio = Ratio(t, Coefficients.LogGammaTop, Coefficients.LogGammaBottom);
            result = ConditionalSelect(near, MultiplyAddEstimate(t * (t - V.One), ratio, small & -log), result);
        }

        // Closer to zero the function is -log|x| on both sides.
        V negative = LessThan(x, Create(-1e-20));
        return AnyLane(negative) ? ConditionalSelect(negative, ReflectLogGamma(size, result), result) : result;
    }

    /// <summary>The derivative of <see cref="LogGamma"/>: NaN at the negative poles, and the one-sided limit at each zero.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static V Digamma(V x)
    {
        V negative = LessThan(x, V.Zero);
        V y = ConditionalSelect(negative, V.One - x, x);
        V inverse = V.One / y;
        V near = LessThan(y, Create(AsymptoticStart));
        V result = V.Zero;
        if (!AllLanes(near))
            result = Log(y) - inverse * MultiplyAddEstimate(inverse, Polynomial(inverse * inverse, Coefficients.DigammaFar), Create(0.5));

        if (AnyLane(near))
        {
            // The root is factored out, in two parts, to keep the relative error small beside it.
            V small = LessThan(y, V.One);
            V t = ConditionalSelect(small, y, y - V.One);
            V fromRoot = t - Create(0.46163214496836236) + Create(1.5522348162858677e-17);
            V ratio = Ratio(t, Coefficients.DigammaTop, Coefficients.DigammaBottom);
            result = ConditionalSelect(near, MultiplyAddEstimate(fromRoot, ratio, small & -inverse), result);
        }

        if (!AnyLane(negative))
            return result;

        V sin = SinCosPi(x, out V cos);
        V reflected = ConditionalSelect(Vector512.Equals(x, Floor(x)), Create(double.NaN), result - Create(Math.PI) * cos / sin);
        return ConditionalSelect(negative, reflected, result);
    }

    /// <summary>The derivative of <see cref="Digamma"/>: infinity at the poles.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static V Trigamma(V x)
    {
        V negative = LessThan(x, V.Zero);
        V y = ConditionalSelect(negative, V.One - x, x);
        V inverse = V.One / y;
        V square = inverse * inverse;
        V far = MultiplyAddEstimate(
            square,
            MultiplyAddEstimate(inverse, Polynomial(square, Coefficients.TrigammaFar), Create(0.5)),
            inverse
        );
        V small = LessThan(y, V.One);
        V near = Ratio(ConditionalSelect(small, y, y - V.One), Coefficients.TrigammaTop, Coefficients.TrigammaBottom) + (small & square);
        V result = ConditionalSelect(LessThan(y, Create(AsymptoticStart)), near, far);
        if (!AnyLane(negative))
            return result;

        V pole = Create(Math.PI) / SinCosPi(x, out _);
        return ConditionalSelect(negative, MultiplyAddEstimate(pole, pole, -result), result);
    }

    /// <summary>The complementary error function, with a small relative error until it underflows.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static V Erfc(V x)
    {
        V size = ConditionalSelect(GreaterThan(Abs(x), Create(28.0)), Create(28.0), Abs(x));

        // The exponential would magnify the rounding of x^2, so what it lost is found exactly, with or without FMA.
        V high = size & Create(-1L << 27).AsDouble();
        V square = size * size;
        V lost = MultiplyAddEstimate(size - high, size + high, high * high - square);
        V ratio = Ratio(size, Coefficients.ErfcTop, Coefficients.ErfcBottom);
        V tail = ExpBounded(-square) * MultiplyAddEstimate(ratio, -lost, ratio);
        return ConditionalSelect(LessThan(x, V.Zero), Create(2.0) - tail, tail);
    }

    [MethodImpl(AggressiveInlining)]
    internal static V Polynomial(V x, ReadOnlySpan<double> coefficients)
    {
        V sum = Create(coefficients[0]);
        for (int i = 1; i < coefficients.Length; i++)
            sum = MultiplyAddEstimate(sum, x, Create(coefficients[i]));
        return sum;
    }

    [MethodImpl(AggressiveInlining)]
    internal static V Ratio(V x, ReadOnlySpan<double> top, ReadOnlySpan<double> bottom)
    {
        V numerator = Create(top[0]),
            denominator = Create(bottom[0]);
        for (int i = 1; i < top.Length; i++)
        {
            numerator = MultiplyAddEstimate(numerator, x, Create(top[i]));
            denominator = MultiplyAddEstimate(denominator, x, Create(bottom[i]));
        }

        return numerator / denominator;
    }

    /// <summary>From |Gamma(-s)| Gamma(s) = pi / |s sin(pi s)|.</summary>
    [MethodImpl(NoInlining)]
    private static V ReflectLogGamma(V size, V logGamma)
    {
        V reflected = -Log(Abs(size * SinCosPi(size, out _)) * Create(1 / Math.PI)) - logGamma;
        return ConditionalSelect(Vector512.Equals(size, Floor(size)), Create(double.PositiveInfinity), reflected);
    }

    /// <summary>The sine and cosine of pi x, up to a common sign.</summary>
    [MethodImpl(NoInlining)]
    private static V SinCosPi(V x, out V cos)
    {
        V offset = x - Round(x);
        return SinCosTurns(Abs(offset) * Create(0.5), out cos) ^ (offset & Create(-0.0));
    }

    [MethodImpl(AggressiveInlining)]
    private static bool AnyLane(V mask) => mask.ExtractMostSignificantBits() != 0;

    [MethodImpl(AggressiveInlining)]
    private static bool AllLanes(V mask) => mask.ExtractMostSignificantBits() == (1u << V.Count) - 1;
}

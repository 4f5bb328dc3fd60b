using System.ComponentModel;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;
using static System.Runtime.Intrinsics.Vector512;
using V = System.Runtime.Intrinsics.Vector512<double>;

namespace FastSampling.CompilerServices;

/// <summary>Elementary functions at one width, with the same bits at every width. For generated code, not for direct use.</summary>
/// <remarks>The polynomials are Chebyshev fits on the reduced range.</remarks>
[EditorBrowsable(EditorBrowsableState.Never)]
public static partial class Math512
{
    // log 2 in two parts; the first has 32 bits, so its product with an exponent is exact.
    private const double Log2High = 0.6931471803691238;
    private const double Log2Low = 1.9082149292705877e-10;

    // Adding 1.5 * 2^52 rounds to a whole number and leaves that number in the low bits.
    private const double Rounder = 6755399441055744.0;
    private const double SmallestNormal = 2.2250738585072014e-308;
    private const double TwoTo54 = 18014398509481984.0;

    /// <summary>The same value in every lane. Having no overloads, it costs a user's build far less than the framework's method.</summary>
    [MethodImpl(AggressiveInlining)]
    public static V All(double x) => Create(x);

    /// <summary>The product, which is zero wherever the weight is, even if x is NaN or infinite.</summary>
    [MethodImpl(AggressiveInlining)]
    public static V Weigh(V weight, V x) => ConditionalSelect(Vector512.Equals(weight, V.Zero), V.Zero, weight * x);

    /// <summary>e to the power of x.</summary>
    [MethodImpl(AggressiveInlining)]
    public static V Exp(V x) => ExpBounded(ConditionalSelect(GreaterThan(x, Create(710.0)), Create(710.0), x));

    /// <summary>e to the power of an x that is at most 710.</summary>
    [MethodImpl(AggressiveInlining)]
    public static V ExpBounded(V x)
    {
        x = ConditionalSelect(LessThan(x, Create(-746.0)), Create(-746.0), x);
        V n = MultiplyAddEstimate(x, Create(1.4426950408889634), Create(Rounder)) - Create(Rounder);
        V r = MultiplyAddEstimate(n, Create(-Log2Low), MultiplyAddEstimate(n, Create(-Log2High), x));
        return Scale(Expm1Reduced(r) + V.One, n);
    }

    /// <summary>exp(x) - 1.</summary>
    [MethodImpl(AggressiveInlining)]
    public static V Expm1(V x)
    {
        V bounded = ConditionalSelect(GreaterThan(x, Create(710.0)), Create(710.0), x);
        bounded = ConditionalSelect(LessThan(x, Create(-40.0)), Create(-40.0), bounded);
        V n = MultiplyAddEstimate(bounded, Create(1.4426950408889634), Create(Rounder)) - Create(Rounder);
        V r = MultiplyAddEstimate(n, Create(-Log2Low), MultiplyAddEstimate(n, Create(-Log2High), bounded));

        // Half of 2^n, which cannot overflow before the result does.
        V half = Scale(Create(0.5), n);
        V result = MultiplyAddEstimate(half, Expm1Reduced(r), half - Create(0.5));
        return ConditionalSelect(LessThan(Abs(x), Create(1e-17)), x, result + result);
    }

    /// <summary>The natural logarithm.</summary>
    [MethodImpl(AggressiveInlining)]
    public static V Log(V x)
    {
        V mantissa = Mantissa(x);
        V low = LessThan(mantissa, Create(0.7071067811865476));
        return LogReduced(ConditionalSelect(low, mantissa + mantissa, mantissa) - V.One, Exponent(x) - (low & V.One));
    }

    /// <summary>log(1 + x).</summary>
    [MethodImpl(AggressiveInlining)]
    public static V Log1p(V x)
    {
        // What rounding 1 + x lost goes back in through the derivative of the logarithm.
        V sum = x + V.One;
        V lost = (x - (sum - V.One)) / sum;
        return ConditionalSelect(Vector512.Equals(sum, V.One), x, Log(sum) + (lost & LessThan(Abs(lost), V.One)));
    }

    /// <summary>log(1 + x) for x in [0, 1].</summary>
    [MethodImpl(AggressiveInlining)]
    public static V Log1pUnit(V x)
    {
        V high = GreaterThan(x, Create(0.41421356237309503));
        return LogReduced(ConditionalSelect(high, MultiplyAddEstimate(x, Create(0.5), Create(-0.5)), x), high & V.One);
    }

    /// <summary>The m in [0.5, 1) with x = m 2^e. It is positive and finite for zero and infinity, and NaN below zero.</summary>
    [MethodImpl(AggressiveInlining)]
    public static V Mantissa(V x)
    {
        if (Avx512F.IsSupported)
            return Avx512F.GetMantissa(x, 0b1110); // interval [0.5, 1); NaN if negative

        V normal = ConditionalSelect(LessThan(x, Create(SmallestNormal)), x * Create(TwoTo54), x);
        V mantissa = (normal & Create(0x000FFFFFFFFFFFFFL).AsDouble()) | Create(0.5);
        return ConditionalSelect(GreaterThanOrEqual(x, V.Zero), mantissa, Create(double.NaN));
    }

    /// <summary>The e that goes with <see cref="Mantissa"/>: minus infinity for zero, and infinity for infinity.</summary>
    [MethodImpl(AggressiveInlining)]
    public static V Exponent(V x)
    {
        if (Avx512F.IsSupported)
            return Avx512F.GetExponent(x) + V.One;

        V tiny = LessThan(x, Create(SmallestNormal));
        V biased = (ConditionalSelect(tiny, x * Create(TwoTo54), x).AsUInt64() >>> 52).AsDouble() | Create(Rounder);
        V exponent = biased - ConditionalSelect(tiny, Create(Rounder + 1076), Create(Rounder + 1022));
        exponent = ConditionalSelect(Vector512.Equals(x, V.Zero), Create(double.NegativeInfinity), exponent);
        return ConditionalSelect(Vector512.Equals(x, Create(double.PositiveInfinity)), x, exponent);
    }

    /// <summary>The sine of 2 pi times a value in [0, 1], and its cosine.</summary>
    [MethodImpl(AggressiveInlining)]
    internal static V SinCosTurns(V turns, out V cos)
    {
        V quarters = MultiplyAddEstimate(turns, Create(4.0), Create(Rounder));
        V r = MultiplyAddEstimate(quarters - Create(Rounder), Create(-0.25), turns);
        V z = r * r;
        V s = MultiplyAddEstimate(z, Create(3.7808689593022957), Create(-15.093804209987114));
        V c = MultiplyAddEstimate(z, Create(-1.6990343940660637), Create(7.903206911569678));
        s = MultiplyAddEstimate(z, MultiplyAddEstimate(z, s, Create(42.058685020160894)), Create(-76.70585970427454));
        c = MultiplyAddEstimate(z, MultiplyAddEstimate(z, c, Create(-26.426253275854723)), Create(60.24464135270201));
        s = MultiplyAddEstimate(z, MultiplyAddEstimate(z, s, Create(81.60524927594804)), Create(-41.341702240399634));
        c = MultiplyAddEstimate(z, MultiplyAddEstimate(z, c, Create(-85.4568172066438)), Create(64.93939402266824));
        s = MultiplyAddEstimate(z, s, Create(6.283185307179586)) * r;
        c = MultiplyAddEstimate(z, MultiplyAddEstimate(z, c, Create(-19.739208802178716)), V.One);

        // An odd quarter swaps the two; bit 1 of the quarter, or of the next one, gives each its sign.
        Vector512<long> quarter = quarters.AsInt64();
        V odd = Vector512.Equals(quarter & Vector512<long>.One, Vector512<long>.One).AsDouble();
        cos = ConditionalSelect(odd, s, c) ^ (((quarter + Vector512<long>.One) << 62).AsDouble() & Create(-0.0));
        return ConditionalSelect(odd, c, s) ^ ((quarter << 62).AsDouble() & Create(-0.0));
    }

    /// <summary>exp(r) - 1 for |r| up to log(2) / 2. Odd and even terms run side by side to halve the latency.</summary>
    [MethodImpl(AggressiveInlining)]
    private static V Expm1Reduced(V r)
    {
        V z = r * r;
        V even = MultiplyAddEstimate(z, Create(2.7620088445409746e-07), Create(2.4801521295954376e-05));
        V odd = MultiplyAddEstimate(z, Create(2.510038549551032e-08), Create(2.7557268459997064e-06));
        even = MultiplyAddEstimate(z, MultiplyAddEstimate(z, even, Create(0.0013888888917213717)), Create(0.04166666666662413));
        odd = MultiplyAddEstimate(z, MultiplyAddEstimate(z, odd, Create(0.00019841269863053618)), Create(0.008333333333330062));
        even = MultiplyAddEstimate(z, even, Create(0.5000000000000001));
        odd = MultiplyAddEstimate(z, odd, Create(0.16666666666666669));
        return MultiplyAddEstimate(z, MultiplyAddEstimate(r, odd, even), r);
    }

    /// <summary>log(1 + f) + exponent log 2, for 1 + f within a factor sqrt 2 of 1, as 2 atanh(f / (2 + f)).</summary>
    [MethodImpl(AggressiveInlining)]
    private static V LogReduced(V f, V exponent)
    {
        V s = f / (f + Create(2.0));
        V z = s * s;
        V w = z * z;
        V even = MultiplyAddEstimate(w, Create(0.14616721179861816), Create(0.18182889786191042));
        even = MultiplyAddEstimate(w, MultiplyAddEstimate(w, even, Create(0.28571428626031065)), Create(0.666666666666667));
        V odd = MultiplyAddEstimate(
            w,
            MultiplyAddEstimate(w, Create(0.15331699633543858), Create(0.2222221112572281)),
            Create(0.3999999999989938)
        );

        // 2s = f - sf, which keeps the rounding of s out of the leading term.
        V tail = MultiplyAddEstimate(z, MultiplyAddEstimate(z, odd, even), -f);
        return MultiplyAddEstimate(exponent, Create(Log2High), f + MultiplyAddEstimate(s, tail, exponent * Create(Log2Low)));
    }

    /// <summary>x 2^n for a whole n from -1,076 to 1,025, rounded once.</summary>
    [MethodImpl(AggressiveInlining)]
    private static V Scale(V x, V n)
    {
        if (Avx512F.IsSupported)
            return Avx512F.Scale(x, n);

        // Two factors, since 2^n alone may be out of range.
        V first = MultiplyAddEstimate(n, Create(0.5), Create(Rounder + 1023));
        V second = n - (first - Create(Rounder + 1023)) + Create(Rounder + 1023);
        return x * (first.AsUInt64() << 52).AsDouble() * (second.AsUInt64() << 52).AsDouble();
    }
}

using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using FastSampling.CompilerServices;
using static System.Runtime.Intrinsics.Vector512;
using V = System.Runtime.Intrinsics.Vector512<double>;

namespace FastSampling.Benchmarks.Gradients;

/// <summary>
/// Value and gradient as an expert would write them for 512 bits: no bounds checks, four rows at a time, and one
/// logarithm for a whole sum. Row counts must be multiples of four.
/// </summary>
internal static class HandWritten
{
    private const double HalfLogTwoPi = 0.9189385332046728,
        LogTwo = 0.6931471805599453;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static V Garch(double[] y, double sigma1, ReadOnlySpan<V> q, Span<V> gradient, Span<V> tape)
    {
        V mu = q[0],
            alpha0 = q[1],
            alpha1 = q[2],
            rest = V.One - alpha1,
            beta1 = q[3] * rest;
        V variance = Create(sigma1 * sigma1),
            squares = V.Zero,
            mantissa = V.One,
            exponent = V.Zero;
        ref V saved = ref MemoryMarshal.GetReference(tape);
        for (int t = 0; t < y.Length; t++)
        {
            V error = Create(y[t]) - mu,
                square = error * error,
                inverse = V.One / variance,
                product = mantissa * variance;
            (Unsafe.Add(ref saved, 2 * t), Unsafe.Add(ref saved, 2 * t + 1)) = (variance, inverse);
            squares = FusedMultiplyAdd(square, inverse, squares);
            (mantissa, exponent) = (Math512.Mantissa(product), exponent + Math512.Exponent(product));
            variance = FusedMultiplyAdd(beta1, variance, FusedMultiplyAdd(alpha1, square, alpha0));
        }

        V byVariance = V.Zero,
            byMu = V.Zero,
            byAlpha0 = V.Zero,
            byAlpha1 = V.Zero,
            byBeta1 = V.Zero;
        for (int t = y.Length - 1; t >= 0; t--)
        {
            V error = Create(y[t]) - mu,
                square = error * error,
                inverse = Unsafe.Add(ref saved, 2 * t + 1);
            byAlpha0 += byVariance;
            byAlpha1 = FusedMultiplyAdd(byVariance, square, byAlpha1);
            byBeta1 = FusedMultiplyAdd(byVariance, Unsafe.Add(ref saved, 2 * t), byBeta1);
            byMu = FusedMultiplyAdd(error, FusedMultiplyAdd(byVariance, alpha1 * -2, inverse), byMu);
            byVariance = FusedMultiplyAdd(byVariance, beta1, FusedMultiplyAdd(square, inverse, -V.One) * (inverse * 0.5));
        }

        (gradient[0], gradient[1], gradient[2], gradient[3]) = (byMu, byAlpha0, byAlpha1 - byBeta1 * q[3] - V.One / rest, byBeta1 * rest);
        return Math512.Log(rest) - (squares + Math512.Log(mantissa) + exponent * LogTwo) * 0.5 - Create(y.Length * HalfLogTwoPi);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static V Wells(double[] x, double[] signs, ReadOnlySpan<V> q, Span<V> gradient)
    {
        int columns = q.Length - 1;
        V sum = Priors(q[..1], gradient, 5) + Priors(q[1..], gradient[1..], 2.5),
            mantissa = V.One,
            exponent = V.Zero,
            byAlpha = V.Zero;
        for (int i = 0; i < signs.Length; i += 4)
        {
            Dots(ref x[i * columns], q[1..], q[0], out V a, out V b, out V c, out V d);
            V product =
                mantissa
                * (Logit(ref a, signs[i], ref sum) * Logit(ref b, signs[i + 1], ref sum))
                * (Logit(ref c, signs[i + 2], ref sum) * Logit(ref d, signs[i + 3], ref sum));
            (mantissa, exponent) = (Math512.Mantissa(product), exponent + Math512.Exponent(product));
            byAlpha += a + b + (c + d);
            Spread(ref x[i * columns], gradient[1..], a, b, c, d);
        }

        gradient[0] += byAlpha;
        return sum - Math512.Log(mantissa) - exponent * LogTwo;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static V Diamonds(double[] x, double[] y, ReadOnlySpan<V> q, Span<V> gradient)
    {
        int columns = q.Length - 2;
        V sigma = q[^1],
            precision = V.One / (sigma * sigma),
            squares = V.Zero,
            byIntercept = V.Zero,
            prior = Priors(q[..columns], gradient, 1);
        for (int i = 0; i < y.Length; i += 4)
        {
            Dots(ref x[i * columns], q[..columns], q[^2], out V a, out V b, out V c, out V d);
            (a, b, c, d) = (Create(y[i]) - a, Create(y[i + 1]) - b, Create(y[i + 2]) - c, Create(y[i + 3]) - d);
            squares += FusedMultiplyAdd(a, a, b * b) + FusedMultiplyAdd(c, c, d * d);
            byIntercept += a + b + (c + d);
            Spread(ref x[i * columns], gradient[..columns], a * precision, b * precision, c * precision, d * precision);
        }

        V centred = q[^2] - Create(8.0),
            first = centred * centred + Create(300.0),
            second = sigma * sigma + Create(300.0);
        gradient[^2] = byIntercept * precision - centred * 4 / first;
        gradient[^1] = (squares * precision - Create((double)y.Length)) / sigma - sigma * 4 / second;
        V tails = Math512.Log(first * second / 90000) * -2 + Create(2 * Math.Log(2 / (10 * Math.PI * Math.Sqrt(3))));
        return prior + tails - squares * precision * 0.5 - (Math512.Log(sigma) + Create(HalfLogTwoPi)) * y.Length;
    }

    private static V Priors(ReadOnlySpan<V> values, Span<V> gradient, double sd)
    {
        V sum = Create(-values.Length * (HalfLogTwoPi + Math.Log(sd)));
        for (int k = 0; k < values.Length; k++)
        {
            gradient[k] = values[k] * (-1 / (sd * sd));
            sum = FusedMultiplyAdd(gradient[k] * 0.5, values[k], sum);
        }

        return sum;
    }

    /// <summary>
    /// Turns a logit into its slope, subtracts the linear part of the softplus, and returns the factor whose logarithm is the rest.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static V Logit(ref V logit, double sign, ref V sum)
    {
        V against = logit * sign,
            isPositive = GreaterThan(against, V.Zero),
            small = Math512.ExpBounded(against | Create(-0.0)),
            factor = small + V.One;
        sum -= ConditionalSelect(isPositive, against, V.Zero);
        logit = ConditionalSelect(isPositive, V.One, small) * -sign / factor;
        return factor;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Dots(ref double x, ReadOnlySpan<V> slopes, V start, out V a, out V b, out V c, out V d)
    {
        a = b = c = d = start;
        for (int k = 0, n = slopes.Length; k < slopes.Length; k++)
        {
            V slope = slopes[k];
            a = FusedMultiplyAdd(slope, Create(Unsafe.Add(ref x, k)), a);
            b = FusedMultiplyAdd(slope, Create(Unsafe.Add(ref x, k + n)), b);
            c = FusedMultiplyAdd(slope, Create(Unsafe.Add(ref x, k + 2 * n)), c);
            d = FusedMultiplyAdd(slope, Create(Unsafe.Add(ref x, k + 3 * n)), d);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Spread(ref double x, Span<V> gradient, V a, V b, V c, V d)
    {
        for (int k = 0, n = gradient.Length; k < gradient.Length; k++)
        {
            V sum = FusedMultiplyAdd(b, Create(Unsafe.Add(ref x, k + n)), FusedMultiplyAdd(a, Create(Unsafe.Add(ref x, k)), gradient[k]));
            gradient[k] = FusedMultiplyAdd(
                d,
                Create(Unsafe.Add(ref x, k + 3 * n)),
                FusedMultiplyAdd(c, Create(Unsafe.Add(ref x, k + 2 * n)), sum)
            );
        }
    }
}

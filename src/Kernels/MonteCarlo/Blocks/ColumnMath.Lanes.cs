using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using FastSampling.CompilerServices;
using FastSampling.Simd;
using static System.Runtime.CompilerServices.MethodImplOptions;
using static FastSampling.MonteCarlo.Columns;

namespace FastSampling.MonteCarlo;

/// <summary><see cref="ColumnMath"/> at one width.</summary>
internal sealed class ColumnMath<T> : ColumnMath
    where T : unmanaged, ILanes<T>
{
    public static readonly ColumnMath<T> Instance = new();

    private static int Parts => Tile / T.Count;

    public override ColumnModel Bind(CompiledModel model) => new ColumnModel<T>(model);

    [MethodImpl(AggressiveOptimization)]
    public override double Max(ReadOnlySpan<double> values)
    {
        // A sum is the cheapest witness of a NaN, though infinities of both signs fool it.
        T max = double.NegativeInfinity,
            sum = 0.0;
        foreach (T value in Vectors<T>(values))
        {
            max = Larger(max, value);
            sum += value;
        }

        return T.All(T.Equal(sum, sum)) ? Largest(max) : Largest(values);
    }

    [MethodImpl(AggressiveOptimization)]
    public override double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        ReadOnlySpan<T> a = Vectors<T>(left),
            b = Vectors<T>(right);
        double total = 0;
        for (int part = 0; part < Parts; part++)
        {
            T sum = 0.0;
            for (int i = part; i < a.Length; i += Parts)
                sum = T.MultiplyAdd(a[i], b[i], sum);
            total = AddLanes(total, sum);
        }

        return total;
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Affine(ReadOnlySpan<double> values, double scale, double shift, Span<double> result)
    {
        ReadOnlySpan<T> x = Vectors<T>(values);
        Span<T> y = Vectors<T>(result)[..x.Length];
        for (int i = 0; i < x.Length; i++)
            y[i] = T.MultiplyAdd(x[i], scale, shift);
    }

    [MethodImpl(AggressiveOptimization)]
    public override void AddScaled(ReadOnlySpan<double> values, double scale, Span<double> result)
    {
        ReadOnlySpan<T> x = Vectors<T>(values);
        Span<T> y = Vectors<T>(result)[..x.Length];
        for (int i = 0; i < x.Length; i++)
            y[i] = T.MultiplyAdd(x[i], scale, y[i]);
    }

    [MethodImpl(AggressiveOptimization)]
    public override void AddSquares(ReadOnlySpan<double> values, Span<double> result)
    {
        ReadOnlySpan<T> x = Vectors<T>(values);
        Span<T> y = Vectors<T>(result)[..x.Length];
        for (int i = 0; i < x.Length; i++)
            y[i] = T.MultiplyAdd(x[i], x[i], y[i]);
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Multiply(ReadOnlySpan<double> left, ReadOnlySpan<double> right, Span<double> result)
    {
        ReadOnlySpan<T> a = Vectors<T>(left),
            b = Vectors<T>(right)[..a.Length];
        Span<T> y = Vectors<T>(result)[..a.Length];
        for (int i = 0; i < a.Length; i++)
            y[i] = a[i] * b[i];
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Exp(ReadOnlySpan<double> values, double shift, Span<double> result)
    {
        ReadOnlySpan<T> x = Vectors<T>(values);
        Span<T> y = Vectors<T>(result)[..x.Length];
        for (int i = 0; i < x.Length; i++)
            y[i] = T.Exp(x[i] - shift);
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Log(Span<double> values)
    {
        foreach (ref T value in Vectors<T>(values))
            value = T.Log(value);
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Log1p(Span<double> values)
    {
        foreach (ref T value in Vectors<T>(values))
            value = T.Log1p(value);
    }

    [MethodImpl(AggressiveOptimization)]
    public override double LogRatio(Span<double> logTarget, ReadOnlySpan<double> logProposal)
    {
        Span<T> p = Vectors<T>(logTarget);
        ReadOnlySpan<T> q = Vectors<T>(logProposal)[..p.Length];
        T max = double.NegativeInfinity,
            sum = 0.0;
        for (int i = 0; i < p.Length; i++)
        {
            T ratio = p[i] - q[i];
            p[i] = ratio;
            max = Larger(max, ratio);
            sum += ratio;
        }

        if (T.All(T.Equal(sum, sum)))
            return Largest(max);

        for (int i = 0; i < logTarget.Length; i++)
            logTarget[i] = double.IsNaN(logTarget[i]) && double.IsNegativeInfinity(logProposal[i]) ? double.NegativeInfinity : logTarget[i];
        return Largest(logTarget);
    }

    [MethodImpl(AggressiveOptimization)]
    public override WeightedSums Sums(ReadOnlySpan<double> weights, ReadOnlySpan<double> values, double logScale)
    {
        ReadOnlySpan<T> w = Vectors<T>(weights),
            x = Vectors<T>(values);

        // One pass about a guess at the mean is enough, unless the guess is so far off that the variance cancels.
        double guess = weights.Length > 0 && weights[0] > 1e-6 ? values[0] : 0;
        WeightedSums sums = SumsAbout(w, x, guess);
        if (sums.Weight * (sums.Mean - guess) * (sums.Mean - guess) > 100 * sums.Spread)
            sums = SumsAbout(w, x, sums.Mean);
        return sums.Weight > 0 ? sums with { LogScale = logScale } : default;
    }

    [MethodImpl(AggressiveOptimization)]
    public override int Accept(ReadOnlySpan<double> logWeights, double shift, Span<double> uniforms)
    {
        ReadOnlySpan<T> x = Vectors<T>(logWeights);
        Span<T> u = Vectors<T>(uniforms)[..x.Length];
        int count = 0;
        for (int i = 0; i < x.Length; i++)
        {
            // A rough logarithm settles all but the near ties, for half the work of an exponential.
            T excess = x[i] - shift,
                gap = T.MultiplyAdd(excess, 1.4426950408889634, -RoughLog2(u[i]));
            T mask = T.Any(T.Abs(gap) < 2e-3) ? IsBelowExp(u[i], excess) : gap > 0.0;
            u[i] = mask;
            count += BitOperations.PopCount(T.MaskBits(mask));
        }

        return count;
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Compact(ReadOnlySpan<double> mask, Span<double> values)
    {
        int kept = 0;
        if (typeof(T) == typeof(Lanes512) && Avx512F.IsSupported)
        {
            ReadOnlySpan<Vector512<double>> masks = MemoryMarshal.Cast<double, Vector512<double>>(mask);
            ReadOnlySpan<Vector512<double>> vectors = MemoryMarshal.Cast<double, Vector512<double>>(values)[..masks.Length];
            for (int i = 0; i < masks.Length; i++)
            {
                Avx512F.Compress(vectors[i], masks[i], vectors[i]).CopyTo(values[kept..]);
                kept += BitOperations.PopCount(masks[i].ExtractMostSignificantBits());
            }

            return;
        }

        // No branch: acceptance is as unpredictable as a branch can be.
        ReadOnlySpan<long> bits = MemoryMarshal.Cast<double, long>(mask);
        for (int i = 0; i < bits.Length; i++)
        {
            values[kept] = values[i];
            kept -= (int)bits[i];
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public override void CopyWhere(ReadOnlySpan<double> mask, ReadOnlySpan<double> values, Span<double> result)
    {
        ReadOnlySpan<T> chosen = Vectors<T>(mask),
            x = Vectors<T>(values)[..chosen.Length];
        Span<T> y = Vectors<T>(result)[..chosen.Length];
        for (int i = 0; i < chosen.Length; i++)
            y[i] = T.Where(chosen[i], x[i], y[i]);
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static WeightedSums SumsAbout(ReadOnlySpan<T> w, ReadOnlySpan<T> x, double centre)
    {
        WeightedSums sums = default;
        double offset = 0;
        for (int part = 0; part < Parts; part++)
        {
            T origin = centre,
                total = 0.0,
                squares = 0.0,
                moment = 0.0,
                spread = 0.0,
                tilt = 0.0,
                noise = 0.0;
            for (int i = part; i < w.Length; i += Parts)
            {
                T weight = w[i],
                    deviation = (x[i] - origin) & (weight > 0.0),
                    weighted = weight * deviation;
                total += weight;
                moment += weighted;
                squares = T.MultiplyAdd(weight, weight, squares);
                spread = T.MultiplyAdd(weighted, deviation, spread);
                tilt = T.MultiplyAdd(weighted, weight, tilt);
                noise = T.MultiplyAdd(weighted, weighted, noise);
            }

            (sums.Weight, sums.SquaredWeight, offset) = (
                AddLanes(sums.Weight, total),
                AddLanes(sums.SquaredWeight, squares),
                AddLanes(offset, moment)
            );
            (sums.Spread, sums.Tilt, sums.Noise) = (AddLanes(sums.Spread, spread), AddLanes(sums.Tilt, tilt), AddLanes(sums.Noise, noise));
        }

        double shift = offset / sums.Weight;
        sums.Noise -= shift * (2 * sums.Tilt - shift * sums.SquaredWeight);
        (sums.Mean, sums.Spread, sums.Tilt) = (
            centre + shift,
            Math.Max(sums.Spread - shift * offset, 0),
            sums.Tilt - shift * sums.SquaredWeight
        );
        return sums;
    }

    [MethodImpl(AggressiveInlining)]
    private static double AddLanes(double total, T lanes)
    {
        T copy = lanes;
        foreach (double lane in LaneSpan.Of(ref copy))
            total += lane;
        return total;
    }

    /// <summary>Within 0.001, for a positive normal number. Its bits, read as a fixed-point number, are already within 0.09.</summary>
    [MethodImpl(AggressiveInlining)]
    private static T RoughLog2(T value)
    {
        T mantissa = (value & T.FromBits(0x000F_FFFF_FFFF_FFFF)) | 1.0;
        T linear = T.MultiplyAdd(T.ShiftBitsRight(value, 12) | 1.0, 4096.0, -5119.0 - 1.136232);
        return T.MultiplyAdd(T.MultiplyAdd(T.MultiplyAdd(mantissa, 0.1527, -1.026805), mantissa, 2.011162), mantissa, linear);
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static T IsBelowExp(T value, T exponent) => value < T.Exp(exponent);

    /// <summary>One instruction, whose result for NaN depends on the processor.</summary>
    [MethodImpl(AggressiveInlining)]
    private static T Larger(T left, T right)
    {
        if (typeof(T) == typeof(Lanes512))
            return LaneSpan.Wrap<Vector512<double>, T>(
                Vector512.MaxNative(LaneSpan.Wrap<T, Vector512<double>>(left), LaneSpan.Wrap<T, Vector512<double>>(right))
            );
        if (typeof(T) == typeof(Lanes256))
            return LaneSpan.Wrap<Vector256<double>, T>(
                Vector256.MaxNative(LaneSpan.Wrap<T, Vector256<double>>(left), LaneSpan.Wrap<T, Vector256<double>>(right))
            );
        return LaneSpan.Wrap<Vector128<double>, T>(
            Vector128.MaxNative(LaneSpan.Wrap<T, Vector128<double>>(left), LaneSpan.Wrap<T, Vector128<double>>(right))
        );
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static double Largest(T lanes) => Largest(LaneSpan.Of(ref lanes));

    [MethodImpl(AggressiveOptimization)]
    private static double Largest(ReadOnlySpan<double> values)
    {
        double max = double.NegativeInfinity;
        foreach (double value in values)
            max = Math.Max(max, value);
        return max;
    }
}

using System.Numerics;
using System.Runtime.CompilerServices;
using FastSampling.Simd;
using static System.Runtime.CompilerServices.MethodImplOptions;
using static FastSampling.Simd.Columns;

namespace FastSampling.MonteCarlo;

/// <summary>Vector code for weights and acceptance, on columns whose lengths are multiples of <see cref="Tile"/>.</summary>
internal static class WeightKernels
{
    /// <summary>
    /// Turns the target's log densities into log weights. Where the target is zero, so is the weight, unless the proposal's density is NaN.
    /// Returns the largest, as <see cref="SpanMath.Max(ReadOnlySpan{double})"/> does.
    /// </summary>
    public static double LogRatio(Span<double> logTarget, ReadOnlySpan<double> logProposal) =>
        VectorWidth.Bits switch
        {
            512 => LogRatio<Lanes512>(logTarget, logProposal),
            256 => LogRatio<Lanes256>(logTarget, logProposal),
            _ => LogRatio<Lanes128>(logTarget, logProposal),
        };

    /// <summary>Sums of the values by the weights. A value of weight zero is ignored, even if it is NaN.</summary>
    public static WeightedSums Sums(ReadOnlySpan<double> weights, ReadOnlySpan<double> values, double logScale) =>
        VectorWidth.Bits switch
        {
            512 => Sums<Lanes512>(weights, values, logScale),
            256 => Sums<Lanes256>(weights, values, logScale),
            _ => Sums<Lanes128>(weights, values, logScale),
        };

    /// <summary>Replaces each uniform by a mask of whether it is below exp(log weight - shift), and counts those that are.</summary>
    public static int Accept(ReadOnlySpan<double> logWeights, double shift, Span<double> uniforms) =>
        VectorWidth.Bits switch
        {
            512 => Accept<Lanes512>(logWeights, shift, uniforms),
            256 => Accept<Lanes256>(logWeights, shift, uniforms),
            _ => Accept<Lanes128>(logWeights, shift, uniforms),
        };

    /// <summary>Copies the values that such a mask marks.</summary>
    public static void CopyAccepted(ReadOnlySpan<double> mask, ReadOnlySpan<double> values, Span<double> result)
    {
        if (VectorWidth.Bits == 512)
            CopyAccepted<Lanes512>(mask, values, result);
        else if (VectorWidth.Bits == 256)
            CopyAccepted<Lanes256>(mask, values, result);
        else
            CopyAccepted<Lanes128>(mask, values, result);
    }

    [MethodImpl(AggressiveOptimization)]
    private static double LogRatio<T>(Span<double> logTarget, ReadOnlySpan<double> logProposal)
        where T : unmanaged, ILanes<T>
    {
        Span<T> p = Vectors<T>(logTarget);
        ReadOnlySpan<T> q = Vectors<T>(logProposal)[..p.Length];
        T max = double.NegativeInfinity,
            sum = 0.0;
        for (int i = 0; i < p.Length; i++)
        {
            T ratio = p[i] - q[i];
            p[i] = ratio;
            max = SpanMath.Larger(max, ratio);
            sum += ratio;
        }

        if (T.All(T.Equal(sum, sum)))
            return SpanMath.Largest(max);

        for (int i = 0; i < logTarget.Length; i++)
            logTarget[i] = double.IsNaN(logTarget[i]) && double.IsNegativeInfinity(logProposal[i]) ? double.NegativeInfinity : logTarget[i];
        return SpanMath.Largest(logTarget);
    }

    [MethodImpl(AggressiveOptimization)]
    private static WeightedSums Sums<T>(ReadOnlySpan<double> weights, ReadOnlySpan<double> values, double logScale)
        where T : unmanaged, ILanes<T>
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

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static WeightedSums SumsAbout<T>(ReadOnlySpan<T> w, ReadOnlySpan<T> x, double centre)
        where T : unmanaged, ILanes<T>
    {
        WeightedSums sums = default;
        double offset = 0;
        for (int part = 0; part < Tile / T.Count; part++)
        {
            T origin = centre,
                total = 0.0,
                squares = 0.0,
                moment = 0.0,
                spread = 0.0,
                tilt = 0.0,
                noise = 0.0;
            for (int i = part; i < w.Length; i += Tile / T.Count)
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
                SpanMath.AddLanes(sums.Weight, total),
                SpanMath.AddLanes(sums.SquaredWeight, squares),
                SpanMath.AddLanes(offset, moment)
            );
            (sums.Spread, sums.Tilt, sums.Noise) = (
                SpanMath.AddLanes(sums.Spread, spread),
                SpanMath.AddLanes(sums.Tilt, tilt),
                SpanMath.AddLanes(sums.Noise, noise)
            );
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

    [MethodImpl(AggressiveOptimization)]
    private static int Accept<T>(ReadOnlySpan<double> logWeights, double shift, Span<double> uniforms)
        where T : unmanaged, ILanes<T>
    {
        ReadOnlySpan<T> x = Vectors<T>(logWeights);
        Span<T> u = Vectors<T>(uniforms)[..x.Length];
        int count = 0;
        for (int i = 0; i < x.Length; i++)
        {
            // A rough logarithm settles all but the near ties, for half the work of an exponential.
            T excess = x[i] - shift,
                gap = T.MultiplyAdd(excess, 1.4426950408889634, -RoughLog2(u[i]));
            T mask = T.Any(T.Abs(gap) < 2e-3) ? u[i] < OutOfLine.Exp(excess) : gap > 0.0;
            u[i] = mask;
            count += BitOperations.PopCount(T.MaskBits(mask));
        }

        return count;
    }

    /// <summary>Within 0.001, for a positive normal number. Its bits, read as a fixed-point number, are already within 0.09.</summary>
    [MethodImpl(AggressiveInlining)]
    private static T RoughLog2<T>(T value)
        where T : unmanaged, ILanes<T>
    {
        T mantissa = (value & T.FromBits(0x000F_FFFF_FFFF_FFFF)) | 1.0;
        T linear = T.MultiplyAdd(T.ShiftBitsRight(value, 12) | 1.0, 4096.0, -5119.0 - 1.136232);
        return T.MultiplyAdd(T.MultiplyAdd(T.MultiplyAdd(mantissa, 0.1527, -1.026805), mantissa, 2.011162), mantissa, linear);
    }

    [MethodImpl(AggressiveOptimization)]
    private static void CopyAccepted<T>(ReadOnlySpan<double> mask, ReadOnlySpan<double> values, Span<double> result)
        where T : unmanaged, ILanes<T>
    {
        ReadOnlySpan<T> chosen = Vectors<T>(mask),
            x = Vectors<T>(values)[..chosen.Length];
        Span<T> y = Vectors<T>(result)[..chosen.Length];
        for (int i = 0; i < chosen.Length; i++)
            y[i] = T.Where(chosen[i], x[i], y[i]);
    }
}

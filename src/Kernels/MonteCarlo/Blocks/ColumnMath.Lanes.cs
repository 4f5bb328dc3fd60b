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
        T max = double.NegativeInfinity, unordered = 0.0;
        foreach (T value in Vectors<T>(values))
        {
            max = T.Where(value > max, value, max);
            unordered |= ~T.Equal(value, value);
        }

        return Largest(max, unordered);
    }

    [MethodImpl(AggressiveOptimization)]
    public override double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        ReadOnlySpan<T> a = Vectors<T>(left), b = Vectors<T>(right);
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
        ReadOnlySpan<T> a = Vectors<T>(left), b = Vectors<T>(right)[..a.Length];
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
        T none = double.NegativeInfinity, max = none, unordered = 0.0;
        for (int i = 0; i < p.Length; i++)
        {
            T target = p[i], proposal = q[i];
            T ratio = T.Where(T.Equal(target, none) & T.Equal(proposal, proposal), none, target - proposal);
            p[i] = ratio;
            max = T.Where(ratio > max, ratio, max);
            unordered |= ~T.Equal(ratio, ratio);
        }

        return Largest(max, unordered);
    }

    [MethodImpl(AggressiveOptimization)]
    public override WeightedSums Sums(ReadOnlySpan<double> weights, ReadOnlySpan<double> values, double logScale)
    {
        ReadOnlySpan<T> w = Vectors<T>(weights), x = Vectors<T>(values);
        double total = 0, squares = 0, weighted = 0;
        for (int part = 0; part < Parts; part++)
        {
            T sum = 0.0, sumOfSquares = 0.0, sumOfValues = 0.0;
            for (int i = part; i < w.Length; i += Parts)
            {
                sum += w[i];
                sumOfSquares = T.MultiplyAdd(w[i], w[i], sumOfSquares);
                sumOfValues = T.MultiplyAdd(w[i], x[i] & (w[i] > 0.0), sumOfValues);
            }

            (total, squares, weighted) = (AddLanes(total, sum), AddLanes(squares, sumOfSquares), AddLanes(weighted, sumOfValues));
        }

        return total > 0 ? AboutMean(w, x, new WeightedSums { LogScale = logScale, Weight = total, SquaredWeight = squares, Mean = weighted / total }) : default;
    }

    [MethodImpl(AggressiveOptimization)]
    public override int Accept(ReadOnlySpan<double> logWeights, double shift, Span<double> uniforms)
    {
        ReadOnlySpan<T> x = Vectors<T>(logWeights);
        Span<T> u = Vectors<T>(uniforms)[..x.Length];
        int count = 0;
        for (int i = 0; i < x.Length; i++)
        {
            // No uniform is below exp(-40), and the floor keeps exp from the slow subnormal range.
            T excess = x[i] - shift;
            T mask = u[i] < T.Exp(T.Where(excess > -40.0, excess, -40.0));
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
        ReadOnlySpan<T> chosen = Vectors<T>(mask), x = Vectors<T>(values)[..chosen.Length];
        Span<T> y = Vectors<T>(result)[..chosen.Length];
        for (int i = 0; i < chosen.Length; i++)
            y[i] = T.Where(chosen[i], x[i], y[i]);
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static WeightedSums AboutMean(ReadOnlySpan<T> w, ReadOnlySpan<T> x, WeightedSums sums)
    {
        T mean = sums.Mean;
        for (int part = 0; part < Parts; part++)
        {
            T spread = 0.0, tilt = 0.0, noise = 0.0;
            for (int i = part; i < w.Length; i += Parts)
            {
                T deviation = (x[i] - mean) & (w[i] > 0.0), weighted = w[i] * deviation;
                spread = T.MultiplyAdd(weighted, deviation, spread);
                tilt = T.MultiplyAdd(weighted, w[i], tilt);
                noise = T.MultiplyAdd(weighted, weighted, noise);
            }

            (sums.Spread, sums.Tilt, sums.Noise) = (AddLanes(sums.Spread, spread), AddLanes(sums.Tilt, tilt), AddLanes(sums.Noise, noise));
        }

        return sums;
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static double AddLanes(double total, T lanes)
    {
        foreach (double lane in LaneSpan.Of(ref lanes))
            total += lane;
        return total;
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static double Largest(T lanes, T unordered)
    {
        double max = T.Any(unordered) ? double.NaN : double.NegativeInfinity;
        foreach (double lane in LaneSpan.Of(ref lanes))
            max = Math.Max(max, lane);
        return max;
    }
}

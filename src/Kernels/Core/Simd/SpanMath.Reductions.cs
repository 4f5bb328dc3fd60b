using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static System.Runtime.CompilerServices.MethodImplOptions;
using static FastSampling.Simd.Columns;

namespace FastSampling.Simd;

/// <content>
/// Reductions of spans whose lengths are multiples of <see cref="Tile"/>. Sums run in that many strands at every width, so they round
/// the same way.
/// </content>
internal static partial class SpanMath
{
    /// <summary>The largest value, or NaN if any is.</summary>
    public static double Max(ReadOnlySpan<double> values) =>
        VectorWidth.Bits switch
        {
            512 => Max<Lanes512>(values),
            256 => Max<Lanes256>(values),
            _ => Max<Lanes128>(values),
        };

    /// <summary>The sum of the products of matching elements.</summary>
    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right) =>
        VectorWidth.Bits switch
        {
            512 => Dot<Lanes512>(left, right),
            256 => Dot<Lanes256>(left, right),
            _ => Dot<Lanes128>(left, right),
        };

    [MethodImpl(AggressiveInlining)]
    public static double AddLanes<T>(double total, T lanes)
        where T : unmanaged, ILanes<T>
    {
        T copy = lanes;
        foreach (double lane in LaneSpan.Of(ref copy))
            total += lane;
        return total;
    }

    /// <summary>One instruction, whose result for NaN depends on the processor.</summary>
    [MethodImpl(AggressiveInlining)]
    public static T Larger<T>(T left, T right)
        where T : unmanaged, ILanes<T>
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
    public static double Largest<T>(T lanes)
        where T : unmanaged, ILanes<T> => Largest(LaneSpan.Of(ref lanes));

    [MethodImpl(AggressiveOptimization)]
    public static double Largest(ReadOnlySpan<double> values)
    {
        double max = double.NegativeInfinity;
        foreach (double value in values)
            max = Math.Max(max, value);
        return max;
    }

    [MethodImpl(AggressiveOptimization)]
    private static double Max<T>(ReadOnlySpan<double> values)
        where T : unmanaged, ILanes<T>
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
    private static double Dot<T>(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
        where T : unmanaged, ILanes<T>
    {
        ReadOnlySpan<T> a = Vectors<T>(left),
            b = Vectors<T>(right);
        double total = 0;
        for (int part = 0; part < Tile / T.Count; part++)
        {
            T sum = 0.0;
            for (int i = part; i < a.Length; i += Tile / T.Count)
                sum = T.MultiplyAdd(a[i], b[i], sum);
            total = AddLanes(total, sum);
        }

        return total;
    }
}

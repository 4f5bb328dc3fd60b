using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace FastSampling.Simd;

/// <summary>
/// Arithmetic on spans, with the same bits at every vector width. A result may be one of the inputs. Each element-wise operation is
/// a function that <see cref="LaneMap"/> runs, over as many elements as its first argument has.
/// </summary>
internal static partial class SpanMath
{
    /// <summary>result = scale * values + shift.</summary>
    public static void Affine(ReadOnlySpan<double> values, double scale, double shift, Span<double> result) =>
        LaneMap.Apply(new AffineFunction(scale, shift), values, result[..values.Length]);

    /// <summary>result += scale * values.</summary>
    public static void AddScaled(ReadOnlySpan<double> values, double scale, Span<double> result) =>
        LaneMap.Apply(new ScaledSum(scale), values, result, result[..values.Length]);

    /// <summary>result += values squared.</summary>
    public static void AddSquares(ReadOnlySpan<double> values, Span<double> result) =>
        LaneMap.Apply(default(SquareSum), values, result, result[..values.Length]);

    /// <summary>result = left * right.</summary>
    public static void Multiply(ReadOnlySpan<double> left, ReadOnlySpan<double> right, Span<double> result) =>
        LaneMap.Apply(default(Product), left, right, result[..left.Length]);

    /// <summary>result = exp(values - shift).</summary>
    public static void Exp(ReadOnlySpan<double> values, double shift, Span<double> result) =>
        LaneMap.Apply(new ShiftedExp(shift), values, result[..values.Length]);

    public static void Log(Span<double> values) => LaneMap.Apply(default(Logarithm), values, values);

    public static void Log1p(Span<double> values) => LaneMap.Apply(default(LogOnePlus), values, values);

    /// <summary>Copies the lanes in the mask.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public static void CopyWhere<T>(T mask, ReadOnlySpan<T> source, Span<T> destination)
        where T : unmanaged, ILanes<T>
    {
        destination = destination[..source.Length];
        for (int i = 0; i < source.Length; i++)
            destination[i] = T.Where(mask, source[i], destination[i]);
    }

    /// <summary>Writes <paramref name="source"/> times a factor, and returns the squared length of the source.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public static T Scale<T>(T factor, ReadOnlySpan<T> source, Span<T> destination)
        where T : unmanaged, ILanes<T>
    {
        destination = destination[..source.Length];
        T sum = 0.0;
        for (int i = 0; i < source.Length; i++)
        {
            sum = T.MultiplyAdd(source[i], source[i], sum);
            destination[i] = factor * source[i];
        }

        return sum;
    }

    private readonly struct AffineFunction(double scale, double shift) : ILaneFunction
    {
        [MethodImpl(AggressiveInlining)]
        public T Apply<T>(T x)
            where T : unmanaged, ILanes<T> => T.MultiplyAdd(x, scale, shift);
    }

    private readonly struct ScaledSum(double scale) : ILanePairFunction
    {
        [MethodImpl(AggressiveInlining)]
        public T Apply<T>(T x, T y)
            where T : unmanaged, ILanes<T> => T.MultiplyAdd(x, scale, y);
    }

    private readonly struct SquareSum : ILanePairFunction
    {
        [MethodImpl(AggressiveInlining)]
        public T Apply<T>(T x, T y)
            where T : unmanaged, ILanes<T> => T.MultiplyAdd(x, x, y);
    }

    private readonly struct Product : ILanePairFunction
    {
        [MethodImpl(AggressiveInlining)]
        public T Apply<T>(T x, T y)
            where T : unmanaged, ILanes<T> => x * y;
    }

    private readonly struct ShiftedExp(double shift) : ILaneFunction
    {
        [MethodImpl(AggressiveInlining)]
        public T Apply<T>(T x)
            where T : unmanaged, ILanes<T> => T.Exp(x - shift);
    }

    private readonly struct Logarithm : ILaneFunction
    {
        [MethodImpl(AggressiveInlining)]
        public T Apply<T>(T x)
            where T : unmanaged, ILanes<T> => T.Log(x);
    }

    private readonly struct LogOnePlus : ILaneFunction
    {
        [MethodImpl(AggressiveInlining)]
        public T Apply<T>(T x)
            where T : unmanaged, ILanes<T> => T.Log1p(x);
    }
}

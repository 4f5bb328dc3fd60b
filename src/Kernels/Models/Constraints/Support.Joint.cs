using System.Runtime.CompilerServices;
using FastSampling.CompilerServices;
using FastSampling.Simd;

namespace FastSampling.Models;

/// <content>The constraints that tie several values together.</content>
internal static partial class Support
{
    /// <summary>The ends of a real parameter, given all the quantities. Quantity i is at i * stride.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (T Lower, T Upper) BoundsAt<T>(Parameter parameter, ReadOnlySpan<T> quantities, int stride)
        where T : unmanaged, ILanes<T> =>
        (
            parameter.LowerLink is { } below ? quantities[below.Offset * stride] : (T)parameter.Lower,
            parameter.UpperLink is { } above ? quantities[above.Offset * stride] : (T)parameter.Upper
        );

    /// <summary>The mask of the lanes in which a parameter lies between its ends, of which either may be another unknown.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public static T WithinLinks<T>(Parameter parameter, ReadOnlySpan<T> quantities, int stride, Boundary boundary)
        where T : unmanaged, ILanes<T>
    {
        (T lower, T upper) = BoundsAt(parameter, quantities, stride);
        T inside = ~(T)0.0;
        for (int i = 0; i < parameter.Length; i++)
            inside &= Between(quantities[(parameter.Offset + i) * stride], lower, upper, boundary);
        return inside;
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private static T ContainsRow<T>(Parameter parameter, ReadOnlySpan<T> x, int stride, Boundary boundary)
        where T : unmanaged, ILanes<T>
    {
        T inside = ~(T)0.0,
            sum = 0.0,
            size = 0.0;
        switch (parameter.Kind)
        {
            case ParameterKind.Ordered:
                for (int i = 0; i < parameter.RowLength; i++)
                    inside &= T.IsFinite(x[i * stride]) & Above(x[i * stride], i == 0 ? parameter.Lower : x[(i - 1) * stride], boundary);
                return inside;
            case ParameterKind.Simplex:
                for (int i = 0; i < parameter.RowLength; i++)
                    (inside, sum) = (inside & Above<T>(x[i * stride], 0.0, boundary), sum + x[i * stride]);
                return inside & (T.Abs(sum - 1.0) < LogTerms.SumTolerance);
            case ParameterKind.SumToZero:
                for (int i = 0; i < parameter.RowLength; i++)
                    (sum, size) = (sum + x[i * stride], size + T.Abs(x[i * stride]));
                return T.IsFinite(size) & (T.Abs(sum) <= LogTerms.SumTolerance * size);
            default:
                for (int i = 0; i < parameter.RowLength; i++)
                    sum += x[i * stride] * x[i * stride];
                return T.Abs(sum - 1.0) < LogTerms.SumTolerance;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static T ContainsFactor<T>(int size, ReadOnlySpan<T> x, int stride, Boundary boundary)
        where T : unmanaged, ILanes<T>
    {
        T inside = ~(T)0.0;
        for (int row = 0; row < size; row++)
        {
            T squares = 0.0;
            for (int column = 0; column < size; column++)
            {
                T value = x[(row * size + column) * stride];
                squares += value * value;
                if (column >= row)
                    inside &= column == row ? Above<T>(value, 0.0, boundary) : T.Equal(value, 0.0);
            }

            inside &= T.Abs(squares - 1.0) < LogTerms.SumTolerance;
        }

        return inside;
    }

    /// <summary>A symmetric matrix is positive definite if each pivot of its Cholesky factorisation is positive.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static T ContainsCovariance<T>(int size, ReadOnlySpan<T> x, int stride, Boundary boundary)
        where T : unmanaged, ILanes<T>
    {
        int length = size * (size + 1) / 2 * T.Count;
        using var scratch = new Scratch(length, stackalloc double[Scratch.OnStack(length)]);
        Span<T> factor = Columns.Vectors<T>(scratch.Span);
        T inside = ~(T)0.0;
        for (int row = 0, start = 0; row < size; start += ++row)
        {
            T variance = x[(row * size + row) * stride],
                pivot = variance;
            for (int column = 0, other = 0; column < row; other += ++column)
            {
                T rest = x[(row * size + column) * stride],
                    scale = T.Sqrt(variance) * T.Sqrt(x[(column * size + column) * stride]);
                inside &= T.Abs(rest - x[(column * size + row) * stride]) <= LogTerms.SumTolerance * scale;
                for (int i = 0; i < column; i++)
                    rest -= factor[start + i] * factor[other + i];
                factor[start + column] = rest / factor[other + column];
                pivot -= factor[start + column] * factor[start + column];
            }

            inside &= T.IsFinite(pivot) & Above<T>(pivot, 0.0, boundary);
            factor[start + row] = T.Sqrt(pivot);
        }

        return inside;
    }
}

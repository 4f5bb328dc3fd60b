using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FastSampling.Numerics;
using FastSampling.Simd;

namespace FastSampling.CompilerServices;

/// <content>The products of one width. Each takes some rows of a section, from a multiple of eight on.</content>
public sealed partial class DesignMatrix
{
    /// <summary>Writes the product of each row with the input.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public void Multiply512(int section, int firstRow, int rows, ref Vector512<double> input, ref Vector512<double> products)
    {
        (int start, int width) = sections[section];
        Multiply(start + firstRow, Lanes(ref input, width), Lanes(ref products, PackedMatrix.Padded(rows)));
    }

    /// <summary>Adds to the adjoints of the input what the adjoints of the products imply.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public void AddTransposed512(int section, int firstRow, int rows, ref Vector512<double> byInput, ref Vector512<double> byProducts)
    {
        (int start, int width) = sections[section];
        AddTransposed(start + firstRow, Lanes(ref byProducts, PackedMatrix.Padded(rows)), Lanes(ref byInput, width));
    }

    private static Span<Lanes512> Lanes(ref Vector512<double> first, int length) =>
        LaneSpan.From<Vector512<double>, Lanes512>(ref first, length);
}

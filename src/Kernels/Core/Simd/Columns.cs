using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace FastSampling.Simd;

/// <summary>
/// Points stored one coordinate to a column. The layout is the same at every vector width, which keeps results the same too.
/// </summary>
internal sealed class Columns
{
    /// <summary>The lanes of the widest vector. Every length that vector code sees is a multiple of it.</summary>
    public const int Tile = 8;

    private readonly AlignedBuffer<double> cells;

    public Columns(int count, int length)
    {
        (Count, Length) = (count, RoundUp(length));

        // One spare cache line, so that columns of a power-of-two length do not share cache sets.
        Stride = Length + Tile;
        cells = new AlignedBuffer<double>(checked(count * Stride));
    }

    public int Count { get; }

    public int Length { get; }

    public int Stride { get; }

    public Span<double> Cells => cells.Span;

    public Span<double> this[int column]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => cells.Span.Slice(column * Stride, Length);
    }

    public static int RoundUp(int length) => (length + Tile - 1) / Tile * Tile;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<T> Vectors<T>(Span<double> values)
        where T : unmanaged, ILanes<T> => MemoryMarshal.Cast<double, T>(values);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<T> Vectors<T>(ReadOnlySpan<double> values)
        where T : unmanaged, ILanes<T> => MemoryMarshal.Cast<double, T>(values);

    public double[] Point(int index)
    {
        var point = new double[Count];
        for (int column = 0; column < Count; column++)
            point[column] = this[column][index];
        return point;
    }

    public void SetPoint(int index, ReadOnlySpan<double> point)
    {
        for (int column = 0; column < Count; column++)
            this[column][index] = point[column];
    }

    /// <summary>Writes points from <paramref name="first"/> on, one after another, until the rows are full.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void CopyRows(int first, Span<double> rows)
    {
        int count = Count;
        if (count == 1)
        {
            this[0].Slice(first, rows.Length).CopyTo(rows);
            return;
        }

        // Two columns at a time halve the passes over the rows.
        int length = rows.Length / count;
        for (int next = 0; next < count; next += 2)
        {
            int column = Math.Min(next, count - 2);
            ReadOnlySpan<double> left = this[column].Slice(first, length),
                right = this[column + 1].Slice(first, length);
            for (int i = 0, cell = column; i < left.Length; i++, cell += count)
                Vector128.Create(left[i], right[i]).CopyTo(rows.Slice(cell, 2));
        }
    }
}

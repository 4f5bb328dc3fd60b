using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace FastSampling.Simd;

/// <summary>Other views of the memory that holds vectors and matrices.</summary>
internal static class LaneSpan
{
    /// <summary>The same memory as doubles: lane <c>l</c> of vector <c>i</c> is at <c>i * T.Count + l</c>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<double> Doubles<T>(Span<T> vectors)
        where T : unmanaged, ILanes<T> => MemoryMarshal.Cast<T, double>(vectors);

    /// <summary>Reads a row of the vectors' length into each lane. Spare lanes repeat the last row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void FromRows<T>(ReadOnlySpan<double> rows, Span<T> vectors)
        where T : unmanaged, ILanes<T>
    {
        Span<double> cells = Doubles(vectors);
        for (int lane = 0; lane < T.Count; lane++)
        {
            ReadOnlySpan<double> row = rows.Slice(Math.Min(lane * vectors.Length, rows.Length - vectors.Length), vectors.Length);
            for (int i = 0; i < row.Length; i++)
                cells[i * T.Count + lane] = row[i];
        }
    }

    /// <summary>Writes each lane as a row, for as many as there is room for.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void ToRows<T>(Span<T> vectors, Span<double> rows)
        where T : unmanaged, ILanes<T>
    {
        ReadOnlySpan<double> cells = Doubles(vectors);
        for (int lane = 0; lane < Math.Min(T.Count, rows.Length / vectors.Length); lane++)
        {
            Span<double> row = rows.Slice(lane * vectors.Length, vectors.Length);
            for (int i = 0; i < row.Length; i++)
                row[i] = cells[i * T.Count + lane];
        }
    }

    public static Span<double> RowByRow(double[,] matrix) =>
        MemoryMarshal.CreateSpan(ref Unsafe.As<byte, double>(ref MemoryMarshal.GetArrayDataReference(matrix)), matrix.Length);

    /// <summary>The lanes of one vector, to read or write.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<double> Of<T>(ref T vector)
        where T : unmanaged, ILanes<T> => MemoryMarshal.CreateSpan(ref Unsafe.As<T, double>(ref vector), T.Count);

    /// <summary>The first element of a span of lanes, as the concrete vector type of the same size.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ref TVector First<T, TVector>(ReadOnlySpan<T> vectors) =>
        ref Unsafe.As<T, TVector>(ref MemoryMarshal.GetReference(vectors));

    /// <summary>Concrete vectors as a span of the lane type of the same size.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<T> From<TVector, T>(ref TVector first, int length) =>
        MemoryMarshal.CreateSpan(ref Unsafe.As<TVector, T>(ref first), length);

    /// <summary>A concrete vector as the lane type of the same size.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Wrap<TVector, T>(TVector vector)
        where TVector : struct
        where T : struct => Unsafe.BitCast<TVector, T>(vector);
}

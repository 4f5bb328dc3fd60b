using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace FastSampling.Simd;

/// <summary>Closes the gaps that rejected candidates leave.</summary>
internal static class Compaction
{
    /// <summary>
    /// Moves the values that the mask marks to the front, in order. Its length is a multiple of <see cref="Columns.Tile"/>.
    /// </summary>
    public static void Compact(ReadOnlySpan<double> mask, Span<double> values)
    {
        if (VectorWidth.Bits == 512)
            Compact<Lanes512>(mask, values);
        else if (VectorWidth.Bits == 256)
            Compact<Lanes256>(mask, values);
        else
            Compact<Lanes128>(mask, values);
    }

    /// <summary>Moves the values that are not NaN to the front, in order, and counts them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int DropNaN(Span<double> values)
    {
        // Writing never passes reading, so every access stays inside the span.
        ref double first = ref MemoryMarshal.GetReference(values);
        nuint read = 0,
            kept = 0,
            length = (nuint)values.Length;
        if (Avx512F.IsSupported && VectorWidth.Bits == 512)
        {
            for (; read + 8 <= length; read += 8)
            {
                Vector512<double> vector = Vector512.LoadUnsafe(ref first, read);
                Vector512<double> keep = Vector512.Equals(vector, vector);
                Avx512F.Compress(vector, keep, vector).StoreUnsafe(ref first, kept);
                kept += (nuint)BitOperations.PopCount(keep.ExtractMostSignificantBits());
            }
        }

        for (; read < length; read++)
        {
            double value = Unsafe.Add(ref first, read);
            Unsafe.Add(ref first, kept) = value;
            kept += double.IsNaN(value) ? 0u : 1u;
        }

        return (int)kept;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Compact<T>(ReadOnlySpan<double> mask, Span<double> values)
        where T : unmanaged, ILanes<T>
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
}

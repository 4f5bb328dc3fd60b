using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace FastSampling.Simd;

/// <summary>Closes the gaps that rejected candidates leave.</summary>
internal static class Compaction
{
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
}

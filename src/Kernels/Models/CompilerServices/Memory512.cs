using System.ComponentModel;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using V = System.Runtime.Intrinsics.Vector512<double>;

namespace FastSampling.CompilerServices;

/// <summary>Memory accesses whose address differs between lanes. For generated code, not for direct use.</summary>
/// <remarks>An inactive lane may hold any address at all, so one that is out of range reads cell 0.</remarks>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Memory512
{
    /// <summary>Each lane's own part of the vector at its address.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V Gather(ref V origin, V addresses, int length) =>
        Pick(
            ref Unsafe.As<V, double>(ref origin),
            Vector512.MultiplyAddEstimate(Confine(addresses, length), Vector512.Create((double)V.Count), V.Indices)
        );

    /// <summary>For each lane, the double at its address.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V GatherData(ref double origin, V addresses, int length) => Pick(ref origin, Confine(addresses, length));

    /// <summary>Writes each active lane into its own part of the vector at its address.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Scatter(ref V origin, V addresses, int length, V values, V mask)
    {
        Vector512<long> cells = Whole(Confine(addresses, length));
        for (int lane = 0; lane < V.Count; lane++)
        {
            ref V cell = ref Unsafe.Add(ref origin, (nint)cells[lane]);
            cell = Vector512.ConditionalSelect(Vector512.Equals(V.Indices, Vector512.Create((double)lane)) & mask, values, cell);
        }
    }

    /// <summary>The largest whole number in any active lane, and at least 0.</summary>
    public static int Largest(V values, V mask)
    {
        double largest = 0;
        values &= mask;
        for (int lane = 0; lane < V.Count; lane++)
            largest = values[lane] > largest ? values[lane] : largest;
        return (int)largest;
    }

    /// <summary>The whole number in the first active lane.</summary>
    public static int First(V values, V mask) => (int)values[BitOperations.TrailingZeroCount(mask.ExtractMostSignificantBits())];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static V Confine(V addresses, int length) =>
        addresses & Vector512.GreaterThanOrEqual(addresses, V.Zero) & Vector512.LessThan(addresses, Vector512.Create((double)length));

    /// <summary>Adding 2^52 leaves a whole number in the low bits, with no need for AVX-512's conversion.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<long> Whole(V values) =>
        (values + Vector512.Create(4503599627370496.0)).AsInt64() & Vector512.Create(0xFFFFFFFFFFFFL);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static V Pick(ref double origin, V offsets)
    {
        // Blending broadcasts stays in registers; writing lanes to memory would stall the load that follows.
        Vector512<long> cells = Whole(offsets);
        V picked = V.Zero;
        for (int lane = 0; lane < V.Count; lane++)
            picked = Vector512.ConditionalSelect(
                Vector512.Equals(V.Indices, Vector512.Create((double)lane)),
                Vector512.Create(Unsafe.Add(ref origin, (nint)cells[lane])),
                picked
            );
        return picked;
    }
}

using System.Runtime.CompilerServices;
using FastSampling.Simd;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace FastSampling.Mcmc;

/// <summary>Loops over a vector of coordinates that holds one chain in each lane.</summary>
internal static class LaneVectors
{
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

    /// <summary>Kept out of line, since each inlined copy costs start-up time.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public static T Exp<T>(T value)
        where T : unmanaged, ILanes<T> => T.Exp(value);

    [MethodImpl(AggressiveOptimization | NoInlining)]
    public static T Uniform<T>(ref LaneRandom<T> random)
        where T : unmanaged, ILanes<T> => random.NextUniform();
}

using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using FastSampling.Distributions;
using FastSampling.Simd;

namespace FastSampling.Randomness;

/// <summary>Fills a span a block at a time, so that the passes over each block stay in the first-level cache.</summary>
internal static class Blocks
{
    /// <summary>Changing this changes the values that a seed gives.</summary>
    public const int Size = 512;

    /// <summary>Below this many values, single draws are faster than a pass of vector code.</summary>
    public const int Shortest = 16;

    /// <summary>Cuts the next block off a span.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<TValue> Take<TValue>(scoped ref Span<TValue> rest)
    {
        Span<TValue> block = rest[..Math.Min(rest.Length, Size)];
        rest = rest[block.Length..];
        return block;
    }

    /// <summary>Fills with a function of uniform variates.</summary>
    public static void FillFromUniform<TFunction>(XoshiroRandom random, TFunction function, Span<double> destination)
        where TFunction : struct, ILaneFunction
    {
        ArgumentNullException.ThrowIfNull(random);
        while (!destination.IsEmpty)
        {
            Span<double> block = Take(ref destination);
            random.FillUniform(block);
            LaneMap.Apply(function, block, block);
        }
    }

    /// <summary>Fills with double-precision variates, so that the tails reach as far, rounded to within the bounds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void FillRounded<TDistribution>(
        XoshiroRandom random,
        TDistribution distribution,
        Span<float> destination,
        float lowest = float.NegativeInfinity,
        float highest = float.PositiveInfinity
    )
        where TDistribution : struct, IContinuousDistribution
    {
        ArgumentNullException.ThrowIfNull(random);
        Span<double> scratch = stackalloc double[Math.Min(destination.Length, Size)];
        Vector128<float> low = Vector128.Create(lowest),
            high = Vector128.Create(highest);
        while (!destination.IsEmpty)
        {
            Span<float> block = Take(ref destination);
            distribution.Fill(random, scratch[..block.Length]);
            Span<Vector128<double>> wide = MemoryMarshal.Cast<double, Vector128<double>>(scratch);
            Span<Vector128<float>> narrow = MemoryMarshal.Cast<float, Vector128<float>>(block);
            for (int i = 0; i < narrow.Length; i++)
                narrow[i] = Vector128.ClampNative(Vector128.Narrow(wide[2 * i], wide[2 * i + 1]), low, high);
            for (int i = 4 * narrow.Length; i < block.Length; i++)
                block[i] = Math.Clamp((float)scratch[i], lowest, highest);
        }
    }
}

using System.Runtime.CompilerServices;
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
}

using FastSampling.Randomness;

namespace FastSampling.MonteCarlo;

/// <summary>
/// Derives the key of a random stream by hashing. A jump would cost more than a whole block of draws, and streams that start
/// at hashed states in a period of 2^256 do not meet.
/// </summary>
internal static class StreamKey
{
    /// <summary>The index under a seed of all preparatory work, which must not share the streams of the draws.</summary>
    public const long Preparation = -1;

    /// <summary>For one parent, different indices give different keys.</summary>
    public static long Of(long parent, long index) => Mix(Mix(parent) + index);

    private static long Mix(long value) => (long)XoshiroState.FromSeed(value).S0;
}

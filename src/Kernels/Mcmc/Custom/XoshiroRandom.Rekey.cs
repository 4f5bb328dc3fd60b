using System.Numerics;
using System.Runtime.CompilerServices;
using FastSampling.Randomness;

namespace FastSampling;

/// <content>A cheap restart, for a generator that serves one Markov transition.</content>
public sealed partial class XoshiroRandom
{
    /// <summary>Fills the whole state by SplitMix64. The streams are unrelated, though not proven apart as jumped ones are.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal void Rekey(ulong key)
    {
        const ulong Gamma = 0x9e3779b97f4a7c15;
        single = XoshiroState.FromSeed((long)key);
        Span<ulong> words = lanes;
        for (int i = 0; i < words.Length; i += Vector<ulong>.Count)
        {
            Vector<ulong> z = Vector.CreateSequence(key + (ulong)(5 + i) * Gamma, Gamma);
            z = (z ^ (z >>> 30)) * 0xbf58476d1ce4e5b9;
            z = (z ^ (z >>> 27)) * 0x94d049bb133111eb;
            (z ^ (z >>> 31)).CopyTo(words[i..]);
        }
    }
}

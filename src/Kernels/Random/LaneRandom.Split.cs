using System.Runtime.CompilerServices;

namespace FastSampling.Simd;

/// <content>Short-lived streams.</content>
internal partial struct LaneRandom<T>
{
    /// <summary>Streams seeded from the next outputs of these, for work that uses a number of variates not known beforehand.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal void Split(out LaneRandom<T> child)
    {
        child = default;
        for (int word = 0; word < 4; word++)
            (child.s0, child.s1, child.s2, child.s3) = (child.s1, child.s2, child.s3, NextBits());
    }
}

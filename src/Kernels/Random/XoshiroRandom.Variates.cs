using System.Runtime.CompilerServices;
using FastSampling.Randomness;

namespace FastSampling;

/// <content>The uniform and normal variates that every distribution is made from.</content>
public sealed partial class XoshiroRandom
{
    /// <summary>An odd multiple of 2^-53, so never 0 or 1, and 1 - u is exact.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal double NextOpenUniform() => ((long)(NextUInt64() >> 11) | 1) * (1.0 / (1L << 53));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal double NextNormal() => Ziggurat.NextNormal(this);

    /// <summary>Fills with variates like those of <see cref="NextOpenUniform"/>.</summary>
    internal void FillUniform(Span<double> destination)
    {
        int whole = destination.Length & -LaneStreams.Count;
        lanes.FillUniform(destination[..whole]);
        for (int i = whole; i < destination.Length; i++)
            destination[i] = NextOpenUniform();
    }

    internal void FillNormal(Span<double> destination, double mean = 0, double sd = 1)
    {
        int whole = destination.Length & -(2 * LaneStreams.Count);
        lanes.FillNormal(destination[..whole], mean, sd);
        foreach (ref double value in destination[whole..])
            value = mean + sd * NextNormal();
    }
}

using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FastSampling.Randomness;
using FastSampling.Simd;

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
        while (destination.Length >= 2 * LaneStreams.Count)
        {
            Span<double> block = Blocks.Take(ref destination, 2 * LaneStreams.Count);
            lanes.FillUniform(block);
            switch (VectorWidth.Bits)
            {
                case 512: BoxMuller<Lanes512>(block, mean, sd); break;
                case 256: BoxMuller<Lanes256>(block, mean, sd); break;
                default: BoxMuller<Lanes128>(block, mean, sd); break;
            }
        }

        foreach (ref double value in destination)
            value = mean + sd * NextNormal();
    }

    /// <summary>Turns uniforms into normals: the first half gives the radii and the second half the angles.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void BoxMuller<T>(Span<double> block, double mean, double sd)
        where T : unmanaged, ILanes<T>
    {
        Span<T> first = MemoryMarshal.Cast<double, T>(block[..(block.Length / 2)]);
        Span<T> second = MemoryMarshal.Cast<double, T>(block[(block.Length / 2)..])[..first.Length];

        // Two short loops, since the processor overlaps more of their iterations than of one long loop's.
        for (int i = 0; i < first.Length; i++)
            first[i] = -2.0 * T.Log(first[i]);
        for (int i = 0; i < first.Length; i++)
        {
            T radius = T.Sqrt(first[i]) * sd;
            (T sin, T cos) = T.SinCosTurns(second[i]);
            first[i] = T.MultiplyAdd(radius, cos, mean);
            second[i] = T.MultiplyAdd(radius, sin, mean);
        }
    }
}

using System.Runtime.CompilerServices;

namespace FastSampling.MonteCarlo;

/// <summary>Finds the piece that holds a probability in constant expected time, by a guide table (Chen and Asau 1974).</summary>
internal sealed class CumulativeTable
{
    private readonly double[] ends;
    private readonly int[] guide;

    public CumulativeTable(double[] masses)
    {
        ends = new double[masses.Length + 1];
        for (int i = 0; i < masses.Length; i++)
            ends[i + 1] = ends[i] + masses[i];
        Total = ends[^1];
        for (int i = 0; i < ends.Length; i++)
            ends[i] /= Total;

        // A power of two, so that the product with a probability is exact.
        guide = new int[4 * System.Numerics.BitOperations.RoundUpToPowerOf2((uint)masses.Length)];
        for (int slot = 0, piece = 0; slot < guide.Length; slot++)
        {
            while (ends[piece + 1] <= (double)slot / guide.Length)
                piece++;
            guide[slot] = piece;
        }
    }

    public double Total { get; }

    /// <summary>The piece for a probability strictly between 0 and 1, and how far through the piece it is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Find(double probability, out double share)
    {
        int piece = guide[(int)(probability * guide.Length)];
        while (ends[piece + 1] <= probability)
            piece++;
        share = (probability - ends[piece]) / (ends[piece + 1] - ends[piece]);
        return piece;
    }
}

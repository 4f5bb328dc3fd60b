using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FastSampling.Simd;

namespace FastSampling.Randomness;

/// <summary>
/// Eight streams whose outputs interleave: value i of a fill comes from stream i mod 8. A narrow vector makes several passes,
/// so the width changes nothing. Word w of stream s is stored at 8 w + s.
/// </summary>
[InlineArray(4 * Count)]
internal struct LaneStreams
{
    public const int Count = 8;

    private ulong word;

    public readonly bool HasZeroStream
    {
        get
        {
            for (int stream = 0; stream < Count; stream++)
            {
                if ((this[stream] | this[Count + stream] | this[2 * Count + stream] | this[3 * Count + stream]) == 0)
                    return true;
            }

            return false;
        }
    }

    /// <summary>The streams one to eight jumps after a state.</summary>
    public static LaneStreams After(XoshiroState state)
    {
        LaneStreams streams = default;
        for (int stream = 0; stream < Count; stream++)
        {
            state.Jump();
            (streams[stream], streams[Count + stream], streams[2 * Count + stream], streams[3 * Count + stream]) = state;
        }

        return streams;
    }

    /// <summary>Fills a multiple of eight values with random bits.</summary>
    public void FillBits(Span<double> destination) => Fill(destination, uniform: false);

    /// <summary>Fills a multiple of eight values with variates strictly between 0 and 1.</summary>
    public void FillUniform(Span<double> destination) => Fill(destination, uniform: true);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Fill<T>(Span<ulong> words, Span<double> destination, bool uniform)
        where T : unmanaged, ILanes<T>
    {
        Span<T> state = MemoryMarshal.Cast<ulong, T>(words);
        Span<T> vectors = MemoryMarshal.Cast<double, T>(destination);
        int passes = Count / T.Count;
        for (int pass = 0; pass < passes; pass++)
        {
            var random = new LaneRandom<T>(state[pass], state[passes + pass], state[2 * passes + pass], state[3 * passes + pass]);
            if (uniform)
            {
                for (int i = pass; (uint)i < (uint)vectors.Length; i += passes)
                    vectors[i] = random.NextUniform();
            }
            else
            {
                for (int i = pass; (uint)i < (uint)vectors.Length; i += passes)
                    vectors[i] = random.NextBits();
            }

            random.Deconstruct(out state[pass], out state[passes + pass], out state[2 * passes + pass], out state[3 * passes + pass]);
        }
    }

    private void Fill(Span<double> destination, bool uniform)
    {
        while (!destination.IsEmpty)
        {
            Span<double> block = Blocks.Take(ref destination);
            switch (VectorWidth.Bits)
            {
                case 512: Fill<Lanes512>(this, block, uniform); break;
                case 256: Fill<Lanes256>(this, block, uniform); break;
                default: Fill<Lanes128>(this, block, uniform); break;
            }
        }
    }
}

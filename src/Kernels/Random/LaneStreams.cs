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

    /// <summary>
    /// Fills a multiple of sixteen values by Box-Muller. A block's first half draws the radii and its second half the angles.
    /// </summary>
    public void FillNormal(Span<double> destination, double mean, double sd)
    {
        while (!destination.IsEmpty)
        {
            Span<double> block = Blocks.Take(ref destination);
            switch (VectorWidth.Bits)
            {
                case 512:
                    FillNormal<Lanes512>(this, block, mean, sd);
                    break;
                case 256:
                    FillNormal<Lanes256>(this, block, mean, sd);
                    break;
                default:
                    FillNormal<Lanes128>(this, block, mean, sd);
                    break;
            }
        }
    }

    private static void FillNormal<T>(Span<ulong> words, Span<double> block, double mean, double sd)
        where T : unmanaged, ILanes<T>
    {
        // Two short loops overlap better than one long one, and each hides its integer work behind its polynomial.
        Span<T> vectors = MemoryMarshal.Cast<double, T>(block);
        Span<T> first = vectors[..(vectors.Length / 2)],
            second = vectors[(vectors.Length / 2)..];
        for (int pass = 0; pass < Count / T.Count; pass++)
        {
            DrawRadii(words, pass, first);
            Rotate(words, pass, first, second, mean, sd);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void DrawRadii<T>(Span<ulong> words, int pass, Span<T> squaredRadii)
        where T : unmanaged, ILanes<T>
    {
        LaneRandom<T> random = Load<T>(words, pass);
        for (int i = pass; (uint)i < (uint)squaredRadii.Length; i += Count / T.Count)
            squaredRadii[i] = BoxMuller.SquaredRadius(random.NextUniform());
        Store(random, words, pass);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Rotate<T>(Span<ulong> words, int pass, Span<T> first, Span<T> second, T mean, T sd)
        where T : unmanaged, ILanes<T>
    {
        LaneRandom<T> random = Load<T>(words, pass);
        for (int i = pass; (uint)i < (uint)first.Length; i += Count / T.Count)
            (first[i], second[i]) = BoxMuller.Pair(first[i], random.NextUniform(), mean, sd);

        Store(random, words, pass);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static LaneRandom<T> Load<T>(Span<ulong> words, int pass)
        where T : unmanaged, ILanes<T>
    {
        Span<T> state = MemoryMarshal.Cast<ulong, T>(words);
        int passes = Count / T.Count;
        return new(state[pass], state[passes + pass], state[2 * passes + pass], state[3 * passes + pass]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store<T>(LaneRandom<T> random, Span<ulong> words, int pass)
        where T : unmanaged, ILanes<T>
    {
        Span<T> state = MemoryMarshal.Cast<ulong, T>(words);
        int passes = Count / T.Count;
        (state[pass], state[passes + pass], state[2 * passes + pass], state[3 * passes + pass]) = random;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Fill<T>(Span<ulong> words, Span<double> destination, bool uniform)
        where T : unmanaged, ILanes<T>
    {
        Span<T> vectors = MemoryMarshal.Cast<double, T>(destination);
        int passes = Count / T.Count;
        for (int pass = 0; pass < passes; pass++)
        {
            LaneRandom<T> random = Load<T>(words, pass);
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

            Store(random, words, pass);
        }
    }

    private void Fill(Span<double> destination, bool uniform)
    {
        while (!destination.IsEmpty)
        {
            Span<double> block = Blocks.Take(ref destination);
            switch (VectorWidth.Bits)
            {
                case 512:
                    Fill<Lanes512>(this, block, uniform);
                    break;
                case 256:
                    Fill<Lanes256>(this, block, uniform);
                    break;
                default:
                    Fill<Lanes128>(this, block, uniform);
                    break;
            }
        }
    }
}

namespace FastSampling.Randomness;

/// <summary>
/// Derives random streams from a seed, so that what a piece of work draws depends on its number and on no thread. Numbered streams lie
/// a jump apart, which proves them disjoint: use them for chains and other long-lived work. A jump costs more than a block of draws, so
/// short-lived work takes a hashed <see cref="Key(long, long)"/>. Such streams start at random places in a period of 2^256.
/// </summary>
internal static class RandomStreams
{
    /// <summary>The index under a seed of all preparatory work, which must not share the streams of the draws.</summary>
    public const long Preparation = -1;

    /// <summary>The first streams of a seed, 2^192 steps apart, as <see cref="XoshiroRandom(long, long)"/> numbers them.</summary>
    public static XoshiroState[] Numbered(long seed, int count) => Successive(XoshiroState.FromSeed(seed), count, longJumps: true);

    /// <summary>Parts of one numbered stream, 2^128 steps apart: one for each lane or chain. The first is the stream itself.</summary>
    public static XoshiroState[] Substreams(XoshiroState stream, int count) => Successive(stream, count, longJumps: false);

    /// <summary>A seed for one piece of the work under a parent key. Different indices give different keys.</summary>
    public static long Key(long parent, long index)
    {
        ulong counter = (ulong)parent;
        return (long)XoshiroState.SplitMix(ref counter) + index;
    }

    /// <summary>A seed for a piece of work that has a name.</summary>
    public static long Key(long parent, string name)
    {
        foreach (char character in name)
            parent = Key(parent, character);
        return parent;
    }

    private static XoshiroState[] Successive(XoshiroState first, int count, bool longJumps)
    {
        var streams = new XoshiroState[count];
        for (int i = 0; i < count; i++)
        {
            if (i > 0 && longJumps)
                first.LongJump();
            else if (i > 0)
                first.Jump();
            streams[i] = first;
        }

        return streams;
    }
}

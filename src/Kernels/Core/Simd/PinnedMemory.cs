using System.Runtime.CompilerServices;

namespace FastSampling.Simd;

/// <summary>
/// Hands out zeroed memory that starts on a cache line. A pinned allocation takes a lock and counts towards a full collection, and a
/// sampler needs a hundred small ones, so those are cut from a slab.
/// </summary>
internal static class PinnedMemory
{
    private const int LineWords = 8;

    // 16 KB, of which at most an eighth is left over.
    private const int SlabWords = 2048,
        LargestCut = SlabWords / 8;

    [ThreadStatic]
    private static (long[]? Storage, int Next) slab;

    /// <summary>A spare line follows each piece, since a processor fetches lines in pairs and the next may be another thread's.</summary>
    public static (long[] Storage, int Start) Take(long bytes)
    {
        int words = checked((int)((bytes / (sizeof(long) * LineWords) + 2) * LineWords));
        if (words > LargestCut)
            return Allocate(words);

        (long[] storage, int start) = slab.Storage is { } last && slab.Next + words <= SlabWords ? (last, slab.Next) : Allocate(SlabWords);
        slab = (storage, start + words);
        return (storage, start);
    }

    private static unsafe (long[] Storage, int Start) Allocate(int words)
    {
        long[] storage = GC.AllocateArray<long>(checked(words + LineWords), pinned: true);
        return (storage, (int)(-(nint)Unsafe.AsPointer(ref storage[0]) / sizeof(long) & (LineWords - 1)));
    }
}

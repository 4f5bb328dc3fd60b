using System.ComponentModel;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace FastSampling.CompilerServices;

/// <summary>
/// Groups the rows of a sum that have the same key, and takes the mean and standard deviation of some data in each group.
/// For generated code, not for direct use.
/// </summary>
/// <remarks>
/// The table in the heap: the number of runs, each of which holds the groups of one size; then for each run, the address of its
/// groups, their number and that size. A group is the number of its first row, followed by the mean and the
/// standard deviation of each statistic. There are no runs if the groups would save too little.
/// </remarks>
/// <param name="statistics">The number of data that are averaged.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class RowCounter(int statistics)
{
    // 16 MB of keys. Once they are full a row can still join an earlier group, but no later row can join a new one.
    private const int MaxKeyCells = 1 << 21;
    private const int FewestBuckets = 16;

    // Up to this many rows get room for a group each, so that a refit to as many rows allocates nothing, whichever of them repeat.
    private const int ReservedRows = 4096;

    // A group costs up to half as much again as a row, which is read in order and may be unrolled.
    private const double MostGroupsPerRow = 2.0 / 3;

    // Beyond this size, or below its reciprocal, a square could leave the range of doubles.
    private const double LargestAveraged = 1e140;

    private readonly List<long> keys = [];
    private readonly List<Group> groups = [];
    private readonly List<Moments> moments = [];
    private readonly double[] ofRow = new double[statistics];

    // An open hash table of the groups whose keys are kept. It holds their numbers plus one.
    private readonly List<int> buckets = [];

    // Each group's size above its number, so that sorting them keeps the groups of a run in the order of the data.
    private readonly List<long> order = [];
    private int rows,
        keyStart,
        keptGroups;
    private int longestKey;
    private ulong hash;

    // The first sort of a type allocates, and should not be left to a refit.
    static RowCounter() => Array.Sort(new long[2]);

    /// <summary>Forgets the rows, and keeps the memory.</summary>
    public void Clear()
    {
        keys.Clear();
        groups.Clear();
        moments.Clear();
        Array.Clear(ofRow);
        (rows, keyStart, keptGroups, hash) = (0, 0, 0, 0);
        Rehash(FewestBuckets);
    }

    /// <summary>Adds a value to the current row's key. Only the same bits count as the same value.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void AddKey(long bits)
    {
        keys.Add(bits);
        hash = (hash ^ (ulong)bits) * 0x9e3779b97f4a7c15;
        hash ^= hash >> 32;
    }

    /// <inheritdoc cref="AddKey(long)"/>
    public void AddKey(double value) => AddKey(BitConverter.DoubleToInt64Bits(value));

    /// <summary>Gives the current row's value of a datum that is averaged.</summary>
    public void Set(int statistic, double value) => ofRow[statistic] = value;

    /// <summary>Ends the current row.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void EndRow()
    {
        // A value that cannot be averaged is part of the key.
        foreach (double value in ofRow)
            AddKey(Math.Abs(value) is > 1 / LargestAveraged and < LargestAveraged or 0 ? 0 : value);

        longestKey = Math.Max(longestKey, keys.Count - keyStart);
        int bucket = FindBucket(),
            group = buckets[bucket] - 1;
        if (group < 0)
            group = StartGroup(bucket);
        else
            AddToMoments(group);
        CollectionsMarshal.SetCount(keys, keyStart);
        CollectionsMarshal.AsSpan(groups)[group].Size++;
        Array.Clear(ofRow);
        (rows, hash) = (rows + 1, 0);
    }

    /// <summary>Writes the table, forgets the rows, and returns the table's address.</summary>
    [MethodImpl(AggressiveOptimization)]
    public int Finish(DataHeap heap)
    {
        order.Clear();
        int count = groups.Count <= MostGroupsPerRow * rows ? groups.Count : 0;
        for (int group = 0; group < count; group++)
            order.Add((long)groups[group].Size << 32 | (uint)group);
        order.Sort();

        int room = Math.Max(count, Reserve()),
            at = heap.Allocate((long)room * (1 + 2 * ofRow.Length)),
            table = heap.Allocate(1),
            runs = 0;
        for (int first = 0, end; first < order.Count; first = end, runs++)
        {
            int size = groups[(int)order[first]].Size,
                run = heap.Allocate(3);
            heap.SetWhole(run, at);
            for (end = first; end < order.Count && order[end] >> 32 == size; end++)
                at = Write(heap, at, (int)order[end]);
            heap.SetWhole(run + 1, end - first);
            heap[run + 2] = size;
        }

        // Runs differ in size, so there are fewer than the root of twice the rows.
        heap.Allocate(3 * ((int)Math.Sqrt(2.0 * rows) - runs));
        heap.SetWhole(table, runs);
        Clear();
        return table;
    }

    private int Reserve()
    {
        int room = Math.Min(rows, ReservedRows);
        keys.EnsureCapacity((int)Math.Min((long)room * longestKey, MaxKeyCells));
        groups.EnsureCapacity(room);
        moments.EnsureCapacity(room * ofRow.Length);
        buckets.EnsureCapacity(4 * room);
        order.EnsureCapacity(room);
        return room;
    }

    private int Write(DataHeap heap, int at, int group)
    {
        heap.SetWhole(at++, groups[group].FirstRow);
        foreach ((double first, double sum, double squares) in MomentsOf(group))
        {
            double shift = sum / groups[group].Size;
            heap[at++] = first + shift;
            heap[at++] = Math.Sqrt(Math.Max(0, squares / groups[group].Size - shift * shift));
        }

        return at;
    }

    private Span<Moments> MomentsOf(int group) => CollectionsMarshal.AsSpan(moments).Slice(group * ofRow.Length, ofRow.Length);

    [MethodImpl(AggressiveInlining)]
    private void AddToMoments(int group)
    {
        Span<Moments> ofGroup = MomentsOf(group);
        for (int i = 0; i < ofGroup.Length; i++)
        {
            double distance = double.IsFinite(ofRow[i]) ? ofRow[i] - ofGroup[i].First : 0;
            ofGroup[i].Sum += distance;
            ofGroup[i].Squares += distance * distance;
        }
    }

    /// <summary>The bucket of the group with the current key, or else the empty one where that group belongs.</summary>
    [MethodImpl(AggressiveInlining)]
    private int FindBucket()
    {
        ReadOnlySpan<long> all = CollectionsMarshal.AsSpan(keys);
        int bucket = (int)hash & (buckets.Count - 1);
        for (; buckets[bucket] != 0; bucket = (bucket + 1) & (buckets.Count - 1))
        {
            Group group = groups[buckets[bucket] - 1];
            if (group.Hash == (int)hash && all.Slice(group.KeyStart, group.KeyLength).SequenceEqual(all[keyStart..]))
                break;
        }

        return bucket;
    }

    [MethodImpl(AggressiveOptimization)]
    private int StartGroup(int bucket)
    {
        groups.Add(new Group(rows, keyStart, keys.Count - keyStart, (int)hash));
        foreach (double value in ofRow)
            moments.Add(new Moments(value));
        if (keyStart < MaxKeyCells)
        {
            (buckets[bucket], keptGroups, keyStart) = (groups.Count, groups.Count, keys.Count);
            if (2 * keptGroups > buckets.Count)
                Rehash(2 * buckets.Count);
        }

        return groups.Count - 1;
    }

    [MethodImpl(AggressiveOptimization)]
    private void Rehash(int count)
    {
        CollectionsMarshal.SetCount(buckets, count);
        CollectionsMarshal.AsSpan(buckets).Clear();
        for (int group = 0; group < keptGroups; group++)
        {
            int bucket = groups[group].Hash & (count - 1);
            while (buckets[bucket] != 0)
                bucket = (bucket + 1) & (count - 1);
            buckets[bucket] = group + 1;
        }
    }

    private record struct Group(int FirstRow, int KeyStart, int KeyLength, int Hash, int Size = 0);

    /// <summary>Sums of the distances from a group's first value, which keeps the spread of uncentred data accurate.</summary>
    private record struct Moments(double First, double Sum = 0, double Squares = 0);
}

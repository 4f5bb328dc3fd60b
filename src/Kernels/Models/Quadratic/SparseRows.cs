using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FastSampling.Simd;

namespace FastSampling.Models;

/// <summary>Weighted sparse rows, written one after another into memory that is kept for the next use.</summary>
internal sealed class SparseRows
{
    private const int FirstCapacity = 64;

    private readonly List<(int End, double Weight)> rows = [];
    private Entry[] entries = [];
    private int entryCount;

    public int Count => rows.Count;

    public Span<Entry> Entries => entries.AsSpan(0, entryCount);

    /// <summary>About what it costs to evaluate them all.</summary>
    public long Work => entryCount + 2L * rows.Count;

    public ReadOnlySpan<Entry> this[int row] => Entries[Start(row)..rows[row].End];

    public double Weight(int row) => rows[row].Weight;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int column, double value, int group = 0)
    {
        if (entryCount == entries.Length)
            Grow();
        entries[entryCount++] = new Entry
        {
            Column = column,
            Group = group,
            Value = value,
        };
    }

    public void EndRow(double weight) => rows.Add((entryCount, weight));

    public void Clear()
    {
        entryCount = 0;
        rows.Clear();
    }

    /// <summary>Fills the output with the products of the input and the rows from the given one on, whatever their weights.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public void Multiply<T>(int firstRow, ReadOnlySpan<T> input, Span<T> output)
        where T : unmanaged, ILanes<T>
    {
        ReadOnlySpan<Entry> all = Entries;
        ReadOnlySpan<(int End, double)> ends = CollectionsMarshal.AsSpan(rows).Slice(firstRow, output.Length);
        for (int row = 0, at = Start(firstRow); row < ends.Length; row++)
        {
            T sum = default;
            for (int end = ends[row].End; at < end; at++)
                sum = T.MultiplyAdd(input[all[at].Column], all[at].Value, sum);
            output[row] = sum;
        }
    }

    /// <summary>Adds to the output the rows from the given one on, each times its factor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public void AddTransposed<T>(int firstRow, ReadOnlySpan<T> factors, Span<T> output)
        where T : unmanaged, ILanes<T>
    {
        ReadOnlySpan<Entry> all = Entries;
        ReadOnlySpan<(int End, double)> ends = CollectionsMarshal.AsSpan(rows).Slice(firstRow, factors.Length);
        for (int row = 0, at = Start(firstRow); row < ends.Length; row++)
        {
            T factor = factors[row];
            for (int end = ends[row].End; at < end; at++)
            {
                ref T total = ref output[all[at].Column];
                total = T.MultiplyAdd(factor, all[at].Value, total);
            }
        }
    }

    /// <summary>The arrays on the way come to as much again as the last, and touching fresh memory costs more than filling it.</summary>
    private void Grow()
    {
        Entry[] larger = ArrayPool<Entry>.Shared.Rent((int)Math.Clamp(2L * entries.Length, FirstCapacity, Array.MaxLength));
        Entries.CopyTo(larger);
        if (entries.Length > 0)
            ArrayPool<Entry>.Shared.Return(entries);
        entries = larger;
    }

    private int Start(int row) => row == 0 ? 0 : rows[row - 1].End;

    internal struct Entry
    {
        public int Column;

        /// <summary>Until the columns are numbered: the group within which <see cref="Column"/> counts.</summary>
        public int Group;
        public double Value;
    }
}

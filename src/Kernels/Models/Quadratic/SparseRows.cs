using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FastSampling.Simd;

namespace FastSampling.Models;

/// <summary>Weighted sparse rows, written one after another into memory that is kept for the next use.</summary>
internal sealed class SparseRows
{
    private readonly List<Entry> entries = [];
    private readonly List<(int End, double Weight)> rows = [];

    public int Count => rows.Count;

    public Span<Entry> Entries => CollectionsMarshal.AsSpan(entries);

    /// <summary>About what it costs to evaluate them all.</summary>
    public long Work => entries.Count + 2L * rows.Count;

    public ReadOnlySpan<Entry> this[int row] => Entries[Start(row)..rows[row].End];

    public double Weight(int row) => rows[row].Weight;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int column, double value, int group = 0) =>
        entries.Add(
            new Entry
            {
                Column = column,
                Group = group,
                Value = value,
            }
        );

    public void EndRow(double weight) => rows.Add((entries.Count, weight));

    public void Clear()
    {
        entries.Clear();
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

    private int Start(int row) => row == 0 ? 0 : rows[row - 1].End;

    internal struct Entry
    {
        public int Column;

        /// <summary>Until the columns are numbered: the group within which <see cref="Column"/> counts.</summary>
        public int Group;
        public double Value;
    }
}

using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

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

    public ReadOnlySpan<Entry> this[int row] => Entries[(row == 0 ? 0 : rows[row - 1].End)..rows[row].End];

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

    internal struct Entry
    {
        public int Column;

        /// <summary>Until the columns are numbered: the group within which <see cref="Column"/> counts.</summary>
        public int Group;
        public double Value;
    }
}

using System.ComponentModel;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FastSampling.Models;

namespace FastSampling.CompilerServices;

/// <summary>
/// Builds, from a model's data, a sum of weighted squares of sparse linear rows. Where it can, it replaces the rows by a
/// triangular factor that gives the same sum with one row for each column. For generated code, not for direct use.
/// </summary>
/// <remarks>
/// The table in the heap: the number of rows, their address, the number of columns, the address of each column's offset
/// in its array; then for each group, its first column and how many it has; then the number of packed rows and the address of
/// their weights. A row is the address of its entries, their number and its weight. An entry is a column and a coefficient.
/// </remarks>
/// <param name="groupCount">The number of groups: each is one scalar, or the elements of one array.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class QuadraticForm(int groupCount)
{
    private const int ShortRow = 24,
        FewColumns = 128;

    // Shorter rows do not repay a call to the matrix kernel, and with fewer than one element in four it would multiply mostly zeros.
    private const int ShortestPackedRow = 6,
        SparsestPacked = 4;

    private readonly Group[] groups = new Group[groupCount];
    private readonly SparseRows rows = new();
    private readonly SparseRows factor = new();
    private readonly DenseGram dense = new();
    private readonly SparseGram sparse = new();
    private readonly List<int> columnOfOffset = [];
    private readonly List<int> offsetOfColumn = [];

    /// <summary>The rows that <see cref="FinishPacked"/> left out of the table.</summary>
    public DesignMatrix Packed => field ??= new();

    /// <summary>Forgets the rows, and keeps the memory.</summary>
    public void Clear()
    {
        rows.Clear();
        Array.Fill(groups, new Group { Lowest = int.MaxValue, Highest = int.MinValue });
    }

    /// <summary>Adds to the current row a coefficient times an element of a group.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(int group, int offset, double coefficient)
    {
        ref Group range = ref groups[group];
        (range.Lowest, range.Highest) = (Math.Min(range.Lowest, offset), Math.Max(range.Highest, offset));
        rows.Add(offset, coefficient, group);
    }

    /// <summary>Ends the current row, whose square has the given weight.</summary>
    public void EndRow(double weight) => rows.EndRow(weight);

    /// <summary>Writes the table, and returns its address.</summary>
    public int Finish(DataHeap heap) => Finish(heap, mayPack: false);

    /// <summary>The same, but long rows go to <see cref="Packed"/> in place of the table.</summary>
    public int FinishPacked(DataHeap heap) => Finish(heap, mayPack: true);

    private int Finish(DataHeap heap, bool mayPack)
    {
        NumberColumns();
        bool hasShortRows = rows.Entries.Length <= (long)ShortRow * rows.Count;
        Gram? gram =
            offsetOfColumn.Count <= (hasShortRows ? FewColumns : DenseGram.MaxColumns) ? dense
            : hasShortRows ? sparse
            : null;
        SparseRows kept = gram is not null && gram.TryFactor(rows, offsetOfColumn.Count, factor) ? factor : rows;

        int table = heap.Allocate(6 + 2 * groups.Length),
            offsets = heap.Allocate(offsetOfColumn.Count);
        bool packs = mayPack && IsWorthPacking(kept);
        int place = packs ? table + 4 + 2 * groups.Length : table;
        heap.SetWhole(place, kept.Count);
        heap.SetWhole(place + 1, packs ? Pack(heap, kept) : Write(heap, kept));
        heap.SetWhole(table + 2, offsetOfColumn.Count);
        heap.SetWhole(table + 3, offsets);
        for (int i = 0; i < offsetOfColumn.Count; i++)
            heap.SetWhole(offsets + i, offsetOfColumn[i]);
        for (int i = 0; i < groups.Length; i++)
        {
            heap.SetWhole(table + 4 + 2 * i, groups[i].FirstColumn);
            heap.SetWhole(table + 5 + 2 * i, groups[i].Columns);
        }

        return table;
    }

    /// <summary>A packed row spans every column, so each must be one that some row uses.</summary>
    private bool IsWorthPacking(SparseRows kept) =>
        kept.Entries.Length > (long)kept.Count * Math.Max(ShortestPackedRow, offsetOfColumn.Count / SparsestPacked)
        && Array.TrueForAll(groups, group => group.Columns > 0);

    private int Pack(DataHeap heap, SparseRows kept)
    {
        Packed.SetRows(kept, offsetOfColumn.Count);
        int weights = heap.Allocate(kept.Count);
        for (int row = 0; row < kept.Count; row++)
            heap[weights + row] = kept.Weight(row);
        return weights;
    }

    private static int Write(DataHeap heap, SparseRows rows)
    {
        int first = heap.Allocate(3L * rows.Count);
        for (int row = 0; row < rows.Count; row++)
        {
            ReadOnlySpan<SparseRows.Entry> entries = rows[row];
            int at = heap.Allocate(2L * entries.Length);
            heap.SetWhole(first + 3 * row, at);
            heap.SetWhole(first + 3 * row + 1, entries.Length);
            heap[first + 3 * row + 2] = rows.Weight(row);
            foreach (SparseRows.Entry entry in entries)
            {
                heap.SetWhole(at++, entry.Column);
                heap[at++] = entry.Value;
            }
        }

        return first;
    }

    /// <summary>Turns offsets into columns. Wide groups go first: each row has few of theirs, so the factor stays sparse.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void NumberColumns()
    {
        int size = 0;
        foreach (ref Group group in groups.AsSpan())
        {
            (group.Start, group.Width) = (size - group.Lowest, group.Highest < group.Lowest ? 0 : group.Highest - group.Lowest + 1);
            size += group.Width;
        }

        CollectionsMarshal.SetCount(columnOfOffset, size);
        Span<int> columns = CollectionsMarshal.AsSpan(columnOfOffset);
        Span<SparseRows.Entry> entries = rows.Entries;
        columns.Fill(-1);
        for (int i = 0; i < entries.Length; i++)
            columns[entries[i].Column += groups[entries[i].Group].Start] = 0;

        offsetOfColumn.Clear();
        for (int placed = 0; placed < groups.Length; placed++)
        {
            int widest = 0;
            for (int i = 1; i < groups.Length; i++)
                widest = groups[i].Width > groups[widest].Width ? i : widest;
            Number(ref groups[widest], columns);
        }

        foreach (ref SparseRows.Entry entry in entries)
            entry.Column = columns[entry.Column];
    }

    private void Number(ref Group group, Span<int> columns)
    {
        group.FirstColumn = offsetOfColumn.Count;
        for (int offset = group.Lowest; offset <= group.Highest; offset++)
        {
            if (columns[group.Start + offset] < 0)
                continue;
            columns[group.Start + offset] = offsetOfColumn.Count;
            offsetOfColumn.Add(offset);
        }

        // A scalar is written to its column whether or not any row uses it.
        (group.Columns, group.Width) = (offsetOfColumn.Count - group.FirstColumn, -1);
        if (group.Columns == 0)
            offsetOfColumn.Add(0);
    }

    private struct Group
    {
        public int Lowest,
            Highest,
            Width,
            Start,
            FirstColumn,
            Columns;
    }
}

using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace FastSampling.Models;

/// <summary>A Gram matrix that keeps only the elements in use, as that of a model with thousands of groups can.</summary>
internal sealed class SparseGram : Gram
{
    private readonly Dictionary<long, Pair> elements = [];

    // The columns of each row after its diagonal, as linked lists.
    private readonly List<(int Column, int Next)> links = [];
    private readonly List<int> heads = [];

    protected override int Stored => links.Count;

    protected override Pair this[int row, int column]
    {
        get => elements.GetValueOrDefault(Key(row, column));
        set => Element(row, column) = value;
    }

    protected override void Reset(int columns)
    {
        elements.Clear();
        links.Clear();
        CollectionsMarshal.SetCount(heads, columns);
        CollectionsMarshal.AsSpan(heads).Fill(-1);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void AddOuterProduct(double[] row, Span<int> columns)
    {
        for (int i = 0; i < columns.Length; i++)
        {
            foreach (int column in columns[i..])
            {
                ref Pair sum = ref Element(Math.Min(columns[i], column), Math.Max(columns[i], column));
                sum = sum.Minus(new Pair(-row[columns[i]], 0).Times(new Pair(row[column], 0)));
            }
        }
    }

    protected override int LaterColumns(int row, Span<int> columns)
    {
        int count = 0;
        for (int link = heads[row]; link >= 0; link = links[link].Next)
            columns[count++] = links[link].Column;
        columns[..count].Sort();
        return count;
    }

    // Not two halves of the key, which its hash would fold onto each other along the diagonal.
    private long Key(int row, int column) => (long)row * heads.Count + column;

    private ref Pair Element(int row, int column)
    {
        ref Pair element = ref CollectionsMarshal.GetValueRefOrAddDefault(elements, Key(row, column), out bool exists);
        if (!exists && row != column)
        {
            links.Add((column, heads[row]));
            heads[row] = links.Count - 1;
        }

        return ref element;
    }
}

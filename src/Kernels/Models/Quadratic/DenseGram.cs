using System.Numerics;
using System.Runtime.CompilerServices;

namespace FastSampling.Models;

/// <summary>A Gram matrix kept whole, and summed with vector code. It is for few columns, or rows that use many of them.</summary>
internal sealed class DenseGram : Gram
{
    public const int MaxColumns = 1024;

    private double[] high = [],
        low = [];
    private int size,
        stride;

    protected override int Stored => 0;

    protected override Pair this[int row, int column]
    {
        get => Pair.Sum(high[row * stride + column], low[row * stride + column]);
        set => (high[row * stride + column], low[row * stride + column]) = value;
    }

    protected override void Reset(int columns)
    {
        // Each row is padded so that whole vectors can run past its end.
        (size, stride) = (columns, columns + Vector<double>.Count);
        if (high.Length < size * stride)
            (high, low) = (new double[size * stride], new double[size * stride]);
        Array.Clear(high);
        Array.Clear(low);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void AddOuterProduct(double[] row, Span<int> columns)
    {
        columns.Sort();
        for (int i = 0; i < columns.Length; i++)
        {
            // Whole vectors that start at the columns in use: a dense row is covered once and a sparse one costs little.
            int first = columns[i],
                next = first;
            var x = new Vector<double>(row[first]);
            foreach (int column in columns[i..])
            {
                if (column < next)
                    continue;
                AddProducts(first * stride + column, x, new Vector<double>(row, column));
                next = column + Vector<double>.Count;
            }
        }
    }

    protected override int LaterColumns(int row, Span<int> columns)
    {
        int count = 0;
        for (int column = row + 1; column < size; column++)
        {
            if (this[row, column].High != 0)
                columns[count++] = column;
        }

        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddProducts(int at, Vector<double> x, Vector<double> y)
    {
        Vector<double> product = x * y,
            before = new(high, at),
            sum = before + product,
            part = sum - before;
        Vector<double> lost = before - (sum - part) + (product - part) + Vector.FusedMultiplyAdd(x, y, -product);
        sum.CopyTo(high, at);
        (new Vector<double>(low, at) + lost).CopyTo(low, at);
    }
}

using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace FastSampling.Models;

/// <summary>A Gram matrix kept whole, and summed with vector code. It is for few columns, or rows that use many of them.</summary>
internal sealed class DenseGram : Gram
{
    public const int MaxColumns = 1024;

    // A row that uses one column in so many is not worth searching.
    private const int FullRow = 2;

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
        if (FullRow * columns.Length >= size)
        {
            AddWholeRow(row);
            return;
        }

        columns.Sort();
        for (int i = 0; i < columns.Length; i++)
        {
            // Whole vectors that start at the columns in use, so that a sparse row costs little.
            int first = columns[i],
                next = first;
            var x = new Vector<double>(row[first]);
            foreach (int column in columns[i..])
            {
                if (column < next)
                    continue;
                int at = first * stride + column;
                AddProducts(
                    ref Vectors(high, at, Vector<double>.Count)[0],
                    ref Vectors(low, at, Vector<double>.Count)[0],
                    x,
                    new Vector<double>(row, column)
                );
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
    private static void AddProducts(ref Vector<double> high, ref Vector<double> low, Vector<double> x, Vector<double> y)
    {
        Vector<double> product = x * y,
            before = high,
            sum = before + product,
            part = sum - before;
        high = sum;
        low += before - (sum - part) + (product - part) + Vector.FusedMultiplyAdd(x, y, -product);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Span<Vector<double>> Vectors(double[] values, int start, int length) =>
        MemoryMarshal.Cast<double, Vector<double>>(values.AsSpan(start, length));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddWholeRow(double[] row)
    {
        Span<Vector<double>> values = Vectors(row, 0, stride);
        for (int first = 0; first < size; first++)
        {
            // It starts at a whole vector, and what that adds below the diagonal is never read.
            Span<Vector<double>> highs = Vectors(high, first * stride, stride)[..values.Length],
                lows = Vectors(low, first * stride, stride)[..values.Length];
            var x = new Vector<double>(row[first]);
            for (int i = first / Vector<double>.Count; i * Vector<double>.Count < size; i++)
                AddProducts(ref highs[i], ref lows[i], x, values[i]);
        }
    }
}

using System.Runtime.CompilerServices;
using FastSampling.Simd;

namespace FastSampling.Numerics;

/// <summary>
/// A matrix that multiplies a vector in each lane. Rows are interleaved in fours, so that four sums are in flight and each input
/// is loaded once for them. Columns that are zero at either end of such a block are left out, which halves a triangle's work.
/// </summary>
internal sealed class PackedMatrix
{
    private const int Block = 4;

    private readonly Column[][] blocks;
    private readonly int[] starts;
    private readonly int rows;

    /// <summary>Packs a matrix that is stored by rows.</summary>
    public PackedMatrix(double[] matrix, int rows)
    {
        int columns = matrix.Length / rows;
        (this.rows, blocks, starts) = (rows, new Column[(rows + Block - 1) / Block][], new int[(rows + Block - 1) / Block]);
        double[] padded = new double[blocks.Length * Block * columns];
        Array.Copy(matrix, padded, matrix.Length);
        for (int block = 0; block < blocks.Length; block++)
        {
            int top = block * Block * columns,
                start = columns,
                end = 0;
            for (int row = 0; row < Block; row++)
            {
                for (int column = 0; column < columns; column++)
                {
                    if (padded[top + row * columns + column] != 0)
                        (start, end) = (Math.Min(start, column), Math.Max(end, column + 1));
                }
            }

            (starts[block], blocks[block]) = (start, new Column[Math.Max(end - start, 0)]);
            for (int column = start, at = top + start; column < end; column++, at++)
                blocks[block][column - start] = new Column(
                    padded[at],
                    padded[at + columns],
                    padded[at + 2 * columns],
                    padded[at + 3 * columns]
                );
        }
    }

    /// <summary>Writes the product. The output must have room for the rows rounded up to a multiple of four.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public ReadOnlySpan<T> Multiply<T>(ReadOnlySpan<T> input, Span<T> output)
        where T : unmanaged, ILanes<T>
    {
        for (int block = 0; block < blocks.Length; block++)
        {
            Column[] columns = blocks[block];
            ReadOnlySpan<T> values = input.Slice(starts[block], columns.Length);
            T first = default,
                second = default,
                third = default,
                fourth = default;
            for (int i = 0; i < columns.Length; i++)
            {
                ref Column column = ref columns[i];
                T value = values[i];
                first = T.MultiplyAdd(column.First, value, first);
                second = T.MultiplyAdd(column.Second, value, second);
                third = T.MultiplyAdd(column.Third, value, third);
                fourth = T.MultiplyAdd(column.Fourth, value, fourth);
            }

            Span<T> sums = output.Slice(block * Block, Block);
            sums[0] = first;
            sums[1] = second;
            sums[2] = third;
            sums[3] = fourth;
        }

        return output[..rows];
    }

    /// <summary>The length of output that a matrix with this many rows needs.</summary>
    public static int Padded(int rows) => (rows + Block - 1) / Block * Block;

    private readonly struct Column(double first, double second, double third, double fourth)
    {
        public readonly double First = first,
            Second = second,
            Third = third,
            Fourth = fourth;
    }
}

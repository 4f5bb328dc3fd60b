using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FastSampling.Randomness;

namespace FastSampling.Distributions;

/// <summary>
/// Walker's alias method, built in linear time as Vose (1991) does. One 64-bit word picks both a column and a height in it.
/// </summary>
internal sealed class AliasTable
{
    private readonly (ulong Threshold, int Alias)[] columns;

    public AliasTable(ReadOnlySpan<double> probabilities)
    {
        int count = probabilities.Length;
        columns = new (ulong, int)[count];
        double[] heights = new double[count];
        Stack<int> shortColumns = [],
            tallColumns = [];
        for (int i = 0; i < count; i++)
        {
            columns[i] = (0, i);
            heights[i] = probabilities[i] * count;
            (heights[i] < 1 ? shortColumns : tallColumns).Push(i);
        }

        // A column of weight zero has threshold zero and is nobody's alias. Those left over are full, to rounding, and alias themselves.
        while (shortColumns.Count > 0 && tallColumns.Count > 0)
        {
            int column = shortColumns.Pop(),
                donor = tallColumns.Pop();
            columns[column] = ((ulong)Math.ScaleB(heights[column], 64), donor);
            heights[donor] = heights[donor] - 1 + heights[column];
            (heights[donor] < 1 ? shortColumns : tallColumns).Push(donor);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Pick(ulong bits)
    {
        int column = (int)Math.BigMul(bits, (ulong)columns.Length, out ulong height);
        (ulong threshold, int alias) = columns[column];

        // Arithmetic, since a branch here would be a coin toss.
        return alias + (column - alias) * (height < threshold ? 1 : 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(XoshiroRandom random, Span<int> destination)
    {
        Span<ulong> bits = stackalloc ulong[Math.Min(destination.Length, Blocks.Size)];
        while (!destination.IsEmpty)
        {
            Span<int> block = Blocks.Take(ref destination);
            random.NextBytes(MemoryMarshal.AsBytes(bits[..block.Length]));
            for (int i = 0; i < block.Length; i++)
                block[i] = Pick(bits[i]);
        }
    }
}

using System.Numerics;
using System.Runtime.CompilerServices;
using FastSampling.Simd;

namespace FastSampling.Mcmc;

/// <summary>Writes the kept quantities into a caller's span as [draw][chain][quantity].</summary>
internal sealed class SpanSink(int chains, int[] kept) : DrawSink
{
    public SharedSpan Destination { get; } = new();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Write(in DrawBlock block)
    {
        int[] columns = kept;
        int lanes = block.Group.Lanes,
            count = block.Group.Count,
            width = columns.Length,
            stride = block.Stride,
            drawLength = chains * width;
        ReadOnlySpan<double> cells = block.Cells;
        Span<double> destination = Destination.Span[((int)block.FirstDraw * drawLength + block.Group.FirstChain * width)..];
        if (width == 1 && count % Vector<double>.Count == 0)
        {
            // One quantity needs no transposing, and a call to copy so few values would cost more than a cheap transition.
            for (int lane = 0; lane < count; lane += Vector<double>.Count)
            {
                for (
                    int draw = 0, from = columns[0] * lanes + lane, to = lane;
                    draw < block.Count;
                    draw++, from += stride, to += drawLength
                )
                    new Vector<double>(cells[from..]).CopyTo(destination[to..]);
            }

            return;
        }

        for (int draw = 0; draw < block.Count; draw++)
        {
            Span<double> row = destination.Slice(draw * drawLength, count * width);
            for (int column = 0; column < columns.Length; column++)
            {
                ReadOnlySpan<double> values = cells.Slice(draw * stride + columns[column] * lanes, count);
                for (int lane = 0, at = column; lane < values.Length; lane++, at += width)
                    row[at] = values[lane];
            }
        }
    }
}

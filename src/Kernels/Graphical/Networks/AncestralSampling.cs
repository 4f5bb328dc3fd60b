using FastSampling.Randomness;
using FastSampling.Simd;
using FastSampling.Threading;
using static FastSampling.Graphical.TableKernels;

namespace FastSampling.Graphical;

/// <summary>Draws whole networks, parents first, and keeps the draws.</summary>
internal static class AncestralSampling
{
    private const int SamplesPerPiece = 256 * Block;

    public static void Fill(DrawStep[] steps, int[][] states, AncestralOptions options)
    {
        int count = states[0].Length,
            bits = VectorWidth.Bits;
        XoshiroState[] streams = RandomStreams.Numbered(options.Begin(), count / SamplesPerPiece + 1);
        Team.For(
            streams.Length,
            options.Threads,
            () => new SampleBlock(bits, states.Length),
            (block, piece) =>
            {
                block.Start(streams[piece]);
                for (long first = (long)piece * SamplesPerPiece; first < Math.Min(count, (piece + 1L) * SamplesPerPiece); first += Block)
                {
                    options.CancellationToken.ThrowIfCancellationRequested();
                    foreach (DrawStep step in steps)
                    {
                        step.Run(block);
                        block.StatesOf(step.Node)[..(int)Math.Min(Block, count - first)].CopyTo(states[step.Node].AsSpan((int)first));
                    }
                }
            }
        );
    }
}

using FastSampling.Randomness;
using FastSampling.Simd;
using FastSampling.Threading;
using static FastSampling.Graphical.TableKernels;

namespace FastSampling.Graphical;

/// <summary>Draws whole networks and keeps the draws: parents first, or from the junction tree where there is evidence.</summary>
internal static class AncestralSampling
{
    private const int SamplesPerPiece = 256 * Block;

    public static void Fill(NetworkGraph graph, DrawStep[] ancestral, int[][] states, AncestralOptions options)
    {
        Require.That(options.MemoryBudget >= 0, options.MemoryBudget, "at least 0");
        long seed = options.Begin();
        ReducedNetwork? given = options.Evidence is { Count: > 0 } ? Reduce(graph, ancestral, options) : null;
        DrawStep[] steps = given is null ? ancestral : new Elimination(given, given.Order, given.Factors).Steps;
        int count = states[0].Length,
            bits = VectorWidth.Bits;
        XoshiroState[] streams = RandomStreams.Numbered(seed, count / SamplesPerPiece + 1);
        Team.For(
            streams.Length,
            options.Threads,
            () => new SampleBlock(bits, states.Length),
            (block, piece) =>
            {
                block.Start(streams[piece]);
                given?.SetKnownStates(block);
                for (long first = (long)piece * SamplesPerPiece; first < Math.Min(count, (piece + 1L) * SamplesPerPiece); first += Block)
                {
                    options.CancellationToken.ThrowIfCancellationRequested();
                    foreach (DrawStep step in steps)
                        step.Run(block);
                    given?.Complete(block);
                    for (int node = 0; node < states.Length; node++)
                        block.StatesOf(node)[..(int)Math.Min(Block, count - first)].CopyTo(states[node].AsSpan((int)first));
                }
            }
        );
    }

    private static ReducedNetwork Reduce(NetworkGraph graph, DrawStep[] ancestral, AncestralOptions options)
    {
        var settings = new QueryOptions { MemoryBudget = options.MemoryBudget, CancellationToken = options.CancellationToken };
        ReducedNetwork network = new NetworkQuery(graph, ancestral, options.Evidence!, settings).Reduced;
        if (network.Order.Entries > network.Budget.Entries)
            throw new InvalidOperationException(
                $"The junction tree for draws given this evidence does not fit. {network.Budget.DescribeNeed(network.Order.Entries)}"
            );
        return network;
    }
}

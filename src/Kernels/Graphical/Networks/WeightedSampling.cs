using System.Runtime.CompilerServices;
using FastSampling.Randomness;
using FastSampling.Simd;
using FastSampling.Threading;
using static FastSampling.Graphical.TableKernels;

namespace FastSampling.Graphical;

/// <summary>
/// One thread's share of likelihood weighting, or of logic sampling, which differs only in that
/// it draws the observed nodes too and gives each sample a weight of 0 or 1.
/// </summary>
internal sealed class WeightedSampling
{
    private const int BlocksPerPiece = 128,
        MostPieces = 64;

    /// <summary>Few enough that single-precision sums lose about a millionth at worst.</summary>
    private const int BlocksPerDrain = 64;

    private readonly NetworkQuery query;
    private readonly DrawStep[] steps;
    private readonly EvidenceWeight[] weights;
    private readonly SampleBlock block;
    private readonly AlignedBuffer<float> mantissas = new(Block),
        parts;
    private readonly AlignedBuffer<int> exponents = new(Block);

    private WeightedSampling(NetworkQuery query, DrawStep[] steps, EvidenceWeight[] weights)
    {
        (this.query, this.steps, this.weights) = (query, steps, weights);
        block = new SampleBlock(query.Bits, query.Graph.Count);
        parts = new((query.Cells + 1) * 2 * Widest);
        for (int node = 0; node < query.Graph.Count; node++)
            block.StatesOf(node).Fill(Math.Max(query.Observed[node], 0));
    }

    public static QueryResult Run(NetworkQuery query, DrawStep[] ancestral)
    {
        var estimator = new WeightedEstimator(query);
        estimator.RefuseImpossibleBeforeLongRun();
        bool rejects = query.Options.Method == QueryMethod.LogicSampling;
        DrawStep[] steps = Array.FindAll(ancestral, step => rejects || query.Observed[step.Node] < 0);
        EvidenceWeight[] weights = rejects ? [] : EvidenceWeight.For(query);
        EvidenceWeight[] varying = Array.FindAll(weights, weight => weight.Varies);

        long samples = query.Options.Draws;
        XoshiroState[] streams = RandomStreams.Numbered(query.Seed, (int)Math.Clamp(samples / (BlocksPerPiece * Block), 1, MostPieces));
        var tallies = new WeightedTally[streams.Length];
        Team.For(
            streams.Length,
            query.Options.Threads,
            () => new WeightedSampling(query, steps, varying),
            (worker, piece) =>
                tallies[piece] = worker.RunPiece(streams[piece], samples * (piece + 1) / streams.Length - samples * piece / streams.Length)
        );
        foreach (WeightedTally other in tallies.AsSpan(1))
            tallies[0].Add(other);
        return estimator.Estimate(tallies[0], weights.Sum(weight => weight.LogLargest), varying.Length);
    }

    /// <returns>A tally of the query's cells, and one more that every sample falls in.</returns>
    private WeightedTally RunPiece(XoshiroState stream, long samples)
    {
        var tally = new WeightedTally(query.Cells + 1);
        block.Start(stream);
        for (long done = 0; done < samples; done += Block)
        {
            query.Options.CancellationToken.ThrowIfCancellationRequested();
            DrawBlock((int)Math.Min(Block, samples - done));
            TallyBlock(tally);
            if ((done / Block + 1) % BlocksPerDrain == 0)
                tally.Drain(parts.Span);
        }

        tally.Drain(parts.Span);
        return tally;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DrawBlock(int used)
    {
        mantissas.Span.Fill(1);
        exponents.Span[..used].Clear();
        exponents.Span[used..].Fill(ZeroExponent);
        foreach (DrawStep step in steps)
        {
            step.Run(block);
            if (query.Observed[step.Node] >= 0)
                block.Kernels.Reject(block.StatesOf(step.Node), query.Observed[step.Node], exponents.Span);
        }

        foreach (EvidenceWeight weight in weights)
            weight.Apply(block, mantissas.Span, exponents.Span);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TallyBlock(WeightedTally tally)
    {
        int largest = block.Kernels.Max(exponents.Span);
        if (largest < ZeroExponent / 2)
            return;
        if (largest > tally.Scale)
        {
            tally.Drain(parts.Span);
            tally.RaiseScale(largest);
        }

        block.Kernels.Scale(mantissas.Span, exponents.Span, tally.Scale);
        NetworkGraph graph = query.Graph;
        for (int node = 0; node < graph.Count; node++)
        {
            if (query.Observed[node] < 0)
                Tally(block.StatesOf(node), graph.FirstCell[node], graph.StateCounts[node]);
        }

        if (query.JointCells > 0)
            Tally(block.Rows(query.JointDigits), query.FirstJointCell, query.JointCells);
        Tally(block.Rows([]), query.Cells, 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Tally(ReadOnlySpan<int> states, int firstCell, int cells) =>
        block.Kernels.Tally(states, mantissas.Span, parts.Span.Slice(firstCell * 2 * Widest, cells * 2 * Widest));
}

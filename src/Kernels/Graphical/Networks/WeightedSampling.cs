using System.Runtime.CompilerServices;
using FastSampling.Randomness;
using FastSampling.Simd;
using FastSampling.Threading;
using static FastSampling.Graphical.TableKernels;

namespace FastSampling.Graphical;

/// <summary>One thread's share of importance sampling from a <see cref="Proposal"/>.</summary>
internal sealed class WeightedSampling
{
    private const int BlocksPerPiece = 128,
        MostPieces = 64;

    /// <summary>Few enough that single-precision sums lose about a millionth at worst.</summary>
    private const int BlocksPerDrain = 64;

    /// <summary>A few percent of a default run.</summary>
    private const int PilotDraws = 16 * Block;

    private readonly NetworkQuery query;
    private readonly Proposal proposal;
    private readonly SampleBlock block;
    private readonly AlignedBuffer<float> mantissas = new(Block),
        parts;
    private readonly AlignedBuffer<int> exponents = new(Block);

    private WeightedSampling(NetworkQuery query, Proposal proposal)
    {
        (this.query, this.proposal) = (query, proposal);
        block = new SampleBlock(query.Bits, query.Graph.Count);
        parts = new((query.Cells + 1) * 2 * Widest);
        proposal.Prepare(block);
    }

    /// <summary>Runs likelihood weighting or logic sampling, whichever the options name.</summary>
    public static QueryResult RunFromPrior(NetworkQuery query)
    {
        var estimator = new WeightedEstimator(query);
        estimator.RefuseImpossibleBeforeLongRun();
        var proposal = new PriorProposal(query, query.Options.Method);
        return estimator.Estimate(Tally(query, proposal), proposal);
    }

    public static QueryResult Run(NetworkQuery query, Proposal proposal) =>
        new WeightedEstimator(query).Estimate(Tally(query, proposal), proposal);

    /// <summary>The mean weight of a short run, as a share of the bound.</summary>
    public static double PilotMeanWeight(NetworkQuery query, Proposal proposal) =>
        (new WeightedSampling(query, proposal).RunPiece(query.PilotStream, PilotDraws).Weight ?? 0) / PilotDraws;

    public static WeightedTally Tally(NetworkQuery query, Proposal proposal)
    {
        long samples = query.Options.Draws;
        XoshiroState[] streams = RandomStreams.Numbered(query.Seed, (int)Math.Clamp(samples / (BlocksPerPiece * Block), 1, MostPieces));
        var tallies = new WeightedTally[streams.Length];
        Team.For(
            streams.Length,
            query.Options.Threads,
            () => new WeightedSampling(query, proposal),
            (worker, piece) =>
                tallies[piece] = worker.RunPiece(streams[piece], samples * (piece + 1) / streams.Length - samples * piece / streams.Length)
        );
        foreach (WeightedTally other in tallies.AsSpan(1))
            tallies[0].Add(other);
        return tallies[0];
    }

    /// <returns>A tally of the query's cells, and one more that every sample falls in.</returns>
    private WeightedTally RunPiece(XoshiroState stream, long samples)
    {
        var tally = new WeightedTally(query.Cells + 1, proposal.GroupSize);
        block.Start(stream);
        for (long done = 0; done < samples; done += Block)
        {
            query.Options.CancellationToken.ThrowIfCancellationRequested();
            DrawBlock((int)Math.Min(Block, samples - done));
            TallyBlock(tally);
            if (proposal.GroupSize > 1 || (done / Block + 1) % BlocksPerDrain == 0)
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
        proposal.Draw(block, mantissas.Span, exponents.Span);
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

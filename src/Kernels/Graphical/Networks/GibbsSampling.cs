using System.Runtime.CompilerServices;
using FastSampling.Randomness;
using FastSampling.Simd;
using FastSampling.Threading;
using static System.FormattableString;
using static FastSampling.Graphical.TableKernels;

namespace FastSampling.Graphical;

/// <summary>One thread's block of Gibbs chains.</summary>
/// <remarks>
/// Mild links can add up to a trap that no single table shows. So where elimination can afford it, the first sweep and every eighth
/// draw all nodes as one block, which is an exact draw from the posterior: the estimates are unbiased and no trap holds a chain for longer.
/// Otherwise the chains start scattered, and warm up until they are seen to forget their past.
/// </remarks>
internal sealed class GibbsSampling
{
    private const int SweepsPerPiece = 256,
        MostPieces = 64,
        FirstWarmup = 256,
        LastWarmup = 4096;

    /// <summary>Warm-up must last this many autocorrelation times, which leaves a bias far below the standard error.</summary>
    private const double WarmupInTimes = 16;

    private const int SweepsPerExactDraw = 8;

    private readonly NetworkQuery query;
    private readonly ReducedNetwork network;
    private readonly GibbsPlan plan;
    private readonly DrawStep[] others;
    private readonly DrawStep[]? exact;
    private readonly SampleBlock block;
    private readonly AlignedBuffer<int> counts;
    private readonly AlignedBuffer<double> scratch;

    private GibbsSampling(NetworkQuery query, ReducedNetwork network, GibbsPlan plan, DrawStep[] others)
    {
        (this.query, this.network, this.plan, this.others) = (query, network, plan, others);
        exact = network.Whole?.Steps;
        block = new SampleBlock(query.Bits, query.Graph.Count);
        (counts, scratch) = (new(query.Cells * Block), new(plan.Blankets?.ScratchLength ?? 0));
    }

    public static QueryResult Run(NetworkQuery query, DrawStep[] ancestral)
    {
        var network = new ReducedNetwork(query);
        DrawStep[] others = Array.FindAll(ancestral, step => !network.Relevant[step.Node]);
        var plan = GibbsPlan.Create(network);
        ChainTally tally = RunChains(query, network, plan, others);
        double time = tally.Slowest().Time;
        (double[] probabilities, double[] errors) = tally.Estimate(network.Whole is null ? time : SweepsPerExactDraw);
        return new QueryResult(query, probabilities, errors)
        {
            Draws = tally.Samples,
            Ess = tally.Samples / time,
            Warnings =
                plan.Unblocked < 0
                    ? []
                    :
                    [
                        $"Node {query.Graph.Label(plan.Unblocked)} is nearly deterministic, "
                            + "and ties together too many nodes to draw as one block. "
                            + "The chains agree, but could all have missed a mode. Compare with QueryMethod.LikelihoodWeighting.",
                    ],
        };
    }

    private static ChainTally RunChains(NetworkQuery query, ReducedNetwork network, GibbsPlan plan, DrawStep[] others)
    {
        // Chains that must warm up are kept few and long.
        long samples = query.Options.Draws,
            leastSweeps = network.Whole is null ? 8 * SweepsPerPiece : SweepsPerPiece;
        XoshiroState[] streams = RandomStreams.Numbered(query.Seed, (int)Math.Clamp(samples / (leastSweeps * Block), 1, MostPieces));
        int sweeps = (int)((samples - 1) / (streams.Length * Block) + 1);
        var tally = new ChainTally(query.Cells, sweeps);
        Team.For(
            streams.Length,
            query.Options.Threads,
            () => new GibbsSampling(query, network, plan, others),
            (chains, piece) =>
            {
                chains.Start(streams[piece]);
                chains.Sample(sweeps, tally);
            }
        );
        return tally;
    }

    private void Start(XoshiroState stream)
    {
        block.Start(stream);
        for (int node = 0; node < query.Graph.Count; node++)
            block.StatesOf(node).Fill(Math.Max(network.Known[node], 0));
        if (exact is not null)
            return;
        foreach (int node in network.Free)
        {
            ReadOnlySpan<int> uniforms = block.NextUniforms();
            for (int chain = 0; chain < Block; chain++)
                block.StatesOf(node)[chain] = uniforms[chain] % query.Graph.StateCounts[node];
        }

        WarmUp();
    }

    private void WarmUp()
    {
        for (int sweeps = FirstWarmup; ; sweeps *= 2)
        {
            var trial = new ChainTally(query.Cells, sweeps);
            Sample(sweeps, trial);
            (int cell, double time) = trial.Slowest();
            if (time * WarmupInTimes <= sweeps)
                return;
            if (sweeps < LastWarmup)
                continue;
            int node = Array.FindLastIndex(query.Graph.FirstCell, first => first <= cell);
            throw new InvalidOperationException(
                "Gibbs sampling is trapped: "
                    + Invariant($"over {sweeps:N0} sweeps the chains still disagreed about node ")
                    + Invariant($"{query.Graph.Label(node < query.Graph.Count ? node : query.JointNodes[0])}. ")
                    + "Use QueryMethod.LikelihoodWeighting."
            );
        }
    }

    private void Sample(int sweeps, ChainTally tally)
    {
        counts.Span.Clear();
        for (int sweep = 0; sweep < sweeps; sweep++)
        {
            query.Options.CancellationToken.ThrowIfCancellationRequested();
            Sweep(sweep);
            Count();
        }

        tally.Add(counts.Span, Block, Block);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Sweep(int number)
    {
        bool oneBlock = exact is not null && number % SweepsPerExactDraw == 0;
        foreach (DrawStep step in oneBlock ? exact! : plan.Steps)
            step.Run(block);
        foreach (int node in oneBlock ? [] : plan.Untabulated)
            plan.Blankets!.Update(block.Bits, node, block.States, block.NextUniforms(), scratch.Span);
        foreach (DrawStep step in others)
            step.Run(block);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Count()
    {
        NetworkGraph graph = query.Graph;
        for (int node = 0; node < graph.Count; node++)
        {
            if (query.Observed[node] < 0)
                block.Kernels.Count(block.StatesOf(node), graph.StateCounts[node], counts.Span[(graph.FirstCell[node] * Block)..]);
        }

        if (query.JointCells > 0)
            block.Kernels.Count(block.Rows(query.JointDigits), query.JointCells, counts.Span[(query.FirstJointCell * Block)..]);
    }
}

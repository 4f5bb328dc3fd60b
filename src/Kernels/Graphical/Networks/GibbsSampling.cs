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
    private readonly MiniBucketProposal? starts;
    private readonly DrawStep[]? exact;
    private readonly SampleBlock block;
    private readonly AlignedBuffer<int> counts;
    private readonly AlignedBuffer<double> scratch;

    private GibbsSampling(NetworkQuery query, GibbsPlan plan, MiniBucketProposal? starts)
    {
        (this.query, network, this.plan, this.starts) = (query, query.Reduced, plan, starts);
        exact = network.Whole?.Steps;
        block = new SampleBlock(query.Bits, query.Graph.Count);
        (counts, scratch) = (new(query.Cells * Block), new(plan.Blankets?.ScratchLength ?? 0));
    }

    public static QueryResult Run(NetworkQuery query)
    {
        try
        {
            return RunOrTrap(query, starts: null);
        }
        catch (TrappedException trapped)
        {
            throw new InvalidOperationException(query.Advise(trapped.Message));
        }
    }

    /// <param name="query">The query.</param>
    /// <param name="starts">If given, it starts half of the chains, and so shows them a mode too narrow to find by chance.</param>
    /// <exception cref="TrappedException">The chains cannot be trusted to mix.</exception>
    public static QueryResult RunOrTrap(NetworkQuery query, MiniBucketProposal? starts)
    {
        ReducedNetwork network = query.Reduced;
        var plan = GibbsPlan.Create(network);
        ChainTally tally = RunChains(query, plan, starts);
        double time = tally.Slowest().Time;
        (double[] probabilities, double[] errors) = tally.Estimate(network.Whole is null ? time : SweepsPerExactDraw);
        return new QueryResult(query, probabilities, errors)
        {
            Method = QueryMethod.Gibbs,
            Draws = tally.Samples,
            Ess = tally.Samples / time,
            Found = FindingList.None.With(plan.Unblocked < 0 ? null : NearlyDeterministic(query, plan.Unblocked)),
        };
    }

    private static Finding NearlyDeterministic(NetworkQuery query, int node) =>
        Finding.Of(
            FindingCodes.NearlyDeterministic,
            $"Node {query.Graph.Label(node)} is nearly deterministic, and ties together too many nodes to draw as one block. "
                + query.Advise("The chains agree, but could all have missed a mode."),
            query.Graph.Nodes[node].Name
        );

    private static ChainTally RunChains(NetworkQuery query, GibbsPlan plan, MiniBucketProposal? starts)
    {
        // Chains that must warm up are kept few and long.
        long samples = query.Options.Draws,
            leastSweeps = query.Reduced.Whole is null ? 8 * SweepsPerPiece : SweepsPerPiece;
        XoshiroState[] streams = RandomStreams.Numbered(query.Seed, (int)Math.Clamp(samples / (leastSweeps * Block), 1, MostPieces));
        int sweeps = (int)((samples - 1) / (streams.Length * Block) + 1);
        var tally = new ChainTally(query.Cells, sweeps);
        Team.For(
            streams.Length,
            query.Options.Threads,
            () => new GibbsSampling(query, plan, starts),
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
        network.SetKnownStates(block);
        if (exact is not null)
            return;
        starts?.DrawStarts(block);
        foreach (int node in network.Free)
        {
            ReadOnlySpan<int> uniforms = block.NextUniforms();
            for (int chain = starts is null ? 0 : Block / 2; chain < Block; chain++)
                block.StatesOf(node)[chain] = uniforms[chain] % network.StateCounts[node];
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
            string node = NameIndex.Quote(query.NameOfCell(cell));
            throw new TrappedException(
                Invariant($"Gibbs sampling is trapped: over {sweeps:N0} sweeps the chains still disagreed about node {node}.")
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
            network.Complete(block);
            Count();
            network.Renumber(block);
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

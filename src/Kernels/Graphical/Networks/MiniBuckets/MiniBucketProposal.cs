using System.Runtime.CompilerServices;
using static FastSampling.Graphical.TableKernels;

namespace FastSampling.Graphical;

/// <summary>
/// Draws the nodes in reverse elimination order from weighted mini-buckets (Liu, Fisher and Ihler 2015), so that each draw takes
/// account of all the evidence. No weight exceeds the mini-bucket bound. If no bucket had to be split, the draws are exact.
/// </summary>
internal sealed class MiniBucketProposal : Proposal
{
    /// <summary>Resampling leaves only whole blocks independent, and their spread gives sound errors only if there are this many.</summary>
    private const int LeastBlocksToResample = 128;

    private readonly ReducedNetwork network;
    private readonly MiniBucketStep[] steps;
    private readonly int[] nodes;
    private readonly bool resamples;

    /// <exception cref="InvalidOperationException">The evidence is seen to be impossible.</exception>
    public MiniBucketProposal(NetworkQuery query)
    {
        network = query.Reduced;
        (JunctionTree tree, double logBound) = MiniBucketPlan.Create(network);
        LogBound = network.LogConstant + logBound;
        Factors = tree.Buckets.Count(parts => parts.Length > 1);
        steps = [.. Enumerable.Reverse(tree.Buckets).Select(parts => new MiniBucketStep(parts, network.StateCounts))];
        nodes = [.. Enumerable.Reverse(tree.Buckets).Select(parts => parts[0].Node)];

        // Independent draws are kept if their weight will prove that they missed nothing.
        long draws = query.Options.Draws;
        if (Factors > 0 && draws >= LeastBlocksToResample * Block)
            resamples = WeightedSampling.PilotMeanWeight(query, this) * draws < WeightedEstimator.SufficientWeight;
    }

    public override int GroupSize => resamples ? Block : 1;

    public override QueryMethod Method => QueryMethod.MiniBucket;

    public override double LogBound { get; }

    public override int Factors { get; }

    public override void Prepare(SampleBlock block) => network.SetKnownStates(block);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Draw(SampleBlock block, Span<float> mantissas, Span<int> exponents)
    {
        Span<double> logWeights = stackalloc double[Block];
        DrawFreeNodes(block, logWeights, resamples);
        network.Complete(block);
        for (int i = 0; i < Block && Factors > 0; i++)
        {
            (mantissas[i], int exponent) = EvidenceWeight.Split(logWeights[i]);
            exponents[i] = Math.Max(exponents[i] + exponent, ZeroExponent);
        }
    }

    /// <summary>Draws the free nodes independently in each sample, in the reduced network's numbering, and ignores the weights.</summary>
    public void DrawStarts(SampleBlock block) => DrawFreeNodes(block, stackalloc double[Block], resample: false);

    /// <summary>
    /// How far the mini-buckets disagree where they do so most: the largest log of the factor by which one node lowers the mean weight.
    /// </summary>
    public double WorstLoss(NetworkQuery query)
    {
        var block = new SampleBlock(query.Bits, query.Graph.Count);
        block.Start(query.PilotStream);
        Span<double> shares = stackalloc double[Block];
        double worst = 0;
        foreach (MiniBucketStep step in steps)
        {
            network.Cancellation.ThrowIfCancellationRequested();
            shares.Clear();
            step.Run(block, shares);
            double total = 0;
            foreach (double logShare in shares)
                total += Math.Exp(logShare);
            worst = Math.Max(worst, -Math.Log(total / Block));
        }

        return worst;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DrawFreeNodes(SampleBlock block, Span<double> logWeights, bool resample)
    {
        logWeights.Clear();
        for (int i = 0; i < steps.Length; i++)
        {
            network.Cancellation.ThrowIfCancellationRequested();
            if (steps[i].Run(block, logWeights) && resample)
                BlockResampling.ResampleIfUneven(block, nodes.AsSpan(0, i + 1), logWeights);
        }
    }
}

using System.Runtime.CompilerServices;
using FastSampling.CompilerServices;
using FastSampling.Models;
using FastSampling.Simd;
using static System.FormattableString;

namespace FastSampling.MonteCarlo;

/// <summary>Makes a block of proposals and keeps the accepted ones.</summary>
internal sealed class RejectionMaker(GivenProposal proposal, double logEnvelope, int size) : IBlockMaker
{
    private readonly Columns scratch = new(1, size);
    private readonly int[] unknowns = Unknowns.ColumnsOf(proposal.Target.Model.Layout, derived: false);

    /// <summary>An envelope that touches the target must not fail by rounding.</summary>
    public static bool Exceeds(double logRatio, double logEnvelope) => logRatio > logEnvelope + 1e-9 + 1e-13 * Math.Abs(logEnvelope);

    public static InvalidOperationException Violation(CompiledModel model, double[] point, double logRatio, double logEnvelope) =>
        new(
            Invariant($"The envelope is below {model.Name} at {Unknowns.Describe(model, point)}, so the draws would be biased. ")
                + Invariant($"The log ratio of model to proposal is {logRatio} there, but LogEnvelope is {logEnvelope}. ")
                + "Raise it, or use a proposal with heavier tails."
        );

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Make(long index, XoshiroRandom random, Block block)
    {
        Span<double> chances = scratch[0];
        proposal.Weigh(random, block, chances);
        if (Exceeds(block.Largest, logEnvelope))
            throw Violation(proposal.Target.Model, block.Points.Point(block.Values.IndexOf(block.Largest)), block.Largest, logEnvelope);

        random.FillUniform(chances);
        block.Count = WeightKernels.Accept(block.Values, logEnvelope, chances);
        if (block.Count == 0)
            return;
        foreach (int column in unknowns)
            Compaction.Compact(chances, block.Points[column]);
        proposal.Target.Derive(block.Points, block.Count);
    }
}

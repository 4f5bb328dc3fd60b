using FastSampling.Models;
using FastSampling.Simd;

namespace FastSampling.MonteCarlo;

/// <summary>A distribution on the unconstrained scale, which threads share.</summary>
internal interface IPositionDistribution
{
    /// <summary>Makes one thread's source of that many draws at a time.</summary>
    PositionProposal Open(ColumnModel target, int length);
}

/// <summary>A proposal that draws positions and keeps them, so that a value which rounds to its bound loses nothing.</summary>
internal abstract class PositionProposal(ColumnModel target, int length) : Proposal(target)
{
    private readonly Columns logJacobians = new(1, length);

    /// <summary>The draws that were last weighed.</summary>
    public Columns Positions { get; } = new(target.Model.Layout.PositionLength, length);

    /// <summary>Fills the first columns with draws, and gives their density on the unconstrained scale.</summary>
    public abstract void Draw(XoshiroRandom random, Columns positions, Span<double> logDensity);

    /// <summary>The density on the unconstrained scale.</summary>
    public abstract void LogDensity(Columns positions, Span<double> logDensity);

    public sealed override void LogDensity(Columns positions, Columns quantities, ReadOnlySpan<double> logJacobian, Span<double> logDensity)
    {
        LogDensity(positions, logDensity);
        SpanMath.AddScaled(logJacobian, -1, logDensity);
    }

    public sealed override void DrawPositions(XoshiroRandom random, Columns positions, Columns quantities, Span<int> inside)
    {
        Draw(random, positions, logJacobians[0]);
        inside.Fill(1);
    }

    public sealed override void Weigh(XoshiroRandom random, Block block, Span<double> scratch)
    {
        (block.Largest, block.Undefined) = Weigh(random, block.Points, block.Values, scratch);
        block.Count = block.Points.Length;
    }

    /// <summary>Makes draws with their log weights. Returns the largest of those, and the number that were NaN.</summary>
    public (double Largest, int Undefined) Weigh(XoshiroRandom random, Columns quantities, Span<double> logWeights, Span<double> scratch)
    {
        Draw(random, Positions, scratch);
        Target.EvaluateAt(Positions, quantities, logJacobians[0], logWeights);
        SpanMath.AddScaled(logJacobians[0], -1, scratch);
        double largest = WeightKernels.LogRatio(logWeights, scratch);
        if (largest < double.PositiveInfinity)
            return (largest, 0);

        // Heavy tails reach points where a sound model overflows, so NaN counts as zero density, as it does in a Markov chain.
        int undefined = Unknowns.DropUndefined(Target.Model, quantities, logWeights);
        return (SpanMath.Max(logWeights), undefined);
    }

    public sealed override void Derive(Block block) => Target.DeriveAt(Positions, block.Points, block.Count);
}

using System.Runtime.CompilerServices;
using FastSampling.Simd;

namespace FastSampling.MonteCarlo;

/// <summary>A distribution over a model's unknowns, with the scratch memory of one thread. Densities are on the natural scale.</summary>
internal abstract class Proposal(ColumnModel target)
{
    public ColumnModel Target => target;

    /// <summary>Fills the unknowns' columns with draws.</summary>
    /// <param name="random">The stream.</param>
    /// <param name="quantities">As long as the proposal was made for.</param>
    /// <param name="logDensity">The density of each draw, or empty if it is not wanted.</param>
    public abstract void Draw(XoshiroRandom random, Columns quantities, Span<double> logDensity);

    /// <summary>The density of points that are given on both scales.</summary>
    public abstract void LogDensity(Columns positions, Columns quantities, ReadOnlySpan<double> logJacobian, Span<double> logDensity);

    /// <summary>Deals with log weights of which some are NaN or plus infinity: throws, or zeroes them and says how many.</summary>
    public abstract int Repair(Columns quantities, Span<double> logWeights, ReadOnlySpan<double> logDensity);

    /// <summary>Evaluates the model at draws, none of which may be NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Evaluate(Columns quantities, Span<double> values)
    {
        if ((target.Evaluate(quantities, values) & Placement.SomeNotFinite) != 0)
            RefuseNaN(quantities);
    }

    /// <summary>Fills a block with draws and their log weights.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Weigh(XoshiroRandom random, Block block, Span<double> scratch)
    {
        Draw(random, block.Points, scratch);
        Evaluate(block.Points, block.Values);
        (block.Count, block.Undefined, block.Largest) = (block.Points.Length, 0, WeightKernels.LogRatio(block.Values, scratch));
        if (block.Largest < double.PositiveInfinity)
            return;
        block.Undefined = Repair(block.Points, block.Values, scratch);
        block.Largest = SpanMath.Max(block.Values);
    }

    /// <summary>Throws if a draw is NaN and the user could mend that.</summary>
    protected virtual void RefuseNaN(Columns quantities) { }
}

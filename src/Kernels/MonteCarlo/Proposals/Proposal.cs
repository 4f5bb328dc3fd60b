using FastSampling.Models;
using FastSampling.Simd;

namespace FastSampling.MonteCarlo;

/// <summary>A distribution over a model's unknowns, with the scratch memory of one thread. Densities are on the natural scale.</summary>
internal abstract class Proposal(ColumnModel target)
{
    public ColumnModel Target => target;

    /// <summary>Fills a block with draws and their log weights.</summary>
    public abstract void Weigh(XoshiroRandom random, Block block, Span<double> scratch);

    /// <summary>Computes the derived quantities of the block that was last weighed.</summary>
    public abstract void Derive(Block block);

    /// <summary>Fills the first columns with draws on the unconstrained scale, and marks with 1 those that lie in the support.</summary>
    public abstract void DrawPositions(XoshiroRandom random, Columns positions, Columns quantities, Span<int> inside);

    /// <summary>The density of points that are given on both scales.</summary>
    public abstract void LogDensity(Columns positions, Columns quantities, ReadOnlySpan<double> logJacobian, Span<double> logDensity);
}

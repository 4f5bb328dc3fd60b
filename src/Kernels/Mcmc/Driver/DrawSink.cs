namespace FastSampling.Mcmc;

/// <summary>Consecutive draws of one group of chains. Each draw is a row of vectors: its values, then its statistics.</summary>
internal readonly ref struct DrawBlock(ChainGroup group, ReadOnlySpan<double> cells, int valueCount, int stride, long firstDraw, int count)
{
    public ChainGroup Group { get; } = group;

    /// <summary>Lane <c>l</c> of column <c>c</c> in draw <c>d</c> is at <c>d * Stride + c * Group.Lanes + l</c>.</summary>
    public ReadOnlySpan<double> Cells { get; } = cells;

    /// <summary>The number of columns before the statistics.</summary>
    public int ValueCount { get; } = valueCount;

    public int Stride { get; } = stride;

    public long FirstDraw { get; } = firstDraw;

    public int Count { get; } = count;
}

/// <summary>Where draws go. Groups write at the same time, each to its own chains.</summary>
internal abstract class DrawSink
{
    /// <summary>Whether the values should be quantities. If not, they are positions, which cost nothing to compute.</summary>
    public virtual bool WantsQuantities => true;

    /// <summary>Makes room for this many draws of each chain in all. No group is running.</summary>
    public virtual void Reserve(long draws) { }

    public abstract void Write(in DrawBlock block);
}

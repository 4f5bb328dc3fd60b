namespace FastSampling.Mcmc;

/// <summary>Each chain's log density after each warm-up transition, as far as a fixed amount of memory goes.</summary>
internal sealed class WarmupTrace(int chains) : DrawSink
{
    private const int MostValues = 1 << 18;
    private double[] values = [];

    public int Length { get; private set; }

    public override bool WantsQuantities => false;

    /// <summary>The trace as [chain][transition], or null if there is none.</summary>
    public double[][]? ByChain()
    {
        if (Length == 0)
            return null;
        double[][] traces = new double[chains][];
        for (int chain = 0; chain < chains; chain++)
        {
            traces[chain] = new double[Length];
            for (int transition = 0; transition < Length; transition++)
                traces[chain][transition] = values[transition * chains + chain];
        }

        return traces;
    }

    public override void Reserve(long draws)
    {
        Length = (int)Math.Min(draws, MostValues / chains);
        if (Length * chains > values.Length)
            Array.Resize(ref values, Math.Min(2 * Math.Max(Length, 64) * chains, MostValues));
    }

    public override void Write(in DrawBlock block)
    {
        ChainGroup group = block.Group;
        for (int draw = 0; draw < block.Count && block.FirstDraw + draw < Length; draw++)
        {
            block
                .Cells.Slice(draw * block.Stride + (block.ValueCount + Statistic.LogDensity) * group.Lanes, group.Count)
                .CopyTo(values.AsSpan(((int)block.FirstDraw + draw) * chains + group.FirstChain));
        }
    }
}

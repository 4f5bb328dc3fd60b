namespace FastSampling.Graphical;

/// <summary>
/// For each cell, sums over independent groups of draws of the weight that fell in it, in units of 2^<see cref="Scale"/>.
/// Every draw falls in the last cell.
/// </summary>
/// <param name="cells">The number of cells.</param>
/// <param name="groupSize">The draws in a group. If it is more than 1, each group must be drained alone.</param>
internal sealed class WeightedTally(int cells, int groupSize)
{
    public double[] Sums { get; } = new double[cells];

    public double[] Squares { get; } = new double[cells];

    /// <summary>The sums of a group's weight in the cell times its whole weight. For single draws these are the squares.</summary>
    public double[] Products { get; } = new double[cells];

    /// <summary>Kish's effective number of groups.</summary>
    public double EffectiveGroups => Sums[^1] * Sums[^1] / Squares[^1];

    /// <summary>The binary exponent of the largest weight so far.</summary>
    public int Scale { get; private set; } = TableKernels.ZeroExponent;

    /// <summary>The sum of all weights, in units of the largest that a group can have. Null if every one is zero.</summary>
    public double? Weight => Sums[^1] == 0 ? null : Math.ScaleB(Sums[^1], Scale) / groupSize;

    public void RaiseScale(int scale)
    {
        double factor = Math.ScaleB(1, Scale - scale);
        for (int cell = 0; cell < Sums.Length; cell++)
        {
            Sums[cell] *= factor;
            Squares[cell] *= factor * factor;
            Products[cell] *= factor * factor;
        }

        Scale = scale;
    }

    /// <summary>Takes in, and clears, the single-precision sums that <see cref="TableKernels.Tally"/> keeps.</summary>
    public void Drain(Span<float> parts)
    {
        double whole = 0;
        for (int cell = Sums.Length - 1; cell >= 0; cell--)
        {
            ReadOnlySpan<float> own = parts.Slice(cell * 2 * TableKernels.Widest, 2 * TableKernels.Widest);
            double sum = 0,
                squares = 0;
            for (int part = 0; part < TableKernels.Widest; part++)
            {
                sum += own[part];
                squares += own[TableKernels.Widest + part];
            }

            if (cell == Sums.Length - 1)
                whole = sum;
            Sums[cell] += sum;
            Squares[cell] += groupSize == 1 ? squares : sum * sum;
            Products[cell] += groupSize == 1 ? squares : sum * whole;
        }

        parts.Clear();
    }

    public void Add(WeightedTally other)
    {
        RaiseScale(Math.Max(Scale, other.Scale));
        other.RaiseScale(Scale);
        for (int cell = 0; cell < Sums.Length; cell++)
        {
            Sums[cell] += other.Sums[cell];
            Squares[cell] += other.Squares[cell];
            Products[cell] += other.Products[cell];
        }
    }
}

namespace FastSampling.Graphical;

/// <summary>For each cell, the sum of the weights and of their squares, in units of 2^<see cref="Scale"/>.</summary>
internal sealed class WeightedTally(int cells)
{
    public double[] Sums { get; } = new double[cells];

    public double[] Squares { get; } = new double[cells];

    /// <summary>The binary exponent of the largest weight so far.</summary>
    public int Scale { get; private set; } = TableKernels.ZeroExponent;

    public void RaiseScale(int scale)
    {
        double factor = Math.ScaleB(1, Scale - scale);
        for (int cell = 0; cell < Sums.Length; cell++)
        {
            Sums[cell] *= factor;
            Squares[cell] *= factor * factor;
        }

        Scale = scale;
    }

    /// <summary>Takes in, and clears, the single-precision sums that <see cref="TableKernels.Tally"/> keeps.</summary>
    public void Drain(Span<float> parts)
    {
        for (int cell = 0; cell < Sums.Length; cell++)
        {
            ReadOnlySpan<float> own = parts.Slice(cell * 2 * TableKernels.Widest, 2 * TableKernels.Widest);
            double sum = 0,
                squares = 0;
            for (int part = 0; part < TableKernels.Widest; part++)
            {
                sum += own[part];
                squares += own[TableKernels.Widest + part];
            }

            Sums[cell] += sum;
            Squares[cell] += squares;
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
        }
    }
}

namespace FastSampling.Graphical;

/// <summary>
/// How often independent chains of equal length visited each cell (one state of one node). The spread between the chains gives
/// standard errors that hold at any autocorrelation. The sums are integers, so the order of adding does not matter.
/// </summary>
internal sealed class ChainTally(int cells, int sweeps)
{
    /// <summary>
    /// A cell seen rarely or never has a sample variance near zero. Each standard error therefore allows
    /// for this many more visits, which keeps four standard errors a bound that a Poisson count rarely passes.
    /// </summary>
    public const double UnseenVisits = 4;

    private readonly long[] sums = new long[cells];
    private readonly UInt128[] squares = new UInt128[cells];
    private readonly Lock gate = new();
    private int chains;

    public long Samples => (long)chains * sweeps;

    /// <summary>Adds the first <paramref name="used"/> chains of counts laid out [cell][chain].</summary>
    public void Add(ReadOnlySpan<int> counts, int pitch, int used)
    {
        lock (gate)
        {
            chains += used;
            for (int cell = 0; cell < sums.Length; cell++)
            {
                long sum = 0;
                UInt128 square = 0;
                foreach (long count in counts.Slice(cell * pitch, used))
                {
                    sum += count;
                    square += (ulong)(count * count);
                }

                sums[cell] += sum;
                squares[cell] += square;
            }
        }
    }

    /// <summary>
    /// The cell with the longest autocorrelation time, and that time in sweeps: at least 1, and about the chains' length if they are stuck.
    /// </summary>
    public (int Cell, double Time) Slowest()
    {
        (int Cell, double Time) slowest = (0, 1);
        for (int cell = 0; cell < sums.Length; cell++)
        {
            double share = (double)sums[cell] / Samples;
            double time = share is > 0 and < 1 ? Variance(cell) * Samples / (share * (1 - share)) : 0;
            if (time > slowest.Time)
                slowest = (cell, time);
        }

        return slowest;
    }

    /// <param name="visitLength">The sweeps for which a chain might stay in a cell that none has visited.</param>
    public (double[] Probabilities, double[] Errors) Estimate(double visitLength)
    {
        double visit = visitLength / Samples;
        var probabilities = new double[sums.Length];
        var errors = new double[sums.Length];
        for (int cell = 0; cell < sums.Length; cell++)
        {
            probabilities[cell] = (double)sums[cell] / Samples;
            errors[cell] = Math.Min(0.5, Math.Sqrt(Variance(cell) + UnseenVisits * visit * visit));
        }

        return (probabilities, errors);
    }

    private double Variance(int cell)
    {
        UInt128 spread = squares[cell] * (uint)chains - (UInt128)sums[cell] * (ulong)sums[cell];
        return (double)spread / (chains - 1) / Samples / Samples;
    }
}

using static System.FormattableString;

namespace FastSampling;

/// <summary>
/// The mean and variance of a stream of values, in constant memory. Accumulators of separate threads or runs can be
/// merged (Chan, Golub and LeVeque 1979). One instance is for one thread at a time.
/// </summary>
public sealed class MeanAccumulator
{
    private double mean,
        squares;

    /// <summary>The number of values.</summary>
    public long Count { get; private set; }

    /// <summary>Their mean, or NaN if there are none.</summary>
    public double Mean => Count > 0 ? mean : double.NaN;

    /// <summary>Their unbiased variance, or NaN if there are fewer than two.</summary>
    public double Variance => Count > 1 ? squares / (Count - 1) : double.NaN;

    /// <summary>The mean with its standard error, given that the values are independent.</summary>
    public MonteCarloEstimate Estimate => new(Mean, Count > 1 ? Math.Sqrt(Variance / Count) : double.PositiveInfinity, Count);

    /// <summary>Adds one value.</summary>
    /// <exception cref="ArgumentException">It is not finite. Nothing is added.</exception>
    public void Add(double value)
    {
        if (!double.IsFinite(value))
            throw new ArgumentException(Invariant($"The value is {value}, but it must be finite."), nameof(value));
        Combine(1, value, 0);
    }

    /// <summary>Adds many values.</summary>
    /// <exception cref="ArgumentException">One is not finite. Nothing is added.</exception>
    public void Add(ReadOnlySpan<double> values)
    {
        if (values.IsEmpty)
            return;

        double origin = values[0],
            sum = 0,
            deviations = 0;
        for (int i = 0; i < values.Length; i++)
        {
            if (!double.IsFinite(values[i]))
                throw new ArgumentException(Invariant($"values[{i}] is {values[i]}, but it must be finite."), nameof(values));
            sum += values[i] - origin;
        }

        double centre = origin + sum / values.Length;
        foreach (double value in values)
            deviations += (value - centre) * (value - centre);
        Combine(values.Length, centre, deviations);
    }

    /// <summary>Adds all that another accumulator has seen.</summary>
    /// <exception cref="ArgumentNullException"><paramref name="other"/> is null.</exception>
    public void Merge(MeanAccumulator other)
    {
        ArgumentNullException.ThrowIfNull(other);
        if (other.Count > 0)
            Combine(other.Count, other.mean, other.squares);
    }

    private void Combine(long count, double otherMean, double otherSquares)
    {
        double shift = otherMean - mean,
            share = (double)count / (Count + count);
        squares += otherSquares + Count * share * shift * shift;
        mean += shift * share;
        Count += count;
    }
}

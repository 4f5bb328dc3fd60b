namespace FastSampling;

/// <content>Summaries and transforms of a span. The generator inlines these, so they keep to the C# that a model may use.</content>
public static partial class Special
{
    /// <summary>The sum of the values: 0 if there are none.</summary>
    public static double Sum(ReadOnlySpan<double> values)
    {
        double sum = 0;
        foreach (double value in values)
            sum += value;
        return sum;
    }

    /// <summary>The mean of the values.</summary>
    /// <exception cref="ArgumentException">There are none.</exception>
    public static double Mean(ReadOnlySpan<double> values)
    {
        if (values.IsEmpty)
            throw new ArgumentException("A mean needs at least one value.", nameof(values));

        return Sum(values) / values.Length;
    }

    /// <summary>The sample standard deviation of the values, with n - 1 as the divisor.</summary>
    /// <exception cref="ArgumentException">There are fewer than two.</exception>
    public static double StandardDeviation(ReadOnlySpan<double> values)
    {
        if (values.Length < 2)
            throw new ArgumentException("A standard deviation needs at least two values.", nameof(values));

        double mean = Mean(values),
            squares = 0;
        foreach (double value in values)
            squares += (value - mean) * (value - mean);
        return Math.Sqrt(squares / (values.Length - 1));
    }

    /// <summary>The exponentials of the values, scaled to sum to 1, without overflow.</summary>
    public static double[] Softmax(ReadOnlySpan<double> values)
    {
        double[] shares = new double[values.Length];
        Softmax(values, shares);
        return shares;
    }

    /// <summary>Writes the exponentials of the values, scaled to sum to 1. The two spans may be the same.</summary>
    /// <exception cref="ArgumentException">The lengths differ.</exception>
    public static void Softmax(ReadOnlySpan<double> values, Span<double> destination)
    {
        if (destination.Length != values.Length)
            throw new ArgumentException("The destination needs one element for each value.", nameof(destination));

        double shift = Shift(values),
            sum = 0;
        for (int i = 0; i < values.Length; i++)
            sum += destination[i] = Math.Exp(values[i] - shift);
        for (int i = 0; i < values.Length; i++)
            destination[i] /= sum;
    }

    /// <summary>
    /// The log density of a mixture, from the weights and the log densities of its components. The weights need not sum to 1.
    /// It is NaN if one is negative or all are zero.
    /// </summary>
    /// <exception cref="ArgumentException">The lengths differ.</exception>
    public static double LogMix(ReadOnlySpan<double> weights, ReadOnlySpan<double> logDensities)
    {
        if (logDensities.Length != weights.Length)
            throw new ArgumentException("A mixture needs one log density for each weight.", nameof(logDensities));

        double total = double.NegativeInfinity;
        for (int i = 0; i < weights.Length; i++)
            total = LogSumExp(total, Math.Log(weights[i]) + logDensities[i]);
        return total - Math.Log(Sum(weights));
    }

    /// <summary>What to subtract from the values so that no exponential overflows. It cancels, so it has no derivative.</summary>
    internal static double Shift(ReadOnlySpan<double> values)
    {
        double largest = double.NegativeInfinity;
        for (int i = 0; i < values.Length; i++)
            largest = Math.Max(largest, LogTerms.Detach(values[i]));
        return double.IsFinite(largest) ? largest : 0;
    }
}

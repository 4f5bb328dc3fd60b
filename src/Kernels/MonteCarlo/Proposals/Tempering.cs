namespace FastSampling.MonteCarlo;

/// <summary>Weights raised to a power, which flattens them.</summary>
internal static class Tempering
{
    /// <summary>Writes the weights to a positive power, relative to the largest, and returns their sums.</summary>
    public static WeightedSums Raise(ColumnMath math, ReadOnlySpan<double> logWeights, double power, Span<double> weights)
    {
        double largest = Math.Max(math.Max(logWeights), double.MinValue);
        math.Affine(logWeights, 1, -largest, weights);
        math.Affine(weights, power, 0, weights);
        math.Exp(weights, 0, weights);
        return math.Sums(weights, weights, power * largest);
    }

    public static double EffectiveSize(ColumnMath math, ReadOnlySpan<double> logWeights, double power, Span<double> weights) =>
        Raise(math, logWeights, power, weights).EffectiveSize;

    /// <summary>The largest power up to <paramref name="most"/> that leaves the wanted effective size. It may be as small as 1e-300.</summary>
    public static double PowerFor(ColumnMath math, ReadOnlySpan<double> logWeights, double size, double most, Span<double> scratch)
    {
        if (EffectiveSize(math, logWeights, most, scratch) >= size)
            return most;

        double low = 1e-300,
            high = most;
        for (int step = 0; step < 20; step++)
        {
            double middle = Math.Sqrt(low) * Math.Sqrt(high);
            (low, high) = EffectiveSize(math, logWeights, middle, scratch) >= size ? (middle, high) : (low, middle);
        }

        return low;
    }
}

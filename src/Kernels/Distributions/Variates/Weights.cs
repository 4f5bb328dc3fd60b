namespace FastSampling.Distributions;

/// <summary>Turns the weights of categories into probabilities.</summary>
internal static class Weights
{
    public static double[] Normalize(ReadOnlySpan<double> weights)
    {
        Require.NotEmpty(weights);
        double largest = 0;
        for (int i = 0; i < weights.Length; i++)
        {
            if (!(weights[i] is >= 0 and < double.PositiveInfinity))
                Require.ElementOutOfRange(nameof(weights), i, weights[i], "be finite and not negative");
            largest = Math.Max(largest, weights[i]);
        }

        if (largest == 0)
            throw new ArgumentException("At least one of the weights must be positive.", nameof(weights));

        // Scaling by a power of two is exact, and keeps the sum from overflowing.
        int exponent = Math.ILogB(largest);
        double[] probabilities = new double[weights.Length];
        double total = 0;
        for (int i = 0; i < weights.Length; i++)
            total += probabilities[i] = Math.ScaleB(weights[i], -exponent);
        foreach (ref double probability in probabilities.AsSpan())
            probability /= total;
        return probabilities;
    }
}

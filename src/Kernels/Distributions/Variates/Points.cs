namespace FastSampling.Distributions;

/// <summary>The span methods of a vector distribution, one point at a time.</summary>
internal static class Points
{
    public static void Fill<TDistribution>(TDistribution distribution, XoshiroRandom random, Span<double> destination)
        where TDistribution : IVectorDistribution
    {
        ArgumentNullException.ThrowIfNull(random);
        int dimension = distribution.Dimension;
        Require.WholePoints(destination.Length, dimension);
        for (; !destination.IsEmpty; destination = destination[dimension..])
            distribution.Sample(random, destination[..dimension]);
    }

    public static void FillLogPdf<TDistribution>(TDistribution distribution, ReadOnlySpan<double> points, Span<double> destination)
        where TDistribution : IVectorDistribution
    {
        int dimension = distribution.Dimension;
        Require.OneForEach(points, destination, dimension);
        for (int i = 0; i < destination.Length; i++)
            destination[i] = distribution.LogPdf(points.Slice(i * dimension, dimension));
    }
}

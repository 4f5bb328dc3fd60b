namespace FastSampling.Distributions;

/// <summary>The span methods of a distribution that has no vector code for them. The interfaces' own defaults would box it.</summary>
internal static class OneByOne
{
    public static void Fill<TDistribution>(TDistribution distribution, XoshiroRandom random, Span<double> destination)
        where TDistribution : IContinuousDistribution
    {
        foreach (ref double value in destination)
            value = distribution.Sample(random);
    }

    public static void Fill<TDistribution>(TDistribution distribution, XoshiroRandom random, Span<int> destination)
        where TDistribution : IDiscreteDistribution
    {
        foreach (ref int value in destination)
            value = distribution.Sample(random);
    }

    public static void FillLogPdf<TDistribution>(TDistribution distribution, ReadOnlySpan<double> points, Span<double> destination)
        where TDistribution : IContinuousDistribution
    {
        Require.OneForEach(points, destination);
        for (int i = 0; i < points.Length; i++)
            destination[i] = distribution.LogPdf(points[i]);
    }
}

using FastSampling.Numerics;

namespace FastSampling.Distributions;

/// <summary>Draws of zero-inflated and hurdle counts, from draws of the plain count.</summary>
internal static class ExtraZeroVariates
{
    // Inversion costs about as much as this many plain draws.
    private const int MostRejections = 16;

    /// <summary>Replaces each count by 0 with probability p.</summary>
    public static void Inflate(XoshiroRandom random, double p, Span<int> counts)
    {
        foreach (ref int count in counts)
            count = random.NextOpenUniform() < p ? 0 : count;
    }

    /// <summary>A draw of a plain count given that it is positive: by rejection, or where that is slow by inversion.</summary>
    public static int NextPositive<TPlain, TPositive>(XoshiroRandom random, TPlain plain, TPositive positive)
        where TPlain : struct, IDiscreteDistribution
        where TPositive : struct, ICountCdf
    {
        for (int attempt = 0; attempt < MostRejections; attempt++)
        {
            if (plain.Sample(random) is > 0 and var count)
                return count;
        }

        return Quantiles.OfCount(positive, random.NextOpenUniform(), 1, int.MaxValue);
    }
}

namespace FastSampling.Tests.Distributions;

/// <summary>
/// Tests of the null hypothesis that draws are independent and from a given CDF. The draws are counted in cells, fine in both tails.
/// A chi-squared test looks at the cells that expect 20 or more; Chernoff's bound then looks at every cumulative count, which is
/// Kolmogorov and Smirnov's test made sharp in the tails. Together they raise a false alarm less than once in 1e7 calls.
/// </summary>
internal static class Fit
{
    private const double Surprise = 22;

    public static readonly double[] Levels =
    [
        1e-7,
        1e-5,
        1e-4,
        1e-3,
        0.005,
        .. Enumerable.Range(1, 49).Select(i => i / 50.0),
        0.995,
        1 - 1e-3,
        1 - 1e-4,
        1 - 1e-5,
        1 - 1e-7,
    ];

    public static void Check(ReadOnlySpan<double> draws, object distribution) => Assert.Null(FindFault(draws, distribution));

    public static void Check(int[] draws, object distribution) => Check(Array.ConvertAll(draws, k => (double)k), distribution);

    public static string? FindFault(ReadOnlySpan<double> draws, dynamic distribution)
    {
        bool discrete = distribution is FastSampling.Distributions.IDiscreteDistribution;
        var cdf = new SortedDictionary<double, double> { [double.PositiveInfinity] = 1 };
        foreach (double level in Levels)
        {
            // Where rounding to a double moves real mass, the draws' CDF is not the distribution's.
            dynamic edge = distribution.Quantile(level);
            if (
                discrete
                || (
                    double.IsNormal(edge)
                    && distribution.Cdf(edge + 1e-15 * Math.Abs(edge)) - distribution.Cdf(edge - 1e-15 * Math.Abs(edge)) < 1e-6
                )
            )
                cdf[(double)edge] = distribution.Cdf(edge);
        }

        double[] edges = [.. cdf.Keys];
        int[] counts = new int[edges.Length];
        foreach (double draw in draws)
        {
            if (double.IsNaN(draw))
                return "A draw is NaN.";
            int cell = edges.AsSpan().BinarySearch(draw);
            counts[cell < 0 ? ~cell : cell]++;
        }

        return FindFault(counts, [.. cdf.Values]);
    }

    /// <summary>The same tests for counts of cells whose cumulative probabilities are given.</summary>
    public static string? FindFault(int[] counts, double[] cumulative)
    {
        double total = counts.Sum(),
            seen = 0,
            chiSquared = 0,
            cells = 0;
        for (int i = 0; i < counts.Length; i++)
        {
            double expected = total * (cumulative[i] - (i == 0 ? 0 : cumulative[i - 1]));
            if (expected >= 20)
                (chiSquared, cells) = (chiSquared + Math.Pow(counts[i] - expected, 2) / expected, cells + 1);
            seen += counts[i];
            if (!(Deviance(seen, total * cumulative[i]) + Deviance(total - seen, total * (1 - cumulative[i])) < Surprise))
                return $"{seen} of {total} draws lie below the {cumulative[i]} quantile.";
        }

        // The bound of Laurent and Massart (2000).
        return chiSquared < cells + 2 * Math.Sqrt(cells * Surprise) + 2 * Surprise
            ? null
            : $"Chi-squared is {chiSquared} over {cells} cells.";
    }

    /// <summary>Checks a mean to 6 standard errors: a false alarm about twice in 1e9 calls.</summary>
    public static void Mean(double expected, IEnumerable<double> values)
    {
        double[] all = [.. values];
        double mean = all.Average();
        Assert.Equal(expected, mean, 6 * Math.Sqrt(all.Average(x => (x - mean) * (x - mean)) / all.Length));
    }

    private static double Deviance(double count, double expected) => count == 0 ? 0 : count * Math.Log(count / expected);
}

using static System.FormattableString;

namespace FastSampling.Testing;

/// <summary>Tests whether independent ranks are uniform on 0 to n, by their mean and their spread.</summary>
internal static class RankTest
{
    /// <summary>Returns a bound on the p-value over all the named sets of ranks, and what differed most.</summary>
    public static (double PValue, string Evidence) Run(IReadOnlyDictionary<string, List<int>> ranks, int n)
    {
        double smallest = double.PositiveInfinity;
        string evidence = "";
        double[] place = [.. Enumerable.Range(0, n + 1).Select(rank => 2.0 * rank / n - 1)];
        (double[] Values, string Fault)[] statistics =
        [
            (place, "too low"),
            ([.. place.Select(x => -x)], "too high"),
            ([.. place.Select(x => x * x)], "too narrow"),
            ([.. place.Select(x => -x * x)], "too wide"),
        ];
        foreach ((string name, List<int> observed) in ranks)
        {
            foreach ((double[] values, string fault) in statistics)
            {
                double logBound = observed.Count * LogTailRate(values, observed.Average(rank => values[rank]));
                if (logBound < smallest)
                    (smallest, evidence) = (
                        logBound,
                        Invariant($"Over {observed.Count} fits, the strongest sign of a fault is that the posterior of {name} is {fault}.")
                    );
            }
        }

        return (statistics.Length * ranks.Count * Math.Exp(smallest), evidence);
    }

    /// <summary>Chernoff's exponent: the least over t >= 0 of log E exp(t (V - mean)), for V uniform on the values.</summary>
    private static double LogTailRate(double[] values, double mean)
    {
        // Every t gives a valid bound, so a coarse search loses only a little power.
        double least = 0;
        for (double t = 0.001; t < 100; t *= 1.05)
            least = Math.Min(least, Math.Log(values.Average(value => Math.Exp(t * (value - mean)))));
        return least;
    }
}

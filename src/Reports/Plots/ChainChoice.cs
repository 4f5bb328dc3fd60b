using FastSampling.Diagnostics;

namespace FastSampling.Reports.Plots;

/// <summary>Chooses the chains that get a line of their own.</summary>
internal static class ChainChoice
{
    public const int Most = 32;

    /// <summary>All of a few chains. Of many, an even spread by their means, so that the two most extreme are never hidden.</summary>
    public static int[] Of(double[] draws, int chains)
    {
        if (chains <= Most)
            return [.. Enumerable.Range(0, chains)];
        int length = draws.Length / chains;
        int[] byMean = [.. Enumerable.Range(0, chains).OrderBy(chain => Moments.Mean(draws.AsSpan(chain * length, length)))];
        return [.. Enumerable.Range(0, Most).Select(i => byMean[(long)i * (chains - 1) / (Most - 1)])];
    }

    public static int[] Of(Posterior posterior, string name) => Of(posterior.Table.Column(posterior.ColumnOf(name)), posterior.Chains);
}

namespace FastSampling.Distributions;

/// <summary>What the ordered distributions share. Category k is the interval between cutpoints k - 1 and k.</summary>
internal static class Cutpoints
{
    /// <summary>The upper end of a category: minus infinity before the first, and infinity from the last on.</summary>
    public static double Above(int k, ReadOnlySpan<double> cutpoints) =>
        k < 0 ? double.NegativeInfinity
        : k < cutpoints.Length ? cutpoints[k]
        : double.PositiveInfinity;

    /// <summary>NaN unless the cutpoints increase, and otherwise 0.</summary>
    public static double Guard(ReadOnlySpan<double> cutpoints)
    {
        bool increases = true;
        for (int i = 1; i < cutpoints.Length; i++)
            increases &= cutpoints[i] > cutpoints[i - 1];
        return LogTerms.NaNUnless(increases);
    }

    /// <summary>A copy, for a constructor to keep.</summary>
    public static double[] Checked(ReadOnlySpan<double> cutpoints)
    {
        Require.Finite(cutpoints);
        for (int i = 1; i < cutpoints.Length; i++)
        {
            if (cutpoints[i] <= cutpoints[i - 1])
                Require.ElementOutOfRange(nameof(cutpoints), i, cutpoints[i], "be above the one before it");
        }

        return cutpoints.ToArray();
    }

    public static double[] Probabilities(
        double location,
        ReadOnlySpan<double> cutpoints,
        Func<int, double, ReadOnlySpan<double>, double> logPmf
    )
    {
        double[] probabilities = new double[cutpoints.Length + 1];
        for (int k = 0; k < probabilities.Length; k++)
            probabilities[k] = Math.Exp(logPmf(k, location, cutpoints));
        return probabilities;
    }
}

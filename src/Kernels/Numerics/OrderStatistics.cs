using System.Runtime.CompilerServices;

namespace FastSampling.Numerics;

/// <summary>
/// Quantiles of unweighted values, by Hyndman and Fan's seventh definition. They are rounded as R rounds them, because tail ESS compares
/// draws with the result. No value may be NaN.
/// </summary>
internal static class OrderStatistics
{
    public static double QuantileOfSorted(double[] sorted, double p)
    {
        (int below, double weight) = Place(sorted.Length, p);
        return weight == 0 || sorted[below + 1] == sorted[below]
            ? sorted[below]
            : (1 - weight) * sorted[below] + weight * sorted[below + 1];
    }

    /// <summary>The quantile, or 0 of no values. It selects, since compiling the library's sort would take longer than a warm-up.</summary>
    public static double Quantile(ReadOnlySpan<double> values, double p)
    {
        if (values.IsEmpty)
            return 0;

        double[] work = values.ToArray();
        int below = Place(work.Length, p).Below;
        Select(work, 0, below);
        Select(work, below + 1, below + 1);
        return QuantileOfSorted(work, p);
    }

    private static (int Below, double Weight) Place(int count, double p)
    {
        double rank = 1 + (count - 1) * p;
        return ((int)rank - 1, rank - (int)rank);
    }

    /// <summary>
    /// Hoare's selection, on the values from <paramref name="low"/> on: one gets its sorted place, with none smaller after it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Select(double[] work, int low, int wanted)
    {
        int high = work.Length - 1;
        while (low < high)
        {
            double pivot = work[wanted];
            int left = low,
                right = high;
            while (left <= right)
            {
                while (work[left] < pivot)
                    left++;
                while (work[right] > pivot)
                    right--;
                if (left <= right)
                    (work[left], work[right], left, right) = (work[right], work[left], left + 1, right - 1);
            }

            low = right < wanted ? left : low;
            high = left > wanted ? right : high;
        }
    }
}

using System.Runtime.CompilerServices;

namespace FastSampling.Mcmc;

/// <summary>Order statistics by selection. The library's sort would cost more to compile than warm-up takes.</summary>
internal static class Order
{
    /// <summary>The value with about this share of the others below it, or 0 if there are none. None may be NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Quantile(ReadOnlySpan<double> values, double share)
    {
        if (values.IsEmpty)
            return 0;

        double[] work = values.ToArray();
        int wanted = Math.Min((int)(share * work.Length), work.Length - 1);
        for (int low = 0, high = work.Length - 1; low < high; )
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

        return work[wanted];
    }
}

namespace FastSampling.Diagnostics;

/// <summary>
/// Pareto smoothed importance sampling (Vehtari et al. 2024): the largest weights are replaced by quantiles of a generalised
/// Pareto distribution fitted to them, whose shape k says how far estimates can be trusted.
/// </summary>
internal static class ParetoSmoothing
{
    private const int ShortestTail = 5;

    /// <summary>The k above which so many draws give no reliable estimate.</summary>
    public static double Threshold(long draws) => Math.Min(1 - 1 / Math.Log10(draws), 0.7);

    /// <summary>
    /// Smooths log weights in place, keeping their scale, and returns k. It is infinite if the tail cannot be fitted,
    /// and minus infinity if the tail is flat, so that there is nothing to smooth.
    /// </summary>
    /// <param name="logWeights">Minus infinity is a weight of zero.</param>
    /// <param name="relativeEfficiency">The draws' effective sample size over their number.</param>
    public static double Smooth(Span<double> logWeights, double relativeEfficiency = 1)
    {
        foreach (double logWeight in logWeights)
        {
            if (!(logWeight < double.PositiveInfinity))
                throw new ArgumentException("A log weight is NaN or positive infinity.", nameof(logWeights));
        }

        int length = (int)Math.Ceiling(Math.Min(0.2 * logWeights.Length, 3 * Math.Sqrt(logWeights.Length / relativeEfficiency)));
        if (length < ShortestTail)
            return double.PositiveInfinity;

        int[] largest = IndicesOfLargest(logWeights, length + 1);
        ReadOnlySpan<int> tail = largest.AsSpan(1);
        double max = logWeights[tail[^1]],
            least = logWeights[tail[0]];
        if (double.IsNegativeInfinity(least))
            return double.PositiveInfinity;
        if (least == max)
            return double.NegativeInfinity;

        double cutoff = Math.Exp(logWeights[largest[0]] - max);
        var excesses = new double[length];
        for (int i = 0; i < length; i++)
            excesses[i] = Math.Exp(logWeights[tail[i]] - max) - cutoff;
        (double shape, double scale) = Fit(excesses);
        if (!double.IsFinite(shape) || !(scale > 0))
            return double.PositiveInfinity;

        for (int i = 0; i < length; i++)
        {
            double exponential = -Log1p(-(i + 0.5) / length);
            double quantile = scale * (shape == 0 ? exponential : Expm1(shape * exponential) / shape);
            logWeights[tail[i]] = max + Math.Min(Math.Log(cutoff + quantile), 0);
        }

        return shape;
    }

    /// <summary>In increasing order of value. Of equal values the later counts as larger, as after a stable sort.</summary>
    private static int[] IndicesOfLargest(ReadOnlySpan<double> values, int count)
    {
        var kept = new PriorityQueue<int, (double Value, int Index)>(count);
        for (int i = 0; i < count; i++)
            kept.Enqueue(i, (values[i], i));
        double least = values[kept.Peek()];
        for (int i = count; i < values.Length; i++)
        {
            if (values[i] < least)
                continue;
            kept.DequeueEnqueue(i, (values[i], i));
            least = values[kept.Peek()];
        }

        var indices = new int[count];
        for (int i = 0; i < count; i++)
            indices[i] = kept.Dequeue();
        return indices;
    }

    /// <summary>Zhang and Stephens (2009): the posterior mean of -k / sigma over a grid, weighted by profile likelihood.</summary>
    private static (double Shape, double Scale) Fit(double[] sorted)
    {
        int count = sorted.Length,
            points = 30 + (int)Math.Sqrt(count);
        double quartile = sorted[(int)(count / 4.0 + 0.5) - 1],
            best = double.NegativeInfinity;
        double[] grid = new double[points],
            profile = new double[points];
        for (int j = 0; j < points; j++)
        {
            grid[j] = 1 / sorted[^1] + (1 - Math.Sqrt(points / (j + 0.5))) / (3 * quartile);
            double trial = ShapeAt(grid[j], sorted);
            profile[j] = count * (Math.Log(-grid[j] / trial) - trial - 1);
            best = Math.Max(best, profile[j]);
        }

        double total = 0,
            weighted = 0;
        for (int j = 0; j < points; j++)
        {
            double weight = Math.Exp(profile[j] - best);
            total += weight;
            weighted += weight * grid[j];
        }

        // A prior worth ten observations pulls the shape towards a half.
        double ratio = weighted / total,
            shape = ShapeAt(ratio, sorted);
        return ((count * shape + 5) / (count + 10), -shape / ratio);
    }

    private static double ShapeAt(double ratio, double[] excesses)
    {
        double sum = 0;
        foreach (double excess in excesses)
            sum += Log1p(-ratio * excess);
        return sum / excesses.Length;
    }

    private static double Log1p(double x) => 1 + x == 1 ? x : Math.Log(1 + x) * (x / (1 + x - 1));

    private static double Expm1(double x) => Math.Abs(x) < 1 ? 2 * Math.Exp(x / 2) * Math.Sinh(x / 2) : Math.Exp(x) - 1;
}

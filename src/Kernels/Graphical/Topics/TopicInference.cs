using FastSampling.Randomness;

namespace FastSampling.Graphical;

/// <summary>Gibbs sampling of one new document's assignments, with the topics held at their estimates.</summary>
internal static class TopicInference
{
    /// <summary>The posterior mean of the document's topic shares, over the second half of the sweeps.</summary>
    public static double[] Run(CollapsedGibbs fitted, ReadOnlySpan<int> words, int sweeps, long seed, CancellationToken cancellation)
    {
        int topics = fitted.Topics;
        XoshiroState random = XoshiroState.FromSeed(seed);
        double[] scales = new double[topics],
            cumulative = new double[topics],
            shares = new double[topics];
        int[] counts = new int[topics],
            assignments = new int[words.Length];
        for (int k = 0; k < topics; k++)
            scales[k] = 1 / (fitted.Totals[k] + fitted.BetaSum);

        // Pass -1 places the words one by one, each given those before it.
        for (int sweep = -1; sweep < sweeps; sweep++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int i = 0; i < words.Length; i++)
            {
                if (sweep >= 0)
                    counts[assignments[i]]--;
                ReadOnlySpan<float> word = fitted.WordCounts(words[i]);
                double sum = 0;
                for (int k = 0; k < topics; k++)
                    cumulative[k] = sum += (counts[k] + fitted.Alpha) * (word[k] + fitted.Beta) * scales[k];
                counts[assignments[i] = Choose(cumulative, ref random)]++;
            }

            for (int k = 0; k < topics && sweep >= sweeps / 2; k++)
                shares[k] += counts[k];
        }

        for (int k = 0; k < topics; k++)
            shares[k] = (shares[k] / (sweeps - sweeps / 2) + fitted.Alpha) / (words.Length + topics * fitted.Alpha);
        return shares;
    }

    /// <summary>Draws an index from running sums of positive weights.</summary>
    public static int Choose(ReadOnlySpan<double> cumulative, ref XoshiroState random)
    {
        double target = (random.Next() >> 11) * (1.0 / (1L << 53)) * cumulative[^1];
        int index = 0;
        while (cumulative[index] < target)
            index++;
        return index;
    }
}

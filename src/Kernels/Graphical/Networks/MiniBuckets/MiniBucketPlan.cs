namespace FastSampling.Graphical;

/// <summary>Chooses the mini-buckets that a memory budget allows.</summary>
internal static class MiniBucketPlan
{
    /// <summary>Few tables reach the size limit, so the search for that limit starts at this many times the mean size allowed.</summary>
    private const int LargestOverMean = 256;

    /// <summary>A tree whose messages have been passed, and the log of its bound. No bucket is split if the whole tree fits.</summary>
    /// <exception cref="InvalidOperationException">The evidence is seen to be impossible.</exception>
    public static (JunctionTree Tree, double LogBound) Create(ReducedNetwork network)
    {
        int[] narrowest = network.Order.Nodes;
        if (network.Order.Entries <= network.Budget.Entries)
        {
            var whole = new JunctionTree(network, narrowest, network.Factors);
            return (whole, whole.CollectPossible());
        }

        // The order with the smallest whole tree may have many wide cliques, where min-fill has a few wider ones to split.
        int[] minFill = new OrderSearch(network, network.Free, network.Factors).ByMinFill().Nodes;
        int[][] orders = minFill.SequenceEqual(narrowest) ? [narrowest] : [narrowest, minFill];
        return orders
            .Select(order => Fit(network, order))
            .Select(tree => (Tree: tree, LogBound: MomentMatching.Tighten(tree, network.StateCounts)))
            .MinBy(plan => plan.LogBound);
    }

    /// <summary>Halves the largest table until all of them fit, or until none is larger than the network's own.</summary>
    private static JunctionTree Fit(ReducedNetwork network, int[] order)
    {
        double entries = network.Budget.MiniBucketEntries;
        for (double largest = Math.Min(entries, LargestOverMean * entries / order.Length); ; largest /= 2)
        {
            var tree = new JunctionTree(network, order, network.Factors, largest);
            if (tree.Entries <= entries || largest < 1)
                return tree;
        }
    }
}

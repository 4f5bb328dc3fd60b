namespace FastSampling.Graphical;

/// <summary>Greedy orders in which to sum nodes out, so that the tables made on the way stay small.</summary>
internal static class EliminationOrder
{
    /// <summary>An order and the entries of all its tables, or null if those would pass the budget.</summary>
    /// <param name="block">The nodes to sum out. The factors' other nodes stay.</param>
    /// <param name="factors">The factors that touch them.</param>
    /// <param name="stateCounts">The number of states of each node.</param>
    /// <param name="budget">The most entries allowed.</param>
    /// <param name="byFill">
    /// Whether to take the node that adds the fewest links, which is slower but often better, or the one with the smallest table.
    /// </param>
    public static (int[] Order, double Entries)? TryFind(
        int[] block,
        IReadOnlyList<LogFactor> factors,
        int[] stateCounts,
        double budget,
        bool byFill
    )
    {
        Dictionary<int, HashSet<int>> neighbours = block.ToDictionary(node => node, _ => new HashSet<int>());
        foreach (LogFactor factor in factors)
            Link(factor.Nodes);
        Dictionary<int, double> scores = block.ToDictionary(node => node, Score);
        var queue = new SortedSet<(double Score, int Node)>(block.Select(node => (scores[node], node)));
        var order = new List<int>();
        double entries = 0;
        while (queue.Count > 0)
        {
            int next = queue.Min.Node;
            queue.Remove(queue.Min);
            if ((entries += Size(next)) > budget)
                return null;
            order.Add(next);
            int[] around = [.. neighbours[next]];
            Link(around);
            foreach (int other in around)
                neighbours.GetValueOrDefault(other)?.Remove(next);
            foreach (int other in around.Where(scores.ContainsKey))
            {
                queue.Remove((scores[other], other));
                queue.Add((scores[other] = Score(other), other));
            }
        }

        return ([.. order], entries);

        void Link(int[] clique)
        {
            foreach (int node in clique)
            {
                if (!neighbours.TryGetValue(node, out HashSet<int>? linked))
                    neighbours[node] = linked = [];
                linked.UnionWith(clique);
                linked.Remove(node);
            }
        }

        // Stops at the budget, or a hub's thousands of neighbours would be multiplied again and again.
        double Size(int node)
        {
            double size = stateCounts[node];
            if (neighbours[node].Count > Math.Log2(budget))
                return double.PositiveInfinity;
            foreach (int other in neighbours[node])
                size *= stateCounts[other];
            return size;
        }

        double Score(int node)
        {
            double size = Size(node);
            if (size > budget)
                return double.PositiveInfinity;
            return byFill
                ? budget * neighbours[node].Sum(a => neighbours[node].Count(b => a < b && !neighbours[a].Contains(b))) + size
                : size;
        }
    }
}

namespace FastSampling.Graphical;

/// <summary>Strikes out states that no positive entry of some table supports, until nothing changes.</summary>
internal static class ArcConsistency
{
    /// <summary>The states that each node has left, after the tables of the relevant nodes have struck out all that they can.</summary>
    /// <exception cref="InvalidOperationException">A node has none.</exception>
    public static int[][] Find(NetworkQuery query, int[] relevant)
    {
        (NetworkGraph graph, int[] observed) = (query.Graph, query.Observed);
        bool[][] possible =
        [
            .. Enumerable
                .Range(0, graph.Count)
                .Select(node =>
                    Enumerable.Range(0, graph.StateCounts[node]).Select(state => observed[node] < 0 || state == observed[node]).ToArray()
                ),
        ];
        int[] withZeros = Array.FindAll(relevant, node => graph.Table(node).Contains(0));
        ILookup<int, int> tablesOf = withZeros
            .SelectMany(node => graph.Parents[node].Append(node), (node, member) => (node, member))
            .ToLookup(pair => pair.member, pair => pair.node);
        var pending = new Queue<int>(withZeros);
        var queued = new HashSet<int>(withZeros);
        while (pending.TryDequeue(out int node))
        {
            query.Options.CancellationToken.ThrowIfCancellationRequested();
            foreach (int other in Narrow(graph, node, possible).SelectMany(member => tablesOf[member]).Where(queued.Add))
                pending.Enqueue(other);
            queued.Remove(node);
        }

        return [.. possible.Select(states => Enumerable.Range(0, states.Length).Where(state => states[state]).ToArray())];
    }

    /// <returns>The members of the node's family that lost a state.</returns>
    private static List<int> Narrow(NetworkGraph graph, int node, bool[][] possible)
    {
        int[] family = [.. graph.Parents[node], node];
        bool[][] supported = Array.ConvertAll(family, member => new bool[graph.StateCounts[member]]);
        var walk = new TableWalk(family, [], graph.StateCounts);
        foreach (double entry in graph.Table(node))
        {
            bool allowed = entry > 0;
            for (int i = 0; i < family.Length && allowed; i++)
                allowed = possible[family[i]][walk.States[i]];
            for (int i = 0; i < family.Length && allowed; i++)
                supported[i][walk.States[i]] = true;
            walk.Advance();
        }

        if (!supported[0].Contains(true))
            throw NetworkQuery.Impossible(graph.Label(node));
        List<int> narrowed = [.. family.Where((member, i) => !supported[i].SequenceEqual(possible[member]))];
        for (int i = 0; i < family.Length; i++)
            possible[family[i]] = supported[i];
        return narrowed;
    }
}

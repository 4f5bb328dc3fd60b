namespace FastSampling.Graphical;

/// <summary>
/// Looks for an elimination order with small tables: by each greedy rule once, then by randomised min-fill for as long as that takes
/// less time than the tables would (Kask et al. 2011). The result depends on neither the query's seed nor the clock.
/// </summary>
internal sealed class OrderSearch
{
    /// <summary>Tables of fewer entries take less time than a second order would.</summary>
    private const int WorthASecondOrder = 1 << 16;

    /// <summary>Later tries rarely gain much, and never the factor by which a hopeless order passes the budget.</summary>
    private const int MostTries = 64,
        HopelessExcess = 1000;

    /// <summary>A look-up in the graph takes about as long as this many table entries.</summary>
    private const int EntriesPerLookup = 2;

    /// <summary>Making a vertex and passing it through the queue takes about as long as this many look-ups.</summary>
    private const int LookupsPerVertex = 50;

    /// <summary>No memory holds more. Past it an order is finished without adding links, whose cost grows as the width cubed.</summary>
    private const double MostCountedEntries = 1e18;

    private readonly int[] block,
        stateCounts;
    private readonly int[][] cliques;
    private readonly CancellationToken cancellation;
    private long work;

    public OrderSearch(ReducedNetwork network, int[] block, IReadOnlyList<LogFactor> factors)
    {
        (this.block, cancellation) = (block, network.Cancellation);
        int[] nodes = [.. block.Union(factors.SelectMany(factor => factor.Nodes))];
        Dictionary<int, int> vertices = nodes.Index().ToDictionary(pair => pair.Item, pair => pair.Index);
        stateCounts = Array.ConvertAll(nodes, node => network.StateCounts[node]);
        cliques = [.. factors.Select(factor => Array.ConvertAll(factor.Nodes, node => vertices[node]))];
    }

    private enum Rule
    {
        WeightedMinFill,
        MinSize,
        MinFill,

        /// <summary>Parents first. It sweeps a grid or a time series from end to end, which no local rule does.</summary>
        AsListed,
    }

    /// <param name="budget">The entries that the caller can afford, which also limit the time spent here.</param>
    /// <param name="ceiling">Orders of more entries are abandoned.</param>
    public EliminationOrder? Run(double budget, double ceiling)
    {
        EliminationOrder? best = null;
        foreach (Rule rule in Enum.GetValues<Rule>())
        {
            Try(rule, random: null);
            if (block.Length == 1 || best?.Entries <= Math.Min(budget, WorthASecondOrder))
                return Finish(best);
        }

        for (int attempt = 0; attempt < MostTries && WorthAnotherTry(); attempt++)
            Try(attempt % 2 == 0 ? Rule.WeightedMinFill : Rule.MinFill, new XoshiroRandom(attempt));
        return Finish(best);

        void Try(Rule rule, XoshiroRandom? random) =>
            best = Greedy(rule, random, best is null ? ceiling : Math.Min(best.Entries, MostCountedEntries)) ?? best;

        bool WorthAnotherTry()
        {
            double entries = best?.Entries ?? budget;
            return entries <= HopelessExcess * budget && work * EntriesPerLookup < Math.Min(entries, budget);
        }
    }

    /// <summary>The plain weighted min-fill order, however large.</summary>
    public EliminationOrder ByMinFill() => Greedy(Rule.WeightedMinFill, random: null, double.PositiveInfinity)!;

    private EliminationOrder? Finish(EliminationOrder? best) => best is null ? null : best with { Work = work };

    private EliminationOrder? Greedy(Rule rule, XoshiroRandom? random, double ceiling)
    {
        var graph = new InteractionGraph(stateCounts, weighted: rule == Rule.WeightedMinFill);
        foreach (int[] clique in cliques)
        {
            cancellation.ThrowIfCancellationRequested();
            graph.LinkAll(clique);
        }

        double[] handicaps = Array.ConvertAll(block, _ => 1 + (random?.NextDouble() ?? 0));
        var scores = new (double, double, int)?[block.Length];
        var queue = new PriorityQueue<int, (double, double, int)>();
        for (int vertex = 0; vertex < block.Length; vertex++)
            Enqueue(vertex);

        var order = new List<int>(block.Length);
        double entries = 0;
        while (entries <= ceiling && queue.TryDequeue(out int next, out (double, double, int) score))
        {
            if (score != scores[next])
                continue;
            cancellation.ThrowIfCancellationRequested();
            scores[next] = null;
            order.Add(block[next]);
            int[] around = graph.Neighbours(next);
            entries += TableWalk.Size(around, stateCounts) * stateCounts[next];
            graph.Changed.Clear();
            if (entries <= Math.Min(ceiling, MostCountedEntries))
                graph.LinkAll(around);
            graph.Remove(next);
            foreach (int vertex in graph.Changed)
            {
                if (vertex < block.Length && scores[vertex] is not null)
                    Enqueue(vertex);
            }
        }

        work += graph.Work + (long)LookupsPerVertex * block.Length;
        return entries > ceiling ? null : new([.. order], entries > MostCountedEntries ? double.PositiveInfinity : entries);

        // A vertex's earlier places in the queue stay there, and are known by their outdated scores.
        void Enqueue(int vertex)
        {
            (double, double, int) score = rule switch
            {
                Rule.AsListed => (0, 0, vertex),
                Rule.MinSize => (graph.LogSize(vertex), graph.Fill(vertex), vertex),
                _ => (graph.Fill(vertex) * handicaps[vertex], graph.LogSize(vertex), vertex),
            };
            if (score != scores[vertex])
                queue.Enqueue(vertex, score);
            scores[vertex] = score;
        }
    }
}

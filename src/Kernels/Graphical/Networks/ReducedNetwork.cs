namespace FastSampling.Graphical;

/// <summary>
/// The part of a network that the evidence bears on: the observed nodes' ancestors, as factors over those whose state is still open.
/// Every other node sums out of the posterior, and can be drawn from its parents afterwards.
/// </summary>
internal sealed class ReducedNetwork
{
    private readonly double logConstant;
    private readonly Lazy<Elimination?> whole;

    /// <exception cref="InvalidOperationException">The tables' zeros plainly rule the evidence out.</exception>
    public ReducedNetwork(NetworkQuery query)
    {
        (Graph, Cancellation) = (query.Graph, query.Options.CancellationToken);
        Relevant = Array.ConvertAll(query.Observed, state => state >= 0);
        for (int i = Graph.Count - 1; i >= 0; i--)
        {
            foreach (int parent in Graph.Parents[Graph.Order[i]])
                Relevant[parent] |= Relevant[Graph.Order[i]];
        }

        int[] relevant = Array.FindAll(Graph.Order, node => Relevant[node]);
        Known = FindKnownStates(relevant, query.Observed);
        Free = Array.FindAll(relevant, node => Known[node] < 0);
        foreach (int node in relevant)
        {
            int[] family = [.. Graph.Parents[node], node];
            double[] logs = Array.ConvertAll(TableWalk.Slice(Graph.Table(node), family, Known, Graph.StateCounts), Math.Log);
            if (Array.FindAll(family, member => Known[member] < 0) is { Length: > 0 } open)
                Factors.Add(new LogFactor(open, logs, node));
            else
                logConstant += logs[0];
        }

        whole = new(() => Elimination.TryPlan(this, Free, Factors, Elimination.Budget));
    }

    public NetworkGraph Graph { get; }

    public CancellationToken Cancellation { get; }

    /// <summary>Whether each node is observed or an ancestor of one that is.</summary>
    public bool[] Relevant { get; }

    /// <summary>The state of each node that is observed or that the tables' zeros leave no choice, and otherwise -1.</summary>
    public int[] Known { get; }

    /// <summary>The relevant nodes whose state is not known.</summary>
    public int[] Free { get; }

    public List<LogFactor> Factors { get; } = [];

    /// <summary>The elimination of all free nodes at once, if it is within budget.</summary>
    public Elimination? Whole => whole.Value;

    public double? TryExactLogEvidence() => Whole?.LogTotal + logConstant;

    /// <summary>Strikes out states that no positive entry of some table supports, until nothing changes (arc consistency).</summary>
    private int[] FindKnownStates(int[] relevant, int[] observed)
    {
        bool[][] possible =
        [
            .. Enumerable
                .Range(0, Graph.Count)
                .Select(node =>
                    Enumerable.Range(0, Graph.StateCounts[node]).Select(state => observed[node] < 0 || state == observed[node]).ToArray()
                ),
        ];
        int[] withZeros = Array.FindAll(relevant, node => Graph.Table(node).Contains(0));
        ILookup<int, int> tablesOf = withZeros
            .SelectMany(node => Graph.Parents[node].Append(node), (node, member) => (node, member))
            .ToLookup(pair => pair.member, pair => pair.node);
        var pending = new Queue<int>(withZeros);
        var queued = new HashSet<int>(withZeros);
        while (pending.TryDequeue(out int node))
        {
            Cancellation.ThrowIfCancellationRequested();
            foreach (int other in Narrow(node, possible).SelectMany(member => tablesOf[member]).Where(queued.Add))
                pending.Enqueue(other);
            queued.Remove(node);
        }

        return [.. possible.Select((states, node) => Relevant[node] && states.Count(true) == 1 ? states.IndexOf(true) : -1)];
    }

    /// <returns>The members of the node's family that lost a state.</returns>
    private List<int> Narrow(int node, bool[][] possible)
    {
        int[] family = [.. Graph.Parents[node], node];
        bool[][] supported = Array.ConvertAll(family, member => new bool[Graph.StateCounts[member]]);
        var walk = new TableWalk(family, [], Graph.StateCounts);
        foreach (double entry in Graph.Table(node))
        {
            bool allowed = entry > 0;
            for (int i = 0; i < family.Length && allowed; i++)
                allowed = possible[family[i]][walk.States[i]];
            for (int i = 0; i < family.Length && allowed; i++)
                supported[i][walk.States[i]] = true;
            walk.Advance();
        }

        if (!supported[0].Contains(true))
            throw NetworkQuery.Impossible(Graph.Label(node));
        List<int> narrowed = [.. family.Where((member, i) => !supported[i].SequenceEqual(possible[member]))];
        for (int i = 0; i < family.Length; i++)
            possible[family[i]] = supported[i];
        return narrowed;
    }
}

using System.Runtime.CompilerServices;

namespace FastSampling.Graphical;

/// <summary>
/// The part of a network that the evidence bears on: the observed nodes' ancestors, as factors over those whose state is still open.
/// Every other node is barren: it sums out of the posterior, and can be drawn from its parents afterwards.
/// The factors leave out the states that the evidence rules out, and number the rest from 0.
/// </summary>
internal sealed class ReducedNetwork
{
    private readonly Lazy<Elimination?> whole;
    private readonly Lazy<EliminationOrder> order;
    private readonly LogFactor?[] factorOf;
    private readonly DrawStep[] barrenSteps;

    /// <summary>The free nodes that have lost a state, each with the new number of every state that it kept.</summary>
    private readonly (int Node, int[] Numbers)[] renumbered;

    /// <exception cref="InvalidOperationException">The tables' zeros plainly rule the evidence out.</exception>
    public ReducedNetwork(NetworkQuery query)
    {
        (Graph, Cancellation, Budget) = (query.Graph, query.Options.CancellationToken, query.Budget);
        Relevant = WithAncestors(Array.ConvertAll(query.Observed, state => state >= 0));
        int[] relevant = Array.FindAll(Graph.Order, node => Relevant[node]);
        States = ArcConsistency.Find(query, relevant);
        StateCounts = Array.ConvertAll(States, states => states.Length);
        Free = Open(relevant);
        factorOf = new LogFactor?[Graph.Count];
        foreach (LogFactor factor in relevant.Select(FactorOf))
        {
            if (factor.Nodes.Length > 0)
                Factors.Add(factor);
            else
                LogConstant += factor.Values[0];
        }

        barrenSteps = Array.FindAll(query.Ancestral, step => !Relevant[step.Node]);
        renumbered = [.. Free.Where(node => StateCounts[node] < Graph.StateCounts[node]).Select(node => (node, NewNumbers(node)))];
        whole = new(PlanWhole);
        order = new(() => EliminationOrder.Find(this, Free, Factors, Budget.Entries));
    }

    public NetworkGraph Graph { get; }

    public CancellationToken Cancellation { get; }

    public TableBudget Budget { get; }

    /// <summary>Whether each node is observed or an ancestor of one that is.</summary>
    public bool[] Relevant { get; }

    /// <summary>For each node, the states that the evidence and the tables' zeros leave it.</summary>
    public int[][] States { get; }

    /// <summary>The lengths of <see cref="States"/>.</summary>
    public int[] StateCounts { get; }

    /// <summary>The relevant nodes that have more than one state left, parents first.</summary>
    public int[] Free { get; }

    public List<LogFactor> Factors { get; } = [];

    /// <summary>The log of the product of the relevant tables that depend on no free node.</summary>
    public double LogConstant { get; }

    /// <summary>The elimination of all free nodes at once, if a sampler can afford it.</summary>
    public Elimination? Whole => whole.Value;

    /// <summary>The best order found for the free nodes, whether or not it fits the budget.</summary>
    public EliminationOrder Order => order.Value;

    public double? TryExactLogEvidence() => Whole?.LogTotal() + LogConstant;

    /// <summary>Those of some nodes that have more than one state left.</summary>
    public int[] Open(int[] nodes) => Array.FindAll(nodes, node => StateCounts[node] > 1);

    /// <summary>The open nodes and the factors, once some more nodes and their ancestors are taken in.</summary>
    public (int[] Nodes, List<LogFactor> Factors) Including(int[] targets)
    {
        bool[] wanted = [.. Relevant];
        foreach (int node in targets)
            wanted[node] = true;
        wanted = WithAncestors(wanted);
        int[] nodes = Open(Array.FindAll(Graph.Order, node => wanted[node]));
        return (nodes, [.. Factors, .. nodes.Where(node => !Relevant[node]).Select(FactorOf)]);
    }

    /// <summary>Sets each node to its first possible state, which for all but the free and the barren ones is its only one.</summary>
    public void SetKnownStates(SampleBlock block)
    {
        for (int node = 0; node < Graph.Count; node++)
            block.StatesOf(node).Fill(States[node][0]);
    }

    /// <summary>Turns draws of the free nodes into draws of the whole network, with its own numbers for the states.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Complete(SampleBlock block)
    {
        foreach ((int node, _) in renumbered)
            Translate(block.StatesOf(node), States[node]);
        foreach (DrawStep step in barrenSteps)
            step.Run(block);
    }

    /// <summary>Gives the free nodes' states back the numbers that they had before <see cref="Complete"/>.</summary>
    public void Renumber(SampleBlock block)
    {
        foreach ((int node, int[] numbers) in renumbered)
            Translate(block.StatesOf(node), numbers);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Translate(Span<int> states, int[] numbers)
    {
        foreach (ref int state in states)
            state = numbers[state];
    }

    /// <summary>An order that has been found is used. Otherwise a search that gives up at a sampler's budget is the quicker.</summary>
    private Elimination? PlanWhole()
    {
        if (!order.IsValueCreated)
            return Elimination.TryPlan(this, Free, Factors, Budget.BlockEntries);
        return Order.Entries <= Budget.BlockEntries ? new Elimination(this, Order, Factors) : null;
    }

    private int[] NewNumbers(int node) =>
        [.. Enumerable.Range(0, Graph.StateCounts[node]).Select(state => Array.BinarySearch(States[node], state))];

    private bool[] WithAncestors(bool[] marked)
    {
        for (int i = Graph.Count - 1; i >= 0; i--)
        {
            foreach (int parent in Graph.Parents[Graph.Order[i]])
                marked[parent] |= marked[Graph.Order[i]];
        }

        return marked;
    }

    private LogFactor FactorOf(int node) => factorOf[node] ??= Restrict(node);

    /// <summary>A node's table over the states that are left, without the parents that then make no difference to it.</summary>
    private LogFactor Restrict(int node)
    {
        int[] family = [.. Graph.Parents[node], node];
        double[] table = Graph.Table(node);
        double[] logs = Array.ConvertAll(TableWalk.Places(family, States, Graph.StateCounts), place => Math.Log(table[place]));
        var factor = new LogFactor(Open(family), logs, node);
        int[] needed = Array.FindAll(factor.Nodes, member => member == node || DependsOn(factor, member));
        Cancellation.ThrowIfCancellationRequested();
        if (needed.Length == factor.Nodes.Length)
            return factor;
        return new LogFactor(needed, Array.ConvertAll(TableWalk.Offsets(factor, needed, StateCounts), offset => logs[offset]), node);
    }

    private bool DependsOn(LogFactor factor, int node)
    {
        int stride = factor.Stride(node, StateCounts),
            period = stride * StateCounts[node];
        for (int first = 0; first < factor.Values.Length; first += period)
        {
            ReadOnlySpan<double> values = factor.Values.AsSpan(first, period);
            if (!values[stride..].SequenceEqual(values[..^stride]))
                return true;
        }

        return false;
    }
}

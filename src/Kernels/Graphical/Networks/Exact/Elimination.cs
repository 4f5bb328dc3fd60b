namespace FastSampling.Graphical;

/// <summary>
/// Draws a block of nodes jointly, given the nodes around it. Variable elimination leaves each node's distribution given those
/// summed out later; drawing from these tables in reverse is an exact draw of the block. A block of one is plain Gibbs.
/// </summary>
internal sealed class Elimination
{
    private readonly ReducedNetwork network;
    private readonly EliminationOrder order;
    private readonly IReadOnlyList<LogFactor> factors;
    private readonly Lazy<DrawStep[]> steps;

    public Elimination(ReducedNetwork network, EliminationOrder order, IReadOnlyList<LogFactor> factors)
    {
        (this.network, this.order, this.factors) = (network, order, factors);
        steps = new(Tabulate);
    }

    public double Entries => order.Entries;

    /// <exception cref="InvalidOperationException">No state of the block is possible.</exception>
    public DrawStep[] Steps => steps.Value;

    public static Elimination? TryPlan(ReducedNetwork network, int[] block, IReadOnlyList<LogFactor> factors, double budget) =>
        EliminationOrder.TryFind(network, block, factors, budget) is { } order ? new Elimination(network, order, factors) : null;

    /// <summary>The log of the factors' product, summed over the block. It means something only if the block has no neighbours.</summary>
    /// <exception cref="InvalidOperationException">No state of the block is possible.</exception>
    public double LogTotal() => new JunctionTree(network, order.Nodes, factors).CollectPossible();

    private DrawStep[] Tabulate()
    {
        var tree = new JunctionTree(network, order.Nodes, factors);
        tree.CollectPossible();
        return [.. Enumerable.Reverse(tree.Buckets).Select(parts => parts[0].ToStep())];
    }
}

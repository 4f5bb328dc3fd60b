namespace FastSampling.Graphical;

/// <summary>An order in which to sum nodes out.</summary>
/// <param name="Nodes">The nodes, first to go first.</param>
/// <param name="Entries">The entries of all the tables on the way, or infinity if they are past counting.</param>
internal sealed record EliminationOrder(int[] Nodes, double Entries)
{
    /// <summary>The time that the search took, in look-ups.</summary>
    public long Work { get; init; }

    /// <summary>The best order found within a budget of entries, or null.</summary>
    /// <param name="network">Gives the state counts and the cancellation token.</param>
    /// <param name="block">The nodes to sum out. The factors' other nodes stay.</param>
    /// <param name="factors">The factors that touch them.</param>
    /// <param name="budget">The most entries allowed.</param>
    public static EliminationOrder? TryFind(ReducedNetwork network, int[] block, IReadOnlyList<LogFactor> factors, double budget) =>
        new OrderSearch(network, block, factors).Run(budget, ceiling: budget);

    /// <summary>As <see cref="TryFind"/>, but gives the best order found even if it passes the budget.</summary>
    public static EliminationOrder Find(ReducedNetwork network, int[] block, IReadOnlyList<LogFactor> factors, double budget) =>
        new OrderSearch(network, block, factors).Run(budget, ceiling: double.PositiveInfinity)!;
}

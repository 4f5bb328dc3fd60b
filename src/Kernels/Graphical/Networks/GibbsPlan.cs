namespace FastSampling.Graphical;

/// <summary>Decides which free nodes a Gibbs sweep draws together, and which alone.</summary>
/// <remarks>
/// Nodes that share a factor with a zero always go in one block. The possible states are then a product of each block's own,
/// so the chain can reach them all. Nodes joined by a nearly deterministic factor are blocked too, as far as the budget goes.
/// </remarks>
internal sealed class GibbsPlan
{
    /// <summary>Past this size, multiplying a lone node's factors at each visit beats tabulating its whole blanket.</summary>
    private const int LargestLoneTable = 4096;

    /// <summary>
    /// The log odds ratios from which a factor binds its nodes. A block that is too large is split at the next one.
    /// A binary copy that errs once in 33 times has the first, and once in 1,100 the second.
    /// </summary>
    private static readonly double[] Couplings = [7, 14, double.PositiveInfinity];

    /// <summary>
    /// The blocks may together cost this many times one block of all the nodes, and as many entries more as fit in the cache.
    /// </summary>
    private const int WholeBlocksWorth = 4,
        NegligibleEntries = 1 << 16;

    private readonly ReducedNetwork network;
    private readonly ILookup<int, LogFactor> factorsOf;
    private readonly Dictionary<int, double> couplingOfTable;
    private readonly List<Elimination> blocks = [];
    private readonly List<int> lone = [];
    private double budget;

    private GibbsPlan(ReducedNetwork network)
    {
        this.network = network;
        factorsOf = network
            .Factors.SelectMany(factor => factor.Nodes, (factor, node) => (factor, node))
            .ToLookup(pair => pair.node, pair => pair.factor);
        couplingOfTable = network.Factors.ToDictionary(factor => factor.Source, Coupling);

        // Blocks that cost much more than all the nodes together are pointless.
        budget = network.Budget.BlockEntries;
        if (network.Whole is { } whole)
            budget = Math.Min(budget, WholeBlocksWorth * whole.Entries + NegligibleEntries);
    }

    public DrawStep[] Steps { get; private set; } = [];

    /// <summary>The nodes that are drawn from <see cref="Blankets"/> rather than from a table.</summary>
    public int[] Untabulated { get; private set; } = [];

    public Blankets? Blankets { get; private set; }

    /// <summary>A nearly deterministic node that could not be blocked, or -1.</summary>
    public int Unblocked { get; private set; } = -1;

    /// <exception cref="TrappedException">Deterministic nodes form a block that is too large.</exception>
    /// <exception cref="InvalidOperationException">The evidence is impossible.</exception>
    public static GibbsPlan Create(ReducedNetwork network)
    {
        var plan = new GibbsPlan(network);
        if (!plan.TrySplit(network.Free, level: 0))
        {
            plan.Steps = network.Whole!.Steps;
            return plan;
        }

        HashSet<int> untabulated = [.. plan.lone.Where(node => !plan.TryAdd([node], Math.Min(plan.budget, LargestLoneTable)))];
        plan.Steps = [.. plan.blocks.SelectMany(block => block.Steps)];
        plan.Untabulated = [.. untabulated.Order()];
        plan.Blankets = untabulated.Count == 0 ? null : new Blankets(network.StateCounts, network.Factors, untabulated.Contains);
        return plan;
    }

    /// <returns>False if one block of all the nodes is the better choice.</returns>
    private bool TrySplit(int[] nodes, int level)
    {
        foreach (int[] group in Groups(nodes, Couplings[level]))
        {
            if (group.Length == 1)
                lone.Add(group[0]);
            if (group.Length == 1 || TryAdd(group, budget))
                continue;
            if (network.Whole is not null)
                return false;
            if (level == Couplings.Length - 1)
                throw Trapped(Tightest(group, double.PositiveInfinity));
            if (level > 0 && Tightest(group, double.MaxValue) is >= 0 and int tightest && couplingOfTable[tightest] >= Couplings[level])
                Unblocked = tightest;
            TrySplit(group, level + 1);
        }

        return true;
    }

    /// <summary>The node whose table binds some of a group most tightly, up to a ceiling, or -1.</summary>
    private int Tightest(int[] group, double ceiling) =>
        group
            .SelectMany(node => factorsOf[node], (_, factor) => factor.Source)
            .Where(node => couplingOfTable[node] <= ceiling)
            .DefaultIfEmpty(-1)
            .MaxBy(couplingOfTable.GetValueOrDefault);

    private TrappedException Trapped(int node) =>
        new(
            $"Gibbs sampling could be trapped by the zeros in the table of node {network.Graph.Label(node)}, "
                + "which ties together too many nodes to draw as one block."
        );

    private bool TryAdd(int[] group, double allowed)
    {
        network.Cancellation.ThrowIfCancellationRequested();
        LogFactor[] touching = [.. group.SelectMany(node => factorsOf[node]).DistinctBy(factor => factor.Source)];
        if (Elimination.TryPlan(network, group, touching, allowed) is not { } block)
            return false;
        blocks.Add(block);
        budget -= block.Entries;
        return true;
    }

    /// <summary>The sets of nodes that factors of at least this coupling connect.</summary>
    private IEnumerable<int[]> Groups(int[] nodes, double coupling)
    {
        var seen = new HashSet<int>();
        foreach (int start in nodes.Where(seen.Add))
        {
            List<int> group = [start];
            for (int i = 0; i < group.Count; i++)
                group.AddRange(
                    factorsOf[group[i]]
                        .Where(factor => couplingOfTable[factor.Source] >= coupling)
                        .SelectMany(factor => factor.Nodes)
                        .Where(seen.Add)
                );
            yield return [.. group];
        }
    }

    /// <summary>
    /// How far the other nodes can swing the log odds of one node's state against its average state. For two binary nodes, the log odds
    /// ratio.
    /// </summary>
    private double Coupling(LogFactor factor)
    {
        if (factor.Nodes.Length == 1)
            return 0;
        if (factor.Values.Contains(double.NegativeInfinity))
            return double.PositiveInfinity;
        double largest = 0;
        foreach (int node in factor.Nodes)
        {
            int states = network.StateCounts[node],
                stride = factor.Stride(node, network.StateCounts);
            double[] least = [.. Enumerable.Repeat(double.MaxValue, states)],
                most = [.. Enumerable.Repeat(double.MinValue, states)];
            for (int row = 0; row < factor.Values.Length / states; row++)
            {
                ReadOnlySpan<double> values = factor.Values.AsSpan(row / stride * states * stride + row % stride);
                double mean = 0;
                for (int state = 0; state < states; state++)
                    mean += values[state * stride] / states;
                for (int state = 0; state < states; state++)
                {
                    least[state] = Math.Min(least[state], values[state * stride] - mean);
                    most[state] = Math.Max(most[state], values[state * stride] - mean);
                }
            }

            largest = Math.Max(largest, 2 * most.Zip(least, (high, low) => high - low).Max());
        }

        return largest;
    }
}

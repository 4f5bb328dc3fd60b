namespace FastSampling.Graphical;

/// <summary>Plans the junction trees that answer a query within its memory budget, and runs them one after another.</summary>
/// <remarks>
/// One tree usually gives every marginal. Where it is too large, the barren nodes (those with no observed descendant) are shared out
/// among several trees, each of which leaves out the others. The joint has a tree of its own in which its nodes share a clique;
/// if that is too large, some of them are fixed at each of their states in turn.
/// </remarks>
internal sealed class ExactInference
{
    /// <summary>Trading time for memory stops at this many trees, or when their entries add up to this many budgets.</summary>
    private const int MostTrees = 256,
        MostBudgets = 8;

    /// <summary>The search for smaller trees stops after this many look-ups, so that a sampler is not kept waiting.</summary>
    private const long MostSearchWork = 1 << 25;

    private readonly NetworkQuery query;
    private readonly ReducedNetwork network;
    private readonly List<(EliminationOrder Order, List<LogFactor> Factors)> marginalTrees = [];
    private (EliminationOrder Order, List<LogFactor> Factors, int Fixed)? jointTree;
    private long searchWork;

    private ExactInference(NetworkQuery query) => (this.query, network) = (query, query.Reduced);

    /// <summary>Null if the tables do not fit. None of them has been allocated.</summary>
    public static ExactInference? TryPlan(NetworkQuery query)
    {
        var plan = new ExactInference(query);
        return plan.TryCover(plan.BarrenLeaves()) && (query.JointCells == 0 || plan.TryPlanJoint()) ? plan : null;
    }

    /// <summary>Says what budget would let <see cref="TryPlan"/> succeed.</summary>
    public static string DescribeNeed(NetworkQuery query)
    {
        var plan = new ExactInference(query);
        double entries = plan.EntriesToCover(plan.BarrenLeaves(), joint: []);
        if (query.JointCells > 0)
            entries = Math.Max(entries, plan.EntriesToCover(query.JointNodes, query.JointNodes));
        return query.Budget.DescribeNeed(entries);
    }

    /// <exception cref="InvalidOperationException">The evidence is impossible.</exception>
    public QueryResult Run()
    {
        var probabilities = new double[query.Cells];
        for (int node = 0; node < query.Graph.Count; node++)
        {
            if (network.States[node] is [int only])
                probabilities[query.Graph.FirstCell[node] + only] = 1;
        }

        double logTotal = 0;
        foreach ((EliminationOrder order, List<LogFactor> factors) in marginalTrees)
            logTotal = FindMarginals(order.Nodes, factors, probabilities);
        if (jointTree is { } joint)
            FindJoint(joint.Order.Nodes, joint.Factors, joint.Fixed, logTotal, probabilities.AsSpan(query.FirstJointCell));
        return QueryResult.Exact(query, probabilities, query.HasEvidence ? Math.Min(logTotal + network.LogConstant, 0) : 0);
    }

    /// <summary>Rounding can leave a certain state just above 1.</summary>
    private static void Normalise(Span<double> probabilities)
    {
        double total = 0;
        foreach (double probability in probabilities)
            total += probability;
        foreach (ref double probability in probabilities)
            probability /= total;
    }

    /// <summary>Last first: those tend to have the most ancestors, so a plan that will fail fails early.</summary>
    private int[] BarrenLeaves()
    {
        HashSet<int> parents = [.. query.Graph.Parents.SelectMany(nodes => nodes)];
        return [.. Enumerable.Reverse(query.Graph.Order).Where(node => !network.Relevant[node] && !parents.Contains(node))];
    }

    private bool TryCover(int[] leaves)
    {
        (int[] nodes, List<LogFactor> factors) = network.Including(leaves);
        EliminationOrder order = leaves.Length == 0 ? network.Order : Find(nodes, factors);
        if (order.Entries <= query.Budget.Entries)
        {
            marginalTrees.Add((order, factors));
            return Affordable(marginalTrees.Count, marginalTrees.Sum(tree => tree.Order.Entries));
        }

        if (leaves.Length <= 1 || searchWork > MostSearchWork || network.Order.Entries > query.Budget.Entries)
            return false;
        return TryCover(leaves[..(leaves.Length / 2)]) && TryCover(leaves[(leaves.Length / 2)..]);
    }

    private bool TryPlanJoint()
    {
        (int[] nodes, List<LogFactor> factors) = network.Including(query.JointNodes);
        searchWork = 0;
        for (int count = 0; count <= query.JointNodes.Length; count++)
        {
            int[] fixedNodes = query.JointNodes[..count];
            double trees = TableWalk.Size(fixedNodes, network.StateCounts);
            if (trees > MostTrees || (count > 0 && searchWork > MostSearchWork))
                return false;
            List<LogFactor> scopes = [.. Fix(factors, fixedNodes, new int[count]), Clique(query.JointNodes[count..])];
            EliminationOrder order = Find([.. nodes.Except(fixedNodes)], scopes);
            if (order.Entries <= query.Budget.Entries && Affordable(trees, trees * order.Entries))
            {
                jointTree = (order, factors, count);
                return true;
            }
        }

        return false;
    }

    private bool Affordable(double trees, double entries) => trees <= MostTrees && entries <= MostBudgets * query.Budget.Entries;

    private EliminationOrder Find(int[] nodes, List<LogFactor> factors)
    {
        var order = EliminationOrder.Find(network, nodes, factors, query.Budget.Entries);
        searchWork += order.Work;
        return order;
    }

    private double EntriesToCover(int[] targets, int[] joint)
    {
        if (targets.Length == 0)
            return network.Order.Entries;
        (int[] nodes, List<LogFactor> factors) = network.Including(targets);
        return Find(nodes, [.. factors, Clique(joint)]).Entries;
    }

    /// <summary>Stands for a table over the nodes while an order is sought.</summary>
    private LogFactor Clique(int[] nodes) => new(network.Open(nodes), [], -1);

    private IEnumerable<LogFactor> Fix(List<LogFactor> factors, int[] nodes, int[] states)
    {
        var known = new int[query.Graph.Count];
        Array.Fill(known, -1);
        for (int i = 0; i < nodes.Length; i++)
            known[nodes[i]] = states[i];
        return factors.Select(factor => factor.Nodes.ContainsAny(nodes) ? Slice(factor) : factor);

        LogFactor Slice(LogFactor factor) =>
            new([.. factor.Nodes.Except(nodes)], TableWalk.Slice(factor.Values, factor.Nodes, known, network.StateCounts), factor.Source);
    }

    private double FindMarginals(int[] order, List<LogFactor> factors, double[] probabilities)
    {
        var tree = new JunctionTree(network, order, factors);
        double logTotal = tree.CollectPossible();
        foreach ((int node, double[][] parts) in order.Zip(tree.Distribute()))
        {
            Normalise(parts[0]);
            foreach ((int state, double probability) in network.States[node].Zip(parts[0]))
                probabilities[query.Graph.FirstCell[node] + state] = probability;
        }

        return logTotal;
    }

    private void FindJoint(int[] order, List<LogFactor> factors, int fixedCount, double logTotal, Span<double> probabilities)
    {
        int[] fixedNodes = query.JointNodes[..fixedCount],
            cells = TableWalk.Places(query.JointNodes, network.States, query.Graph.StateCounts);
        var walk = new TableWalk(fixedNodes, [], network.StateCounts);
        for (int first = 0; first < cells.Length; walk.Advance())
        {
            var tree = new JunctionTree(
                network,
                order,
                Fix(factors, fixedNodes, walk.States),
                network.Open(query.JointNodes[fixedCount..])
            );
            double share = Math.Exp(tree.Collect() - logTotal);
            if (share > 0)
                tree.Distribute();
            foreach (double probability in tree.Joint)
                probabilities[cells[first++]] = share * probability;
        }

        Normalise(probabilities);
    }
}

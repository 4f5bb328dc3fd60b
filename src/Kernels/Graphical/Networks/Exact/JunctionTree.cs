namespace FastSampling.Graphical;

/// <summary>
/// The junction tree of an elimination order, with a bucket for each node (Kask, Dechter, Larrosa and Dechter 2005).
/// Building it allocates no table. With a limit on a table's size, larger buckets are split into weighted mini-buckets
/// (Liu and Ihler 2011): the total is then an upper bound, and the marginals are approximate.
/// </summary>
internal sealed class JunctionTree
{
    private readonly ReducedNetwork network;
    private readonly Dictionary<int, int> positions;
    private readonly List<BucketInput>[] waiting;
    private readonly double logConstant;

    public JunctionTree(ReducedNetwork network, int[] order, IEnumerable<LogFactor> factors, double largestTable = double.PositiveInfinity)
        : this(network, order, factors, joint: [], largestTable) { }

    /// <summary>Also finds the joint distribution of some nodes. The order must have been sought with a factor over them.</summary>
    public JunctionTree(ReducedNetwork network, int[] order, IEnumerable<LogFactor> factors, int[] joint)
        : this(network, order, factors, joint, double.PositiveInfinity) { }

    private JunctionTree(ReducedNetwork network, int[] order, IEnumerable<LogFactor> factors, int[] joint, double largestTable)
    {
        this.network = network;
        positions = order.Index().ToDictionary(pair => pair.Item, pair => pair.Index);
        waiting = Array.ConvertAll(order, _ => new List<BucketInput>());
        foreach (LogFactor factor in factors)
        {
            if (factor.Nodes.Length == 0)
                logConstant += factor.Values[0];
            InputFor(factor.Nodes)?.Factors.Add(factor.Values);
        }

        if (InputFor(joint) is { } input)
        {
            input.Posterior = Joint = new double[(int)TableWalk.Size(joint, network.StateCounts)];
            input.Factors.Add(new double[Joint.Length]);
        }

        Buckets = new Bucket[order.Length][];
        for (int i = 0; i < order.Length; i++)
        {
            network.Cancellation.ThrowIfCancellationRequested();
            Buckets[i] = Partition(order[i], waiting[i], largestTable);
            foreach (Bucket bucket in Buckets[i])
            {
                bucket.Receiver = InputFor(bucket.Separator);
                bucket.Receiver?.Senders.Add(bucket);
                Entries += bucket.Rows * bucket.States;
            }
        }
    }

    /// <summary>For each node in the order, its bucket or its mini-buckets.</summary>
    public Bucket[][] Buckets { get; }

    public double Entries { get; }

    /// <summary>The joint nodes' distribution, once <see cref="Distribute"/> has run.</summary>
    public double[] Joint { get; } = [1];

    /// <summary>Passes messages to the roots, and returns the log of the factors' product summed over the order's nodes.</summary>
    /// <remarks>If the factors have other nodes, only a result of minus infinity means anything.</remarks>
    public double Collect()
    {
        double logTotal = logConstant;
        foreach (Bucket bucket in Buckets.SelectMany(parts => parts))
        {
            logTotal += bucket.Collect();
            if (logTotal == double.NegativeInfinity)
                break;
        }

        return logTotal;
    }

    /// <exception cref="InvalidOperationException">The total is zero.</exception>
    public double CollectPossible() => Collect() is > double.NegativeInfinity and var logTotal ? logTotal : throw NetworkQuery.Impossible();

    /// <summary>Passes posteriors back from the roots, after <see cref="Collect"/>.</summary>
    /// <returns>The marginal of the node in each of <see cref="Buckets"/>.</returns>
    public double[][][] Distribute()
    {
        var marginals = new double[Buckets.Length][][];
        for (int i = Buckets.Length - 1; i >= 0; i--)
            marginals[i] = Array.ConvertAll(Buckets[i], bucket => bucket.Distribute());
        return marginals;
    }

    /// <summary>A table waits for the first of its nodes to be summed out. Null if none will be.</summary>
    private BucketInput? InputFor(int[] nodes)
    {
        int first = nodes.Aggregate(waiting.Length, (least, node) => Math.Min(least, positions.GetValueOrDefault(node, least)));
        if (first == waiting.Length)
            return null;
        BucketInput? input = waiting[first].Find(other => other.Nodes.SequenceEqual(nodes));
        if (input is null)
            waiting[first].Add(input = new BucketInput(nodes));
        return input;
    }

    /// <summary>Takes the inputs largest first, and puts each in the part that it enlarges least, or in a new one.</summary>
    private Bucket[] Partition(int node, List<BucketInput> inputs, double largestTable)
    {
        int[] stateCounts = network.StateCounts;
        var whole = new Bucket(network, node, inputs, weight: 1);
        if (whole.Rows * whole.States <= largestTable)
            return [whole];

        List<(HashSet<int> Nodes, List<BucketInput> Inputs)> parts = [];
        foreach (BucketInput input in inputs.OrderByDescending(input => TableWalk.Size(input.Nodes, stateCounts)))
        {
            network.Cancellation.ThrowIfCancellationRequested();
            (int best, double leastGrowth) = (parts.Count, double.PositiveInfinity);
            for (int part = 0; part < parts.Count; part++)
            {
                double growth = TableWalk.Size([.. input.Nodes.Where(other => !parts[part].Nodes.Contains(other))], stateCounts);
                bool fits = growth == 1 || growth * TableWalk.Size([.. parts[part].Nodes], stateCounts) <= largestTable;
                if (fits && growth < leastGrowth)
                    (best, leastGrowth) = (part, growth);
            }

            if (best == parts.Count)
                parts.Add(([], []));
            parts[best].Nodes.UnionWith(input.Nodes);
            parts[best].Inputs.Add(input);
        }

        if (parts.Count <= 1)
            return [whole];
        int[] shared = [.. parts[0].Nodes.Where(other => parts.All(part => part.Nodes.Contains(other))).Order()];
        return [.. parts.Select(part => MiniBucket(part.Inputs, new BucketInput(shared)))];

        Bucket MiniBucket(List<BucketInput> own, BucketInput common) =>
            new(network, node, [.. own, common], 1.0 / parts.Count) { Shared = common };
    }
}

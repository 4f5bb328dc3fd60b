namespace FastSampling.Graphical;

/// <summary>
/// Draws a block of nodes jointly, given the nodes around it. Variable elimination leaves each node's distribution given those
/// summed out later; drawing from these tables in reverse is an exact draw of the block. A block of one is plain Gibbs.
/// </summary>
internal sealed class Elimination
{
    /// <summary>The most table entries a query may build in one go: a few tenths of a second.</summary>
    public const int Budget = 1 << 23;

    private const int WorthASecondOrder = 1 << 16;
    private readonly ReducedNetwork network;
    private readonly Lazy<(DrawStep[] Steps, double LogTotal)> result;

    private Elimination(ReducedNetwork network, int[] order, double entries, IReadOnlyList<LogFactor> factors)
    {
        (this.network, Entries) = (network, entries);
        result = new(() => Run(order, factors));
    }

    public double Entries { get; }

    /// <exception cref="InvalidOperationException">No state of the block is possible.</exception>
    public DrawStep[] Steps => result.Value.Steps;

    /// <summary>The log of the factors' product, summed over the block. It means something only if the block has no neighbours.</summary>
    public double LogTotal => result.Value.LogTotal;

    public static Elimination? TryPlan(ReducedNetwork network, int[] block, IReadOnlyList<LogFactor> factors, double budget)
    {
        (int[] Order, double Entries)? best = EliminationOrder.TryFind(block, factors, network.Graph.StateCounts, budget, byFill: false);
        if (block.Length > 2 && best is null or { Entries: > WorthASecondOrder })
            best = EliminationOrder.TryFind(block, factors, network.Graph.StateCounts, best?.Entries ?? budget, byFill: true) ?? best;
        return best is { } found ? new Elimination(network, found.Order, found.Entries, factors) : null;
    }

    private (DrawStep[] Steps, double LogTotal) Run(int[] order, IReadOnlyList<LogFactor> factors)
    {
        Dictionary<int, int> positions = order.Index().ToDictionary(pair => pair.Item, pair => pair.Index);
        List<LogFactor>[] buckets = [.. Enumerable.Range(0, order.Length + 1).Select(_ => new List<LogFactor>())];
        foreach (LogFactor factor in factors)
            Place(factor);
        var steps = new DrawStep[order.Length];
        for (int i = 0; i < order.Length; i++)
        {
            (steps[^(i + 1)], LogFactor message) = SumOut(order[i], buckets[i]);
            buckets[i].Clear();
            if (!message.Values.AsSpan().ContainsAnyExcept(double.NegativeInfinity))
                throw NetworkQuery.Impossible();
            Place(message);
        }

        return (steps, buckets[^1].Sum(message => message.Values[0]));

        // A factor waits for the first of its nodes to be summed out. Those over the same nodes are merged, since a hub may have thousands.
        void Place(LogFactor factor)
        {
            List<LogFactor> bucket = buckets[
                factor.Nodes.Aggregate(order.Length, (first, node) => Math.Min(first, positions.GetValueOrDefault(node, first)))
            ];
            int twin = bucket.FindIndex(other => other.Nodes.SequenceEqual(factor.Nodes));
            if (twin < 0)
                bucket.Add(factor);
            else
                bucket[twin] = factor with { Values = [.. factor.Values.Zip(bucket[twin].Values, (left, right) => left + right)] };
        }
    }

    private (DrawStep Step, LogFactor Message) SumOut(int node, List<LogFactor> bucket)
    {
        int[] stateCounts = network.Graph.StateCounts;
        int[] given = [.. bucket.SelectMany(factor => factor.Nodes).Where(other => other != node).Distinct().Order()];
        int[] strides = [.. bucket.Select(factor => factor.Stride(node, stateCounts))];
        var step = new DrawStep(node, given, stateCounts);
        var walk = new TableWalk(given, bucket, stateCounts);
        double[] message = new double[step.RowCount],
            weights = new double[stateCounts[node]];
        for (int row = 0; row < message.Length; row++, walk.Advance())
        {
            network.Cancellation.ThrowIfCancellationRequested();
            Array.Clear(weights);
            for (int f = 0; f < strides.Length; f++)
            {
                ReadOnlySpan<double> values = bucket[f].Values.AsSpan(walk.Indices[f]);
                for (int state = 0; state < weights.Length; state++)
                    weights[state] += values[state * strides[f]];
            }

            // A row of probability zero is never reached, and keeps thresholds that are merely in range.
            message[row] = Exponentiate(weights);
            if (message[row] > double.NegativeInfinity)
                step.SetRow(row, weights);
        }

        return (step, new LogFactor(given, message, node));
    }

    /// <summary>Turns log weights into weights whose largest is 1, and returns the log of their original sum.</summary>
    private static double Exponentiate(double[] weights)
    {
        double peak = double.NegativeInfinity,
            sum = 0;
        foreach (double weight in weights)
            peak = Math.Max(peak, weight);
        if (peak == double.NegativeInfinity)
            return peak;
        foreach (ref double weight in weights.AsSpan())
            sum += weight = Math.Exp(weight - peak);
        return peak + Math.Log(sum);
    }
}

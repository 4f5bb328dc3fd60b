using FastSampling.Simd;

namespace FastSampling.Graphical;

/// <summary>
/// A clique of a junction tree: one node to sum out, and the tables that hold it. Their product is the node's distribution given the
/// separator, times a message for a later bucket. Only the message is stored.
/// </summary>
internal sealed class Bucket
{
    private readonly ReducedNetwork network;
    private readonly List<BucketInput> inputs;

    public Bucket(ReducedNetwork network, int node, List<BucketInput> inputs, double weight)
    {
        (this.network, this.inputs, Node, Weight) = (network, inputs, node, weight);
        Separator = [.. inputs.SelectMany(input => input.Nodes).Where(other => other != node).Distinct().Order()];
        Rows = TableWalk.Size(Separator, network.StateCounts);
    }

    public int Node { get; }

    public int[] Separator { get; }

    /// <summary>1 for a whole bucket. A mini-bucket's weight w is less, and its message is (sum of product^(1/w))^w.</summary>
    public double Weight { get; }

    /// <summary>The combinations of the separator's states.</summary>
    public double Rows { get; }

    public int States => network.StateCounts[Node];

    /// <summary>In logs, with a largest value of 0.</summary>
    public double[] Message { get; private set; } = [];

    /// <summary>Where the message goes. Null if no later bucket holds a node of the separator.</summary>
    public BucketInput? Receiver { get; set; }

    /// <summary>A mini-bucket's input over the nodes that it shares with the others of its node, by which they are made to agree.</summary>
    public BucketInput? Shared { get; init; }

    /// <summary>Computes the message, and returns the log of the scale taken out of it: minus infinity if it is all zero.</summary>
    public double Collect()
    {
        if (Message.Length == 0)
            Message = GC.AllocateUninitializedArray<double>((int)Rows);
        double largest = double.NegativeInfinity;
        BucketWalk walk = Walk();
        while (walk.MoveNext())
        {
            Span<double> part = Message.AsSpan(walk.FirstRow, walk.Rows);
            walk.LogTotals(part);
            largest = Math.Max(largest, SpanMath.Largest(part));
        }

        if (largest > double.NegativeInfinity)
            SpanMath.Affine(Message, 1, -largest, Message);
        return largest;
    }

    /// <summary>Turns the separator's posterior into those of the senders' separators, and returns the node's own.</summary>
    /// <remarks>These are probabilities, so they need no logs, and unlike Hugin's update this divides by no message.</remarks>
    public double[] Distribute()
    {
        foreach (BucketInput input in inputs)
        {
            if (input.Posterior is not null)
                Array.Clear(input.Posterior);
            else if (input.Senders.Count > 0)
                input.Posterior = new double[input.Senders[0].Message.Length];
        }

        double[] separator = Receiver?.Posterior ?? [1],
            marginal = new double[States];
        BucketWalk walk = Walk();
        while (walk.MoveNext())
        {
            ReadOnlySpan<double> rows = separator.AsSpan(walk.FirstRow, walk.Rows);
            if (!rows.ContainsAnyExcept(0))
                continue;
            SpanMath.AddScaled(walk.Probabilities(rows), 1, marginal);
            for (int i = 0; i < inputs.Count; i++)
            {
                if (inputs[i].Posterior is { } posterior)
                    walk.AddTo(i, posterior);
            }
        }

        return marginal;
    }

    /// <summary>A step that draws the node given the separator.</summary>
    public DrawStep ToStep()
    {
        var step = new DrawStep(Node, Separator, network.StateCounts);
        BucketWalk walk = Walk();
        var conditionals = new double[walk.Rows * States];
        while (walk.MoveNext())
        {
            walk.Conditionals(conditionals);
            for (int row = 0; row < walk.Rows; row++)
            {
                // A row of probability zero keeps thresholds that are merely in range: no draw that counts reaches it.
                ReadOnlySpan<double> weights = conditionals.AsSpan(row * States, States);
                if (weights.ContainsAnyExcept(0))
                    step.SetRow(walk.FirstRow + row, weights);
            }
        }

        return step;
    }

    /// <summary>The node's distribution given the separator, laid out [row][state].</summary>
    public double[] Conditionals()
    {
        var conditionals = new double[(int)Rows * States];
        BucketWalk walk = Walk();
        while (walk.MoveNext())
            walk.Conditionals(conditionals.AsSpan(walk.FirstRow * States));
        return conditionals;
    }

    private BucketWalk Walk() => new(network, this, inputs.ConvertAll(input => input.Combine()));
}

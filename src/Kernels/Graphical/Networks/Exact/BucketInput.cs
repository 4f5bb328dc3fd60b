using FastSampling.Simd;

namespace FastSampling.Graphical;

/// <summary>The factors and messages in a bucket that have the same nodes. They are read as one, since a hub may have thousands.</summary>
internal sealed class BucketInput(int[] nodes)
{
    private double[]? sum;

    public int[] Nodes => nodes;

    public List<double[]> Factors { get; } = [];

    public List<Bucket> Senders { get; } = [];

    /// <summary>The probability of each combination of the nodes' states, where the distribute pass has been asked for it.</summary>
    public double[]? Posterior { get; set; }

    /// <summary>The log of the product of the factors and the senders' latest messages.</summary>
    public LogFactor Combine()
    {
        double[][] tables = [.. Factors, .. Senders.Select(sender => sender.Message)];
        if (tables.Length == 1)
            return new LogFactor(nodes, tables[0], -1);
        sum ??= new double[tables[0].Length];
        Array.Clear(sum);
        foreach (double[] table in tables)
            SpanMath.AddScaled(table, 1, sum);
        return new LogFactor(nodes, sum, -1);
    }
}

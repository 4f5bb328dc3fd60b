using FastSampling.Simd;
using static System.FormattableString;

namespace FastSampling.Graphical;

/// <summary>A checked query. Its cells are every node's states, followed by the combinations of the joint nodes' states.</summary>
internal sealed class NetworkQuery
{
    private const int LargestJoint = 4096;

    public NetworkQuery(NetworkGraph graph, IReadOnlyDictionary<string, string> evidence, QueryOptions options)
    {
        Require.Between(options.Draws, 1, 1e10);
        ArgumentNullException.ThrowIfNull(options.Joint);
        (Graph, Options, Seed) = (graph, options, options.Begin());
        Observed = new int[graph.Count];
        Array.Fill(Observed, -1);
        foreach ((string name, string state) in evidence)
        {
            int node = graph.FindNode(name, nameof(evidence));
            Observed[node] = graph.FindState(node, state, nameof(evidence));
        }

        JointNodes = [.. options.Joint.Select(name => graph.FindNode(name, nameof(options)))];
        if (new NameIndex(options.Joint).Problem is { } problem)
            throw new ArgumentException($"Joint has {problem.Reason}.", nameof(options));
        double size = JointNodes.Aggregate(1.0, (product, node) => product * graph.StateCounts[node]);
        if (size > LargestJoint)
            throw new ArgumentException(
                Invariant($"The nodes in Joint have {size:G6} combinations of states; the limit is {LargestJoint:N0}."),
                nameof(options)
            );
        JointDigits = DrawStep.Digits(JointNodes, graph.StateCounts);
        JointCells = JointNodes.Length == 0 ? 0 : (int)size;
    }

    public NetworkGraph Graph { get; }

    public QueryOptions Options { get; }

    public long Seed { get; }

    public int Bits { get; } = VectorWidth.Bits;

    /// <summary>Each node's observed state, or -1.</summary>
    public int[] Observed { get; }

    public int[] JointNodes { get; }

    public RowDigit[] JointDigits { get; }

    public int JointCells { get; }

    public int FirstJointCell => Graph.FirstCell[^1];

    public int Cells => FirstJointCell + JointCells;

    public static InvalidOperationException Impossible(string? node = null) =>
        new(
            "The evidence is impossible: the network gives it probability zero."
                + (node is null ? "" : $" No entry in the table of node {node} allows it.")
        );
}

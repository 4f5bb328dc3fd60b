using FastSampling.Randomness;
using FastSampling.Simd;
using static System.FormattableString;

namespace FastSampling.Graphical;

/// <summary>A checked query. Its cells are every node's states, followed by the combinations of the joint nodes' states.</summary>
internal sealed class NetworkQuery
{
    /// <summary>Where a method that the user chose sends them. That one sends them nowhere, so no advice leads in a circle.</summary>
    private const string UseAutomatic = "QueryMethod.Automatic looks for a method that suits the evidence, and says so if there is none.";

    private const int LargestJoint = 4096;

    public NetworkQuery(NetworkGraph graph, DrawStep[] ancestral, IReadOnlyDictionary<string, string> evidence, QueryOptions options)
    {
        Require.Between(options.Draws, 1, 1e10);
        Require.That(options.MemoryBudget >= 0, options.MemoryBudget, "at least 0");
        ArgumentNullException.ThrowIfNull(options.Joint);
        (Graph, Ancestral, Options, Seed) = (graph, ancestral, options, options.Begin());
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
        double size = TableWalk.Size(JointNodes, graph.StateCounts);
        if (size > LargestJoint)
            throw new ArgumentException(
                Invariant($"The nodes in Joint have {size:G6} combinations of states; the limit is {LargestJoint:N0}."),
                nameof(options)
            );
        JointDigits = DrawStep.Digits(JointNodes, graph.StateCounts);
        JointCells = JointNodes.Length == 0 ? 0 : (int)size;
    }

    public NetworkGraph Graph { get; }

    /// <summary>A step for each node given its parents, parents first.</summary>
    public DrawStep[] Ancestral { get; }

    public QueryOptions Options { get; }

    public TableBudget Budget => new(Options.MemoryBudget);

    /// <exception cref="InvalidOperationException">The tables' zeros plainly rule the evidence out.</exception>
    public ReducedNetwork Reduced => field ??= new ReducedNetwork(this);

    public long Seed { get; }

    /// <summary>For short trial runs, which must share no random numbers with the draws.</summary>
    public XoshiroState PilotStream => XoshiroState.FromSeed(RandomStreams.Key(Seed, RandomStreams.Preparation));

    public int Bits { get; } = VectorWidth.Bits;

    /// <summary>Each node's observed state, or -1.</summary>
    public int[] Observed { get; }

    public bool HasEvidence => Observed.ContainsAnyExcept(-1);

    /// <summary>A sentence on what exact inference would need, once it has been found not to fit.</summary>
    public string ExactNeed => field ??= ExactInference.DescribeNeed(this);

    public int[] JointNodes { get; }

    public RowDigit[] JointDigits { get; }

    public int JointCells { get; }

    public int FirstJointCell => Graph.FirstCell[^1];

    public int Cells => FirstJointCell + JointCells;

    /// <summary>The name of the node that a cell belongs to, or of the first joint node.</summary>
    public string NameOfCell(int cell) =>
        Graph.Nodes[cell < FirstJointCell ? Array.FindLastIndex(Graph.FirstCell, first => first <= cell) : JointNodes[0]].Name;

    /// <summary>A remedy to end a message with, then where else to turn.</summary>
    public string Advise(string remedy) => $"{remedy} {(Options.Method == QueryMethod.Automatic ? ExactNeed : UseAutomatic)}";

    public static InvalidOperationException Impossible(string? node = null) =>
        new(
            "The evidence is impossible: the network gives it probability zero."
                + (node is null ? "" : $" No entry in the table of node {node} allows it.")
        );
}

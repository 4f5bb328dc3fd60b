using static System.FormattableString;
using static FastSampling.Graphical.NameIndex;

namespace FastSampling.Graphical;

/// <summary>A checked network, with nodes and states as numbers.</summary>
internal sealed class NetworkGraph
{
    public const int MostNodes = 100_000,
        MostStates = 10_000,
        MostStatesInAll = 500_000,
        LargestTable = 1 << 22,
        MostEntriesInAll = 1 << 24;

    /// <summary>Wide enough for a row rounded to two decimals, such as 0.33 three times.</summary>
    private const double RowSumTolerance = 0.01 + 1e-9;

    private readonly NameIndex[] stateNames;
    private readonly NameIndex nodeNames;

    /// <param name="nodes">The definitions, in any order.</param>
    /// <param name="refuse">Makes the exception for a node's number, its row (or -1) and a message.</param>
    public NetworkGraph(NetworkNode[] nodes, Func<int, int, string, Exception> refuse)
    {
        if (nodes.Length is 0 or > MostNodes)
            throw refuse(nodes.Length - 1, -1, Invariant($"A network needs from 1 to {MostNodes:N0} nodes, but this has {nodes.Length}."));
        Nodes = nodes;
        nodeNames = new NameIndex(Array.ConvertAll(nodes, node => node.Name));
        if (nodeNames.Problem is { } problem)
            throw refuse(problem.Position, -1, $"The network's list of nodes has {problem.Reason}.");
        stateNames = Array.ConvertAll(nodes, node => new NameIndex(node.States));
        StateCounts = Array.ConvertAll(nodes, node => node.States.Count);
        FirstCell = new int[nodes.Length + 1];
        for (int node = 0; node < nodes.Length; node++)
        {
            FirstCell[node + 1] = FirstCell[node] + StateCounts[node];
            if (StatesProblem(nodes[node].Name, stateNames[node], StateCounts[node], FirstCell[node + 1]) is { } message)
                throw refuse(node, -1, message);
        }

        Parents = [.. Enumerable.Range(0, nodes.Length).Select(node => FindParents(node, refuse))];
        Order = ParentsFirst(refuse);
        long entries = 0;
        for (int node = 0; node < nodes.Length; node++)
        {
            double size = Parents[node].Aggregate((double)StateCounts[node], (product, parent) => product * StateCounts[parent]);
            if (SizeProblem(nodes[node].Name, size, ref entries) is { } message)
                throw refuse(node, -1, message);
            if (size != Table(node).Length)
                throw refuse(
                    node,
                    -1,
                    Invariant($"Node {Label(node)} needs {size} probabilities ({size / StateCounts[node]} rows of ")
                        + Invariant($"{StateCounts[node]}), but has {Table(node).Length}.")
                );
            nodes[node] = new NetworkNode(nodes[node].Name, nodes[node].States, nodes[node].Parents, Table(node));
            Normalise(node, refuse);
        }
    }

    public NetworkNode[] Nodes { get; }

    public int[] StateCounts { get; }

    public int[][] Parents { get; }

    /// <summary>The nodes, each after all its parents.</summary>
    public int[] Order { get; }

    /// <summary>Where each node starts in a list of every node's states, and then that list's length.</summary>
    public int[] FirstCell { get; }

    public int Count => Nodes.Length;

    public static string? StatesProblem(string node, NameIndex states, int count, int countSoFar) =>
        count is 0 or > MostStates ? Invariant($"Node {Quote(node)} has {count} states; it needs from 1 to {MostStates:N0}.")
        : countSoFar > MostStatesInAll
            ? Invariant($"With node {Quote(node)} the network passes the limit of {MostStatesInAll:N0} states in all.")
        : states.Problem is { } problem ? $"The list of states of node {Quote(node)} has {problem.Reason}."
        : null;

    public static string? SizeProblem(string node, double size, ref long entriesSoFar) =>
        size > LargestTable ? Invariant($"The table of node {Quote(node)} would have {size:G6} entries; the limit is {LargestTable:N0}.")
        : (entriesSoFar += (long)size) > MostEntriesInAll
            ? Invariant($"With node {Quote(node)} the tables pass the limit of {MostEntriesInAll:N0} entries in all.")
        : null;

    /// <summary>The parents' states in one row of a table.</summary>
    public static string[] RowLabels(IReadOnlyList<IReadOnlyList<string>> parentStates, int row)
    {
        var labels = new string[parentStates.Count];
        for (int i = labels.Length - 1; i >= 0; row /= parentStates[i--].Count)
            labels[i] = parentStates[i][row % parentStates[i].Count];
        return labels;
    }

    public double[] Table(int node) => Nodes[node].Probabilities;

    public string Label(int node) => Quote(Nodes[node].Name);

    public string[] RowLabels(int node, int row) => RowLabels(Array.ConvertAll(Parents[node], parent => Nodes[parent].States), row);

    public int FindNode(string name, string argument) =>
        nodeNames.Find(name) is >= 0 and int node ? node : throw new ArgumentException(nodeNames.NoSuchNode(name), argument);

    public int FindState(int node, string name, string argument) =>
        stateNames[node].Find(name) is >= 0 and int state
            ? state
            : throw new ArgumentException(stateNames[node].NoSuchState(Nodes[node].Name, name), argument);

    private int[] FindParents(int node, Func<int, int, string, Exception> refuse)
    {
        IReadOnlyList<string> names = Nodes[node].Parents;
        if (new NameIndex(names).Problem is { } problem)
            throw refuse(node, -1, $"The list of parents of node {Label(node)} has {problem.Reason}.");
        return
        [
            .. names.Select(name =>
                nodeNames.Find(name) is >= 0 and int parent
                    ? parent
                    : throw refuse(node, -1, $"Node {Label(node)} has an unknown parent. {nodeNames.NoSuchNode(name)}")
            ),
        ];
    }

    /// <summary>A depth-first search with its own stack, since a chain of nodes can be deeper than the thread's.</summary>
    private int[] ParentsFirst(Func<int, int, string, Exception> refuse)
    {
        var order = new List<int>(Count);
        var path = new Stack<int>();
        var nextParent = new int[Count];
        bool[] entered = new bool[Count],
            placed = new bool[Count];
        for (int start = 0; start < Count; start++)
        {
            if (!placed[start])
                path.Push(start);
            while (path.TryPeek(out int node))
            {
                entered[node] = true;
                if (nextParent[node] == Parents[node].Length)
                {
                    order.Add(path.Pop());
                    placed[node] = true;
                    continue;
                }

                int parent = Parents[node][nextParent[node]++];
                if (!entered[parent])
                    path.Push(parent);
                else if (!placed[parent])
                    throw refuse(node, -1, DescribeCycle([parent, .. path.TakeWhile(step => step != parent)]));
            }
        }

        return [.. order];
    }

    private string DescribeCycle(int[] cycle) =>
        "The network has a cycle: "
        + $"{string.Join(" -> ", cycle.Take(10).Select(Label))}{(cycle.Length > 10 ? " -> ..." : "")} -> {Label(cycle[0])}.";

    private void Normalise(int node, Func<int, int, string, Exception> refuse)
    {
        int states = StateCounts[node];
        for (int row = 0; row < Table(node).Length / states; row++)
        {
            Span<double> entries = Table(node).AsSpan(row * states, states);
            double sum = 0;
            foreach (double entry in entries)
                sum +=
                    entry >= 0
                        ? entry
                        : throw refuse(node, row, Invariant($"{DescribeRow(node, row)} include {entry}; each must be from 0 to 1."));
            if (Math.Abs(sum - 1) > RowSumTolerance)
                throw refuse(node, row, Invariant($"{DescribeRow(node, row)} sum to {sum:G7}, not 1."));

            // A row that is off by rounding alone stays as it is, so that a written network reads back unchanged.
            for (int state = 0; state < states && Math.Abs(sum - 1) > states * 1e-15; state++)
                entries[state] /= sum;
        }
    }

    private string DescribeRow(int node, int row) =>
        $"The probabilities of node {Label(node)}"
        + (Parents[node].Length == 0 ? "" : $" given ({string.Join(", ", RowLabels(node, row))})");
}

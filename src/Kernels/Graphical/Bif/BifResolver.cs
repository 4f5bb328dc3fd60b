using static System.FormattableString;
using static FastSampling.Graphical.NameIndex;

namespace FastSampling.Graphical;

/// <summary>Looks up a BIF file's names and assembles its tables, remembering the line that each row came from.</summary>
internal sealed class BifResolver
{
    private readonly BifDocument document;
    private readonly List<BifVariable> variables;
    private readonly NameIndex nodeNames;
    private readonly NameIndex[] stateNames;
    private readonly NetworkNode?[] nodes;
    private readonly int[] blockLines;
    private readonly int[][] rowLines;
    private readonly bool[] flat;
    private long entries;

    private BifResolver(BifDocument document)
    {
        (this.document, variables) = (document, document.Variables);
        nodeNames = new NameIndex(variables.ConvertAll(variable => variable.Name));
        stateNames = [.. variables.Select(variable => new NameIndex(variable.States))];
        (nodes, blockLines, rowLines, flat) = (
            new NetworkNode?[variables.Count],
            new int[variables.Count],
            new int[variables.Count][],
            new bool[variables.Count]
        );
    }

    public static NetworkGraph Resolve(BifDocument document) => new BifResolver(document).Build();

    private NetworkGraph Build()
    {
        if (variables.Count == 0)
            throw Fault(1, "The file declares no variables.");
        if (nodeNames.Problem is { } problem)
            throw Fault(variables[problem.Position].Line, $"The network's list of nodes has {problem.Reason}.");
        for (int node = 0, states = 0; node < variables.Count; node++)
        {
            if (
                NetworkGraph.StatesProblem(
                    variables[node].Name,
                    stateNames[node],
                    variables[node].States.Length,
                    states += variables[node].States.Length
                ) is
                { } message
            )
                throw Fault(variables[node].Line, message);
        }

        foreach (BifDistribution distribution in document.Distributions)
            AddNode(distribution);
        if (Array.IndexOf(nodes, null) is >= 0 and int missing)
            throw Fault(variables[missing].Line, $"Node {Label(missing)} has no probability block.");
        return new NetworkGraph(nodes!, (node, row, message) =>
            row < 0
                ? Fault(blockLines[node], message)
                : Fault(
                    rowLines[node][row],
                    message
                        + (flat[node] ? " A 'table' lists the first state's probability in every row, then the second's, and so on." : "")
                )
        );
    }

    private void AddNode(BifDistribution distribution)
    {
        int[] head = FindNodes(distribution.Head, distribution.Line);
        if (distribution.Parents is not null && head.Length > 1)
            throw Fault(distribution.Line, "A probability block must have exactly one node before its '|'.");
        int node = head[0];
        int[] parents = distribution.Parents is null ? head[1..] : FindNodes(distribution.Parents, distribution.Line);
        if (nodes[node] is not null)
            throw Fault(distribution.Line, Invariant($"Node {Label(node)} already has a probability block, on line {blockLines[node]}."));
        string[] states = variables[node].States;
        double size = parents.Aggregate((double)states.Length, (product, parent) => product * variables[parent].States.Length);
        if (NetworkGraph.SizeProblem(variables[node].Name, size, ref entries) is { } message)
            throw Fault(distribution.Line, message);
        (blockLines[node], rowLines[node]) = (distribution.Line, new int[(int)size / states.Length]);
        nodes[node] = new NetworkNode(
            variables[node].Name,
            states,
            parents.Select(parent => variables[parent].Name),
            AssembleTable(node, parents, distribution)
        );
    }

    private double[] AssembleTable(int node, int[] parents, BifDistribution distribution)
    {
        int[] lines = rowLines[node];
        int states = variables[node].States.Length;
        var table = new double[lines.Length * states];
        BifEntry? fallback = null;
        foreach (BifEntry entry in distribution.Entries)
        {
            bool whole = entry is { Labels: null, IsDefault: false };
            int wanted = whole ? table.Length : states;
            if (entry.Values.Length != wanted)
                throw Fault(
                    entry.Line,
                    Invariant($"This {(whole ? "table" : "row")} of node {Label(node)} needs {wanted} probabilities, ")
                        + Invariant($"but has {entry.Values.Length}.")
                );
            if (entry.IsDefault)
                fallback = fallback is null
                    ? entry
                    : throw Fault(entry.Line, Invariant($"Node {Label(node)} already has a default row, on line {fallback.Line}."));
            else if (!whole)
                entry.Values.CopyTo(table, states * Claim(FindRow(node, parents, entry), entry.Line));

            // In the flat form the node's own state changes slowest.
            flat[node] |= whole && parents.Length > 0;
            for (int row = 0; whole && row < lines.Length; row++)
            {
                Claim(row, entry.Line);
                for (int state = 0; state < states; state++)
                    table[row * states + state] = entry.Values[state * lines.Length + row];
            }
        }

        for (int row = 0; row < lines.Length; row++)
        {
            if (lines[row] == 0)
                (fallback ?? throw Fault(distribution.Line, $"Node {Label(node)} has no {Describe(row)}.")).Values.CopyTo(
                    table,
                    states * Claim(row, fallback.Line)
                );
        }

        return table;

        int Claim(int row, int line)
        {
            if (lines[row] != 0)
                throw Fault(line, Invariant($"Node {Label(node)} already has its {Describe(row)}, on line {lines[row]}."));
            lines[row] = line;
            return row;
        }

        string Describe(int row) =>
            parents.Length == 0
                ? "table"
                : "row for "
                    + $"({string.Join(", ", NetworkGraph.RowLabels(Array.ConvertAll(parents, parent => variables[parent].States), row))})";
    }

    private int FindRow(int node, int[] parents, BifEntry entry)
    {
        string[] labels = entry.Labels!.AsNames(parents.Length);
        if (labels.Length != parents.Length)
            throw Fault(
                entry.Line,
                Invariant($"A row of node {Label(node)} must name one state for each of its {parents.Length} parents, ")
                    + Invariant($"but this names {labels.Length}.")
            );
        int row = 0;
        foreach ((int parent, string label) in parents.Zip(labels))
        {
            int state = stateNames[parent].Find(label);
            row =
                state >= 0
                    ? row * variables[parent].States.Length + state
                    : throw Fault(entry.Line, stateNames[parent].NoSuchState(variables[parent].Name, label));
        }

        return row;
    }

    private int[] FindNodes(BifList list, int line) =>
        [
            .. list
                .Groups.SelectMany(words => nodeNames.Find(string.Join(' ', words)) >= 0 ? [string.Join(' ', words)] : words)
                .Select(name => nodeNames.Find(name) is >= 0 and int node ? node : throw Fault(line, nodeNames.NoSuchNode(name))),
        ];

    private string Label(int node) => Quote(variables[node].Name);

    private BifFormatException Fault(int line, string message) => new(document.Path, line, message);
}

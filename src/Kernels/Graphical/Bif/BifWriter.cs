using System.Globalization;
using System.Text;

namespace FastSampling.Graphical;

/// <summary>Writes BIF in the style of the bnlearn repository, which other tools read.</summary>
internal static class BifWriter
{
    /// <summary>Past this many rows, labels would make the file many times larger than its numbers.</summary>
    private const int MostLabelledRows = 1 << 16;

    public static string Write(string name, NetworkGraph graph)
    {
        var text = new StringBuilder().Append("network ").Append(Escape(name)).Append(" {\n}\n");
        foreach (NetworkNode node in graph.Nodes)
            text.Append(
                CultureInfo.InvariantCulture,
                $"variable {Escape(node.Name)} {{\n  type discrete [ {node.States.Count} ] {{ {List(node.States)} }};\n}}\n"
            );
        for (int node = 0; node < graph.Count; node++)
        {
            IReadOnlyList<string> parents = graph.Nodes[node].Parents;
            text.Append("probability ( ")
                .Append(Escape(graph.Nodes[node].Name))
                .Append(parents.Count == 0 ? "" : " | " + List(parents))
                .Append(" ) {\n");
            WriteTable(text, graph, node);
            text.Append("}\n");
        }

        return text.ToString();
    }

    private static void WriteTable(StringBuilder text, NetworkGraph graph, int node)
    {
        double[] table = graph.Table(node);
        int states = graph.StateCounts[node],
            rows = table.Length / states;
        if (graph.Parents[node].Length == 0 || rows > MostLabelledRows)
        {
            WriteEntry(text, "table", Enumerable.Range(0, table.Length).Select(i => table[i % rows * states + i / rows]));
            return;
        }

        for (int row = 0; row < rows; row++)
            WriteEntry(text, $"({List(graph.RowLabels(node, row))})", new ArraySegment<double>(table, row * states, states));
    }

    private static void WriteEntry(StringBuilder text, string label, IEnumerable<double> values) =>
        text.Append("  ")
            .Append(label)
            .Append(' ')
            .AppendJoin(", ", values.Select(value => value.ToString(CultureInfo.InvariantCulture)))
            .Append(";\n");

    private static string List(IEnumerable<string> names) => string.Join(", ", names.Select(Escape));

    private static string Escape(string name) =>
        name.Any(c => BifScanner.IsSpace(c) || c == '"' || BifScanner.Punctuation.Contains(c))
        || name.Contains("//", StringComparison.Ordinal)
        || name.Contains("/*", StringComparison.Ordinal)
            ? $"\"{name.Replace("\\", "\\\\", StringComparison.Ordinal).Replace("\"", "\\\"", StringComparison.Ordinal)}\""
            : name;
}

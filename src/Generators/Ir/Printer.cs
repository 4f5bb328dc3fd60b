using System.Globalization;
using System.Text;

namespace FastSampling.Generators.Ir;

/// <summary>Writes a routine as text. Equal text means equal generated code, so it serves as the key of the build's cache.</summary>
internal sealed class Printer
{
    private readonly StringBuilder text = new();
    private readonly Dictionary<Memory, int> memories = [];

    public static string Print(Routine routine)
    {
        var printer = new Printer();
        printer.Write(routine.Top);
        return printer.text.ToString();
    }

    private static string Name(Node node) =>
        node.IsConstant
            ? node.Sort
                + ":"
                + (
                    node.Sort == Sort.Real
                        ? node.Number.ToString("G17", CultureInfo.InvariantCulture)
                        : node.Whole.ToString(CultureInfo.InvariantCulture)
                )
            : node.Name + "%" + node.Id.ToString(CultureInfo.InvariantCulture);

    private static string Names(IEnumerable<Node> nodes) => string.Join(", ", nodes.Select(Name));

    private void Write(Block block)
    {
        foreach (Node node in block.Nodes)
        {
            text.Append(' ', 2 * block.Depth).Append(node is Region owner ? Names(owner.Results) : Name(node));
            text.Append(" = ")
                .Append(node.Level)
                .Append(' ')
                .Append(node.Sort)
                .Append(' ')
                .Append(node.Op)
                .Append('(')
                .Append(Names(node.Args))
                .Append(") ");
            if (node.Tag is Memory && !memories.ContainsKey(node.Memory))
                memories.Add(node.Memory, memories.Count);
            text.Append(node.Tag is Memory ? node.Memory.Kind + memories[node.Memory].ToString(CultureInfo.InvariantCulture) : node.Tag);
            if (node is Loop loop)
                text.Append(' ')
                    .Append(Names([loop.Index, .. loop.Carried]))
                    .Append(" from ")
                    .Append(Names(loop.Initial))
                    .Append(" while ")
                    .Append(loop.Running?.Slot);
            text.Append('\n');
            (node as Region)?.Blocks.ForEach(Write);
        }

        text.Append(' ', 2 * block.Depth).Append("yield ").Append(Names(block.Yields)).Append('\n');
    }
}

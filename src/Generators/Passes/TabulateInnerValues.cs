using FastSampling.Generators.Ir;

namespace FastSampling.Generators.Passes;

/// <summary>
/// Computes before a loop the costly values that depend only on the indices of loops inside it: the log of each transition
/// probability in a hidden Markov model, or of each component's scale in a mixture. They go into scratch tables.
/// </summary>
internal sealed class TabulateInnerValues(Routine source) : Rewriter(source)
{
    private const int MaxIndices = 2;

    private readonly Dictionary<Node, Table> tables = [];

    protected override void Visit(Node old)
    {
        if (old is Loop { Depth: 0 } root)
            MakeTables(root);

        if (!tables.TryGetValue(old, out Table? table))
        {
            base.Visit(old);
            return;
        }

        Node value = B.Load(
            table.Memory,
            B.Add(table.Address, Offset(table.Loops, Map(table.Loops.Select(loop => loop.Index)))),
            Sort.Real
        );
        Bind(old, table.IsOfDivisor ? B.Multiply(Map(old.Args[0]), value) : value);
    }

    private void MakeTables(Loop root)
    {
        // For each value that nothing but inner indices moves: the loops of those indices.
        var indices = new Dictionary<Node, List<Loop>>();
        List<Memory> stored = root.StoredMemories();
        List<Loop>? LoopsOf(Node node) =>
            node.Depth == 0 ? []
            : indices.TryGetValue(node, out List<Loop>? loops) ? loops
            : null;
        foreach (Node node in root.Descendants().Where(Live.IsLive))
        {
            if (node is Loop { IsCountedByData: true, Count.Depth: 0 } inner)
                indices[inner.Index] = [inner];
            if (!node.Op.IsPure() && (node.Op != Op.Load || stored.Contains(node.Memory)))
                continue;

            if (node.Args.All(arg => LoopsOf(arg) is not null))
                indices[node] = [.. node.Args.SelectMany(arg => LoopsOf(arg)!).Distinct().OrderBy(loop => loop.Depth)];
            bool isOfDivisor = node is { Op: Op.Divide, IsSmooth: true } && !indices.ContainsKey(node);
            Node value = isOfDivisor ? node.Args[1] : node;
            if (value.IsActive && node.Op.Cost() >= Op.Divide.Cost() && LoopsOf(value) is { Count: > 0 and <= MaxIndices } loops)
                tables[node] = Fill(value, loops, isOfDivisor);
        }
    }

    private Table Fill(Node value, List<Loop> loops, bool isOfDivisor)
    {
        // In doubles, so that a product too large for an int saturates and is refused.
        Node size = B.Convert(
            loops.Aggregate(B.Real(1), (product, loop) => B.Multiply(product, B.Convert(Map(loop.Count!), Sort.Real))),
            Sort.Int
        );
        var memory = new Memory(MemoryKind.Scratch) { Level = Level.Varying, IsPlaced = true };
        var table = new Table(memory, B.Allocate(memory, size), loops, isOfDivisor);
        var copies = new Dictionary<Node, Node>();

        // The bounds checks stay behind, and an element may be one that the loop never asks for.
        Node Again(Node old) =>
            old.Depth == 0 ? Map(old)
            : copies.TryGetValue(old, out Node? known) ? known
            : copies[old] =
                old.Op == Op.Load
                    ? B.Load(old.Memory, B.Pure(Op.Confine, Sort.Address, [Again(old.Args[0])], old.Memory), old.Sort)
                    : B.Pure(old.Op, old.Sort, Array.ConvertAll(old.Args, Again), old.Tag);

        void Nest(int depth)
        {
            if (depth == loops.Count)
            {
                B.Store(
                    memory,
                    B.Add(table.Address, Offset(loops, [.. loops.Select(loop => copies[loop.Index])])),
                    isOfDivisor ? B.Reciprocal(Again(value)) : Again(value)
                );
                return;
            }

            B.Repeat(Map(loops[depth].Count!), memory, index =>
            {
                copies[loops[depth].Index] = index;
                Nest(depth + 1);
            });
        }

        Nest(0);
        return table;
    }

    private Node Offset(List<Loop> loops, Node[] indices) =>
        Enumerable.Range(0, loops.Count).Aggregate(B.Int(0), (offset, i) => B.Add(B.Multiply(offset, Map(loops[i].Count!)), indices[i]));

    private sealed record Table(Memory Memory, Node Address, List<Loop> Loops, bool IsOfDivisor);
}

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

        Node value = B.Load(table.Memory, B.Add(table.Address, B.IndexInTable(table.Loops, Map)), Sort.Real);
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
                tables[node] = Fill(root, value, loops, isOfDivisor);
        }
    }

    private Table Fill(Loop root, Node value, List<Loop> loops, bool isOfDivisor)
    {
        Node size = B.Size(loops.Select(loop => Map(loop.Count!)));
        Memory memory = Memory.ForTable();
        var table = new Table(memory, B.Allocate(memory, size), loops, isOfDivisor);
        var again = new Recomputation(B, root.Body, Map);

        void Nest(int depth)
        {
            if (depth == loops.Count)
            {
                B.Store(
                    memory,
                    B.Add(table.Address, B.IndexInTable(loops, again.Of)),
                    isOfDivisor ? B.Reciprocal(again.Of(value)) : again.Of(value)
                );
                return;
            }

            B.Repeat(Map(loops[depth].Count!), memory, index =>
            {
                again.Bind(loops[depth].Index, index);
                Nest(depth + 1);
            });
        }

        Nest(0);
        return table;
    }

    private sealed record Table(Memory Memory, Node Address, List<Loop> Loops, bool IsOfDivisor);
}

using FastSampling.Generators.Ir;

namespace FastSampling.Generators.Passes;

/// <summary>Computes values of a block again in another place, for indices of the caller's choice.</summary>
/// <param name="b">Builds the copies.</param>
/// <param name="block">The block.</param>
/// <param name="map">Gives the copy of a value from outside it.</param>
/// <param name="isSpeculative">Whether an element may be one that the block never asks for, and whose bounds it never checks.</param>
internal sealed class Recomputation(Builder b, Block block, Func<Node, Node> map, bool isSpeculative = true)
{
    private readonly Dictionary<Node, Node> copies = [];

    /// <summary>Whether a value follows from the given indices, values outside the loop and memory that the loop leaves alone.</summary>
    public static bool IsPossible(Node value, Loop loop, IEnumerable<Loop> indexed)
    {
        List<Memory> stored = loop.StoredMemories();
        HashSet<Node> seen = [.. indexed.Select(inner => inner.Index)];
        bool Follows(Node node) =>
            !node.IsInside(loop.Body)
            || !seen.Add(node)
            || ((node.Op.IsPure() || (node.Op == Op.Load && !stored.Contains(node.Memory))) && node.Args.All(Follows));
        return Follows(value);
    }

    public void Bind(Node index, Node copy) => copies[index] = copy;

    public Node Of(Node old)
    {
        if (!old.IsInside(block))
            return map(old);
        if (copies.TryGetValue(old, out Node? known))
            return known;

        Node[] args = Array.ConvertAll(old.Args, Of);
        if (old.Op != Op.Load)
            return copies[old] = b.Pure(old.Op, old.Sort, args, old.Tag);

        Node address = isSpeculative && args[0].Op != Op.Confine ? b.Pure(Op.Confine, Sort.Address, args, old.Memory) : args[0];
        return copies[old] = b.Load(old.Memory, address, old.Sort);
    }
}

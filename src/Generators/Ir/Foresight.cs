namespace FastSampling.Generators.Ir;

/// <summary>
/// Finds what the constructor can work out if it also enters the code that an unknown guards. Unlike a <see cref="Level"/>, this
/// does not depend on where a value is computed, only on what it is computed from.
/// </summary>
internal sealed class Foresight
{
    private readonly HashSet<object> unknown = [];
    private readonly ILookup<Memory, Node> allocations;

    public Foresight(Routine routine)
    {
        List<Node> nodes = routine.Top.Descendants();
        allocations = nodes.Where(node => node.Op == Op.Allocate).ToLookup(node => node.Memory);
        int count;
        do
        {
            count = unknown.Count;
            nodes.ForEach(Visit);
        } while (unknown.Count > count);
    }

    public bool Knows(Node value) => !unknown.Contains(value);

    /// <summary>Whether the data say which side of a branch runs, or how often a loop does at most.</summary>
    public bool Follows(Region region) => Knows(region is Loop { Count: null } loop ? loop.Running! : region.Args[0]);

    /// <summary>Whether the data alone decide if a node is reached.</summary>
    public bool IsCertain(Node node) => Guarded(node) is null;

    /// <summary>The innermost block around a node that an unknown decides to enter.</summary>
    private Block? Guarded(Node node)
    {
        Block block = node.Block!;
        while (block.Owner is { } region && Follows(region))
            block = block.Parent!;
        return block.Owner is null ? null : block;
    }

    private void Visit(Node node)
    {
        if (node is Region region)
        {
            Visit(region);
            return;
        }

        bool isKnown = node.Op != Op.LargestLane && node.Args.All(Knows);
        if (node.Tag is Memory)
        {
            // An array that lives wholly behind one guard is filled as that guard is entered.
            bool writes = node.Op is Op.Store or Op.Allocate;
            if (writes && (!isKnown || allocations[node.Memory].Any(allocation => Guarded(allocation) != Guarded(node))))
                unknown.Add(node.Memory);
            isKnown &= node.Memory.Kind != MemoryKind.Input && !unknown.Contains(node.Memory);
        }

        if (!isKnown)
            unknown.Add(node);
    }

    private void Visit(Region region)
    {
        var loop = region as Loop;
        if (!Follows(region))
            unknown.UnionWith(region.Values);
        foreach (Node result in region.Results)
        {
            if (region.Blocks.TrueForAll(block => Knows(block.Yields[result.Slot])) && (loop is null || Knows(loop.Initial[result.Slot])))
                continue;
            unknown.Add(result);
            unknown.Add(loop?.Carried[result.Slot] ?? result);
        }
    }
}

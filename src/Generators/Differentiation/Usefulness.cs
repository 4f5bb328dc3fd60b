using FastSampling.Generators.Ir;

namespace FastSampling.Generators.Differentiation;

/// <summary>
/// Finds the scratch arrays through which no derivative reaches the result, since their numbers only decide something or are
/// detached. They need no adjoints, so whatever fills them needs neither a tape nor a reverse sweep.
/// </summary>
internal static class Usefulness
{
    public static HashSet<Memory> PassiveMemories(Routine source, Liveness live)
    {
        List<Node> nodes = source.Top.Descendants().FindAll(live.IsLive);
        ILookup<Memory, Node> stored = nodes.Where(node => node.Op == Op.Store).ToLookup(store => store.Memory, store => store.Args[1]);
        HashSet<Memory> passive = [.. nodes.Where(node => node is { Op: Op.Load, IsActive: true }).Select(load => load.Memory)];
        passive.RemoveWhere(memory => memory.Kind != MemoryKind.Scratch);

        // The matrix kernel always runs its adjoint.
        List<Node> products = nodes.FindAll(node => node.Op == Op.Product);
        var reached = new HashSet<Memory>();
        var seen = new HashSet<Node>();
        var pending = new Stack<Node>([source.Top.Yields[0]]);
        foreach (Memory memory in products.SelectMany(product => new[] { product.Memory, product.Reads!.Root }))
            Reach(memory);

        while (pending.Count > 0)
        {
            Node node = pending.Pop();
            if (!node.IsActive || !seen.Add(node))
                continue;

            if (node.Op == Op.Load)
                Reach(node.Memory);
            else
                PushAll(Sources(node));
        }

        passive.ExceptWith(reached);
        return passive;

        void Reach(Memory memory) => PushAll(reached.Add(memory) ? stored[memory] : []);

        void PushAll(IEnumerable<Node> values)
        {
            foreach (Node value in values)
                pending.Push(value);
        }
    }

    /// <summary>The values to which one may pass its adjoint.</summary>
    private static IEnumerable<Node> Sources(Node node) =>
        node switch
        {
            { Op: Op.Detach } => [],
            { Owner: Loop loop } => [loop.Initial[node.Slot], loop.Body.Yields[node.Slot]],
            { Owner: { } branch } => branch.Blocks.Select(side => side.Yields[node.Slot]),
            _ => node.Args,
        };
}

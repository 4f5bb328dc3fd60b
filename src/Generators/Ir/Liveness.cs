namespace FastSampling.Generators.Ir;

/// <summary>Finds the nodes that a routine's results and effects need, and who uses each.</summary>
internal sealed class Liveness
{
    private readonly Dictionary<Node, List<Node?>> users = [];
    private readonly Dictionary<(Op, object), List<Node>> byTag = [];
    private readonly Stack<Node> pending = new();

    /// <param name="routine">The routine.</param>
    /// <param name="isRoot">Whether a node is wanted for its own sake. By default, those with an effect outside are.</param>
    /// <param name="yields">The values wanted from the top block. By default, all that it yields.</param>
    public Liveness(Routine routine, Func<Node, bool>? isRoot = null, IEnumerable<Node>? yields = null)
    {
        List<Node> all = routine.Top.Descendants();
        foreach (Node node in all)
        {
            if (node.Tag is Memory or TapeSlot or Frame or ProductTag)
            {
                (Op, object) key = node.Tag switch
                {
                    ProductTag product => node.Op == Op.Product ? (Op.Store, product.Output) : (Op.AddAdjoint, product.Input),
                    Memory => (node.Op, node.Memory),
                    _ => (node.Op, node.Tag),
                };
                if (!byTag.TryGetValue(key, out List<Node>? group))
                    byTag[key] = group = [];
                group.Add(node);
            }
        }

        foreach (Node node in all.Where(isRoot ?? HasEffect))
            Mark(node);
        foreach (Node node in yields ?? routine.Top.Yields)
            Mark(node).Add(null);
        while (pending.Count > 0)
            Visit(pending.Pop());
    }

    /// <summary>Whether it matters outside the routine. What the constructor stores is read by the bodies.</summary>
    public static bool HasEffect(Node node) =>
        node.Op switch
        {
            Op.AddAdjoint => node.Memory.Kind == MemoryKind.Input,
            Op.ProductAdjoint => ((ProductTag)node.Tag!).Input.Kind == MemoryKind.Input,
            Op.Store => node.Memory is { IsPlaced: true, Level: Level.Fixed },
            _ => node.Op >= Op.Check,
        };

    public bool IsLive(Node node) => users.ContainsKey(node);

    /// <summary>One entry for each use. A block's yield is used by the result that it becomes, or by null at the top.</summary>
    public List<Node?> Users(Node node) => users[node];

    public bool IsUsedOnce(Node node) => users.TryGetValue(node, out List<Node?>? list) && list.Count == 1;

    /// <summary>For a carried value that only has something added to it in each iteration: that term.</summary>
    public (Node Term, bool IsSubtracted)? SumTerm(Loop loop, int slot)
    {
        Node carried = loop.Carried[slot],
            next = loop.Body.Yields[slot];
        return
            carried.Sort == Sort.Real
            && next.Op is Op.Add or Op.Subtract
            && next.Args[0] == carried
            && IsUsedOnce(carried)
            && IsUsedOnce(next)
            ? (next.Args[1], next.Op == Op.Subtract)
            : null;
    }

    private List<Node?> Mark(Node node)
    {
        if (!users.TryGetValue(node, out List<Node?>? list))
        {
            users[node] = list = [];
            pending.Push(node);
        }

        return list;
    }

    private void MarkAll(Op op, object tag)
    {
        if (byTag.TryGetValue((op, tag), out List<Node>? group))
        {
            byTag.Remove((op, tag));
            group.ForEach(node => Mark(node));
        }
    }

    private void Visit(Node node)
    {
        foreach (Node arg in node.Args)
            Mark(arg).Add(node);
        if ((node.Owner ?? node.Block?.Owner) is { } region)
            Mark(region);

        switch (node.Op)
        {
            case Op.Loop when ((Loop)node).Running is { } running:
                Mark(running).Add(node);
                break;
            case Op.Carried:
                Mark(node.Owner!.Results[node.Slot]);
                break;
            case Op.Result:
                node.Owner!.Blocks.ForEach(block => Mark(block.Yields[node.Slot]).Add(node));
                if (node.Owner is Loop loop)
                    Mark(loop.Initial[node.Slot]).Add(loop);
                break;
            case Op.Load or Op.Product:
                MarkAll(Op.Store, node.Reads!);
                break;
            case Op.ProductAdjoint:
                MarkAll(Op.AddAdjoint, node.Memory);
                break;
            case Op.Reload:
                MarkAll(Op.Store, node.Memory);
                MarkAll(Op.Undo, node.Memory);
                break;
            case Op.TakeAdjoint:
                // Taking also clears, which the others rely on even where its value is not wanted.
                MarkAll(Op.AddAdjoint, node.Memory);
                MarkAll(Op.TakeAdjoint, node.Memory);
                break;
            case Op.Restore:
                MarkAll(Op.Save, node.Tag!);
                MarkAll(Op.Push, ((TapeSlot)node.Tag!).Frame);
                MarkAll(Op.Pop, ((TapeSlot)node.Tag!).Frame);
                break;
        }
    }
}

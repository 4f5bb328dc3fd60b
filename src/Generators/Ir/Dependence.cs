namespace FastSampling.Generators.Ir;

/// <summary>Finds what may differ between the iterations of a loop. The index of an inner loop, as such, does not.</summary>
internal sealed class Dependence(Loop loop)
{
    private readonly List<Memory> stored = loop.StoredMemories();

    /// <summary>Whether a whole number moves in step with an index, so that it is most likely new in each iteration.</summary>
    public static bool Follows(Node value, Node index) =>
        value == index || (value.Op is Op.Add or Op.Subtract or Op.Multiply or Op.Confine && value.Args.Any(arg => Follows(arg, index)));

    public bool Changes(Node value)
    {
        var seen = new HashSet<Node>();
        var pending = new Stack<Node>([value]);
        while (pending.Count > 0)
        {
            Node node = pending.Pop();
            if (!node.IsInside(loop.Body) || !seen.Add(node))
                continue;
            if (node.Owner == loop || node.Op == Op.Allocate || (node.Op == Op.Load && stored.Contains(node.Memory)))
                return true;
            foreach (Node source in Sources(node))
                pending.Push(source);
        }

        return false;
    }

    private static Node[] Sources(Node node) =>
        node switch
        {
            { Op: Op.Result or Op.Carried, Owner: Loop inner } => [inner, inner.Initial[node.Slot], inner.Body.Yields[node.Slot]],
            { Op: Op.Result, Owner: Branch branch } => [branch, branch.Then.Yields[node.Slot], branch.Else.Yields[node.Slot]],
            { Op: Op.Trips } => [node.Owner!],
            Loop { Running: { } running } => [running, .. node.Args],
            _ => node.Args,
        };
}

namespace FastSampling.Generators.Ir;

/// <summary>
/// Finds values that are finite whenever the log density is. Nothing needs to guard against their being NaN, since the
/// sampler would reject the point anyway.
/// </summary>
internal sealed class Finiteness
{
    private readonly Liveness live;
    private readonly HashSet<Node> reaching = [];
    private readonly HashSet<Node> derived = [];

    public Finiteness(Routine routine, Liveness live)
    {
        this.live = live;
        MarkReaching(routine.Top, routine.Top.Yields.Take(1));
        foreach (Node node in routine.Top.Descendants())
        {
            // Overflow aside, sums and products of finite values are finite. Data may be infinite; the unknowns are not.
            bool keepsFinite =
                node.Op
                is Op.Add
                    or Op.Subtract
                    or Op.Multiply
                    or Op.Negate
                    or Op.Abs
                    or Op.Min
                    or Op.Max
                    or Op.Logistic
                    or Op.Softplus
                    or Op.Tanh
                    or Op.Sin
                    or Op.Cos;
            if (
                keepsFinite
                    ? node.Args.All(IsFinite)
                    : node.Op == Op.Convert || (node.Op == Op.Load && node.Memory.Kind == MemoryKind.Input)
            )
                derived.Add(node);
        }
    }

    /// <summary>Whether the log density cannot be finite unless the value is.</summary>
    public bool Reaches(Node node) => reaching.Contains(node);

    public bool IsFinite(Node node) => node.IsConstant ? node.Number - node.Number == 0 : reaching.Contains(node) || derived.Contains(node);

    private void MarkReaching(Block block, IEnumerable<Node> roots)
    {
        // What a block uses of the values outside it proves nothing about them, since it may never run.
        var pending = new Stack<Node>(roots);
        while (pending.Count > 0)
        {
            Node node = pending.Pop();
            if (node.Block != block || !reaching.Add(node))
                continue;

            if (node.Op is Op.Add or Op.Subtract or Op.Multiply or Op.Negate or Op.Abs or Op.Log or Op.Log1p or Op.Sqrt or Op.NonNegative)
                Array.ForEach(node.Args, pending.Push);
            else if (node.Op == Op.Divide)
                pending.Push(node.Args[0]);
            else if (node.Op == Op.Result && (node.Owner is not Loop loop || live.SumTerm(loop, node.Slot) is not null))
                node.Owner!.Blocks.ForEach(inner => MarkReaching(inner, [inner.Yields[node.Slot]]));
        }
    }
}

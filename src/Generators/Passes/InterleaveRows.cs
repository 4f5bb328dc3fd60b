using FastSampling.Generators.Ir;

namespace FastSampling.Generators.Passes;

/// <summary>
/// Runs several iterations of a sum side by side (unroll and jam). One row's dot product is a chain of dependent
/// operations; several keep the processor busy, and share each coefficient's load and its adjoint's update.
/// </summary>
internal sealed class InterleaveRows(Routine source) : Rewriter(source)
{
    private const int Rows = 4;
    private const int MaxCost = 110;

    private Dictionary<Node, Node>[] rows = [];
    private int row;

    protected override Node Map(Node old) => rows.Length > 0 && rows[row].TryGetValue(old, out Node? copy) ? copy : base.Map(old);

    protected override void Bind(Node old, Node copy)
    {
        base.Bind(old, copy);
        if (rows.Length > 0)
            rows[row][old] = copy;
    }

    protected override void CopyLoop(Loop old)
    {
        if (rows.Length > 0 || !IsSumOfDotProducts(Live, old))
        {
            base.CopyLoop(old);
            return;
        }

        Node count = Map(old.Count!),
            batches = B.Divide(count, B.Int(Rows)),
            done = B.Multiply(batches, B.Int(Rows));
        List<Node> sums = LiveResults(old),
            main = Sum(old, sums, batches, B.Int(0), Rows),
            rest = Sum(old, sums, B.Subtract(count, done), done, 1);
        for (int i = 0; i < sums.Count; i++)
            Bind(sums[i], B.Add(Map(old.Initial[sums[i].Slot]), B.Add(main[i], rest[i])));
    }

    public static bool IsSumOfDotProducts(Liveness live, Loop loop)
    {
        List<Node> nodes = loop.Descendants().FindAll(live.IsLive);
        return loop is { IsCountedByData: true, IsCondensed: false }
            && loop.Count is not { IsConstant: true, Whole: < 4 * Rows }
            && nodes.Exists(node => node is Loop)
            && loop.Results.Where(live.IsLive).All(result => result.IsActive && live.SumTerm(loop, result.Slot) is not null)
            && nodes.TrueForAll(node =>
                node.Op.IsPure()
                || node.Op == Op.Load
                || (node is Loop { IsCountedByData: true } inner && !inner.Count!.IsInside(loop.Body) && !FissionPlan.IsLikely(inner, live))
            )
            && nodes.Where(node => node.IsVarying).Sum(node => node.Op.Cost()) <= MaxCost;
    }

    private List<Node> Sum(Loop old, List<Node> sums, Node count, Node first, int width)
    {
        Loop loop = B.BeginLoop(count, []);
        Node start = B.Add(B.Multiply(loop.Index, B.Int(width)), first);
        rows = [.. Enumerable.Range(0, width).Select(i => new Dictionary<Node, Node> { [old.Index] = B.Add(start, B.Int(i)) })];
        Node[] carried = [.. sums.Select(_ => B.Carry(loop, B.Real(0), Level.Varying))];
        ForEachRow(() => sums.ForEach(sum => Bind(old.Carried[sum.Slot], B.Real(0))));
        Interleave(old.Body);

        Node[] terms = [.. sums.Select(_ => B.Real(0))];
        ForEachRow(() => terms = [.. terms.Select((term, i) => B.Add(term, Map(old.Body.Yields[sums[i].Slot])))]);
        rows = [];
        return B.EndLoop(loop, carried.Select((sum, i) => B.Add(sum, terms[i])));
    }

    private void Interleave(Block block)
    {
        foreach (Node node in block.Nodes.Where(Live.IsLive))
        {
            if (node is Loop inner)
                Jam(inner);
            else
                ForEachRow(() => Visit(node));
        }
    }

    /// <summary>One inner loop that carries the values of every row.</summary>
    private void Jam(Loop old)
    {
        List<Node> results = LiveResults(old),
            next = [];
        Loop loop = B.BeginLoop(Map(old.Count!), []);
        ForEachRow(() =>
        {
            Bind(old.Index, loop.Index);
            results.ForEach(result => Bind(old.Carried[result.Slot], B.Carry(loop, Map(old.Initial[result.Slot]), result.Level)));
        });
        Interleave(old.Body);
        ForEachRow(() => next.AddRange(results.Select(result => Map(old.Body.Yields[result.Slot]))));
        var totals = new Queue<Node>(B.EndLoop(loop, next));
        ForEachRow(() => results.ForEach(result => Bind(result, totals.Dequeue())));
    }

    private void ForEachRow(Action action)
    {
        for (row = 0; row < rows.Length; row++)
            action();
        row = 0;
    }
}

using FastSampling.Generators.Ir;

namespace FastSampling.Generators.Passes;

/// <summary>Which values of a loop <see cref="LoopFission"/> computes ahead, and in which of its short loops.</summary>
internal sealed class FissionPlan
{
    /// <summary>With more values than this between the loops, a block would not stay in the first cache.</summary>
    public const int MostBuffered = 12;

    // In vector instructions. Less work than the first lengthens a function's chain too little to deserve a loop of its own, and a row
    // with less than the second beside its functions is already as short as fission would make it.
    private const int LeastStage = 6,
        LeastRest = 10;

    // A loop that is known to be shorter overlaps with what comes after it.
    private const int FewestRows = 8;

    private readonly Loop loop;
    private readonly Liveness live;

    private FissionPlan(Loop loop, Liveness live) => (this.loop, this.live) = (loop, live);

    /// <summary>The values that each of the loops ahead leaves in the buffer.</summary>
    public List<List<Node>> Stages { get; } = [];

    /// <summary>All of those, in the order of their places there.</summary>
    public List<Node> Buffered { get; } = [];

    /// <summary>Null if the loop cannot be split, or would gain nothing.</summary>
    public static FissionPlan? For(Loop loop, Liveness live)
    {
        List<Node> nodes = loop.Descendants().FindAll(live.IsLive);
        if (!IsCandidate(loop, nodes) || Cost(nodes.Where(node => !IsFunction(node))) < LeastRest)
            return null;

        var plan = new FissionPlan(loop, live);
        foreach (IEnumerable<Node> functions in plan.EarlyFunctions())
        {
            List<Node> arguments = plan.Missing(functions.SelectMany(node => node.Args));
            if (Cost(arguments) >= LeastStage * functions.Count())
                plan.AddStage(arguments);
            plan.AddStage(plan.Missing(functions));
        }

        return plan.Buffered.Count is > 0 and <= MostBuffered ? plan : null;
    }

    /// <summary>Whether a loop, before it is lowered and differentiated, is of the kind that will be split.</summary>
    public static bool IsLikely(Loop loop, Liveness live) =>
        IsCandidate(loop, loop.Descendants().FindAll(live.IsLive)) && new FissionPlan(loop, live).EarlyFunctions().Any();

    /// <summary>
    /// A load may rely on a check that comes before it. A loop that reads no data most likely runs over a few components or states,
    /// which would take a quarter longer in parts.
    /// </summary>
    private static bool IsCandidate(Loop loop, List<Node> nodes) =>
        loop is { IsCountedByData: true, Count: not { IsConstant: true, Whole: < FewestRows } }
        && nodes.Exists(IsFunction)
        && nodes.Exists(node => node is { Op: Op.Load, Memory.Level: Level.Fixed })
        && !nodes.Exists(node => node.Op is Op.Loop or Op.Allocate or Op.Check or Op.Fail);

    /// <summary>Whether it is a long chain of inlined instructions. The costliest functions have much to do side by side.</summary>
    private static bool IsFunction(Node node) => node.IsVarying && node.Op.Cost() >= Op.Exp.Cost() && node.Op.Cost() < Op.LogGamma.Cost();

    private static int Cost(IEnumerable<Node> nodes) => nodes.Where(node => node.IsVarying && node.Op.IsPure()).Sum(node => node.Op.Cost());

    /// <summary>The functions that need nothing from an earlier row, in groups that each need only the groups before.</summary>
    private IEnumerable<IEnumerable<Node>> EarlyFunctions()
    {
        List<Memory> stored = loop.StoredMemories();
        Dictionary<Node, int> depths = new() { [loop.Index] = 0 };
        foreach (Node node in loop.Body.Nodes.Where(live.IsLive))
        {
            List<Node> inputs = [.. node.Args.Where(arg => arg.Block == loop.Body)];
            if ((node.Op.IsPure() || (node.Op == Op.Load && !stored.Contains(node.Memory))) && inputs.TrueForAll(depths.ContainsKey))
                depths[node] = inputs.Select(input => depths[input]).DefaultIfEmpty().Max() + (IsFunction(node) ? 1 : 0);
        }

        return loop
            .Body.Nodes.Where(node => IsFunction(node) && depths.ContainsKey(node))
            .GroupBy(node => depths[node])
            .OrderBy(group => group.Key);
    }

    /// <summary>What must still be computed to have the given values, in the order of the loop.</summary>
    private List<Node> Missing(IEnumerable<Node> values)
    {
        HashSet<Node> needed = [];
        var pending = new Stack<Node>(values);
        while (pending.Count > 0)
        {
            Node node = pending.Pop();
            if (!IsAtHand(node) && needed.Add(node))
                Array.ForEach(node.Args, pending.Push);
        }

        return loop.Body.Nodes.FindAll(needed.Contains);
    }

    private bool IsAtHand(Node node) =>
        node.Block != loop.Body || Buffered.Contains(node) || !node.IsVarying || (node.Op == Op.Load && !node.Args[0].IsVarying);

    /// <summary>A value that is one instruction from what is at hand costs no more to compute again than to store.</summary>
    private void AddStage(List<Node> nodes)
    {
        List<Node> kept = nodes.FindAll(node =>
            live.Users(node).Exists(user => !nodes.Contains(user!)) && !(node.Op.Cost() == 1 && node.Args.All(IsAtHand))
        );
        Stages.Add(kept);
        Buffered.AddRange(kept);
    }
}

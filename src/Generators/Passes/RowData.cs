using FastSampling.Generators.Ir;

namespace FastSampling.Generators.Passes;

/// <summary>
/// The values of the data through which one row of a sum differs from another. The sum is linear in some of them, all together,
/// or holds the square of what is linear in one. Those are its statistics, whose mean and spread suffice. The others are its key.
/// </summary>
internal sealed class RowData
{
    // With fewer rows than this, where their number is known, a table costs more than it can save.
    private const int FewestRows = 16;

    // A residual is a difference that is scaled once or twice. The search for one goes no deeper.
    private const int MaxResidualSteps = 5;

    private readonly Liveness live;
    private readonly Loop loop;
    private readonly HashSet<(Node User, Node Value)> linearUses = [];
    private readonly Dictionary<Node, List<Node>> residuals = [];

    private RowData(Liveness live, Loop loop) => (this.live, this.loop) = (live, loop);

    public List<Node> Key { get; } = [];

    public List<Node> Statistics { get; } = [];

    /// <summary>Those of a loop that does nothing but add up its rows, or null if no two rows can be expected to share a key.</summary>
    public static RowData? Of(Liveness live, Loop loop)
    {
        List<Node> results = loop.Results.FindAll(live.IsLive);
        if (
            loop is not { IsCountedByData: true, IsCondensed: false, Block.IsControlledByData: true }
            || loop.Count is { IsConstant: true, Whole: < FewestRows }
            || results.Count == 0
            || !results.TrueForAll(result => result.IsActive && live.SumTerm(loop, result.Slot) is not null)
        )
        {
            return null;
        }

        var data = new RowData(live, loop);
        foreach (Node result in results)
            data.FollowLinear(live.SumTerm(loop, result.Slot)!.Value.Term, loop.Body.Yields[result.Slot]);
        return data.TrySort() && data.KeepsToItself() ? data : null;
    }

    /// <summary>Whether a key's value is a whole number or a truth value, of which there are mostly few.</summary>
    public static bool IsWhole(Node value) =>
        value.Sort != Sort.Real || value.Op == Op.Convert || value is { Op: Op.Load, Memory.HoldsWholeNumbers: true };

    /// <summary>Whether a node takes the mean of a value in its place.</summary>
    public bool TakesMean(Node user, Node value) => linearUses.Contains((user, value)) && Statistics.Contains(value);

    /// <summary>For the square of what is linear in a statistic: the steps from that statistic to what is squared.</summary>
    public List<Node>? Residual(Node square) =>
        residuals.TryGetValue(square, out List<Node>? path) && Statistics.Contains(path[0]) ? path : null;

    private bool IsOfRow(Node value) => value.Level == Level.Fixed && value.IsInside(loop.Body);

    /// <summary>Notes the data that enter linearly, under a value that does so itself.</summary>
    private void FollowLinear(Node value, Node user)
    {
        var pending = new Stack<(Node Value, Node User)>([(value, user)]);
        while (pending.Count > 0)
        {
            (value, user) = pending.Pop();
            if (IsOfRow(value))
                linearUses.Add((user, value));
            if (!value.IsActive || !value.IsInside(loop.Body) || !live.IsUsedOnce(value))
                continue;

            if (value is { Op: Op.Multiply, Args: [var x, var y] } && x == y)
            {
                FollowSquare(value);
                continue;
            }

            foreach (Node part in LinearParts(value))
                pending.Push((part, value));
        }
    }

    private void FollowSquare(Node square)
    {
        Node root = square.Args[0];
        if (root.IsInside(loop.Body) && live.Users(root).Count == 2 && PathFromDatum(root, 0) is { } path)
        {
            linearUses.Add((path[1], path[0]));
            residuals[square] = path;
        }
    }

    /// <summary>The steps from a datum to a value that is linear in it, each of which serves only the next.</summary>
    private List<Node>? PathFromDatum(Node value, int steps)
    {
        bool isSum = value.Op is Op.Add or Op.Subtract;
        if (steps == MaxResidualSteps || !(isSum || value.Op is Op.Negate or Op.Multiply or Op.Divide))
            return null;

        foreach (Node arg in value.Op == Op.Divide ? value.Args.Take(1) : value.Args)
        {
            if (isSum && IsOfRow(arg))
                return [arg, value];
            if (arg.IsActive && arg.IsInside(loop.Body) && live.IsUsedOnce(arg) && PathFromDatum(arg, steps + 1) is { } path)
                return [.. path, value];
        }

        return null;
    }

    private IEnumerable<Node> LinearParts(Node value) =>
        value switch
        {
            { Op: Op.Add or Op.Subtract or Op.Negate } => value.Args,
            { Op: Op.Select } => value.Args.Skip(1),
            { Op: Op.Result, Owner: Branch branch } => branch.Blocks.Select(side => side.Yields[value.Slot]),
            { Op: Op.Divide } => [value.Args[0]],
            { Op: Op.Weigh } => [value.Args[1]],
            { Op: Op.Multiply, Args: [var x, var y] } => [IsOfRow(x) || !y.IsInside(loop.Body) ? x : y],
            _ => [],
        };

    private bool TrySort()
    {
        var dependence = new Dependence(loop);
        foreach (Node value in loop.Descendants().SelectMany(node => node.Values).Prepend(loop.Index))
        {
            if (!IsOfRow(value) || value.Sort == Sort.None || !live.IsLive(value))
                continue;

            // A region whose control the data fix is listed as varying when what it holds is.
            List<Node> users = [.. live.Users(value).OfType<Node>().Where(user => user.Level > Level.Fixed)];
            if (users.Count == 0 || !dependence.Changes(value))
                continue;

            bool isLinear = value.Sort == Sort.Real && users.TrueForAll(user => linearUses.Contains((user, value)));
            bool isNewInEachRow = !isLinear && Dependence.Follows(value.Op == Op.Convert ? value.Args[0] : value, loop.Index);
            if (isNewInEachRow || !value.Block!.IsControlledByData)
                return false;
            (isLinear ? Statistics : Key).Add(value);
        }

        return true;
    }

    /// <summary>Whether each row writes only to arrays that it makes.</summary>
    private bool KeepsToItself()
    {
        List<Memory> stored = loop.StoredMemories();
        if (stored.Count == 0)
            return true;

        Block top = loop.Block!;
        while (top.Parent is { } parent)
            top = parent;
        return top.Descendants().TrueForAll(node => node.Op != Op.Allocate || !stored.Contains(node.Memory) || node.IsInside(loop.Body));
    }
}

using FastSampling.Generators.Ir;

namespace FastSampling.Generators.Passes;

/// <summary>
/// Lifts a running total out of the branches and loops that add to it. A loop is left as <c>sum = sum + term</c> from
/// zero, which is the form that the later passes and the reverse sweep look for.
/// </summary>
internal sealed class GatherSums(Routine source) : Rewriter(source)
{
    private const int MaxRounds = 24;
    private const int MaxSelectChain = 8;

    private readonly Dictionary<Node, Node> lifted = [];
    private bool changed;

    /// <summary>Each round lifts a total by one level of nesting.</summary>
    public static Routine Apply(Routine routine)
    {
        for (int round = 0; round < MaxRounds; round++)
        {
            var pass = new GatherSums(routine);
            routine = pass.Run();
            if (!pass.changed)
                break;
        }

        return routine;
    }

    protected override void Visit(Node old)
    {
        if (
            old is { Op: Op.Select, IsActive: true }
            && (SharedTotal(old.Args[1], old.Args[2]) ?? SharedTotal(old.Args[2], old.Args[1])) is { } total
        )
        {
            changed = true;
            Bind(old, B.Add(Map(total), B.Select(Map(old.Args[0]), Without(total, old.Args[1]), Without(total, old.Args[2]))));
            return;
        }

        base.Visit(old);
    }

    protected override void CopyBranch(Branch old)
    {
        List<Node> results = LiveResults(old).FindAll(result => result.IsActive);
        foreach (Node result in results)
        {
            Node total = Spine(old.Then.Yields[result.Slot], old.Then).Last();
            if (!total.IsConstant && total.Depth <= old.Depth && total == Spine(old.Else.Yields[result.Slot], old.Else).Last())
                lifted[result] = total;
        }

        base.CopyBranch(old);
        foreach (Node result in results.Where(lifted.ContainsKey))
        {
            changed = true;
            Bind(result, B.Add(Map(lifted[result]), Map(result)));
        }
    }

    protected override void CopyLoop(Loop old)
    {
        List<Node> results = CarriedResults(old);
        List<Node> sums = results.FindAll(result =>
            result.IsActive && Live.SumTerm(old, result.Slot) is not null && !old.Initial[result.Slot].Is(0)
        );
        Loop loop = BeginCopy(old, results, result => sums.Contains(result) ? B.Real(0) : Map(old.Initial[result.Slot]));
        EndCopy(old, loop, results, CopySide(old.Body, results));
        foreach (Node sum in sums)
        {
            changed = true;
            Bind(sum, B.Add(Map(old.Initial[sum.Slot]), Map(sum)));
        }
    }

    protected override Node Yield(Block block, Node result)
    {
        Node next = block.Yields[result.Slot];
        if (lifted.TryGetValue(result, out Node? total))
            return Without(total, next);
        if (block.Owner is not Loop loop || !result.IsActive)
            return Map(next);

        Node carried = loop.Carried[result.Slot];
        if (next.Op == Op.Add && next.Args[1] == carried && next.Args[0] != carried)
        {
            changed = true;
            return B.Add(Map(carried), Map(next.Args[0]));
        }

        List<Node> spine = Spine(next, block);
        if (spine.Count <= 2 || spine[^1] != carried || !spine.TrueForAll(Live.IsUsedOnce))
            return Map(next);

        changed = true;
        return B.Add(Map(carried), Without(carried, next));
    }

    /// <summary>The value, its left operand if it is a sum in the block, and so on.</summary>
    private static List<Node> Spine(Node value, Block? block)
    {
        List<Node> spine = [value];
        while (value.Op is Op.Add or Op.Subtract && value.Block == block)
            spine.Add(value = value.Args[0]);
        return spine;
    }

    private Node? SharedTotal(Node longer, Node shorter)
    {
        List<Node> shorterSpine = [.. Spine(shorter, shorter.Block).Take(MaxSelectChain)];
        foreach (Node node in Spine(longer, longer.Block).Take(MaxSelectChain))
        {
            if (shorterSpine.Contains(node))
                return node.IsConstant || !shorterSpine.TakeWhile(link => link != node).All(Live.IsUsedOnce) ? null : node;
            if (!Live.IsUsedOnce(node))
                break;
        }

        return null;
    }

    private Node Without(Node total, Node value)
    {
        var links = new Stack<Node>();
        for (; value != total; value = value.Args[0])
            links.Push(value);
        return links.Aggregate(B.Real(0), (sum, link) => B.Apply(link.Op, sum, Map(link.Args[1])));
    }
}

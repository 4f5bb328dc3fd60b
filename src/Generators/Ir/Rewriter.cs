namespace FastSampling.Generators.Ir;

/// <summary>
/// Copies the live part of a routine through a new builder, which simplifies as it goes. A pass derives from it and
/// overrides what it wants to change.
/// </summary>
internal class Rewriter(Routine source, Liveness? liveness = null)
{
    // With lanes that disagree both sides run anyway; a test that all lanes share costs little more than a select.
    private const int VaryingSpeculationBudget = 70;
    private const int UniformSpeculationBudget = 6;

    private readonly Dictionary<Node, Node> copies = [];

    protected Routine Source { get; } = source;

    protected Liveness Live { get; set; } = liveness ?? new Liveness(source);

    protected Builder B { get; } = new();

    /// <summary>Whether a cheap branch may become selects.</summary>
    protected virtual bool MaySpeculate => true;

    public virtual Routine Run() => B.Finish(CopyBlock(Source.Top, Source.Top.Yields.Where(Live.IsLive)));

    protected virtual Node Map(Node old) => old.IsConstant ? B.Constant(old.Sort, old.Whole) : copies[old];

    protected virtual Memory Map(Memory old) => old;

    protected Node[] Map(Node[] old)
    {
        var mapped = new Node[old.Length];
        for (int i = 0; i < old.Length; i++)
            mapped[i] = Map(old[i]);
        return mapped;
    }

    protected Node[] Map(IEnumerable<Node> old) => [.. old.Select(node => Map(node))];

    protected virtual void Bind(Node old, Node copy)
    {
        copies[old] = copy;
        if (!copy.IsConstant)
            copy.Name ??= old.Name;
    }

    protected virtual void Visit(Node old)
    {
        if (old is Branch branch)
            CopyBranch(branch);
        else if (old is Loop loop)
            CopyLoop(loop);
        else if (Copy(old, Map(old.Args)) is { } copy)
            Bind(old, copy);
    }

    protected virtual void VisitAll(Block block)
    {
        foreach (Node node in block.Nodes)
        {
            if (Live.IsLive(node))
                Visit(node);
        }
    }

    /// <summary>What a block that has just been copied hands to the given result of its region.</summary>
    protected virtual Node Yield(Block block, Node result) => Map(block.Yields[result.Slot]);

    protected Node? Copy(Node old, Node[] args)
    {
        switch (old.Op)
        {
            case Op.Load or Op.Reload:
                return B.Load(Map(old.Memory), args[0], old.Sort, old.Op);
            case Op.Store or Op.Undo:
                B.Store(Map(old.Memory), args[0], args[1], old.Op);
                return null;
            case Op.Product:
                B.Product((ProductTag)old.Tag!, args);
                return null;
            case Op.Check:
                B.Check(args[0], args[1], (CheckTag)old.Tag!);
                return null;
            case Op.Allocate:
                return B.Allocate(Map(old.Memory), args[0]);
        }

        object? tag = old.Tag is Memory ? Map(old.Memory) : old.Tag;
        if (old.Op.IsPure())
            return B.Pure(old.Op, old.Sort, args, tag);

        Node copy = B.Effect(old.Op, old.Sort, args, tag);
        (copy.Level, copy.IsSmooth) = (old.Level, old.IsActive);
        return copy;
    }

    protected List<Node> LiveResults(Region region) => region.Results.FindAll(Live.IsLive);

    protected virtual void CopyBranch(Branch old)
    {
        List<Node> results = LiveResults(old);
        Node condition = Map(old.Condition);
        Node[] joined;
        if (MaySpeculate && !condition.IsConstant && IsWorthSpeculating(old))
        {
            Node[] whenTrue = CopySide(old.Then, results),
                whenFalse = CopySide(old.Else, results);
            joined = [.. whenTrue.Select((value, i) => B.Select(condition, value, whenFalse[i]))];
        }
        else
        {
            joined = B.If(condition, () => CopySide(old.Then, results), () => CopySide(old.Else, results));
        }

        for (int i = 0; i < joined.Length; i++)
            Bind(results[i], joined[i]);
    }

    protected virtual void CopyLoop(Loop old)
    {
        List<Node> results = CarriedResults(old);
        Loop loop = BeginCopy(old, results);
        Node[] next = old.Count is { IsVarying: true }
            ? B.If(B.Less(loop.Index, Map(old.Count)), () => CopySide(old.Body, results), () => [.. loop.Carried])
            : CopySide(old.Body, results);
        EndCopy(old, loop, results, next);
    }

    /// <summary>The live results of a loop that really change. The others are bound to their initial values.</summary>
    protected List<Node> CarriedResults(Loop old)
    {
        List<Node> results = LiveResults(old);
        foreach (
            Node result in results.FindAll(result =>
                old.Body.Yields[result.Slot] == old.Carried[result.Slot] && old.Carried[result.Slot] != old.Running
            )
        )
        {
            Bind(result, Map(old.Initial[result.Slot]));
            Bind(old.Carried[result.Slot], Map(result));
            results.Remove(result);
        }

        return results;
    }

    /// <summary>Opens a loop like the old one. If its count varies, every lane runs as long as the longest.</summary>
    protected Loop BeginCopy(Loop old, List<Node> results, Func<Node, Node>? initial = null)
    {
        Node? count = old.Count is null ? null : Map(old.Count);
        if (old.Count is { IsVarying: true })
        {
            count = B.Effect(Op.LargestLane, Sort.Int, [count!]);
            count.Level = Level.Uniform;
        }

        Node[] starts = [.. results.Select(result => initial?.Invoke(result) ?? Map(old.Initial[result.Slot]))];
        Loop loop = B.BeginLoop(count, old.StoredMemories().Select(memory => Map(memory)), old.Site);
        (loop.IsTaped, loop.IsCondensed) = (old.IsTaped, old.IsCondensed);
        loop.Index.Level = old.Index.Level;
        Bind(old.Index, loop.Index);
        for (int i = 0; i < starts.Length; i++)
            Bind(old.Carried[results[i].Slot], B.Carry(loop, starts[i], results[i].Level));
        loop.Running = old.Running is null ? null : Map(old.Running);

        // Where all lanes stop together, the body runs only while they go on.
        if (old.Running is { IsVarying: false })
            Bind(old.Running, B.Bool(true));
        return loop;
    }

    protected List<Node> EndCopy(Loop old, Loop loop, List<Node> results, IEnumerable<Node> next)
    {
        List<Node> copied = B.EndLoop(loop, next);
        Bind(old.Trips, loop.Running is null ? loop.Count! : loop.Trips);
        for (int i = 0; i < results.Count; i++)
            Bind(results[i], copied[i]);
        return copied;
    }

    protected Node[] CopySide(Block block, List<Node> results)
    {
        VisitAll(block);
        return [.. results.Select(result => Yield(block, result))];
    }

    private Node[] CopyBlock(Block block, IEnumerable<Node> yields)
    {
        VisitAll(block);
        return Map(yields);
    }

    private bool IsWorthSpeculating(Branch branch)
    {
        List<Node> nodes = branch.Descendants().FindAll(Live.IsLive);
        if (!nodes.TrueForAll(node => node.Op.IsPure()))
            return false;

        // Two logarithms become one logarithm of a select.
        bool joinsLogs =
            branch.Results is [{ Slot: 0 }]
            && branch.Blocks.TrueForAll(block => block.Yields[0].Op == Op.Log && block.Yields[0].Block == block);
        int cost = nodes.Sum(node => node.Op.Cost()) - (joinsLogs ? 2 * Op.Log.Cost() : 0);
        return cost <= (branch.Condition.IsVarying ? VaryingSpeculationBudget : UniformSpeculationBudget);
    }
}

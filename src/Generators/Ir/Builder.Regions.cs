namespace FastSampling.Generators.Ir;

/// <content>Branches and loops.</content>
internal sealed partial class Builder
{
    /// <summary>Opens the region's next block.</summary>
    public Block Open(Region region)
    {
        var block = new Block(Current, region) { IsOpen = true };
        region.Blocks.Add(block);
        EnterMemoryScope();
        return Current = block;
    }

    public void Close()
    {
        Current.IsOpen = false;
        LeaveMemoryScope(Current.Owner!);
        Current = Current.Parent!;
    }

    /// <summary>Adds a region whose blocks are closed to the current block.</summary>
    public void End(Region region)
    {
        Place(region, Current);
        ForgetStores(region);
    }

    /// <summary>The value that is <paramref name="whenTrue"/> or <paramref name="whenFalse"/> after a branch that has ended.</summary>
    public Node Join(Branch branch, Node whenTrue, Node whenFalse)
    {
        if (whenTrue.Depth <= Current.Depth && whenFalse.Depth <= Current.Depth)
            return Select(branch.Condition, whenTrue, whenFalse);

        branch.Then.Yields.Add(whenTrue);
        branch.Else.Yields.Add(whenFalse);
        Node result = Part(Op.Result, whenTrue.Sort, branch, Current, branch.Results.Count);
        result.Level = branch.Condition.Level.Join(whenTrue.Level).Join(whenFalse.Level);
        result.IsSmooth = whenTrue.IsSmooth || whenFalse.IsSmooth;
        branch.Results.Add(result);
        return result;
    }

    /// <summary>A whole branch, from functions that build each side and return its values.</summary>
    public Node[] If(Node condition, Func<Node[]> then, Func<Node[]> otherwise)
    {
        if (condition.IsConstant)
            return condition.Is(1) ? then() : otherwise();

        var branch = new Branch(condition);
        Open(branch);
        Node[] whenTrue = then();
        Close();
        Open(branch);
        Node[] whenFalse = otherwise();
        Close();
        End(branch);
        return [.. whenTrue.Select((value, i) => Join(branch, value, whenFalse[i]))];
    }

    /// <summary>Opens the body of a loop that will store to the given memories. The count is never negative.</summary>
    public Loop BeginLoop(Node? count, IEnumerable<Memory> stored, Site? site = null)
    {
        var loop = new Loop(count, site);
        Block body = Open(loop);
        loop.Index = Part(Op.Index, Sort.Int, loop, body, 0);
        loop.Index.Level = count is { Level: > Level.Fixed } ? Level.Uniform : Level.Fixed;
        foreach (Memory memory in stored)
            Forget(memory);
        return loop;
    }

    /// <summary>A value that passes from one iteration to the next. <see cref="EndLoop"/> takes its successor.</summary>
    public Node Carry(Loop loop, Node initial, Level level = Level.Fixed)
    {
        Node carried = Part(Op.Carried, initial.Sort, loop, loop.Body, loop.Carried.Count);
        carried.Level = level.Join(initial.Level);
        carried.IsSmooth = carried.IsActive;
        loop.Initial.Add(initial);
        loop.Carried.Add(carried);
        return carried;
    }

    public List<Node> EndLoop(Loop loop, IEnumerable<Node> next)
    {
        loop.Body.Yields.AddRange(next);
        Close();
        End(loop);
        loop.Trips = Part(Op.Trips, Sort.Int, loop, Current, 0);
        loop.Trips.Level = loop.Index.Level;
        foreach (Node carried in loop.Carried)
        {
            Node result = Part(Op.Result, carried.Sort, loop, Current, carried.Slot);
            result.Level = carried.Level.Join(loop.Body.Yields[carried.Slot].Level);
            result.IsSmooth = result.IsActive;
            loop.Results.Add(result);
        }

        return loop.Results;
    }

    /// <summary>A counted loop that carries nothing.</summary>
    public void Repeat(Node count, Memory stored, Action<Node> body)
    {
        Loop loop = BeginLoop(count, [stored]);
        body(loop.Index);
        EndLoop(loop, []);
    }

    /// <summary>A counted loop that adds up a term.</summary>
    public Node Sum(Node count, Func<Node, Node> term, bool isCondensed = false)
    {
        Loop loop = BeginLoop(count, []);
        loop.IsCondensed = isCondensed;
        Node sum = Carry(loop, Real(0), Level.Varying);
        return EndLoop(loop, [Add(sum, term(loop.Index))])[0];
    }

    /// <summary>The place of the current iteration of some loops, outermost first, among all of theirs.</summary>
    public Node IndexInTable(IEnumerable<Loop> loops, Func<Node, Node> map) =>
        loops.Aggregate(Int(0), (index, loop) => Add(Multiply(index, map(loop.Count!)), map(loop.Index)));

    /// <summary>The product of some counts, taken in doubles so that one too large for an int saturates and is refused.</summary>
    public Node Size(params IEnumerable<Node> counts) =>
        Convert(counts.Aggregate(Real(1), (product, count) => Multiply(product, Convert(count, Sort.Real))), Sort.Int);

    private Node Part(Op op, Sort sort, Region owner, Block block, int slot) =>
        Define(new Node(op, sort, []) { Owner = owner, Slot = slot }, block);
}

using FastSampling.Generators.Ir;

namespace FastSampling.Generators.Passes;

/// <summary>
/// Evaluates once the rows of a sum that have the same key, at the means of their statistics, and multiplies by their number.
/// The run-time class <c>RowCounter</c> groups them, and defines the table that is read here.
/// </summary>
/// <remarks>
/// Groups of one size form a run, whose sum is multiplied as a whole, so that logarithms can still be joined within it.
/// Where too few rows repeat the table has no runs, and the loop runs as it was.
/// </remarks>
internal sealed class CountRows(Routine source, Liveness live) : Rewriter(source, live)
{
    private readonly Memory tables = new(MemoryKind.Data);
    private int counters,
        fields;

    // While a loop is copied for the constructor, or for the bodies.
    private (RowData Data, TableBuilder Counter, Loop Loop)? recording;
    private (RowData Data, Node Group)? replaying;

    /// <summary>Keys are recorded inside the blocks, so a branch has to stay one.</summary>
    protected override bool MaySpeculate => false;

    public static Routine Apply(Routine routine)
    {
        var live = new Liveness(routine);
        return routine.Top.Descendants().Exists(node => node is Loop loop && Match(live, loop) is not null)
            ? new CountRows(routine, live).Run()
            : routine;
    }

    protected override void CopyLoop(Loop old)
    {
        if (recording is not null || replaying is not null || Match(Live, old) is not { } data)
        {
            base.CopyLoop(old);
            return;
        }

        (Node table, Node runs) = PassToBodies(old, Record(old, data));
        List<Node> results = LiveResults(old);
        Node[] sums = B.If(
            B.Less(B.Int(0), runs),
            () => Replay(old, data, table, runs),
            () =>
            {
                base.CopyLoop(old);
                return Map(results);
            }
        );
        for (int i = 0; i < results.Count; i++)
            Bind(results[i], sums[i]);
    }

    protected override void VisitAll(Block block)
    {
        base.VisitAll(block);
        if (recording is not var (data, counter, loop))
            return;

        foreach (Node value in data.Key.Where(value => value.Block == block))
            B.Build(counter, "AddKey", value.Sort == Sort.Bool ? B.Select(Map(value), B.Int(1), B.Int(0)) : Map(value));
        foreach (Node value in data.Statistics.Where(value => value.Block == block))
            B.Build(counter, "Set", B.Int(data.Statistics.IndexOf(value)), Map(value));
        if (block == loop.Body)
            B.Build(counter, "EndRow");
    }

    protected override void Visit(Node old)
    {
        if (replaying is not var (data, group) || !old.Op.IsPure())
        {
            base.Visit(old);
            return;
        }

        Node value = Copy(old, Array.ConvertAll(old.Args, arg => MeanOrValue(old, arg)))!;
        if (data.Residual(old) is { } path)
        {
            // The mean of a square is the square of the mean, plus that of the spread.
            Node spread = Cell(group, MeanOffset(data, path[0]) + 1, Sort.Real);
            for (int i = 1; i < path.Count; i++)
            {
                if (path[i].Op is Op.Multiply or Op.Divide)
                    spread = B.Apply(path[i].Op, spread, Map(path[i].Args.First(arg => arg != path[i - 1])));
            }

            value = B.Add(value, B.Multiply(spread, spread));
        }

        Bind(old, value);
    }

    protected override Node Yield(Block block, Node result) => MeanOrValue(result, block.Yields[result.Slot]);

    /// <summary>An inner loop is often short, and then only a key with few values repays the table.</summary>
    private static RowData? Match(Liveness live, Loop loop)
    {
        List<Loop> around = [.. loop.Block!.EnclosingLoops()];
        if (!live.IsLive(loop) || around is not ([] or [{ IsCountedByData: true, Count.Depth: 0 }]))
            return null;
        return RowData.Of(live, loop) is { } data && (around.Count == 0 || data.Key.TrueForAll(RowData.IsWhole)) ? data : null;
    }

    private static int MeanOffset(RowData data, Node statistic) => 1 + 2 * data.Statistics.IndexOf(statistic);

    private Node MeanOrValue(Node user, Node value) =>
        replaying is var (data, group) && data.TakesMean(user, value) ? Cell(group, MeanOffset(data, value), Sort.Real) : Map(value);

    private Node Record(Loop old, RowData data)
    {
        var counter = new TableBuilder("RowCounter", "counter" + ++counters, data.Statistics.Count);
        Liveness whole = Live;
        (recording, Live) = ((data, counter, old), new Liveness(Source, _ => false, [old, .. data.Key, .. data.Statistics]));
        base.CopyLoop(old);
        (recording, Live) = (null, whole);
        return B.FinishTable(counter);
    }

    /// <summary>The table's address and its number of runs, as the bodies find them.</summary>
    private (Node Table, Node Runs) PassToBodies(Loop old, Node table)
    {
        if (old.Block!.EnclosingLoops().FirstOrDefault() is not { } outer)
            return (Keep(table, "groups"), Keep(Cell(table, 0, Sort.Int), "runs"));

        // Each run of an inner loop has a table, and a directory holds their addresses.
        var memory = new Memory(MemoryKind.Scratch) { IsPlaced = true };
        Node directory = B.AtTop(() => B.Allocate(memory, Map(outer.Count!)));
        B.Effect(Op.SetCell, Sort.None, [B.Add(directory, Map(outer.Index)), table]);
        Node found = Cell(B.Add(B.AtTop(() => Keep(directory, "tables")), Map(outer.Index)), 0, Sort.Address);
        return (found, Cell(found, 0, Sort.Int));
    }

    private Node[] Replay(Loop old, RowData data, Node table, Node runCount)
    {
        List<Node> results = LiveResults(old);
        Loop runs = B.BeginLoop(runCount, old.StoredMemories());
        Node[] totals = [.. results.Select(result => B.Carry(runs, Map(old.Initial[result.Slot]), Level.Varying))];
        Node run = B.Add(table, B.Multiply(runs.Index, B.Int(3))),
            first = Cell(run, 1, Sort.Address),
            size = Cell(run, 3, Sort.Real);
        size.Name = "repeats";

        Loop groups = B.BeginLoop(Cell(run, 2, Sort.Int), old.StoredMemories());
        groups.IsCondensed = true;
        Node group = B.Add(first, B.Multiply(groups.Index, B.Int(1 + 2 * data.Statistics.Count)));
        Bind(old.Index, Cell(group, 0, Sort.Int));
        results.ForEach(result => Bind(old.Carried[result.Slot], B.Carry(groups, B.Real(0), Level.Varying)));
        replaying = (data, group);
        List<Node> sums = B.EndLoop(groups, CopySide(old.Body, results));
        replaying = null;

        return [.. B.EndLoop(runs, [.. sums.Select((sum, i) => B.Add(totals[i], B.Multiply(sum, size)))])];
    }

    /// <summary>Passes a value from the constructor to the bodies.</summary>
    private Node Keep(Node value, string name)
    {
        var tag = new FieldTag(fields++, name, Group: 'r');
        B.Effect(Op.SetField, Sort.None, [value], tag);
        return B.Pure(Op.Field, value.Sort, [], tag);
    }

    private Node Cell(Node address, int offset, Sort sort) => B.Load(tables, B.Add(address, B.Int(offset)), sort);
}

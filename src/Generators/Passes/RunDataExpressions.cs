using FastSampling.Generators.Ir;

namespace FastSampling.Generators.Passes;

/// <summary>
/// Moves the data expressions to a first step of the constructor, which walks the method's loops and branches and notes where each
/// result lies. Every loop has a table with a row for each iteration and an entry for each expression inside it, which is the address
/// of its results, or of the next loop's table. The other routines follow those entries.
/// </summary>
/// <remarks>
/// Code that an unknown guards is run too. If it throws, its entries say so, and a body throws only when it gets there.
/// </remarks>
internal sealed class RunDataExpressions
{
    private readonly Foresight foresight;
    private readonly Liveness neededByBodies;
    private readonly List<Node> entered;

    private RunDataExpressions(Routine routine)
    {
        foresight = new Foresight(routine);
        neededByBodies = new Liveness(routine, node => node.Op == Op.Compute ? !foresight.IsCertain(node) : Liveness.HasEffect(node));
        entered = routine.Top.Descendants().FindAll(node => node.Op == Op.Compute && neededByBodies.IsLive(node));
    }

    /// <summary>The constructor's step, if there are any data expressions, and the routine without them.</summary>
    public static (Routine? Step, Routine Remainder) Split(Routine routine)
    {
        if (!routine.Top.Descendants().Exists(IsExpression))
            return (null, routine);
        var pass = new RunDataExpressions(routine);
        return (new Walk(routine, pass).Run(), new LookUp(routine, pass).Run());
    }

    private static bool IsExpression(Node node) => node.Op == Op.Compute;

    private FieldTag FieldOf(Node expression) => new(entered.IndexOf(expression), null, 'e');

    private List<Node> EnteredIn(Region region) => entered.FindAll(expression => region.Blocks.Exists(expression.IsInside));

    private sealed class LookUp(Routine source, RunDataExpressions pass) : Rewriter(source, pass.neededByBodies)
    {
        private readonly Memory tables = new(MemoryKind.Data) { HoldsEntries = true };

        protected override bool MaySpeculate => false;

        protected override void Visit(Node old)
        {
            if (!IsExpression(old))
            {
                base.Visit(old);
                return;
            }

            Node Checked(Node address)
            {
                if (!pass.foresight.IsCertain(old))
                    B.Check(address, B.Int(int.MaxValue), new CheckTag(CheckKind.Computed, "", ((ComputeTag)old.Tag!).Site));
                return address;
            }

            Node entry = B.Pure(Op.Field, Sort.Address, [], pass.FieldOf(old));
            foreach (Loop loop in old.Block!.EnclosingLoops().Where(pass.foresight.Follows).Reverse())
            {
                Node row = B.Multiply(Map(loop.Index), B.Int(pass.EnteredIn(loop).Count));
                entry = B.Load(tables, B.Add(Checked(entry), row), Sort.Address);
            }

            Bind(old, Checked(entry));
        }
    }

    private sealed class Walk(Routine source, RunDataExpressions pass)
        : Rewriter(source, new Liveness(source, node => node.Op is Op.Compute or Op.Check or Op.Fail, []))
    {
        private readonly Foresight foresight = pass.foresight;
        private readonly Dictionary<Node, Node> entries = [];
        private readonly Dictionary<Memory, Memory> memories = [];
        private readonly Memory tables = InHeap();

        public override Routine Run()
        {
            VisitAll(Source.Top);
            foreach (Node expression in pass.entered)
                B.Effect(Op.SetField, Sort.None, [entries[expression]], pass.FieldOf(expression));
            return B.Finish();
        }

        protected override Memory Map(Memory old)
        {
            if (old.Kind == MemoryKind.Scratch && !memories.ContainsKey(old))
                memories[old] = InHeap();
            return old.Kind == MemoryKind.Scratch ? memories[old] : old;
        }

        protected override void Visit(Node old)
        {
            if (old is Region region && !foresight.Follows(region))
                region.Blocks.FindAll(block => block.Descendants().Exists(IsExpression)).ForEach(Attempt);
            else if (old is Region || foresight.Knows(old))
                base.Visit(old);
            if (IsExpression(old))
                entries[old] = Map(old);
        }

        protected override void CopyBranch(Branch old)
        {
            List<Node> results = LiveResults(old).FindAll(foresight.Knows),
                inside = pass.EnteredIn(old);
            Node[] Side(Block side) =>
                [.. CopySide(side, results), .. inside.Select(node => node.IsInside(side) ? entries[node] : B.Zero(Sort.Address))];

            Node[] joined = B.If(Map(old.Condition), () => Side(old.Then), () => Side(old.Else));
            for (int i = 0; i < results.Count; i++)
                Bind(results[i], joined[i]);
            Enter(inside, i => joined[results.Count + i]);
        }

        protected override void CopyLoop(Loop old)
        {
            List<Node> results = LiveResults(old).FindAll(foresight.Knows),
                inside = pass.EnteredIn(old);
            Node width = B.Int(inside.Count);
            Node? count = old.Count is null ? null : Map(old.Count);
            Node table = count is null || inside.Count == 0 ? B.Zero(Sort.Address) : B.Allocate(tables, B.Size(count, width));
            Node[] starts = [.. results.Select(result => Map(old.Initial[result.Slot]))];

            Loop loop = B.BeginLoop(count, [tables, .. old.StoredMemories().Select(memory => Map(memory))], old.Site);
            Bind(old.Index, loop.Index);
            for (int i = 0; i < results.Count; i++)
                Bind(old.Carried[results[i].Slot], B.Carry(loop, starts[i]));
            loop.Running = old.Running is { } running && foresight.Knows(running) ? Map(running) : null;
            table = B.Carry(loop, table);
            Node[] next = CopySide(old.Body, results);
            Node filled = B.Multiply(loop.Index, width);
            if (count is null && inside.Count > 0)
                table = Grown(table, loop.Index, filled, width);
            for (int i = 0; i < inside.Count; i++)
                B.Store(tables, B.Add(B.Add(table, filled), B.Int(i)), entries[inside[i]]);

            List<Node> copied = B.EndLoop(loop, [.. next, table]);
            for (int i = 0; i < results.Count; i++)
                Bind(results[i], copied[i]);
            Enter(inside, i => B.Add(copied[^1], B.Int(i)));
        }

        private static Memory InHeap() => new(MemoryKind.Scratch) { IsPlaced = true };

        private void Attempt(Block block)
        {
            List<Node> inside = pass.entered.FindAll(expression => expression.IsInside(block));
            Node[] joined = B.If(
                B.Effect(Op.Attempt, Sort.Bool, []),
                () => [.. CopySide(block, []), .. inside.Select(expression => entries[expression])],
                () => [.. inside.Select(_ => B.Zero(Sort.Address))]
            );
            Enter(inside, i => joined[i]);
        }

        private void Enter(List<Node> expressions, Func<int, Node> entry)
        {
            for (int i = 0; i < expressions.Count; i++)
                entries[expressions[i]] = entry(i);
        }

        /// <summary>The table of a loop that does not count, which doubles whenever its index is a power of two.</summary>
        private Node Grown(Node table, Node index, Node filled, Node width)
        {
            Node[] Double()
            {
                Node larger = B.Allocate(tables, B.Size(B.Apply(Op.Max, index, B.Int(1)), width, B.Int(2)));
                B.Repeat(filled, tables, cell => B.Store(tables, B.Add(larger, cell), B.Load(tables, B.Add(table, cell), Sort.Address)));
                return [larger];
            }

            return B.If(B.Equal(B.Apply(Op.And, index, B.Add(index, B.Int(-1))), B.Int(0)), Double, () => [table])[0];
        }
    }
}

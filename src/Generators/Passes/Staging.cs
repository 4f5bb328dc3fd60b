using FastSampling.Generators.Ir;

namespace FastSampling.Generators.Passes;

/// <summary>
/// Splits a routine into what the constructor does once and what each evaluation does. The constructor gets all that
/// depends on the data alone: top-level values go into fields and costly ones in loops into tables. It also gets the
/// bounds checks that the data decide, which is why the bodies need none of those.
/// </summary>
internal static class Staging
{
    private const int TableThreshold = 4;

    public static (Routine Prepare, Routine Body) Split(Routine routine)
    {
        foreach (Node node in routine.Top.Descendants().Where(node => node.Tag is Memory))
            node.Memory.IsPlaced = true;

        var stage = new BodyStage(routine);
        Routine body = new Rewriter(stage.Run()).Run();
        var used = new HashSet<object?>(body.Top.Nodes.Where(node => node.Op == Op.Field).Select(node => node.Tag));
        Dictionary<Node, FieldTag> fields = stage
            .Fields.Where(pair => used.Contains(pair.Value))
            .ToDictionary(pair => pair.Key, pair => pair.Value);

        var liveness = new Liveness(routine, node => Liveness.HasEffect(node) && node.Level == Level.Fixed, fields.Keys);
        return (new Rewriter(new PrepareStage(routine, liveness, fields).Run()).Run(), body);
    }

    /// <summary>Moves what a later pass does to build its tables, if anything, to a further step of the constructor.</summary>
    public static Routine SplitOffTables(Routine body, List<Routine> steps)
    {
        static bool Builds(Node node) => node.Op is Op.Build or Op.SetField or Op.SetCell;
        if (!body.Top.Descendants().Exists(Builds))
            return body;

        steps.Add(Slice.Keep(body, Builds, result: false));
        return Slice.Keep(body, node => !Builds(node));
    }

    /// <summary>The loops that index a table of the node's values, outermost first, or null if no table can hold them.</summary>
    private static List<Loop>? TableLoops(Node node)
    {
        for (Block block = node.Block!; block.Owner is { } region; block = block.Parent!)
        {
            if (region.Control > Level.Fixed || region is Loop { Count: not { Depth: 0 } } or Loop { Running: not null })
                return null;
        }

        List<Loop> loops = [.. node.Block!.EnclosingLoops().Reverse()];
        return loops.Count <= 2 ? loops : null;
    }

    private static bool IsScattered(Node value) =>
        value.Op == Op.Load
        && (value.Args[0] is { Op: Op.Add, Args: [var start, { IsConstant: true }] } ? start : value.Args[0])
            is { Op: Op.Load, Memory.HoldsEntries: true };

    private sealed class BodyStage(Routine source) : Rewriter(source)
    {
        private readonly Memory tables = new(MemoryKind.Data);
        private readonly Memory wholeTables = new(MemoryKind.Data) { HoldsWholeNumbers = true };
        private readonly Dictionary<Node, int> costs = [];

        /// <summary>For a top-level node, the field that holds it. For one in a region, the field that holds its table's address.</summary>
        public Dictionary<Node, FieldTag> Fields { get; } = [];

        protected override bool MaySpeculate => false;

        protected override Node Map(Node old) =>
            old is { Level: Level.Fixed, Depth: 0, IsConstant: false } ? Field(old, old.Sort) : base.Map(old);

        protected override void Visit(Node old)
        {
            if (old.Level == Level.Fixed && (old.Depth == 0 || Liveness.HasEffect(old)))
                return;

            base.Visit(old);
            foreach (Node value in old is Region region ? LiveResults(region) : [old])
            {
                if (value is not { Level: Level.Fixed, Depth: > 0, Sort: not Sort.None })
                    continue;

                // Reading a table replaces the computation only where the next pass finds nothing else that needs it.
                int cost =
                    value.Op == Op.Result || IsScattered(value) ? TableThreshold : value.Op.Cost() * (value.Sort == Sort.Address ? 0 : 1);
                costs[value] = cost = Math.Min(
                    TableThreshold,
                    cost + (value.Op == Op.Load ? 0 : value.Args.Sum(arg => costs.TryGetValue(arg, out int known) ? known : 0))
                );
                bool isWanted =
                    value.Sort is Sort.Real or Sort.Bool && Live.Users(value).Exists(user => user is not { Level: Level.Fixed });
                if (cost >= TableThreshold && isWanted && TableLoops(value) is { } loops)
                    Bind(
                        value,
                        B.Load(
                            value.Op == Op.Convert ? wholeTables : tables,
                            B.Add(Field(value, Sort.Address), B.IndexInTable(loops, Map)),
                            value.Sort
                        )
                    );
            }
        }

        private Node Field(Node old, Sort sort)
        {
            if (!Fields.TryGetValue(old, out FieldTag? tag))
                Fields[old] = tag = new FieldTag(Fields.Count, old.Name);
            Node field = B.Pure(Op.Field, sort, [], tag);
            field.Name = old.Name;
            return field;
        }
    }

    private sealed class PrepareStage(Routine source, Liveness liveness, Dictionary<Node, FieldTag> fields) : Rewriter(source, liveness)
    {
        private readonly Dictionary<Node, Node> tables = [];

        protected override bool MaySpeculate => false;

        public override Routine Run()
        {
            VisitAll(Source.Top);
            return B.Finish();
        }

        protected override void Visit(Node old)
        {
            if (old is Region { Depth: 0 } root)
            {
                foreach (Node value in root.Descendants().SelectMany(Outputs).Where(fields.ContainsKey))
                    AllocateTable(value);
            }

            base.Visit(old);
            foreach (Node value in Outputs(old).Where(fields.ContainsKey))
            {
                if (value.Depth == 0)
                    B.Effect(Op.SetField, Sort.None, [Map(value)], fields[value]);
                else
                    B.Effect(Op.SetCell, Sort.None, [B.Add(tables[value], B.IndexInTable(TableLoops(value)!, Map)), Map(value)]);
            }
        }

        private static IEnumerable<Node> Outputs(Node node) => node is Region region ? region.Results : [node];

        private void AllocateTable(Node value)
        {
            var memory = new Memory(MemoryKind.Scratch) { IsPlaced = true };
            tables[value] = B.Allocate(memory, B.Size(TableLoops(value)!.Select(loop => Map(loop.Count!))));
            B.Effect(Op.SetField, Sort.None, [tables[value]], fields[value]);
        }
    }
}

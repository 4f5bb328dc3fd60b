using FastSampling.Generators.Ir;

namespace FastSampling.Generators.Differentiation;

/// <summary>
/// Gives the reverse sweep the values of the forward one. A value that is still in scope is used as it is, a cheap one
/// is computed again, and any other is saved at the end of its block and restored at the start of that block's reverse.
/// </summary>
internal sealed class Tape(Builder b, Routine source, Liveness live, HashSet<Memory> passive)
{
    private const int RecomputeBudget = 16;

    private readonly Dictionary<Block, Scope> scopes = [];
    private readonly Dictionary<Block, Block> forwardBlocks = [];
    private readonly Dictionary<Memory, List<int>> storeTimes = [];
    private readonly HashSet<Memory> undone = [.. FindUndone(source, live).Except(passive)];

    /// <summary>Whether the reverse sweep puts back what each store to the memory overwrote.</summary>
    public bool Undoes(Memory memory) => undone.Contains(memory);

    /// <summary>Notes that the memory has just been written, by a store or by later iterations of a loop.</summary>
    public void NoteStore(Memory memory)
    {
        if (!storeTimes.TryGetValue(memory, out List<int>? times))
            storeTimes[memory] = times = [];
        times.Add(b.Clock);
    }

    /// <summary>Starts the reverse of a closed forward block in the current block.</summary>
    public void Enter(Block forward, Node? index)
    {
        var scope = new Scope(b.Current, new Frame());
        (scopes[forward], forwardBlocks[b.Current]) = (scope, forward);
        b.Effect(Op.Pop, Sort.None, [], scope.Frame);
        forward.Nodes.Add(new Node(Op.Push, Sort.None, [], scope.Frame) { Block = forward });
        if (index is not null)
            scope.Values[((Loop)forward.Owner!).Index] = index;
    }

    /// <summary>Notes when the statement of the forward block that is now being reversed had finished.</summary>
    public void MoveTo(Block forward, int time)
    {
        if (scopes.TryGetValue(forward, out Scope? scope))
            scope.Time = time;
    }

    public Node Lookup(Node value)
    {
        if (value.Block is not { IsOpen: false } block)
            return value;

        Scope scope = scopes[block];
        if (scope.Values.TryGetValue(value, out Node? known))
            return known;

        int budget = RecomputeBudget;
        if (value.Op == Op.Negate || IsCheap(value, block, [], ref budget))
        {
            Node[] args = Array.ConvertAll(value.Args, Lookup);
            Node again =
                value.Op == Op.Load
                    ? b.Load(value.Memory, args[0], value.Sort, Undoes(value.Memory) ? Op.Reload : Op.Load)
                    : b.Pure(value.Op, value.Sort, args, value.Tag);
            again.Name ??= value.Name;
            return again;
        }

        block = WhereNeeded(block);
        scope = scopes[block];
        if (scope.Values.TryGetValue(value, out known))
            return known;

        var slot = new TapeSlot(scope.Frame);
        block.Nodes.Add(new Node(Op.Save, Sort.None, [value], slot) { Block = block });
        var restored = new Node(Op.Restore, value.Sort, [], slot)
        {
            Block = scope.Reverse,
            Level = value.Level.Join(Level.Uniform),
            IsSmooth = value.IsSmooth,
            Name = value.Name,
        };
        scope.Reverse.Nodes.Insert(scope.Reverse.Nodes.FindIndex(node => node.Op == Op.Pop) + 1, restored);
        return scope.Values[value] = restored;
    }

    /// <summary>
    /// Undoing costs one saved value a store and taping one a load, so it pays where loads are nested deeper, as in a Cholesky.
    /// </summary>
    private static HashSet<Memory> FindUndone(Routine source, Liveness live)
    {
        static int Deepest(IEnumerable<Node> nodes, Op op) =>
            nodes.Where(node => node.Op == op).Select(node => node.Block!.EnclosingLoops().Count()).DefaultIfEmpty().Max();
        static int Start(Node node) => node.Block!.EnclosingLoops().LastOrDefault()?.Index.Id ?? node.Id;
        return
        [
            .. source
                .Top.Descendants()
                .Where(node =>
                    node.Op is Op.Load or Op.Store && live.IsLive(node) && node.Memory is { Kind: MemoryKind.Scratch, Level: Level.Varying }
                )
                .GroupBy(node => node.Memory)
                .Where(group =>
                    Deepest(group, Op.Load) > Deepest(group, Op.Store)
                    && group.Any(load => load.Op == Op.Load && group.Any(store => store.Op == Op.Store && store.Id > Start(load)))
                )
                .Select(group => group.Key),
        ];
    }

    /// <summary>
    /// The block that saves a value of the given one. That is the side of a branch that is being reversed, if all lanes take it
    /// together, so that the iterations which do not take it save nothing.
    /// </summary>
    private Block WhereNeeded(Block definition)
    {
        if (!forwardBlocks.TryGetValue(b.Current, out Block? needed))
            return definition;

        for (Block at = needed; at != definition; at = at.Parent!)
        {
            if (at.Parent is null)
                return definition;
            if (at.Owner is not Branch { Condition.IsVarying: false })
                needed = at.Parent;
        }

        return needed;
    }

    private bool IsCheap(Node value, Block block, HashSet<Node> counted, ref int budget)
    {
        if (value.Block != block || scopes[block].Values.ContainsKey(value) || !counted.Add(value))
            return true;

        budget -= value.Op.Cost() * (value.IsVarying ? 3 : 1);
        if (budget < 0 || !(value.Op.IsPure() || (value.Op == Op.Load && IsStillThere(value, scopes[block]))))
            return false;
        foreach (Node arg in value.Args)
        {
            if (!IsCheap(arg, block, counted, ref budget))
                return false;
        }

        return true;
    }

    private bool IsStillThere(Node load, Scope scope) =>
        !storeTimes.TryGetValue(load.Memory, out List<int>? times)
        || !times.Exists(time => time >= load.Id && (!Undoes(load.Memory) || time <= scope.Time));

    private sealed class Scope(Block reverse, Frame frame)
    {
        public Block Reverse { get; } = reverse;

        public Frame Frame { get; } = frame;

        public Dictionary<Node, Node> Values { get; } = [];

        public int Time { get; set; } = int.MaxValue;
    }
}

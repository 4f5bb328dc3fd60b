namespace FastSampling.Generators.Ir;

/// <content>Loads and stores. A load is shared, lifted or replaced by the stored value while no store can have come between.</content>
internal sealed partial class Builder
{
    private const int StoresSearched = 64;

    private readonly Stack<Dictionary<Memory, Version>> outerVersions = new();
    private readonly Dictionary<Region, List<Memory>> storedBy = [];
    private Dictionary<Memory, Version> versions = [];

    /// <summary>
    /// Whether the source is being read, when it is not yet known which arrays may be the same, nor which values are fixed.
    /// </summary>
    public bool IsReading { get; init; }

    public Node Allocate(Memory memory, Node size)
    {
        Node address = Effect(Op.Allocate, Sort.Address, [size], memory);
        address.Level = memory.Root.Level == Level.Fixed ? Level.Fixed : Level.Uniform;
        return address;
    }

    public Node Load(Memory memory, Node address, Sort sort, Op op = Op.Load)
    {
        memory = memory.Root;
        if (memory.Kind == MemoryKind.Scratch && IsReading)
            return Effect(op, sort, [address], memory);

        versions.TryGetValue(memory, out Version? version);
        if (Forward(version, address, sort) is { } stored)
            return stored;

        object state = (object?)version ?? memory;
        var key = new Key(op, sort, [address], state);
        if (Find(key) is { } shared)
            return shared;

        Block block = OutsideLoops(Math.Max(address.Depth, version?.Block.Depth ?? 0));
        if (block != Current && address.Op != Op.Confine)
            return known[key] = Load(memory, Pure(Op.Confine, Sort.Address, [address], memory), sort, op);

        Node node = Make(op, sort, [address], memory);
        node.Level = node.Level.Join(memory.Level);
        node.IsSmooth = sort == Sort.Real && memory.Level == Level.Varying;
        return known[key] = Place(node, block);
    }

    /// <summary>A load that is known to be in bounds wherever the routine goes, made once at its top level.</summary>
    public Node LoadAtTop(Memory memory, Node address, Sort sort) => AtTop(() => Load(memory, address, sort));

    /// <summary>Builds at the top level, ahead of any region that is open.</summary>
    public Node AtTop(Func<Node> build)
    {
        Block current = Current;
        Current = Top;
        Node node = build();
        Current = current;
        return node;
    }

    public void Store(Memory memory, Node address, Node value, Op op = Op.Store)
    {
        memory = memory.Root;
        Effect(op, Sort.None, [address, value], memory);
        versions.TryGetValue(memory, out Version? previous);
        versions[memory] = new Version(Current)
        {
            Previous = previous,
            Address = address,
            Value = value,
        };
    }

    /// <summary>The length of array that a product of so many rows needs, since the kernel writes whole panels of eight.</summary>
    public Node RoomForProduct(Node rows) => Apply(Op.And, Add(rows, Int(7)), Int(~7));

    public void Product(ProductTag tag, Node[] args)
    {
        Effect(Op.Product, Sort.None, args, tag);
        Forget(tag.Output);
    }

    private static Node? Forward(Version? version, Node address, Sort sort)
    {
        (Node? origin, long offset) = Split(address);
        for (int searched = 0; version?.Address is not null && searched < StoresSearched; version = version.Previous, searched++)
        {
            (Node? storedOrigin, long storedOffset) = Split(version.Address);
            if (storedOrigin != origin)
                break;
            if (storedOffset == offset)
                return version.Value!.Sort == sort ? version.Value : null;
        }

        return null;
    }

    private static (Node? Origin, long Offset) Split(Node address) =>
        address switch
        {
            { IsConstant: true } => (null, address.Whole),
            { Op: Op.Add } when address.Args[1].IsConstant => (address.Args[0], address.Args[1].Whole),
            _ => (address, 0),
        };

    private void Forget(Memory memory) => versions[memory.Root] = new Version(Current);

    private void EnterMemoryScope()
    {
        outerVersions.Push(versions);
        versions = new Dictionary<Memory, Version>(versions);
    }

    private void LeaveMemoryScope(Region region)
    {
        if (!storedBy.TryGetValue(region, out List<Memory>? stored))
            storedBy[region] = stored = [];
        stored.AddRange(versions.Where(pair => pair.Value.Block == Current).Select(pair => pair.Key));
        versions = outerVersions.Pop();
    }

    private void ForgetStores(Region region) => storedBy[region].ForEach(Forget);

    /// <summary>The contents of a memory from some point in a block on, with the store that led to them if it is known.</summary>
    private sealed class Version(Block block)
    {
        public Block Block { get; } = block;

        public Version? Previous { get; init; }

        public Node? Address { get; init; }

        public Node? Value { get; init; }
    }
}

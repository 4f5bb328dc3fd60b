namespace FastSampling.Generators.Ir;

/// <summary>One operation in static single assignment form, and the value it defines.</summary>
internal class Node(Op op, Sort sort, Node[] args, object? tag = null)
{
    public Op Op { get; } = op;

    public Sort Sort { get; } = sort;

    public Node[] Args { get; } = args;

    /// <summary>What the operation needs besides values: a constant's bits, a memory, a source site.</summary>
    public object? Tag { get; } = tag;

    /// <summary>A lower bound while a routine is built; exact once <see cref="Classifier"/> has run.</summary>
    public Level Level { get; set; }

    /// <summary>
    /// Whether it moves with a continuous unknown. Only such values are rearranged in ways that change rounding:
    /// others may sit exactly on the edge of a comparison or a floor.
    /// </summary>
    public bool IsSmooth { get; set; }

    /// <summary>The block that defines it. A constant has none.</summary>
    public Block? Block { get; set; }

    /// <summary>Increases in the order in which nodes were built.</summary>
    public int Id { get; set; }

    /// <summary>The user's name for it, if it has one.</summary>
    public string? Name { get; set; }

    /// <summary>For a result, carried value, index or trip count: its region.</summary>
    public Region? Owner { get; init; }

    /// <summary>For a result or carried value: its position in the region.</summary>
    public int Slot { get; init; }

    public int Depth => Block?.Depth ?? 0;

    public bool IsConstant => Op == Op.Constant;

    public bool IsVarying => Level == Level.Varying;

    /// <summary>Whether it can have a derivative.</summary>
    public bool IsActive => IsVarying && Sort == Sort.Real;

    public long Whole => (long)Tag!;

    public double Number => Sort == Sort.Real ? BitConverter.Int64BitsToDouble(Whole) : Whole;

    /// <summary>The memory that it accesses. For a product, that is the one it writes.</summary>
    public Memory Memory => (Tag is ProductTag product ? product.Output : (Memory)Tag!).Root;

    /// <summary>The memory whose values it reads in the forward sweep, if any.</summary>
    public Memory? Reads =>
        Op == Op.Load ? Memory
        : Op == Op.Product ? ((ProductTag)Tag!).Input
        : null;

    /// <summary>The values that it defines.</summary>
    public IEnumerable<Node> Values =>
        this switch
        {
            Loop loop => [loop.Index, loop.Trips, .. loop.Carried, .. loop.Results],
            Region region => region.Results,
            _ => [this],
        };

    public bool Is(double constant) => IsConstant && Number == constant;

    /// <summary>Whether it is defined in the block or in one nested in it.</summary>
    public bool IsInside(Block block)
    {
        for (Block? at = Block; at is not null && at.Depth >= block.Depth; at = at.Parent)
        {
            if (at == block)
                return true;
        }

        return false;
    }
}

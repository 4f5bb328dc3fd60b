namespace FastSampling.Generators.Ir;

internal enum MemoryKind
{
    /// <summary>The snapshot of the data, and tables computed from it.</summary>
    Data,

    /// <summary>The model's quantities.</summary>
    Input,

    /// <summary>Arrays that the method makes.</summary>
    Scratch,
}

/// <summary>
/// A set of arrays that may be mistaken for each other. Scratch memory that is <see cref="Level.Fixed"/> is filled by the
/// constructor and lives beside the data; the rest lives in the workspace.
/// </summary>
internal sealed class Memory(MemoryKind kind)
{
    private Memory? mergedInto;
    private Memory? inner;

    public MemoryKind Kind { get; } = kind;

    public Level Level { get; set; } = kind == MemoryKind.Input ? Level.Varying : Level.Fixed;

    /// <summary>Set once its place has been decided, after which its level no longer changes.</summary>
    public bool IsPlaced { get; set; } = kind != MemoryKind.Scratch;

    /// <summary>Whether each element is written before it is read, so that a new array need not be cleared.</summary>
    public bool IsFilled { get; init; }

    /// <summary>Whether its doubles were converted from whole numbers, and so are finite.</summary>
    public bool HoldsWholeNumbers { get; init; }

    /// <summary>Whether it holds the addresses of what data expressions gave, which lies scattered over the heap.</summary>
    public bool HoldsEntries { get; init; }

    /// <summary>For an input that holds logs beside the quantities: of what.</summary>
    public BoundLog? Log { get; init; }

    public Memory Root => mergedInto is null ? this : mergedInto = mergedInto.Root;

    /// <summary>The memory of the arrays that its elements refer to.</summary>
    public Memory Inner => Kind != MemoryKind.Scratch ? this : (Root.inner ??= new Memory(MemoryKind.Scratch)).Root;

    /// <summary>Memory in the workspace for a table that a pass fills.</summary>
    public static Memory ForTable() =>
        new(MemoryKind.Scratch)
        {
            Level = Level.Varying,
            IsPlaced = true,
            IsFilled = true,
        };

    public void Merge(Memory other)
    {
        Memory kept = Root,
            lost = other.Root;
        if (kept == lost)
            return;

        lost.mergedInto = kept;
        if (lost.inner is not null)
            kept.Inner.Merge(lost.inner);
    }
}

using FastSampling.Generators.Ir;

namespace FastSampling.Generators.Passes;

/// <summary>Copies a routine with scratch memories of its own, so that placing them leaves the original alone.</summary>
internal sealed class Fork : Rewriter
{
    private readonly Dictionary<Memory, Memory> memories = [];
    private readonly bool explains;

    private Fork(Routine source, bool explains)
        : base(
            source,
            new Liveness(source, node => Liveness.HasEffect(node) && node.Op != Op.Output && (explains || node.Op != Op.Probe))
        ) => this.explains = explains;

    /// <summary>A copy that keeps its probes and runs whole, with no help from the constructor.</summary>
    public static Routine ToExplain(Routine source) => new Fork(source, explains: true).Run();

    /// <summary>
    /// A copy of what the density needs, followed by one of what the derived quantities need. A term that is also
    /// recorded, such as a pointwise log likelihood, is then as free to be rearranged as any other.
    /// </summary>
    public static Routine ToCompile(Routine source)
    {
        var fork = new Fork(source, explains: false);
        fork.VisitAll(source.Top);
        Node[] yields = fork.Map(source.Top.Yields);

        fork.Live = new Liveness(source, node => node.Op == Op.Output, []);
        fork.memories.Clear();
        fork.VisitAll(source.Top);
        return fork.B.Finish(yields);
    }

    protected override Memory Map(Memory old)
    {
        if (old.Kind != MemoryKind.Scratch)
            return old;
        if (!memories.TryGetValue(old, out Memory? copy))
            memories[old] = copy = new Memory(old.Kind)
            {
                Level = explains ? old.Level.Join(Level.Uniform) : old.Level,
                IsPlaced = explains,
            };
        return copy;
    }
}

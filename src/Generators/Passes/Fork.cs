using FastSampling.Generators.Ir;

namespace FastSampling.Generators.Passes;

/// <summary>Copies a routine with scratch memories of its own, so that placing them leaves the original alone.</summary>
/// <param name="source">The routine as it was read.</param>
/// <param name="explains">Whether the copy keeps its probes and runs whole, with no help from the constructor.</param>
internal sealed class Fork(Routine source, bool explains)
    : Rewriter(source, new Liveness(source, node => Liveness.HasEffect(node) && node.Op != (explains ? Op.Output : Op.Probe)))
{
    private readonly Dictionary<Memory, Memory> memories = [];

    protected override Memory Map(Memory old)
    {
        if (old.Kind != MemoryKind.Scratch)
            return old;
        if (!memories.TryGetValue(old, out Memory? copy))
            memories[old] = copy = new Memory(old.Kind) { Level = explains ? old.Level.Join(Level.Uniform) : old.Level, IsPlaced = explains };
        return copy;
    }
}

using FastSampling.Generators.Ir;

namespace FastSampling.Generators.Passes;

/// <summary>
/// Copies a routine that is only ever run at one point, so that it reads the first lane and computes in plain doubles.
/// Those take the C# compiler and the JIT a fraction of the time that vectors do.
/// </summary>
internal sealed class OneLane(Routine source) : Rewriter(source, new Liveness(source, yields: []))
{
    private readonly Dictionary<Memory, Memory> memories = [];
    private readonly HashSet<(Node, Block)> probed = [];

    public static Routine Apply(Routine routine) => new OneLane(routine).Run();

    public override Routine Run()
    {
        VisitAll(Source.Top);
        return B.Finish();
    }

    /// <summary>Only the first probe that sees a value can report it.</summary>
    protected override void Visit(Node old)
    {
        if (old.Op != Op.Probe || probed.Add((old.Args[0], old.Block!)))
            base.Visit(old);
    }

    protected override Memory Map(Memory old)
    {
        if (old.Level != Level.Varying)
            return old;
        if (!memories.TryGetValue(old, out Memory? copy))
            memories[old] = copy = new Memory(old.Kind) { Level = Level.Uniform, IsPlaced = true };
        return copy;
    }
}

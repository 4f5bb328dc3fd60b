using FastSampling.Generators.Ir;

namespace FastSampling.Generators.Passes;

/// <summary>
/// Drops the test that stands in for a squared root, where the logarithm of the same value already rejects a negative one.
/// </summary>
internal sealed class DropRootGuards : Rewriter
{
    private readonly Finiteness finiteness;

    public DropRootGuards(Routine source)
        : base(source) => finiteness = new Finiteness(source, Live);

    protected override void Visit(Node old)
    {
        if (
            old.Op == Op.NonNegative
            && Live.Users(old.Args[0]).Exists(user => user is { Op: Op.Log } && user.Block == old.Block && finiteness.Reaches(user))
        )
            Bind(old, Map(old.Args[0]));
        else
            base.Visit(old);
    }
}

using FastSampling.Generators.Ir;

namespace FastSampling.Generators.Passes;

/// <summary>Keeps only the chosen effects, with or without the routine's result.</summary>
internal static class Slice
{
    public static Routine Keep(Routine routine, Func<Node, bool> effect, bool result = true) =>
        new Slicer(routine, new Liveness(routine, node => Liveness.HasEffect(node) && effect(node), result ? null : []), result).Run();

    private sealed class Slicer(Routine source, Liveness liveness, bool result) : Rewriter(source, liveness)
    {
        public override Routine Run()
        {
            VisitAll(Source.Top);
            return B.Finish(result ? Map(Source.Top.Yields) : []);
        }
    }
}

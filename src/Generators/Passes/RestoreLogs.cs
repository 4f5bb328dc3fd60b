using FastSampling.Generators.Ir;

namespace FastSampling.Generators.Passes;

/// <summary>Computes the logs that <see cref="CarryLogs"/> reads, for a short body that is inlined where there is no transform.</summary>
internal sealed class RestoreLogs(Routine source) : Rewriter(source)
{
    protected override void Visit(Node old)
    {
        if (BoundLog.LoadedBy(old) is not { } log)
        {
            base.Visit(old);
            return;
        }

        Node x = B.Load(log.Values, Map(old.Args[0]), Sort.Real);
        Node distance = log.IsOfUpper ? B.Subtract(B.Real(log.Bound), x) : B.Subtract(x, B.Real(log.Bound));
        Bind(old, log.IsLog1p ? B.Apply(Op.Log1p, B.Multiply(x, log.Sign)) : B.Apply(Op.Log, distance));
    }
}

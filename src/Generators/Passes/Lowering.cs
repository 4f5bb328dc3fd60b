using FastSampling.Generators.Ir;

namespace FastSampling.Generators.Passes;

/// <summary>
/// Expands softplus, the logistic function and log-sum-exp around one exponential, which they and their derivatives then share.
/// </summary>
internal sealed class Lowering(Routine source) : Rewriter(source)
{
    /// <summary>The expansion of an operation, or null if it has none.</summary>
    public static Node? Expand(Builder b, Op op, Node[] args) =>
        op switch
        {
            Op.Softplus => b.Add(b.Select(b.Less(b.Real(0), args[0]), args[0], b.Real(0)), b.Apply(Op.Log1pUnit, Small(b, args[0]))),
            Op.Logistic => Logistic(b, args[0], false),
            Op.LogSumExp => LogSumExp(b, args[0], args[1]),
            _ => null,
        };

    /// <summary>logistic(x), or its complement. Neither comes from a subtraction, so both keep their relative accuracy.</summary>
    public static Node Logistic(Builder b, Node x, bool complement)
    {
        Node small = Small(b, x),
            larger = b.Reciprocal(b.Add(small, b.Real(1))),
            smaller = b.Multiply(small, larger);
        return b.Select(b.Less(b.Real(0), x), complement ? smaller : larger, complement ? larger : smaller);
    }

    /// <summary>x - y, and 0 where both are the same infinity.</summary>
    public static Node Gap(Builder b, Node x, Node y) => b.Select(b.Equal(x, y), b.Real(0), b.Subtract(x, y));

    protected override void Visit(Node old)
    {
        if (old.IsVarying && old.Op.IsPure() && Expand(B, old.Op, Map(old.Args)) is { } expansion)
            Bind(old, expansion);
        else
            base.Visit(old);
    }

    private static Node LogSumExp(Builder b, Node x, Node y)
    {
        Node gap = Gap(b, x, y);
        return b.Add(b.Select(b.Less(b.Real(0), gap), x, y), b.Apply(Op.Log1pUnit, Small(b, gap)));
    }

    private static Node Small(Builder b, Node x) => b.Apply(Op.ExpBounded, b.Negate(b.Apply(Op.Abs, x)));
}

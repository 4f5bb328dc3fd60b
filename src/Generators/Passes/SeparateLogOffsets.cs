using FastSampling.Generators.Ir;

namespace FastSampling.Generators.Passes;

/// <summary>
/// Parts the log of a datum, such as a Poisson regression's exposure, from the unknowns that it is added to: <c>exp(log e + x)</c>
/// becomes <c>e exp(x)</c>, and <c>k (log e + x)</c> becomes <c>k log e + k x</c>. Rows that differ only in such data can then be
/// grouped. Other data stay where they are, since they may be large enough to overflow or cancel.
/// </summary>
internal sealed class SeparateLogOffsets(Routine source) : Rewriter(source)
{
    private const int MaxDepth = 8;

    public static Routine Apply(Routine routine) =>
        routine.Top.Descendants().Exists(node => Match(node) is not null) ? new SeparateLogOffsets(routine).Run() : routine;

    protected override void Visit(Node old)
    {
        if (Match(old) is not var (sum, offset) || HasUnknownsOfItsOwn(old))
        {
            base.Visit(old);
            return;
        }

        Node rest = Without(offset, sum);
        if (old.Op == Op.Exp)
        {
            Bind(old, B.Multiply(B.Apply(Op.Exp, rest), B.Apply(Op.Exp, Map(offset))));
            return;
        }

        Node factor = Map(old.Args[old.Args[0] == sum ? 1 : 0]);
        Bind(old, B.Add(B.Multiply(factor, rest), B.Multiply(factor, Map(offset))));
    }

    private static (Node Sum, Node Offset)? Match(Node node)
    {
        Node? sum = node switch
        {
            { IsSmooth: false } => null,
            { Op: Op.Exp } => node.Args[0],
            { Op: Op.Multiply, Args: [{ Level: Level.Fixed, IsConstant: false }, var right] } => right,
            { Op: Op.Multiply, Args: [var left, { Level: Level.Fixed, IsConstant: false }] } => left,
            _ => null,
        };
        return sum is { IsActive: true } && FindOffset(sum, 0) is { } offset && node.Block!.EnclosingLoops().Any() ? (sum, offset) : null;
    }

    private static Node? FindOffset(Node value, int depth) =>
        value switch
        {
            { Op: Op.Log, Level: Level.Fixed, Depth: > 0 } => value,
            { Op: Op.Add, IsActive: true } when depth < MaxDepth => FindOffset(value.Args[0], depth + 1)
                ?? FindOffset(value.Args[1], depth + 1),
            _ => null,
        };

    /// <summary>Rows that each read an unknown of their own can never be grouped.</summary>
    private static bool HasUnknownsOfItsOwn(Node node)
    {
        Loop rows = node.Block!.EnclosingLoops().First();
        return rows.Descendants().Exists(load => load is { Op: Op.Load, IsVarying: true } && Dependence.Follows(load.Args[0], rows.Index));
    }

    private Node Without(Node offset, Node sum, int depth = 0)
    {
        if (sum == offset)
            return B.Real(0);
        return FindOffset(sum.Args[0], depth + 1) == offset
            ? B.Add(Without(offset, sum.Args[0], depth + 1), Map(sum.Args[1]))
            : B.Add(Map(sum.Args[0]), Without(offset, sum.Args[1], depth + 1));
    }
}

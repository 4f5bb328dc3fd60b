using FastSampling.Generators.Ir;

namespace FastSampling.Generators.Passes;

/// <summary>
/// Makes the routine that reports landmarks: the known values that the method measures an unknown against. A prior's mean, an
/// observation of the unknown and the centre of a mixture's component all appear as (x - centre) / scale. Modes lie near them, and in
/// several dimensions no blind search would find a narrow one.
/// </summary>
internal sealed class FindLandmarks(Routine source) : Rewriter(source, new Liveness(source, node => node.Op == Op.Check))
{
    /// <summary>The routine, or null if it would report nothing.</summary>
    public static Routine? Apply(Routine read)
    {
        Routine marked = new FindLandmarks(Fork.ToExplain(read)).Run();
        if (!marked.Top.Descendants().Exists(IsLandmark))
            return null;

        // A load's bounds check is at the top level or in the same statement, so the checks of other statements can go.
        var needed = new Liveness(marked, IsLandmark, []);
        HashSet<Node> kept =
        [
            .. marked.Top.Nodes,
            .. marked.Top.Nodes.OfType<Region>().Where(needed.IsLive).SelectMany(region => region.Descendants()),
        ];
        return OneLane.Apply(Slice.Keep(marked, node => IsLandmark(node) || kept.Contains(node), result: false));
    }

    protected override void Visit(Node old)
    {
        base.Visit(old);
        if (old.Args.Length == 2 && IsScaling(old, old.Args[0]))
            Report(old.Args[0], old.Op == Op.Divide ? Known(old) : B.Reciprocal(Known(old)));
        else if (IsComparison(old) && !Live.Users(old).Exists(user => IsScaling(user, old)))
            Report(old, B.Real(0));
    }

    private static bool IsLandmark(Node node) => node.Op == Op.Landmark;

    /// <summary>A division by 2 has become a product by now.</summary>
    private static bool IsScaling(Node? node, Node of) =>
        node is { Op: Op.Divide, Args: [_, { IsVarying: false }] } or { Op: Op.Multiply, Args: [_, { IsConstant: true }] }
        && node.Args[0] == of
        && of.IsVarying;

    private static bool IsUnknown(Node node) =>
        node is { Op: Op.Load, Sort: Sort.Real, Args: [{ IsVarying: false }] } && node.Memory.Kind == MemoryKind.Input;

    /// <summary>Whether it is an unknown, its logarithm or a known multiple of it.</summary>
    private static bool IsMeasure(Node node) =>
        node switch
        {
            { Op: Op.Log, Args: [var x] } => IsUnknown(x),
            { Op: Op.Multiply, Args: [var x, var y] } => x.IsVarying != y.IsVarying && IsUnknown(x.IsVarying ? x : y),
            _ => IsUnknown(node),
        };

    /// <summary>Whether it is the sum, difference or comparison of a varying value and a known one.</summary>
    private static bool IsComparison(Node node) =>
        node is { Op: Op.Add or Op.Subtract or Op.Less or Op.LessOrEqual, Args: [var left, var right] }
        && left.IsVarying != right.IsVarying;

    private static Node Varying(Node node) => node.Args.First(arg => arg.IsVarying);

    private Node Known(Node node) => Map(node.Args.First(arg => !arg.IsVarying));

    /// <summary>Takes a comparison, or a value whose centre of zero has been simplified away. A scale of zero is not known.</summary>
    private void Report(Node offset, Node scale)
    {
        Node measure = IsComparison(offset) ? Varying(offset) : offset;
        if (!IsMeasure(measure))
            return;

        Node centre =
            !IsComparison(offset) ? B.Real(0)
            : offset.Op == Op.Add ? B.Negate(Known(offset))
            : Known(offset);
        Node unknown = measure.Op == Op.Load ? measure : Varying(measure);
        Node Invert(Node value) =>
            measure.Op switch
            {
                Op.Log => B.Apply(Op.Exp, value),
                Op.Multiply => B.Divide(value, Known(measure)),
                _ => value,
            };

        B.Effect(Op.Landmark, Sort.None, [Map(unknown.Args[0]), Invert(centre), B.Subtract(Invert(B.Add(centre, scale)), Invert(centre))]);
    }
}

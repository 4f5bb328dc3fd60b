using FastSampling.Generators.Ir;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace FastSampling.Generators.Reading;

/// <content>What cannot be told before it is known which values differ between lanes.</content>
internal sealed partial class Reader
{
    private readonly Dictionary<Node, SyntaxNode> origins = [];

    /// <summary>Remembers where a value came from, for <see cref="Verify"/>.</summary>
    private T Noted<T>(T value)
        where T : Datum
    {
        foreach (Node node in value.Nodes)
        {
            if ((node.Op is Op.Allocate or Op.Call || node.Sort == Sort.Long) && !origins.ContainsKey(node))
                origins[node] = here;
        }

        return value;
    }

    private List<ProblemException> Verify(Routine routine)
    {
        var live = new Liveness(routine, node => Liveness.HasEffect(node) && node.Op != Op.Probe);
        List<Node> nodes = routine.Top.Descendants().FindAll(live.IsLive);
        bool guardsExpressions = VerifyDataExpressions(routine);
        VerifyLists();
        if (!routine.Top.Yields[1].Is(0) && (guardsExpressions || nodes.Exists(MayBeGuarded)))
        {
            context.MasksRejections = true;
            context.Changed.Clear();
            throw new ReadAgainException();
        }

        // A value that is refused leads to others like it, so each kind of problem but a function is reported once.
        return
        [
            .. nodes
                .Select(ProblemOf)
                .OfType<ProblemException>()
                .GroupBy(fault => fault.Is(Problems.Unsupported) ? (object)fault.Message : fault.Problem, (_, same) => same.First()),
        ];
    }

    private static bool MayBeGuarded(Node node) =>
        node is Loop loop ? loop.Control > Level.Fixed : node.Op is Op.Check or Op.Fail && node.Level > Level.Fixed;

    private static bool IsVaryingLong(Node value) =>
        value.Sort == Sort.Long && (value.IsVarying || (value.Op == Op.Load && value.Memory.Level > Level.Fixed));

    private ProblemException? ProblemOf(Node node)
    {
        here = origins.TryGetValue(node, out SyntaxNode? origin) ? origin : here;
        if (node.Op == Op.Allocate && node.Args[0].IsVarying)
            return Refuse(
                Problems.VaryingSize,
                "This array's size depends on an unknown. Size it by the data, for the most it can need, and use a slice of it."
            );
        if (node.Op != Op.Compute && node.Args.Append(node).Any(IsVaryingLong))
            return Unsupported("A long that depends on an unknown", "Use an int or a double");
        return
            node is { Tag: ScalarFunction function, IsActive: true }
            && node.Args.Any(arg => arg.IsActive)
            && !Differentiation.Derivatives.Knows(function)
            ? Unmodelled($"'{function.FullName}' of an unknown", "use a function whose derivative is known, or write it in this project")
            : null;
    }
}

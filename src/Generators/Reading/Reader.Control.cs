using FastSampling.Generators.Ir;
using Microsoft.CodeAnalysis;

namespace FastSampling.Generators.Reading;

/// <content>
/// Branching and jumps. Each construct that can be left has a flag that says it is still running. A jump clears the flags
/// up to its target, and the code after it runs under the innermost flag.
/// </content>
internal sealed partial class Reader
{
    private static readonly object Outcome = new();

    /// <summary>The constructs of the function being read, outermost first.</summary>
    private List<Construct> constructs = [];
    private int varyingBranches;

    private enum ConstructKind
    {
        Function,
        Loop,
        Iteration,
        Switch,

        /// <summary>A loop inside a query, which a <c>break</c> leaves together with the loop over that query.</summary>
        InnerLoop,
    }

    private Node IsRunning => Flag(constructs[^1]);

    private Node Flag(Construct construct) => ((Scalar)variables[construct]).Node;

    private void Within(ConstructKind kind, IOperation operation, Action body)
    {
        var construct = new Construct(kind, operation);
        constructs.Add(construct);
        variables[construct] = new Scalar(b.Bool(true));
        body();
        constructs.RemoveAt(constructs.Count - 1);
        variables.Remove(construct);
    }

    private void JumpOutOf(Func<ConstructKind, bool> isTarget)
    {
        for (int i = constructs.Count - 1; i >= 0; i--)
        {
            variables[constructs[i]] = new Scalar(b.Bool(false));
            if (isTarget(constructs[i].Kind))
                break;
        }
    }

    /// <summary>Reads code that is reached only where no jump has been taken.</summary>
    private void IfRunning(IOperation where, Action body) => If(where, IsRunning, () =>
        {
            constructs.ForEach(construct => variables[construct] = new Scalar(b.Bool(true)));
            body();
        });

    private void If(IOperation where, Node condition, Action then, Action? otherwise = null) =>
        Choose(
            where,
            condition,
            () =>
            {
                then();
                return Datum.Nothing;
            },
            () =>
            {
                otherwise?.Invoke();
                return Datum.Nothing;
            }
        );

    /// <summary>Reads both sides of a branch, and joins their values and the variables they leave.</summary>
    private Datum Choose(IOperation where, Node condition, Func<Datum> then, Func<Datum> otherwise)
    {
        if (condition.IsConstant)
            return condition.Is(1) ? then() : otherwise();

        var branch = new Branch(condition);
        Dictionary<object, Datum> before = variables;
        Dictionary<object, Datum> ReadSide(Func<Datum> side)
        {
            variables = new Dictionary<object, Datum>(before);
            b.Open(branch);
            varyingBranches += condition.IsVarying ? 1 : 0;
            Datum outcome = side();
            variables[Outcome] = outcome;
            varyingBranches -= condition.IsVarying ? 1 : 0;
            CopyMixed(where);
            b.Close();
            return variables;
        }

        Dictionary<object, Datum> whenTrue = ReadSide(then),
            whenFalse = ReadSide(otherwise);
        b.End(branch);
        variables = [];
        foreach (object key in whenTrue.Keys.Union(whenFalse.Keys))
        {
            // What only one side defines, or a throw leaves out, is never read on the other.
            Datum x = whenTrue.TryGetValue(key, out Datum? found) ? found : Datum.Nothing,
                y = whenFalse.TryGetValue(key, out found) ? found : Datum.Nothing;
            (x, y) = (x == Datum.Nothing ? Filler(y) : x, y == Datum.Nothing ? Filler(x) : y);
            if (!x.IsSameAs(y))
                (x, y) = (Widen(x, y, Filler), Widen(y, x, Filler));
            var others = x.IsSameAs(y)
                ? null
                : new Queue<(Node First, Node Second)>(x.Nodes.Zip(y.Nodes, (first, second) => (first, second)));
            variables[key] = others is null ? x : Named(NameOf(key), Unify(where, key, x, y).With(_ => Join(branch, others.Dequeue())));
        }

        Datum result = variables[Outcome];
        variables.Remove(Outcome);
        return result;
    }

    private Node Join(Branch branch, (Node First, Node Second) pair) =>
        pair.First == pair.Second ? pair.First : b.Join(branch, pair.First, pair.Second);

    private Datum Filler(Datum like) => like.With(node => node.Block is { IsOpen: false } ? b.Zero(node.Sort) : node);

    /// <summary>
    /// The same value with room for the other's flags and types. A null takes the members that <paramref name="fill"/> gives.
    /// </summary>
    private Datum Widen(Datum value, Datum other, Func<Datum, Datum> fill)
    {
        Node? Flag(Node? own, Node? others) => own ?? (others is null ? null : b.Bool(false));
        Datum widened = (value, other) switch
        {
            (Aggregate { IsBareNull: true }, Aggregate or View or Closure or Scalar or Handle or LocalList) => fill(other) with
            {
                IsNull = value.IsNull,
            },
            (Aggregate first, Aggregate second) when first.Names.SequenceEqual(second.Names) => first with
            {
                Members = [.. first.Members.Select((member, i) => Widen(member, second.Members[i], fill))],
                OtherTypes = OtherTypes(first, second),
            },
            (View first, View second) => first with
            {
                IsShared = Flag(first.IsShared, second.IsShared),
                MayHoldNulls = first.Memory.Kind == MemoryKind.Data && (first.MayHoldNulls || second.MayHoldNulls),
            },
            _ => value,
        };
        return widened == Datum.Nothing ? widened : widened with { IsNull = Flag(widened.IsNull, other.IsNull) };
    }

    private static ITypeSymbol[] OtherTypes(Aggregate value, Aggregate other) =>
        value.BoxedType is null || other.BoxedType is null
            ? value.OtherTypes
            :
            [
                .. value
                    .OtherTypes.Union<ITypeSymbol>([other.BoxedType, .. other.OtherTypes], SymbolEqualityComparer.Default)
                    .Where(type => !Same(type, value.BoxedType)),
            ];

    /// <summary>The structure of a variable that may hold either value. Their arrays can no longer be told apart.</summary>
    private Datum Unify(IOperation where, object key, Datum x, Datum y, bool isLoop = false)
    {
        if (x == Datum.Faulty || y == Datum.Faulty)
            throw Consequence();
        switch (x, y)
        {
            case (Scalar first, Scalar second) when first.Node.Sort == second.Node.Sort:
            case (Handle, Handle):
                return x;
            case (LocalList first, LocalList second) when first.Key == second.Key:
                return x;
            case (Aggregate first, Aggregate second) when first.Names.SequenceEqual(second.Names):
                return first with
                {
                    Members = [.. first.Members.Select((member, i) => Unify(where, key, member, second.Members[i], isLoop))],
                };
            case (Closure first, Closure second) when first.IsSameAs(second with { IsNull = first.IsNull }):
                return x;
            case (View first, View second) when first.Element.Cells == second.Element.Cells:
                if (first.Memory.Kind == second.Memory.Kind)
                {
                    first.Memory.Merge(second.Memory);
                    return first with { Name = first.Name ?? second.Name, IsDefault = first.IsDefault && second.IsDefault };
                }

                if (!isLoop && (first.IsDefault || second.IsDefault))
                    return first.IsDefault ? second : first;
                if (context.Mixed.Add((where, key)))
                    throw new ReadAgainException();
                break;
        }

        MoveTo(where);
        string chosen = NameOf(key) is { } name ? $"'{name}'" : "this value";
        return x.IsSameAs(y)
            ? x
            : throw Unsupported(
                $"A choice for {chosen} between functions, lists, queries or values of different types",
                "Put the choice inside one function, or choose between numbers or arrays"
            );
    }

    private void CopyMixed(IOperation where)
    {
        Datum Copy(Datum value) =>
            value switch
            {
                View view => arrays.Writable(view, Site),
                Aggregate aggregate => aggregate with { Members = Array.ConvertAll(aggregate.Members, Copy) },
                _ => value,
            };

        foreach (object key in context.Mixed.Count == 0 ? [] : variables.Keys.Where(key => context.Mixed.Contains((where, key))).ToList())
            variables[key] = Copy(variables[key]);
    }

    private static string? NameOf(object key) => key is ILocalSymbol or IParameterSymbol ? ((ISymbol)key).Name : null;

    /// <summary>Gives the user's name to a value that has none, for the generated code and for messages.</summary>
    private static Datum Named(string? name, Datum value)
    {
        Node? node = (value as Scalar)?.Node ?? (value as View)?.Address;
        if (node is { IsConstant: false })
            node.Name ??= name;
        return value is View { Name: null } view && name is not null ? view with { Name = $"'{name}'" } : value;
    }

    private sealed record Construct(ConstructKind Kind, IOperation Operation);
}

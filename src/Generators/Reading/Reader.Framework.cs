using FastSampling.Generators.Ir;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace FastSampling.Generators.Reading;

/// <content>The framework's methods on arrays and spans.</content>
internal sealed partial class Reader
{
    /// <summary>The call's value, or null if it is not one of these.</summary>
    private Datum? CallFramework(IInvocationOperation call)
    {
        IMethodSymbol method = call.TargetMethod;
        string owner =
            method.DeclaringSyntaxReferences.IsEmpty
            && method.ContainingNamespace.ToDisplayString() is "System" or "System.Linq" or "System.Diagnostics"
                ? method.ContainingType.Name
                : "";
        if (
            (owner, method.Name) is ("ArgumentNullException", "ThrowIfNull")
            && WithoutConversions(call.Arguments[0].Value) is { } tested and (ILocalReferenceOperation or IParameterReferenceOperation)
        )
        {
            RequireArgument(Evaluate(tested), tested.Type);
            return Datum.Nothing;
        }

        if (isInLibrary && (owner, method.Name) is ("ArgumentOutOfRangeException", "ThrowIfNegative"))
        {
            Node count = Number(call.Arguments[0].Value);
            FailIf(b.Less(count, b.Zero(count.Sort)), owner, "A count is negative", $"\"{call.Arguments[0].Syntax}\", ");
            return Datum.Nothing;
        }

        if ((owner, method.Name) is ("Debug", "Assert") or ("ArgumentNullException", "ThrowIfNull"))
            return ForEffects([call.Arguments[0].Value]);
        if (owner is not ("Span" or "ReadOnlySpan" or "Array" or "MemoryExtensions" or "Enumerable") || !IsArrayMethod(method))
            return null;

        List<Datum> args = call.Instance is null ? [] : [Dereference(Evaluate(call.Instance), call.Instance.Type)];
        args.AddRange(Arguments(call.Arguments).Select(argument => argument.Value ?? Datum.Nothing));
        Step(call);
        if (owner is "Array" or "Enumerable")
            args = [.. args.Select((argument, i) => method.Name == "Fill" && i > 0 ? argument : RequireArgument(argument, null))];
        if (args is not [View view, ..])
            return null;

        View all = arrays.Flatten(view);
        switch (method.Name, args)
        {
            case ("GetLength", [_, Scalar { Node: { IsConstant: true } axis }])
                when axis.Whole == 0 || (axis.Whole == 1 && view.Columns is not null):
                return new Scalar(axis.Whole == 0 ? view.Length : view.Columns!);
            case ("Slice" or "AsSpan", _):
                return SliceBy(args);
            case ("ToArray" or "Clone", [_]):
                return arrays.Clone(view, Site);
            case ("Fill", [_, var value]):
                arrays.Fill(RequireWritable(all), _ => Fit(value, view.Element), Site);
                return Datum.Nothing;
            case ("Clear", [_] or [_, _, _]):
                args[0] = RequireWritable(all);
                arrays.Fill(SliceBy(args), _ => arrays.Zeroed(view.Element), Site);
                return Datum.Nothing;
            case ("CopyTo", [_, View target]):
                return Copy(all, b.Int(0), target, b.Int(0), all.Length);
            case ("CopyTo", [_, View target, Scalar start]):
                return Copy(all, b.Int(0), target, start.Node, all.Length);
            case ("Copy", [_, View target, Scalar length]):
                return Copy(all, b.Int(0), target, b.Int(0), length.Node);
            case ("Copy", [_, Scalar from, View target, Scalar to, Scalar length]):
                return Copy(all, from.Node, target, to.Node, length.Node);
            case ("Count", [_]):
                return new Scalar(all.Length);
            case ("Sum" or "Average" or "Min" or "Max", [_]) when view.Element is ScalarShape { Sort: not Sort.Bool } element:
                return Coerce(new Scalar(Reduce(method.Name, all, element.Sort)), method.ReturnType);
            default:
                return null;
        }
    }

    private static bool IsArrayMethod(IMethodSymbol method) =>
        method.Name is "GetLength" or "Slice" or "AsSpan" or "Clone" or "Fill" or "Clear" or "CopyTo" or "Copy"
        || (method.Name is "ToArray" or "Count" or "Sum" or "Average" or "Min" or "Max" && method.Parameters.Length <= 1);

    /// <summary>The slice that an array and what follows it describe: nothing, a start, a start and a length, or a range.</summary>
    private View SliceBy(List<Datum> args)
    {
        View view = (View)args[0] with { IsNull = null };
        if (args is [_, Aggregate index])
            return (View)
                Index(null, view, [index.Names[0] == "Start" ? index : Range(index, IndexOf(b.Int(0), true))], copiesRange: false).Get();
        return args.Count == 1
            ? view
            : arrays.Slice(view, NodeOf(args[1]), args.Count > 2 ? NodeOf(args[2]) : b.Subtract(view.Length, NodeOf(args[1])), Site);
    }

    private Datum Copy(View source, Node from, View target, Node to, Node length)
    {
        if (source.Element.ToString() != target.Element.ToString() && source.Element is ScalarShape)
            throw Unsupported("Copying between arrays of different types", "Convert the elements in a loop");
        length = ToIndex(length);
        arrays.Move(
            arrays.Slice(source, ToIndex(from), length, Site),
            arrays.Slice(RequireWritable(arrays.Flatten(target)), ToIndex(to), length, Site),
            Site
        );
        return Datum.Nothing;
    }

    private Node Reduce(string name, View view, Sort sort)
    {
        if (name != "Sum")
            FailIf(b.Equal(view.Length, b.Int(0)), "InvalidOperationException", "The array is empty");
        Node First() => NodeOf(arrays.Element(view, b.Int(0)));
        return name switch
        {
            "Sum" => arrays.Fold(view, b.Zero(sort), AddChecked),
            "Average" => b.Divide(arrays.Fold(view, b.Real(0), b.Add), b.Convert(view.Length, Sort.Real)),
            "Min" => arrays.Fold(view, First(), (least, x) => b.Apply(Op.Min, least, x)),
            _ => arrays.Fold(view, First(), Larger),
        };
    }

    private Node AddChecked(Node sum, Node x)
    {
        CheckOverflow(BinaryOperatorKind.Add, sum, x);
        return b.Add(sum, x);
    }

    /// <summary>LINQ orders NaN below every number. So its minimum is that of <c>Math.Min</c>, but its maximum passes NaN over.</summary>
    private Node Larger(Node largest, Node x) =>
        x.Sort == Sort.Real
            ? b.Select(b.Apply(Op.Or, b.Less(largest, x), b.Not(b.Equal(largest, largest))), x, largest)
            : b.Apply(Op.Max, largest, x);
}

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
        string owner = method.ContainingNamespace.ToDisplayString()
            is "System"
                or "System.Collections.Immutable"
                or "System.Runtime.InteropServices"
            ? method.ContainingType.Name
            : "";
        if ((owner, method.Name) is ("Array", "Empty"))
        {
            mayRunAsPlainCode = true;
            return arrays.New(ShapeOf(scope.Resolve(method.TypeArguments[0])), b.Int(0), null, Site);
        }

        bool isView = (owner, method.Name) is ("ImmutableArray" or "CollectionsMarshal", "AsSpan");
        if (!isView && (owner is not ("Span" or "ReadOnlySpan" or "Array" or "MemoryExtensions") || !IsArrayMethod(method)))
            return null;

        List<Datum> args = call.Instance is null ? [] : [Dereference(Evaluate(call.Instance), call.Instance.Type)];
        args.AddRange(Arguments(call.Arguments).Select(argument => argument.Value ?? Datum.Nothing));
        Step(call);
        if (owner is "Array")
            args = [.. args.Select((argument, i) => method.Name == "Fill" && i > 0 ? argument : RequireArgument(argument, null))];
        if (args is not [var first, ..] || AsView(first) is not { } view)
            return null;
        args[0] = view;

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

            default:
                return null;
        }
    }

    private static bool IsArrayMethod(IMethodSymbol method) =>
        method.Name is "GetLength" or "Slice" or "AsSpan" or "Clone" or "Fill" or "Clear" or "CopyTo" or "Copy" or "ToArray";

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
}

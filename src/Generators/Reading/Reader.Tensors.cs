using FastSampling.Generators.Ir;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace FastSampling.Generators.Reading;

/// <content>The element-wise and reducing members of <c>TensorPrimitives</c>, on <c>double</c> and <c>float</c>.</content>
internal sealed partial class Reader
{
    private Datum? CallTensorPrimitives(IInvocationOperation call)
    {
        IMethodSymbol method = call.TargetMethod;
        if (
            !Shape.IsNamed(method.ContainingType, "System.Numerics.Tensors", "TensorPrimitives")
            || !method.Parameters.All(parameter =>
                Shape.SpanElement(parameter.Type) is { } item ? IsReal(item) : Shape.OfScalar(scope.Resolve(parameter.Type)) is not null
            )
        )
            return null;
        mayRunAsPlainCode = true;
        List<Datum> operands = Arguments(call.Arguments).ConvertAll(argument => argument.Get());
        Step(call);
        string[] functions = method.Name switch
        {
            "SinCos" => ["Sin", "Cos"],
            "SinCosPi" => ["SinPi", "CosPi"],
            _ => method.ReturnsVoid ? [method.Name] : [],
        };
        List<View> destinations = [.. operands.Skip(operands.Count - functions.Length).OfType<View>()];
        operands.RemoveRange(operands.Count - destinations.Count, destinations.Count);
        if (operands.OfType<View>().FirstOrDefault()?.Length is not { } length)
            return null;
        foreach (View other in operands.OfType<View>())
            FailIf(Differs(other.Length, length), "ArgumentException", "The spans differ in length");

        Node[] At(Node index) => [.. operands.Select(operand => NodeOf(operand is View view ? arrays.Element(view, index) : operand))];
        if (destinations.Count == 0)
            return Reduce(method.Name, length, At) is { } result ? Coerce(new Scalar(result), scope.Resolve(method.ReturnType)) : null;

        // The first of two results may be written over the operand.
        if (destinations.Count > 1)
            operands[0] = arrays.Clone((View)operands[0], Site);
        ITypeSymbol[] types =
        [
            .. method.Parameters.Take(operands.Count).Select(parameter => Shape.SpanElement(parameter.Type) ?? parameter.Type),
        ];
        foreach ((string name, View destination) in functions.Zip(destinations, (name, destination) => (name, destination)))
        {
            if (ElementWise(name, types, length, At) is not { } element)
                return null;
            FailIf(b.Less(destination.Length, length), "ArgumentException", "The destination is too short");
            View filled = RequireWritable(destination) with { Length = length };
            arrays.Fill(filled, index => Fit(new Scalar(element(At(index))), destination.Element), Site);
        }

        return Datum.Nothing;
    }

    private ITypeSymbol Double => context.Compilation.GetSpecialType(SpecialType.System_Double);

    private bool IsReal(ITypeSymbol type) => Shape.OfScalar(scope.Resolve(type)) is { Sort: Sort.Real };

    private Node Differs(Node x, Node y) => x == y ? b.Bool(false) : b.Not(b.Equal(x, y));

    private Node NotEmpty(Node length)
    {
        FailIf(b.Equal(length, b.Int(0)), "ArgumentException", "The span is empty");
        return length;
    }

    private Func<Node[], Node>? ElementWise(string name, ITypeSymbol[] types, Node length, Func<Node, Node[]> at)
    {
        if (name is "Sigmoid" or "SoftMax")
            NotEmpty(length);
        if (name == "SoftMax")
        {
            // The framework's is not shifted by the largest element, and overflows where this does.
            Node total = arrays.Fold(length, b.Real(0), (sum, i) => b.Add(sum, b.Apply(Op.Exp, at(i))));
            return x => b.Divide(b.Apply(Op.Exp, x), total);
        }

        return name switch
        {
            "Add" => x => b.Add(x[0], x[1]),
            "Subtract" => x => b.Subtract(x[0], x[1]),
            "Multiply" => x => b.Multiply(x[0], x[1]),
            "Divide" => x => b.Divide(x[0], x[1]),
            "Remainder" => x => Function("Remainder", "({0} % {1})", x),
            "Negate" => x => b.Negate(x[0]),
            "Increment" => x => b.Add(x[0], b.Real(1)),
            "Decrement" => x => b.Subtract(x[0], b.Real(1)),
            "AddMultiply" => x => b.Multiply(b.Add(x[0], x[1]), x[2]),
            "MultiplyAdd" => x => b.Add(b.Multiply(x[0], x[1]), x[2]),
            "Reciprocal" => x => b.Reciprocal(x[0]),
            "ReciprocalSqrt" => x => b.Reciprocal(b.Apply(Op.Sqrt, x)),
            "Sigmoid" => x => b.Apply(Op.Logistic, x),
            _ => FunctionOfDouble(name, types),
        };
    }

    /// <summary>Most members apply the function of <c>double</c> that has their name.</summary>
    private Func<Node[], Node>? FunctionOfDouble(string name, params ITypeSymbol[] types)
    {
        IMethodSymbol? method = Double
            .GetMembers(name)
            .OfType<IMethodSymbol>()
            .FirstOrDefault(candidate =>
                candidate.Parameters.Length == types.Length
                && Same(candidate.ReturnType, Double)
                && candidate.Parameters.All(parameter =>
                    Same(parameter.Type, IsReal(types[parameter.Ordinal]) ? Double : types[parameter.Ordinal])
                )
            );
        if (method is null || KnownFunctions.Find(method) is not { } function)
            return null;
        return x =>
        {
            CheckArguments(method, x);
            return NodeOf(Noted(function(b, x)));
        };
    }

    private Node? Reduce(string name, Node length, Func<Node, Node[]> at)
    {
        Node Sum(Func<Node[], Node> term) => arrays.Fold(length, b.Real(0), (sum, i) => b.Add(sum, term(at(i))));
        Node Product(Func<Node[], Node> factor) =>
            arrays.Fold(NotEmpty(length), b.Real(1), (product, i) => b.Multiply(product, factor(at(i))));
        Node Square(Node x) => b.Multiply(x, x);
        Node Norm(Func<Node[], Node> term) => b.Apply(Op.Sqrt, Sum(x => Square(term(x))));
        Node Mean(Func<Node[], Node> term) => b.Divide(Sum(term), b.Convert(NotEmpty(length), Sort.Real));

        switch (name)
        {
            case "StdDev":
                Node mean = Mean(x => x[0]);
                return b.Apply(Op.Sqrt, Mean(x => Square(b.Subtract(x[0], mean))));
            case "Distance":
                NotEmpty(length);
                return Norm(x => b.Subtract(x[0], x[1]));
            case "CosineSimilarity":
                NotEmpty(length);
                return b.Divide(Sum(x => b.Multiply(x[0], x[1])), b.Multiply(Norm(x => x[0]), Norm(x => x[1])));
            case "IndexOfMax" or "IndexOfMin" or "IndexOfMaxMagnitude" or "IndexOfMinMagnitude":
                return IndexOfExtreme(name, length, index => at(index)[0]);
        }

        return name switch
        {
            "Sum" => Sum(x => x[0]),
            "SumOfSquares" => Sum(x => Square(x[0])),
            "SumOfMagnitudes" => Sum(x => b.Apply(Op.Abs, x)),
            "Dot" => Sum(x => b.Multiply(x[0], x[1])),
            "Norm" => Norm(x => x[0]),
            "Average" => Mean(x => x[0]),
            "Product" => Product(x => x[0]),
            "ProductOfSums" => Product(x => b.Add(x[0], x[1])),
            "ProductOfDifferences" => Product(x => b.Subtract(x[0], x[1])),
            _ when name.StartsWith("M", StringComparison.Ordinal) && FunctionOfDouble(name, Double, Double) is { } extreme => arrays.Fold(
                NotEmpty(length),
                at(b.Int(0))[0],
                (best, i) => extreme([best, at(i)[0]])
            ),
            _ => null,
        };
    }

    /// <summary>The first NaN if there is one, or else the first of the extremes, or -1 for an empty span.</summary>
    private Node IndexOfExtreme(string name, Node length, Func<Node, Node> at)
    {
        Node Key(Node index)
        {
            Node value = name.EndsWith("Magnitude", StringComparison.Ordinal) ? b.Apply(Op.Abs, at(index)) : at(index);
            return name.StartsWith("IndexOfMax", StringComparison.Ordinal) ? value : b.Negate(value);
        }

        Loop loop = b.BeginLoop(length, []);
        Node best = b.Carry(loop, b.Real(0)),
            place = b.Carry(loop, b.Int(-1)),
            key = Key(loop.Index);
        Node wins = b.Apply(Op.Or, b.Less(place, b.Int(0)), b.Apply(Op.And, b.Equal(best, best), b.Not(b.LessOrEqual(key, best))));
        return b.EndLoop(loop, [b.Select(wins, key, best), b.Select(wins, loop.Index, place)])[1];
    }
}

using FastSampling.Generators.Ir;
using Microsoft.CodeAnalysis;

namespace FastSampling.Generators.Reading;

/// <summary>The numeric functions whose source is never read: the framework's, and the library's primitives.</summary>
internal static class KnownFunctions
{
    private static readonly string[] UnaryPrimitives =
    [
        "Log1p",
        "Expm1",
        "Softplus",
        "Logistic",
        "LogGamma",
        "LogGamma1p",
        "Digamma",
        "Erfc",
        "Detach",
    ];

    public delegate Datum Expansion(Builder b, Node[] args);

    public static Expansion? Find(IMethodSymbol method)
    {
        if (
            !method.IsStatic
            || !method.Parameters.All(parameter => parameter.RefKind == RefKind.None && Shape.OfScalar(parameter.Type) is not null)
        )
            return null;

        INamedTypeSymbol type = method.ContainingType;
        if (Sources.IsLibrary(method))
            return type.Name is "Special" or "LogTerms" ? Primitive(method.Name, method.Parameters.Length) : null;
        if (!Shape.IsSystem(type, "Math") && !Shape.IsSystem(type, "MathF") && Shape.OfScalar(type) is null)
            return null;
        if (method.Name == "SinCos" && method.Parameters[0].Type.SpecialType == SpecialType.System_Double)
            return (b, args) => Aggregate.Tuple(new Scalar(b.Apply(Op.Sin, args)), new Scalar(b.Apply(Op.Cos, args)));
        if (Shape.OfScalar(method.ReturnType) is not { } result || method.IsGenericMethod || method.Parameters.IsEmpty)
            return null;

        if (type.SpecialType == SpecialType.System_Double && Variant(method) is { } variant)
            return variant;

        // A bound that is NaN bounds nothing in Math.Clamp, whereas double.Clamp gives NaN.
        if (method.Name == "Clamp" && result.Sort == Sort.Real && Shape.IsSystem(type, "Math"))
            return (b, args) => new Scalar(ClampByComparing(b, args));

        return (b, args) =>
            new Scalar(
                Exact(b, method.Name, args)
                    ?? (result is { Sort: Sort.Real, IsSingle: false } ? Elementary(b, method.Name, args) : null)
                    ?? b.Pure(Op.Call, result.Sort, args, AsScalarCall(method, result))
            );
    }

    /// <summary>The members of <c>double</c> that the framework defines as another, in half turns, less 1, or of 1 more.</summary>
    private static Expansion? Variant(IMethodSymbol method)
    {
        (string stem, string suffix) = method.Name.Length > 2 ? (method.Name[..^2], method.Name[^2..]) : ("", "");
        IMethodSymbol? plain = method
            .ContainingType.GetMembers(stem)
            .OfType<IMethodSymbol>()
            .FirstOrDefault(other => other.Parameters.Length == method.Parameters.Length);
        if (plain is null || Find(plain) is not { } function)
            return null;
        Node Of(Builder b, params Node[] args) => ((Scalar)function(b, args)).Node;
        return suffix switch
        {
            "Pi" when stem[0] == 'A' => (b, args) => new Scalar(b.Divide(Of(b, args), b.Real(Math.PI))),
            "M1" => (b, args) => new Scalar(b.Subtract(Of(b, args), b.Real(1))),
            "P1" => (b, args) => new Scalar(Of(b, b.Add(args[0], b.Real(1)))),
            _ => null,
        };
    }

    /// <summary>The extremes that compare magnitudes, pass NaN over, or both. Equal magnitudes are told apart by their signs.</summary>
    private static Node Extreme(Builder b, string name, Node x, Node y)
    {
        bool isMax = name.StartsWith("Max", StringComparison.Ordinal);
        Node result = b.Apply(isMax ? Op.Max : Op.Min, x, y);
        if (name.Contains("Magnitude"))
        {
            (Node first, Node second) = (b.Apply(Op.Abs, x), b.Apply(Op.Abs, y));
            result = b.Select(b.Less(first, second), isMax ? y : x, b.Select(b.Less(second, first), isMax ? x : y, result));
        }

        return name.Contains("Number") ? b.Select(b.Equal(x, x), b.Select(b.Equal(y, y), result, x), y) : result;
    }

    private static Expansion? Primitive(string name, int arity) =>
        (arity == 1 && UnaryPrimitives.Contains(name)) || (name, arity) is ("LogSumExp", 2)
            ? (b, args) => new Scalar(b.Apply((Op)Enum.Parse(typeof(Op), name), args))
            : null;

    /// <summary>Functions that round nothing, and so serve every numeric type.</summary>
    private static Node? Exact(Builder b, string name, Node[] args)
    {
        Node x = args[0],
            zero = b.Zero(x.Sort);
        Node Ceiling() => b.Negate(b.Apply(Op.Floor, b.Negate(x)));
        return (name, x.Sort == Sort.Real) switch
        {
            ("Abs", true) => b.Apply(Op.Abs, x),
            ("Abs", false) => b.Select(b.Less(x, zero), b.Negate(x), x),
            ("Min", _) => b.Apply(Op.Min, args),
            ("Max", _) => b.Apply(Op.Max, args),
            ("MaxNumber" or "MaxMagnitude" or "MaxMagnitudeNumber", true) => Extreme(b, name, x, args[1]),
            ("MinNumber" or "MinMagnitude" or "MinMagnitudeNumber", true) => Extreme(b, name, x, args[1]),
            ("Clamp", _) => b.Apply(Op.Min, b.Apply(Op.Max, x, args[1]), args[2]),
            ("Sign", _) => b.Select(b.Less(x, zero), b.Int(-1), b.Select(b.Less(zero, x), b.Int(1), b.Int(0))),
            ("Floor", true) => b.Apply(Op.Floor, x),
            ("Ceiling", true) => Ceiling(),
            ("Truncate", true) => b.Select(b.Less(x, zero), Ceiling(), b.Apply(Op.Floor, x)),
            ("IsNaN", true) => b.Not(b.Equal(x, x)),
            ("IsFinite", true) => b.Less(b.Apply(Op.Abs, x), b.Real(double.PositiveInfinity)),
            ("IsInfinity", true) => b.Equal(b.Apply(Op.Abs, x), b.Real(double.PositiveInfinity)),
            ("IsPositiveInfinity", true) => b.Equal(x, b.Real(double.PositiveInfinity)),
            ("IsNegativeInfinity", true) => b.Equal(x, b.Real(double.NegativeInfinity)),
            _ => null,
        };
    }

    private static Node? Elementary(Builder b, string name, Node[] args)
    {
        Node x = args[0];
        return (name, args.Length) switch
        {
            ("Exp" or "Log" or "Sqrt" or "Sin" or "Cos" or "Tanh", 1) or ("Pow", 2) => b.Apply((Op)Enum.Parse(typeof(Op), name), args),
            ("Log", 2) => LogToBase(b, x, args[1]),
            ("Log2", 1) when x.IsSmooth => b.Multiply(b.Apply(Op.Log, x), 1.4426950408889634),
            ("Log10", 1) when x.IsSmooth => b.Multiply(b.Apply(Op.Log, x), 0.4342944819032518),
            ("FusedMultiplyAdd" or "MultiplyAddEstimate", 3) => b.Apply(Op.MultiplyAdd, args),
            ("Lerp", 3) => b.Add(b.Multiply(x, b.Subtract(b.Real(1), args[2])), b.Multiply(args[1], args[2])),
            ("DegreesToRadians", 1) => b.Divide(b.Multiply(x, Math.PI), b.Real(180)),
            ("RadiansToDegrees", 1) => b.Divide(b.Multiply(x, 180), b.Real(Math.PI)),
            _ => null,
        };
    }

    private static Node ClampByComparing(Builder b, Node[] args)
    {
        (Node x, Node low, Node high) = (args[0], args[1], args[2]);
        return low.IsConstant && high.IsConstant && low.Number <= high.Number
            ? b.Apply(Op.Min, b.Apply(Op.Max, x, low), high)
            : b.Select(b.Less(x, low), low, b.Select(b.Less(high, x), high, x));
    }

    /// <summary>The framework gives NaN for a base of 1, and for a base of 0 or infinity unless the argument is 1.</summary>
    private static Node LogToBase(Builder b, Node x, Node radix)
    {
        Node quotient = b.Divide(b.Apply(Op.Log, x), b.Apply(Op.Log, radix));
        Node isExtreme = b.Apply(Op.Or, b.Equal(radix, b.Real(0)), b.Equal(radix, b.Real(double.PositiveInfinity)));
        Node isUndefined = b.Apply(Op.Or, b.Equal(radix, b.Real(1)), b.Apply(Op.And, isExtreme, b.Not(b.Equal(x, b.Real(1)))));
        return b.Select(isUndefined, b.Real(double.NaN), quotient);
    }

    /// <summary>The method itself, to be called for each lane.</summary>
    private static ScalarFunction AsScalarCall(IMethodSymbol method, ScalarShape result)
    {
        static string Text(ITypeSymbol type) => type.ToDisplayString(SymbolDisplayFormat.FullyQualifiedFormat);
        IEnumerable<string> args = method.Parameters.Select(parameter =>
            FormattableString.Invariant($"({Text(parameter.Type)}){{{parameter.Ordinal}}}")
        );
        return new ScalarFunction(
            method.Name,
            $"{(result.IsSingle ? "(double)" : "")}{Text(method.ContainingType)}.{method.Name}({string.Join(", ", args)})"
        )
        {
            FullName = method.ToDisplayString(),
        };
    }
}

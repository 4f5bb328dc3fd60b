using Microsoft.CodeAnalysis;

namespace FastSampling.Generators.Reading;

/// <summary>Reads a parameter's role, constraint and size from its type and attributes.</summary>
internal sealed partial class ParameterReader(IMethodSymbol method, Compilation compilation)
{
    private const string DerivedForms = "A derived quantity is an out double, int or bool, an out array of them, or a Span of them.";

    private static readonly string[] Constraints =
    [
        "Positive",
        "Bounded",
        "Simplex",
        "Ordered",
        "SumToZero",
        "UnitVector",
        "CholeskyCorrelation",
        "Covariance",
        "Discrete",
    ];

    public static AttributeData? Find(ISymbol symbol, string name) =>
        symbol.GetAttributes().FirstOrDefault(attribute => IsOurs(attribute.AttributeClass, name + "Attribute"));

    public ModelParameter Read(IParameterSymbol parameter)
    {
        string constraints = string.Join(", ", Constraints.Where(constraint => Find(parameter, constraint) is not null));
        if (Find(parameter, "Data") is not null)
            return ReadData(parameter, constraints);

        ModelParameter read = ReadSize(parameter, ReadType(parameter, RoleOf(parameter, constraints), constraints));
        return constraints switch
        {
            "Positive" or "Positive, Ordered" => read with { Lower = new Bound(0) },
            "Bounded" => ReadBounds(parameter, read),
            "Discrete" => read with { Values = ReadCount(parameter, Find(parameter, "Discrete")!, 0, least: 1) },
            _ => read,
        };
    }

    private static bool IsOurs(ITypeSymbol? type, string name) => Shape.IsNamed(type, "FastSampling", name);

    private static bool IsDerived(IParameterSymbol parameter) =>
        parameter.RefKind == RefKind.Out || (Shape.SpanElement(parameter.Type) is not null && parameter.Type.Name == "Span");

    private static ProblemException Refuse(IParameterSymbol parameter, DiagnosticDescriptor descriptor, string message) =>
        new(parameter.Locations[0], descriptor, message);

    private static Role RoleOf(IParameterSymbol parameter, string constraints) =>
        constraints switch
        {
            "" => IsDerived(parameter) ? Role.Derived : Role.Real,
            _ when IsDerived(parameter) => throw Refuse(
                parameter,
                Problems.Constraint,
                $"'{parameter.Name}' is a derived quantity, which takes no constraint. "
                    + $"Remove [{constraints}], or make it an unknown: a number, an array or a ReadOnlySpan that is not out."
            ),
            "Positive" or "Bounded" => Role.Real,
            "Positive, Ordered" => Role.Ordered,
            _ when Constraints.Contains(constraints) => (Role)Enum.Parse(typeof(Role), constraints),
            _ => throw Refuse(
                parameter,
                Problems.Constraint,
                $"'{parameter.Name}' cannot be [{constraints}] at once. Keep one constraint; only Positive and Ordered combine."
            ),
        };

    private static ModelParameter ReadType(IParameterSymbol parameter, Role role, string constraints)
    {
        (Container container, ITypeSymbol element) = parameter.Type switch
        {
            IArrayTypeSymbol { Rank: 1 } array => (Container.Array, array.ElementType),
            IArrayTypeSymbol { Rank: 2 } matrix => (Container.Matrix, matrix.ElementType),
            _ when Shape.SpanElement(parameter.Type) is { } item => (Container.Span, item),
            _ => (Container.None, parameter.Type),
        };
        bool isAllowed = element.SpecialType switch
        {
            SpecialType.System_Double => role != Role.Discrete,
            SpecialType.System_Int32 => role is Role.Discrete or Role.Derived,
            SpecialType.System_Boolean => role == Role.Derived,
            _ => false,
        };
        bool isOut = parameter.RefKind == RefKind.Out;
        if (!(parameter.RefKind is RefKind.None or RefKind.In || (isOut && container != Container.Span)))
            throw Refuse(
                parameter,
                Problems.ParameterType,
                $"'{parameter.Name}' cannot be passed by {(isOut ? "out, since it is a span" : "ref")}. "
                    + $"Pass an unknown by value. {DerivedForms}"
            );

        bool isBare = role != Role.Derived && constraints.Length == 0 && Find(parameter, "Size") is null;
        if (!isAllowed || (isBare && container is Container.Array or Container.Matrix))
            throw Refuse(parameter, Problems.ParameterType, TypeAdvice(parameter, role, isBare, isAllowed));
        return new ModelParameter(parameter.Name, parameter.Ordinal, role)
        {
            Container = container,
            Element = Shape.OfScalar(element)!,
            IsOut = isOut,
        };
    }

    private static string TypeAdvice(IParameterSymbol parameter, Role role, bool isBare, bool isAllowed)
    {
        const string UnknownForms =
            "An unknown is a double, or with [Discrete] an int. With [Size] it is an array, a ReadOnlySpan or a [,] matrix of them.";
        string name = parameter.Name,
            type = parameter.Type.ToDisplayString(SymbolDisplayFormat.MinimallyQualifiedFormat);
        return role switch
        {
            Role.Derived => $"'{name}' is a derived quantity, which cannot have the type '{type}'. {DerivedForms}",
            Role.Discrete => $"'{name}' is [Discrete], so it cannot have the type '{type}'. "
                + "Make it an int, or with [Size] an array, a ReadOnlySpan or a [,] matrix of ints.",
            _ when isAllowed => $"If '{name}' is observed, mark it [Data]. If it is unknown, give it a size, "
                + $"such as {SizeExample(parameter.Type is IArrayTypeSymbol { Rank: 2 })}.",
            _ when isBare => $"If '{name}' is observed, mark it [Data]. {UnknownForms} {DerivedForms}",
            _ => $"The unknown '{name}' cannot have the type '{type}'. {UnknownForms}",
        };
    }
}

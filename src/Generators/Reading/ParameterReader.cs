using FastSampling.Generators.Ir;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace FastSampling.Generators.Reading;

/// <summary>Reads a parameter's role, constraint and size from its type and attributes.</summary>
internal sealed partial class ParameterReader(IMethodSymbol method, Compilation compilation)
{
    private static readonly string[] Constraints = ["Positive", "Bounded", "Simplex", "Ordered", "CholeskyCorrelation", "Discrete"];

    public static AttributeData? Find(ISymbol symbol, string name) =>
        symbol
            .GetAttributes()
            .FirstOrDefault(attribute =>
                attribute.AttributeClass
                    is { ContainingNamespace: { Name: "FastSampling", ContainingNamespace.IsGlobalNamespace: true } } type
                && type.Name == name + "Attribute"
            );

    public ModelParameter Read(IParameterSymbol parameter)
    {
        string name = parameter.Name;
        string constraints = string.Join(", ", Constraints.Where(constraint => Find(parameter, constraint) is not null));
        if (Find(parameter, "Data") is not null)
            return ReadData(parameter, constraints);

        ITypeSymbol? element = Shape.SpanElement(parameter.Type);
        bool isDerived = parameter.RefKind == RefKind.Out || parameter.Type.Name == "Span";
        SpecialType expected = constraints == "Discrete" && !isDerived ? SpecialType.System_Int32 : SpecialType.System_Double;
        if (
            (element ?? parameter.Type).SpecialType != expected
            || !(parameter.RefKind is RefKind.None or RefKind.In || (parameter.RefKind == RefKind.Out && element is null))
        )
        {
            throw Refuse(
                parameter,
                Problems.ParameterType,
                $"If '{name}' is observed, mark it [Data]. An unknown is a double or a ReadOnlySpan<double>, "
                    + "or with [Discrete] an int or a ReadOnlySpan<int>. A derived quantity is an out double or a Span<double>."
            );
        }

        AttributeData? size = Find(parameter, "Size");
        if ((element is null) != (size is null))
            throw Refuse(
                parameter,
                Problems.Size,
                element is null
                    ? $"'{name}' is not a span. Remove its [Size]."
                    : $"Give '{name}' a length with [Size(3)] or [Size(nameof(data))], or mark it [Data] if it is observed."
            );

        var read = new ModelParameter(name, parameter.Ordinal, Role.Real);
        if (size is not null)
            read = read with { Size = ReadCount(parameter, size, constraints is "Simplex" or "CholeskyCorrelation" ? 1 : 0) };
        return (constraints, element is not null) switch
        {
            ("", _) => isDerived ? read with { Role = Role.Derived } : read,
            _ when isDerived => throw Refuse(
                parameter,
                Problems.Constraint,
                $"'{name}' is a derived quantity, which takes no constraint. "
                    + $"Remove [{constraints}], or make it an unknown: a double or a ReadOnlySpan<double>."
            ),
            ("Positive", _) => read with { Lower = 0 },
            ("Bounded", _) => ReadBounds(parameter, read),
            ("Discrete", _) => read with { Role = Role.Discrete, Values = ReadCount(parameter, Find(parameter, "Discrete")!, 1) },
            ("Simplex", true) => read with { Role = Role.Simplex },
            ("Ordered", true) => read with { Role = Role.Ordered },
            ("Positive, Ordered", true) => read with { Role = Role.Ordered, Lower = 0 },
            ("CholeskyCorrelation", true) => read with { Role = Role.CholeskyCorrelation },
            ("Simplex" or "Ordered" or "Positive, Ordered" or "CholeskyCorrelation", _) => throw Refuse(
                parameter,
                Problems.Constraint,
                $"[{constraints}] needs several values. Make '{name}' a ReadOnlySpan<double> with a [Size]."
            ),
            _ => throw Refuse(
                parameter,
                Problems.Constraint,
                $"'{name}' cannot be [{constraints}] at once. Keep one constraint; only Positive and Ordered combine."
            ),
        };
    }

    private static ProblemException Refuse(IParameterSymbol parameter, DiagnosticDescriptor descriptor, string message) =>
        new(parameter.Locations[0], descriptor, message);

    private static ModelParameter ReadBounds(IParameterSymbol parameter, ModelParameter read) =>
        Find(parameter, "Bounded")!.ConstructorArguments is [{ Value: double lower }, { Value: double upper }]
        && lower < upper
        && (double.IsInfinity(lower) || double.IsInfinity(upper) || !double.IsInfinity(upper - lower))
            ? read with
            {
                Lower = lower,
                Upper = upper,
            }
            : throw Refuse(
                parameter,
                Problems.Constraint,
                $"The lower bound of '{parameter.Name}' must be less than its upper bound, and their distance a finite number. "
                    + "Write an open end as double.PositiveInfinity or double.NegativeInfinity."
            );

    private Count ReadCount(IParameterSymbol parameter, AttributeData attribute, int least)
    {
        object? argument = attribute.ConstructorArguments.FirstOrDefault().Value;
        if (argument is int constant)
        {
            return constant >= least && constant <= 10_000_000
                ? new Count(constant, null)
                : throw Refuse(
                    parameter,
                    Problems.Size,
                    FormattableString.Invariant($"The number given for '{parameter.Name}' must be from {least} to 10,000,000.")
                );
        }

        // nameof(data.Y) keeps only "Y", so the whole path comes from the syntax.
        var syntax = attribute.ApplicationSyntaxReference?.GetSyntax() as AttributeSyntax;
        ExpressionSyntax? first = syntax?.ArgumentList?.Arguments.FirstOrDefault()?.Expression;
        string text = first is InvocationExpressionSyntax { ArgumentList.Arguments: [var named] }
            ? string.Concat(named.DescendantTokens().Select(token => token.ValueText))
            : argument as string ?? "";
        int axis = attribute.NamedArguments.FirstOrDefault(pair => pair.Key == "Axis").Value.Value as int? ?? 0;
        return new Count(
            0,
            Resolve(text.Split('.'), axis)
                ?? throw Refuse(
                    parameter,
                    Problems.Size,
                    $"'{text}' cannot size '{parameter.Name}'. "
                        + "Name a [Data] parameter that is an int or an array, or such a member of one. Axis = 1 needs a matrix."
                )
        );
    }

    private string? Resolve(string[] path, int axis)
    {
        List<IParameterSymbol> data = [.. method.Parameters.Where(parameter => Find(parameter, "Data") is not null)];
        IParameterSymbol? root = data.Find(parameter => parameter.Name == path[0]);
        if (root is null && data.FindAll(parameter => parameter.Type.Name == path[0]) is [var ofThatType])
            root = ofThatType;
        if (root is null)
            return null;

        string expression = ModelParameter.AliasOf(root.Ordinal);
        Shape? shape = new Shapes(this, new Sources(compilation, default)).OfData(root.Type);
        foreach (string member in path.Skip(1).Where(member => member != "Length" || shape is not ArrayShape))
        {
            shape = (shape as RecordShape)?.Members.Find(item => item.Name == member).Shape;
            expression += "." + SignatureReader.Escape(member);
        }

        return (shape, axis) switch
        {
            (ScalarShape { Sort: Sort.Int }, 0) => $"(int){expression}",
            (ArrayShape { Rank: 1 }, 0) => $"{expression}.Length",
            (ArrayShape { Rank: 2 }, 0 or 1) => $"{expression}.GetLength({axis})",
            (ArrayShape { Element: ArrayShape { Rank: 1 } }, 1) => $"({expression}.Length == 0 ? 0 : {expression}[0].Length)",
            _ => null,
        };
    }
}

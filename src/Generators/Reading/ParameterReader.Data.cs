using Microsoft.CodeAnalysis;

namespace FastSampling.Generators.Reading;

/// <content>The parameters that are data, and what of them the generated constructor can reach.</content>
internal sealed partial class ParameterReader
{
    /// <summary>Whether the generated constructor can read a field or property.</summary>
    public bool CanRead(ISymbol member) =>
        member is IFieldSymbol { CanBeReferencedByName: true } or IPropertySymbol { GetMethod: not null, CanBeReferencedByName: true }
        && (member.ContainingType.IsAnonymousType || CanName(member.ContainingType))
        && CanUse(member is IPropertySymbol property ? property.GetMethod! : member);

    /// <summary>Whether a member or a type is accessible to the generated constructor.</summary>
    public bool CanUse(ISymbol symbol)
    {
        // The source of another assembly's helpers is bound apart from the user's compilation, which cannot judge its symbols.
        static bool IsPublic(ISymbol? part) =>
            part is null || (part.DeclaredAccessibility == Accessibility.Public && IsPublic(part.ContainingType));
        symbol = symbol.OriginalDefinition;
        bool isBoundApart =
            symbol.ContainingAssembly is ISourceAssemblySymbol other
            && other.Compilation != compilation
            && compilation.GetMetadataReference(other) is null;
        return IsPublic(symbol) || (!isBoundApart && compilation.IsSymbolAccessibleWithin(symbol, method.ContainingType));
    }

    /// <summary>Whether the generated constructor can write a type's name.</summary>
    public bool CanName(ITypeSymbol type) =>
        type switch
        {
            IArrayTypeSymbol array => CanName(array.ElementType),
            INamedTypeSymbol named => !named.IsFileLocal
                && named is { IsAnonymousType: false, TypeKind: not TypeKind.Error }
                && CanUse(named)
                && named.TypeArguments.All(CanName)
                && (named.ContainingType is null || CanName(named.ContainingType)),
            _ => type.TypeKind == TypeKind.Dynamic,
        };

    private ModelParameter ReadData(IParameterSymbol parameter, string constraints)
    {
        if (constraints.Length > 0 || Find(parameter, "Size") is not null)
            throw Refuse(
                parameter,
                Problems.Constraint,
                $"'{parameter.Name}' is data, which takes no constraint or size. Remove them, or remove [Data] to make it an unknown."
            );
        if (parameter.RefKind is not (RefKind.None or RefKind.In))
            throw Refuse(
                parameter,
                Problems.ParameterType,
                $"'{parameter.Name}' is data, which cannot be passed by ref or out. Pass it by value."
            );
        if (new Shapes(this, new Sources(compilation, default)).OfData(parameter.Type) is not { } shape)
            throw Refuse(
                parameter,
                Problems.ParameterType,
                $"The model cannot keep a copy of '{parameter.Name}', whose type is '{parameter.Type}'. Pass numbers, text, dates, "
                    + "records, or arrays, lists or dictionaries of them."
            );

        return new ModelParameter(parameter.Name, parameter.Ordinal, Role.Data)
        {
            Shape = shape,
            Type = parameter.Type.ToDisplayString(
                SymbolDisplayFormat.FullyQualifiedFormat.AddMiscellaneousOptions(
                    SymbolDisplayMiscellaneousOptions.IncludeNullableReferenceTypeModifier
                )
            ),
        };
    }
}

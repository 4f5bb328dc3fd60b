using Microsoft.CodeAnalysis;

namespace FastSampling.Generators.Reading;

/// <content>The parameters that are data, and what of them the generated constructor can reach.</content>
internal sealed partial class ParameterReader
{
    /// <summary>Whether the generated constructor can read a field or property.</summary>
    public bool CanRead(ISymbol member) =>
        member is IFieldSymbol { CanBeReferencedByName: true } or IPropertySymbol { GetMethod: not null, CanBeReferencedByName: true }
        && CanName(member.ContainingType)
        && compilation.IsSymbolAccessibleWithin(member is IPropertySymbol property ? property.GetMethod! : member, method.ContainingType);

    /// <summary>Whether the generated constructor can write a type's name.</summary>
    public bool CanName(ITypeSymbol type) =>
        type switch
        {
            IArrayTypeSymbol array => CanName(array.ElementType),
            INamedTypeSymbol named => !named.IsFileLocal
                && compilation.IsSymbolAccessibleWithin(named, method.ContainingType)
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
        if (parameter.RefKind is not (RefKind.None or RefKind.In) || Shape.Of(parameter.Type, CanRead) is not { } shape)
        {
            throw Refuse(
                parameter,
                Problems.ParameterType,
                $"Data cannot have the type '{parameter.Type}', nor be passed by ref or out. Use double, float, int, long or bool, "
                    + "an array or ReadOnlySpan of them, a matrix, a jagged array, "
                    + "or a record or struct whose members the model's class can read."
            );
        }

        return new ModelParameter(parameter.Name, parameter.Ordinal, Role.Data)
        {
            Shape = shape,
            Type = parameter.Type.ToDisplayString(SymbolDisplayFormat.FullyQualifiedFormat),
        };
    }
}

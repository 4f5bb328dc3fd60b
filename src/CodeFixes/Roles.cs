using Microsoft.CodeAnalysis;

namespace FastSampling.CodeFixes;

/// <summary>What a parameter is, or could be with one more attribute.</summary>
internal static class Roles
{
    public static bool IsData(IParameterSymbol parameter) => Marks(parameter).Contains("DataAttribute");

    /// <summary>A constraint or a size says that it is meant to be unknown, and a <c>Span</c> or <c>out</c> that it is derived.</summary>
    public static bool CanBeData(IParameterSymbol parameter) =>
        !Marks(parameter).Any()
        && parameter.RefKind is RefKind.None or RefKind.In
        && parameter.Type is { SpecialType: not SpecialType.System_Object, Name: not "Span" }
        && parameter.Type.TypeKind is TypeKind.Array or TypeKind.Class or TypeKind.Struct or TypeKind.Enum or TypeKind.Interface;

    /// <summary>How many sizes it lacks: 1 for a vector, 2 for a matrix, and 0 if a size would not mend it.</summary>
    public static int MissingSizes(IParameterSymbol parameter)
    {
        List<string> marks = [.. Marks(parameter)];
        if (marks.Contains("DataAttribute") || marks.Contains("SizeAttribute") || parameter.RefKind is not (RefKind.None or RefKind.In))
            return 0;

        SpecialType element = marks.Contains("DiscreteAttribute") ? SpecialType.System_Int32 : SpecialType.System_Double;
        int rank = parameter.Type switch
        {
            IArrayTypeSymbol { Rank: 1 or 2 } array when array.ElementType.SpecialType == element => array.Rank,
            INamedTypeSymbol { TypeArguments: [var held] } span when IsSpan(span) && held.SpecialType == element => 1,
            _ => 0,
        };

        // These are square, so one size gives both.
        return marks.Contains("CholeskyCorrelationAttribute") || marks.Contains("CovarianceAttribute") ? Math.Min(rank, 1) : rank;
    }

    public static bool IsSpan(ITypeSymbol type) => type.Name is "Span" or "ReadOnlySpan" && IsIn(type, "System");

    private static IEnumerable<string> Marks(IParameterSymbol parameter) =>
        parameter
            .GetAttributes()
            .Select(attribute => attribute.AttributeClass)
            .Where(type => type is not null && IsIn(type, "FastSampling"))
            .Select(type => type!.Name);

    private static bool IsIn(ITypeSymbol type, string space) => type.ContainingNamespace?.ToDisplayString() == space;
}

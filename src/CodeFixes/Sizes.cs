using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace FastSampling.CodeFixes;

/// <summary>The arguments that a parameter's missing <c>[Size]</c> could have: counts that the data give, and then a constant.</summary>
internal static class Sizes
{
    // For the author to overwrite. It is the number in the generator's messages, and valid under every constraint.
    private const string Constant = "3";

    // The pairs of counts grow as a square, and a longer menu is slower to read than the attribute is to type.
    private const int MostChoices = 12;

    public static IEnumerable<string> For(IParameterSymbol parameter, SemanticModel model)
    {
        if (parameter.ContainingSymbol is not IMethodSymbol method)
            return [];

        List<Count> counts =
        [
            .. method.Parameters.Where(Roles.IsData).SelectMany(datum => CountsOf(datum, method.ContainingType, model.Compilation)),
        ];
        return Roles.MissingSizes(parameter) switch
        {
            1 => [.. counts.Select(count => count.Name + count.Axis("Axis")).Take(MostChoices), Constant],
            2 => [.. Pairs(counts).Take(MostChoices), $"{Constant}, {Constant}"],
            _ => [],
        };
    }

    private static IEnumerable<string> Pairs(List<Count> counts) =>
        from rows in counts
        from columns in counts
        select $"{rows.Name}, {columns.Name}{rows.Axis("Axis")}{columns.Axis("ColumnAxis")}";

    /// <summary>Those of the datum itself, or else those of its members.</summary>
    private static IEnumerable<Count> CountsOf(IParameterSymbol datum, INamedTypeSymbol within, Compilation compilation)
    {
        string name = Escape(datum.Name);
        if (Axes(datum.Type) > 0)
            return CountsOf(name, datum.Type);

        // The length of a string or the year of a date sizes nothing.
        if (datum.Type.ContainingNamespace?.ToDisplayString() == "System" && !datum.Type.IsTupleType)
            return [];

        return datum
            .Type.GetMembers()
            .Where(member => member is { IsStatic: false, CanBeReferencedByName: true })
            .Where(member => member is not IFieldSymbol { CorrespondingTupleField: not null, IsImplicitlyDeclared: true })
            .Where(member => compilation.IsSymbolAccessibleWithin((member as IPropertySymbol)?.GetMethod ?? member, within))
            .SelectMany(member => TypeOf(member) is { } type ? CountsOf($"{name}.{Escape(member.Name)}", type) : []);
    }

    private static IEnumerable<Count> CountsOf(string path, ITypeSymbol type) =>
        Enumerable.Range(0, Axes(type)).Select(axis => new Count($"nameof({path})", IsColumns: axis == 1));

    private static ITypeSymbol? TypeOf(ISymbol member) =>
        member switch
        {
            IFieldSymbol field => field.Type,
            IPropertySymbol { GetMethod: not null } property => property.Type,
            _ => null,
        };

    /// <summary>How many counts a value of the type gives. A matrix has two: its rows and its columns.</summary>
    private static int Axes(ITypeSymbol type) =>
        type switch
        {
            IArrayTypeSymbol { Rank: 2 } or IArrayTypeSymbol { Rank: 1, ElementType: IArrayTypeSymbol { Rank: 1 } } => 2,
            { SpecialType: SpecialType.System_String } => 0,
            { SpecialType: SpecialType.System_Int32 } => 1,
            _ => Roles.IsSpan(type) || IsSequence(type) || type.AllInterfaces.Any(IsSequence) ? 1 : 0,
        };

    private static bool IsSequence(ITypeSymbol type) =>
        type.OriginalDefinition.SpecialType == SpecialType.System_Collections_Generic_IEnumerable_T;

    private static string Escape(string name) => SyntaxFacts.GetKeywordKind(name) == SyntaxKind.None ? name : "@" + name;

    private sealed record Count(string Name, bool IsColumns)
    {
        /// <summary>The named argument that picks the columns, where it is needed.</summary>
        public string Axis(string property) => IsColumns ? $", {property} = 1" : "";
    }
}

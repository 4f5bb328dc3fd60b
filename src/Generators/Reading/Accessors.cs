using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace FastSampling.Generators.Reading;

/// <summary>Tells the accessors that only load or store a field from those that run the user's code.</summary>
internal static class Accessors
{
    /// <summary>Whether the project gives the accessor a body.</summary>
    public static bool HasBody(IMethodSymbol? accessor)
    {
        accessor = accessor?.OriginalDefinition;
        accessor = accessor?.PartialImplementationPart ?? accessor;
        SyntaxNode? syntax = accessor?.DeclaringSyntaxReferences.FirstOrDefault()?.GetSyntax();
        if (syntax is AccessorDeclarationSyntax declared)
            return declared.Body is not null || declared.ExpressionBody is not null;
        return syntax is ArrowExpressionClauseSyntax;
    }

    /// <summary>Whether the compiler wrote the accessor.</summary>
    public static bool IsAutomatic(IMethodSymbol accessor) =>
        accessor.Locations.Any(location => location.IsInSource)
            ? !HasBody(accessor) && !accessor.IsAbstract && !accessor.IsExtern
            : Attributes.Named(accessor, "CompilerGenerated").Any();
}

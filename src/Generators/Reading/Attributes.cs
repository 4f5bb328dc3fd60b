using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace FastSampling.Generators.Reading;

/// <summary>The framework's attributes that change what C# means.</summary>
internal static class Attributes
{
    public static IEnumerable<AttributeData> Named(ISymbol symbol, string name) =>
        symbol
            .GetAttributes()
            .Where(attribute =>
                attribute.AttributeClass is { } type
                && type.Name == name + "Attribute"
                && type.ContainingNamespace.ToDisplayString().Split('.')[0] == "System"
            );

    /// <summary>
    /// Whether the compiler leaves a call out, arguments and all: its method is partial and has no body, or is conditional on
    /// symbols that the caller's file does not define.
    /// </summary>
    public static bool IsOmitted(IInvocationOperation call)
    {
        IMethodSymbol method = call.TargetMethod.OriginalDefinition;
        if (!method.ReturnsVoid)
            return false;
        if (method is { IsPartialDefinition: true, PartialImplementationPart: null, DeclaredAccessibility: Accessibility.Private })
            return true;

        while (method.OverriddenMethod is { } overridden)
            method = overridden;
        List<AttributeData> conditions = [.. Named(method, "Conditional")];
        return conditions.Count > 0
            && !conditions.Exists(condition => IsDefined(condition.ConstructorArguments.FirstOrDefault().Value, call.Syntax.SyntaxTree));
    }

    /// <summary>Whether the compiler calls another method in this one's place.</summary>
    public static bool IsIntercepted(IInvocationOperation call) =>
        call.Syntax is InvocationExpressionSyntax syntax
        && syntax.SyntaxTree.Options.Features.Keys.Any(feature => feature.StartsWith("Interceptors", StringComparison.Ordinal))
        && call.SemanticModel.GetInterceptorMethod(syntax) is not null;

    /// <summary>Whether a type places its fields itself, so that they may overlap.</summary>
    public static bool HasExplicitLayout(ITypeSymbol type) =>
        type.GetMembers().OfType<IFieldSymbol>().Any(field => Named(field, "FieldOffset").Any());

    private static bool IsDefined(object? symbol, SyntaxTree tree)
    {
        bool isDefined = tree.Options.PreprocessorSymbolNames.Contains(symbol);

        // C# allows these directives only before a file's first token.
        foreach (SyntaxTrivia trivia in tree.GetRoot().GetLeadingTrivia())
        {
            isDefined = trivia.GetStructure() switch
            {
                DefineDirectiveTriviaSyntax { IsActive: true } define when define.Name.ValueText.Equals(symbol) => true,
                UndefDirectiveTriviaSyntax { IsActive: true } undefine when undefine.Name.ValueText.Equals(symbol) => false,
                _ => isDefined,
            };
        }

        return isDefined;
    }
}

using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace FastSampling.Generators.Reading;

/// <summary>Binds the source that other assemblies carry for their <c>[Differentiable]</c> code, against the user's references.</summary>
internal sealed class HelperImport(Compilation user)
{
    /// <summary>The version of what <see cref="Emitting.HelperExport"/> stores. Source in a later one is ignored.</summary>
    public const int Format = 1;

    // An assembly's symbol outlives the edits to the user's files, and so does what was bound for it.
    private static readonly ConditionalWeakTable<IAssemblySymbol, Helpers> Bound = new();

    private readonly HashSet<Helpers> opened = [];

    public ISymbol? Twin(ISymbol symbol)
    {
        if (
            symbol.ContainingAssembly is not { } assembly
            || SymbolEqualityComparer.Default.Equals(assembly, user.Assembly)
            || Sources.IsLibrary(symbol)
        )
            return null;
        Helpers helpers = Bound.GetValue(assembly, Bind);
        if (helpers.Compilation is not { } source || DocumentationCommentId.CreateDeclarationId(symbol.OriginalDefinition) is not { } id)
            return null;
        opened.Add(helpers);
        ISymbol? twin = DocumentationCommentId.GetFirstSymbolForDeclarationId(id, source);
        return (symbol, twin) is (INamedTypeSymbol { Arity: > 0, IsDefinition: false } constructed, INamedTypeSymbol definition)
            ? definition.Construct([.. constructed.TypeArguments])
            : twin;
    }

    public IOperation? Operation(SyntaxNode syntax) =>
        opened.FirstOrDefault(helpers => helpers.Compilation!.ContainsSyntaxTree(syntax.SyntaxTree)) is { } owner
            ? owner.Models.GetOrAdd(syntax.SyntaxTree, tree => owner.Compilation!.GetSemanticModel(tree)).GetOperation(syntax)
            : null;

    private static string? SourceIn(AttributeData attribute) =>
        Shape.IsNamed(attribute.AttributeClass, "FastSampling.CompilerServices", "HelperSourceAttribute")
        && attribute.ConstructorArguments is [{ Value: Format }, { Value: string source }]
            ? source
            : null;

    private Helpers Bind(IAssemblySymbol assembly)
    {
        var options = new CSharpParseOptions(LanguageVersion.CSharp14, DocumentationMode.None);
        List<SyntaxTree> trees =
        [
            .. assembly
                .GetAttributes()
                .Select(SourceIn)
                .OfType<string>()
                .Select(source => CSharpSyntaxTree.ParseText(source, options, assembly.Name)),
        ];
        return new Helpers(
            trees.Count == 0
                ? null
                : CSharpCompilation.Create(
                    assembly.Name,
                    trees,
                    user.References.Where(reference => user.GetAssemblyOrModuleSymbol(reference)?.Name != assembly.Name),
                    new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary)
                )
        );
    }

    private sealed class Helpers(CSharpCompilation? compilation)
    {
        public CSharpCompilation? Compilation { get; } = compilation;

        public ConcurrentDictionary<SyntaxTree, SemanticModel> Models { get; } = new();
    }
}

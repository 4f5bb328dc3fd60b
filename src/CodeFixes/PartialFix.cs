using System.Collections.Immutable;
using System.Composition;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeActions;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace FastSampling.CodeFixes;

/// <summary>Adds <c>partial</c> to every type around a log density that lacks it.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp, Name = nameof(PartialFix))]
[Shared]
public sealed class PartialFix : CodeFixProvider
{
    /// <inheritdoc/>
    public override ImmutableArray<string> FixableDiagnosticIds => ["FSM002"];

    /// <summary>Models share their types, so the edits are gathered for each file, where merging them afterwards would lose some.</summary>
    public override FixAllProvider GetFixAllProvider() => FixAllProvider.Create(FixAllAsync);

    /// <inheritdoc/>
    public override async Task RegisterCodeFixesAsync(CodeFixContext context)
    {
        List<TypeDeclarationSyntax> lacking = await LackingAsync(context.Document, context.Span, context.CancellationToken)
            .ConfigureAwait(false);
        if (lacking.Count == 0)
            return;

        string names = string.Join(" and ", lacking.Select(declaration => $"'{declaration.Identifier}'").Distinct());
        Solution solution = context.Document.Project.Solution;
        context.RegisterCodeFix(
            CodeAction.Create($"Make {names} partial", cancellation => AddAsync(solution, lacking, cancellation), nameof(PartialFix)),
            context.Diagnostics
        );
    }

    private static async Task<Document?> FixAllAsync(FixAllContext context, Document document, ImmutableArray<Diagnostic> problems)
    {
        var lacking = new HashSet<TypeDeclarationSyntax>();
        foreach (Diagnostic problem in problems)
            lacking.UnionWith(await LackingAsync(document, problem.Location.SourceSpan, context.CancellationToken).ConfigureAwait(false));
        Solution changed = await AddAsync(document.Project.Solution, lacking, context.CancellationToken).ConfigureAwait(false);
        return changed.GetDocument(document.Id);
    }

    private static async Task<List<TypeDeclarationSyntax>> LackingAsync(Document document, TextSpan name, CancellationToken cancellation)
    {
        if (await Declared.AtAsync<MethodDeclarationSyntax>(document, name, cancellation).ConfigureAwait(false) is not { } method)
            return [];

        // The same id reports a type that could hold no model even if it were partial.
        List<INamedTypeSymbol> containers = [.. Containers(method.Symbol)];
        if (containers.Exists(type => type.IsGenericType || type.IsFileLocal || type.IsExtension))
            return [];

        return
        [
            .. containers
                .SelectMany(type => type.DeclaringSyntaxReferences)
                .Select(reference => reference.GetSyntax(cancellation))
                .OfType<TypeDeclarationSyntax>()
                .Where(declaration => !declaration.Modifiers.Any(SyntaxKind.PartialKeyword)),
        ];
    }

    private static IEnumerable<INamedTypeSymbol> Containers(ISymbol member) =>
        member.ContainingType is { } type ? [.. Containers(type), type] : [];

    private static async Task<Solution> AddAsync(
        Solution solution,
        IEnumerable<TypeDeclarationSyntax> lacking,
        CancellationToken cancellation
    )
    {
        Solution changed = solution;
        foreach (IGrouping<SyntaxTree, TypeDeclarationSyntax> file in lacking.GroupBy(declaration => declaration.SyntaxTree))
        {
            // C# wants it after all other modifiers.
            IEnumerable<int> places = file.Select(declaration => declaration.Keyword.SpanStart).OrderBy(place => place);
            SourceText text = await file.Key.GetTextAsync(cancellation).ConfigureAwait(false);
            text = text.WithChanges(places.Select(place => new TextChange(new TextSpan(place, 0), "partial ")));
            changed = changed.WithDocumentText(solution.GetDocumentId(file.Key)!, text);
        }

        return changed;
    }
}

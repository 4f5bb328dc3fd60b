using System.Collections.Immutable;
using System.Composition;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeActions;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace FastSampling.CodeFixes;

/// <summary>Adds the <c>[Data]</c> or <c>[Size]</c> that a parameter of a log density lacks.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp, Name = nameof(ParameterFix))]
[Shared]
public sealed class ParameterFix : CodeFixProvider
{
    /// <inheritdoc/>
    public override ImmutableArray<string> FixableDiagnosticIds => ["FSM004", "FSM006"];

    /// <summary>There is none, since only the author knows which parameters are observed, and how long the others are.</summary>
    public override FixAllProvider? GetFixAllProvider() => null;

    /// <inheritdoc/>
    public override async Task RegisterCodeFixesAsync(CodeFixContext context)
    {
        Declared<ParameterSyntax>? declared = await Declared
            .AtAsync<ParameterSyntax>(context.Document, context.Span, context.CancellationToken)
            .ConfigureAwait(false);
        if (declared is not { Symbol: IParameterSymbol parameter })
            return;

        if (Roles.CanBeData(parameter))
            Offer(context, declared, "Data", "");
        foreach (string size in Sizes.For(parameter, declared.Model))
            Offer(context, declared, "Size", $"({size})");
    }

    private static void Offer(CodeFixContext context, Declared<ParameterSyntax> parameter, string attribute, string arguments)
    {
        if (parameter.Model.Compilation.GetTypeByMetadataName($"FastSampling.{attribute}Attribute") is not { } type)
            return;

        // The file may not import the namespace, or may have another attribute of that name.
        string name = type.ToMinimalDisplayString(parameter.Model, parameter.Syntax.SpanStart);
        string written = name.Substring(0, name.Length - nameof(Attribute).Length) + arguments;
        TextChange change = parameter.Syntax.AttributeLists.LastOrDefault() is { Attributes: [.., var last] }
            ? new TextChange(new TextSpan(last.Span.End, 0), ", " + written)
            : new TextChange(new TextSpan(parameter.Syntax.SpanStart, 0), $"[{written}] ");

        Document document = context.Document;
        context.RegisterCodeFix(
            CodeAction.Create(
                $"Mark '{parameter.Symbol.Name}' [{attribute}{arguments}]",
                async cancellation =>
                    document.WithText((await document.GetTextAsync(cancellation).ConfigureAwait(false)).WithChanges(change)),
                attribute + arguments
            ),
            context.Diagnostics
        );
    }
}

using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;

namespace FastSampling.CodeFixes;

/// <summary>The declaration at whose name a diagnostic was reported.</summary>
internal sealed record Declared<TSyntax>(TSyntax Syntax, ISymbol Symbol, SemanticModel Model);

internal static class Declared
{
    /// <summary>Null if the diagnostic is at anything but the name of such a declaration.</summary>
    public static async Task<Declared<TSyntax>?> AtAsync<TSyntax>(Document document, TextSpan span, CancellationToken cancellation)
        where TSyntax : SyntaxNode
    {
        if (await document.GetSemanticModelAsync(cancellation).ConfigureAwait(false) is not { } model)
            return null;

        SyntaxNode root = await model.SyntaxTree.GetRootAsync(cancellation).ConfigureAwait(false);
        SyntaxNode? named = root.FindToken(span.Start).Parent;
        return named is TSyntax syntax && model.GetDeclaredSymbol(named, cancellation) is { } symbol
            ? new Declared<TSyntax>(syntax, symbol, model)
            : null;
    }
}

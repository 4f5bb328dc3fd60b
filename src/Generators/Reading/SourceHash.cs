using System.Globalization;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace FastSampling.Generators.Reading;

/// <summary>
/// Hashes the tokens of a method, of the user's helpers that it reaches and of the constants they name. Checkpoints store
/// the hash, so it must not change from release to release: it depends on the source alone, never on how that is compiled.
/// </summary>
internal static class SourceHash
{
    public static ulong Of(Callee model, Sources sources)
    {
        var texts = new SortedSet<string>(StringComparer.Ordinal) { Tokens(model.Body.Syntax.Parent ?? model.Body.Syntax) };
        var seen = new HashSet<ISymbol>(SymbolEqualityComparer.Default) { model.Method };
        var pending = new Stack<IOperation>([model.Body]);
        while (pending.Count > 0)
        {
            foreach (IOperation operation in pending.Pop().DescendantsAndSelf())
            {
                if (Sources.Target(operation) is not { } symbol || Sources.IsLibrary(symbol) || !seen.Add(symbol))
                    continue;
                if (symbol is IFieldSymbol { HasConstantValue: true } constant)
                    texts.Add(
                        constant.Name
                            + "="
                            + (
                                constant.ConstantValue is double real
                                    ? BitConverter.DoubleToInt64Bits(real).ToString(CultureInfo.InvariantCulture)
                                    : Convert.ToString(constant.ConstantValue, CultureInfo.InvariantCulture)
                            )
                    );
                else if (
                    (symbol is IMethodSymbol method ? sources.Find(method)?.Body : sources.Initializer(symbol)) is { } body
                    && sources.IsUsers(body.Syntax)
                    && texts.Add(symbol.Name + Tokens(body.Syntax))
                )
                    pending.Push(body);
            }
        }

        return Fnv(string.Join("\n", texts));
    }

    public static ulong Fnv(string text) =>
        text.Aggregate(0xcbf29ce484222325, (hash, character) => unchecked((hash ^ character) * 0x100000001b3));

    private static string Tokens(SyntaxNode syntax) => string.Join(" ", syntax.DescendantTokens().Select(token => token.Text));
}

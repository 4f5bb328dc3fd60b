using FsCheck;
using FsCheck.Fluent;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace FastSampling.Tests.Generators;

/// <summary>A body for <see cref="StandardModel"/>, and the seed of the points at which it is tried.</summary>
/// <remarks>Shrinking leaves indices and loop headers alone, so every index stays in range and every loop ends.</remarks>
internal sealed record RandomProgram(string Body, int Seed)
{
    private const string Opening = $"public static class Plain {{ public static double Body({StandardModel.Parameters}) {{ d = 0;\n";
    private const string Closing = "\n} }";

    public static Arbitrary<RandomProgram> Any() => Arb.From(Gen.Choose(0, int.MaxValue - 1).Select(Write), program => program.Smaller());

    private static RandomProgram Write(int seed) => new(new ProgramWriter(seed).Write(), seed);

    private static CSharpCompilation Compile(string body) =>
        Build.Compile(Opening + body + Closing, ProgramWriter.Helpers, ProgramWriter.Curves, ProgramWriter.Facts, DualNumbers.Source);

    private static bool Compiles(string body) => !Compile(body).GetDiagnostics().Any(found => found.Severity == DiagnosticSeverity.Error);

    /// <summary>What may stand for a node: nothing or an inner statement for a statement, and an operand for a real value.</summary>
    private static IEnumerable<string> Replacements(SyntaxNode node, SemanticModel semantics)
    {
        if (node is StatementSyntax && node.Parent is BlockSyntax or SwitchSectionSyntax)
            return ["", .. Outermost(node, inner => inner is StatementSyntax)];
        if (node is ExpressionSyntax && node.Parent is { } parent && IsWholeValue(node, parent) && IsReal(node))
            return Outermost(node, IsReal);
        return [];

        bool IsReal(SyntaxNode inner) =>
            inner is ExpressionSyntax && semantics.GetTypeInfo(inner).Type?.SpecialType == SpecialType.System_Double;
    }

    /// <summary>An argument may have to be positive, but a value that is assigned or returned may be anything.</summary>
    private static bool IsWholeValue(SyntaxNode value, SyntaxNode parent) =>
        parent is EqualsValueClauseSyntax or ReturnStatementSyntax || (parent as AssignmentExpressionSyntax)?.Right == value;

    private static IEnumerable<string> Outermost(SyntaxNode node, Func<SyntaxNode, bool> isWanted) =>
        node.DescendantNodes(inner => inner == node || !isWanted(inner)).Where(isWanted).Select(inner => inner.ToString());

    /// <summary>The programs that are one cut shorter and still valid C#, shortest first.</summary>
    private IEnumerable<RandomProgram> Smaller()
    {
        CSharpCompilation compilation = Compile(Body);
        SyntaxTree tree = compilation.SyntaxTrees[0];
        SemanticModel semantics = compilation.GetSemanticModel(tree);
        IEnumerable<string> bodies =
            from node in tree.GetRoot().DescendantNodes()
            where node.SpanStart >= Opening.Length
            from replacement in Replacements(node, semantics)
            select Replace(node.Span, replacement);
        return bodies.Distinct().OrderBy(body => body.Length).Where(Compiles).Select(body => this with { Body = body });
    }

    private string Replace(TextSpan span, string replacement)
    {
        string text = Body[..(span.Start - Opening.Length)] + replacement + Body[(span.End - Opening.Length)..];
        return string.Join('\n', text.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries));
    }
}

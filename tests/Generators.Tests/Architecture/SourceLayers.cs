using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace FastSampling.Tests.Generators;

/// <summary>Binds source files, and finds what breaks the order of their folders. Public namespaces do not follow the folders.</summary>
internal sealed partial class SourceLayers
{
    /// <summary>A folder may use those on earlier lines. A file belongs to the longest of these that its path starts with.</summary>
    private static readonly string[][] Order =
    [
        ["Core"],
        ["Numerics"],
        ["Random"],
        ["Distributions"],
        ["Models"],
        ["Results/Diagnostics"],
        ["Results"],
        ["Mcmc/Driver"],
        ["Mcmc/Checkpoints", "Mcmc/Warmup", "Mcmc/Finite"],
        ["Mcmc/Discrete"],
        ["Mcmc/Hamiltonian", "Mcmc/Slice"],
        ["Mcmc/Metropolis"],
        ["Mcmc/UserKernels"],
        ["Mcmc"],
        ["MonteCarlo", "Graphical"],
        ["Testing"],
    ];

    private readonly CSharpCompilation compilation;

    /// <param name="files">Each file's text, by its path from the project's folder.</param>
    public SourceLayers(IEnumerable<(string Path, string Text)> files) =>
        compilation = CSharpCompilation.Create(
            "Layers",
            files.SelectMany(AtEachWidth).Append(CSharpSyntaxTree.ParseText(Build.ImplicitUsings, Build.ParseOptions)),
            Build.Framework,
            new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary, allowUnsafe: true)
        );

    /// <summary>Each fault in words. A name that does not bind is one too, since it could hide another.</summary>
    public string[] Faults() =>
        [.. compilation.SyntaxTrees.Where(tree => tree.FilePath != "").AsParallel().SelectMany(Faults).Distinct().Order()];

    private static IEnumerable<SyntaxTree> AtEachWidth((string Path, string Text) file) =>
        (file.Path.EndsWith("512.cs", StringComparison.Ordinal) ? ["512", "256", "128"] : new[] { "512" }).Select(bits =>
            CSharpSyntaxTree.ParseText(Width().Replace(file.Text, bits), Build.ParseOptions, file.Path)
        );

    private static string? LayerOf(string path) =>
        Order.SelectMany(line => line).Where(layer => path.StartsWith(layer + "/", StringComparison.Ordinal)).MaxBy(layer => layer.Length);

    private static int LineOf(string? layer) => Array.FindIndex(Order, line => line.Contains(layer));

    private static bool IsPublic(ISymbol? symbol) =>
        symbol is null || (symbol.DeclaredAccessibility == Accessibility.Public && IsPublic(symbol.ContainingType));

    /// <summary>The other methods may run Markov chains, but only as a user would.</summary>
    private static bool MayUse(string user, string? used, ISymbol symbol)
    {
        bool seesOnlyPublic = LineOf(user) == LineOf("MonteCarlo") && used?.StartsWith("Mcmc", StringComparison.Ordinal) == true;
        return user == used || (LineOf(used) < LineOf(user) && (!seesOnlyPublic || IsPublic(symbol)));
    }

    [GeneratedRegex("(?<=[a-z])(?<!Avx)512")]
    private static partial Regex Width();

    private IEnumerable<string> Faults(SyntaxTree tree)
    {
        if (LayerOf(tree.FilePath) is not { } layer)
        {
            yield return $"{tree.FilePath} is in no layer";
            yield break;
        }

        SemanticModel model = compilation.GetSemanticModel(tree);
        foreach (Diagnostic unbound in model.GetDiagnostics().Where(diagnostic => diagnostic.Id is "CS0103" or "CS0234" or "CS0246"))
            yield return unbound.ToString();

        foreach (SimpleNameSyntax name in tree.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>())
        {
            if (
                model.GetSymbolInfo(name).Symbol is not { Kind: not SymbolKind.Namespace, Locations: [{ SourceTree: { } home }, ..] } symbol
            )
                continue;
            if (!MayUse(layer, LayerOf(home.FilePath), symbol))
                yield return $"{tree.FilePath} uses {symbol.Name} of {home.FilePath}";
        }

        foreach (TypeDeclarationSyntax declaration in tree.GetRoot().DescendantNodes().OfType<TypeDeclarationSyntax>())
        {
            INamedTypeSymbol type = model.GetDeclaredSymbol(declaration)!;
            if (type.Locations.DistinctBy(part => Path.GetDirectoryName(part.SourceTree!.FilePath)).Count() > 1)
                yield return $"{type.Name} has parts in several folders";
        }
    }
}

using System.Reflection;
using FastSampling.Mcmc;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Emit;

namespace FastSampling.Tests.Sampling;

/// <summary>
/// The Hamiltonian kernels, compiled from the library's own source with one substitution. The project file lists the sources.
/// Their classes hide the library's classes of the same names, and use the rest of the library as it is.
/// </summary>
internal sealed class Mutant
{
    private const string Folder = "Mutable/";
    private const string ImplicitUsings = "global using System; global using System.Collections.Generic; global using System.Linq;";

    private static readonly Assembly Tests = typeof(Mutant).Assembly;

    private static readonly MetadataReference[] References =
    [
        .. new[]
        {
            "System.Private.CoreLib",
            "System.Runtime",
            "System.Memory",
            "System.Linq",
            "System.Collections",
            "FastSampling",
        }.Select(name => MetadataReference.CreateFromFile(Assembly.Load(name).Location)),
    ];

    private readonly Type groupType;

    /// <param name="file">The name of the source file to change.</param>
    /// <param name="original">Code that occurs exactly once in it. White space and comments do not count.</param>
    /// <param name="replacement">The code to put in its place.</param>
    public Mutant(string file, string original, string replacement)
    {
        Dictionary<string, string> sources = Tests
            .GetManifestResourceNames()
            .Where(name => name.StartsWith(Folder, StringComparison.Ordinal))
            .ToDictionary(name => name[Folder.Length..], Read);
        sources[file] = Substitute(sources[file], original, replacement);
        groupType = Compile([ImplicitUsings, .. sources.Values]).GetType(typeof(HamiltonianGroup<>).FullName!, throwOnError: true)!;
    }

    /// <summary>Puts mutant groups in the place of a started ensemble's own, with the same states and random streams.</summary>
    public void ReplaceKernelsOf(HamiltonianEnsemble ensemble)
    {
        for (int i = 0; i < ensemble.Groups.Length; i++)
        {
            ChainGroup real = ensemble.Groups[i];
            Type type = groupType.MakeGenericType(real.GetType().GenericTypeArguments);
            object? evaluator = real.GetType().GetProperty(nameof(ChainGroup<>.Evaluator))!.GetValue(real);
            var mutant = (ChainGroup)Activator.CreateInstance(type, evaluator, ensemble.Tuning, ensemble.Slots)!;
            (mutant.FirstChain, mutant.Count) = (real.FirstChain, real.Count);
            real.Cells.CopyTo(mutant.Cells);
            for (int lane = 0; lane < real.Lanes; lane++)
                mutant.SetStream(lane, real.GetStream(lane));
            ensemble.Groups[i] = mutant;
        }
    }

    private static string Read(string resource)
    {
        using var reader = new StreamReader(Tests.GetManifestResourceStream(resource)!);
        return reader.ReadToEnd();
    }

    private static string Substitute(string source, string original, string replacement)
    {
        SyntaxToken[] tokens = [.. SyntaxFactory.ParseTokens(source)];
        string[] wanted = [.. SyntaxFactory.ParseTokens(original).SkipLast(1).Select(token => token.Text)];
        bool IsMatch(int start) => tokens.Skip(start).Take(wanted.Length).Select(token => token.Text).SequenceEqual(wanted);

        int[] matches = [.. Enumerable.Range(0, tokens.Length).Where(IsMatch)];
        if (matches is not [int first])
            throw new InvalidOperationException($"The kernel has {matches.Length} copies of `{original}`, not one. Restate the mutation.");
        return source[..tokens[first].SpanStart] + replacement + source[tokens[first + wanted.Length - 1].Span.End..];
    }

    private static Assembly Compile(string[] sources)
    {
        // The library shows its internals to an assembly with the tests' name.
        var options = new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary, optimizationLevel: OptimizationLevel.Release);
        var compilation = CSharpCompilation.Create(Tests.GetName().Name, sources.Select(WithoutInterfaces), References, options);
        using var image = new MemoryStream();
        EmitResult result = compilation.Emit(image);
        Assert.True(result.Success, string.Join("\n", result.Diagnostics.Where(found => found.Severity == DiagnosticSeverity.Error)));
        return Assembly.Load(image.ToArray());
    }

    /// <summary>The library calls a group through its own interfaces, which copies must not hide.</summary>
    private static SyntaxTree WithoutInterfaces(string source)
    {
        CompilationUnitSyntax root = SyntaxFactory.ParseCompilationUnit(source);
        IEnumerable<SyntaxNode> interfaces = root.DescendantNodes().OfType<InterfaceDeclarationSyntax>();
        return CSharpSyntaxTree.Create(root.RemoveNodes(interfaces, SyntaxRemoveOptions.KeepNoTrivia)!);
    }
}

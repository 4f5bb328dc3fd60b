using System.Reflection;
using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace FastSampling.Tests.Generators;

/// <summary>The examples print, and write files in the current folder, so nothing else may run beside them.</summary>
[CollectionDefinition(nameof(ExampleTests), DisableParallelization = true)]
[Collection(nameof(ExampleTests))]
public sealed partial class ExampleTests
{
    public static IEnumerable<object[]> Examples =>
        Pages().SelectMany(page => Blocks(page).Select((_, index) => new object[] { page, index }));

    [Theory]
    [MemberData(nameof(Examples))]
    public void An_example_in_the_manual_compiles_and_runs(string page, int index)
    {
        var build = new Build(
            CSharpCompilation.Create(
                $"{Path.GetFileNameWithoutExtension(page)}{index}",
                new[] { Blocks(page)[index], Build.ImplicitUsings }.Select(source =>
                    CSharpSyntaxTree.ParseText(source, Build.ParseOptions)
                ),
                [.. Build.Framework, .. Build.ReferencesTo("FastSampling", "FastSampling.Reports", "Sep", "csFastFloat")],
                new CSharpCompilationOptions(OutputKind.ConsoleApplication, optimizationLevel: OptimizationLevel.Release)
            )
        );
        Assert.True(build.Problems.IsEmpty, string.Join("\n", build.Problems));
        Assembly program = build.Load();

        (string folder, TextWriter console, DirectoryInfo scratch) = (
            Environment.CurrentDirectory,
            Console.Out,
            Directory.CreateTempSubdirectory()
        );
        try
        {
            Environment.CurrentDirectory = scratch.FullName;
            Console.SetOut(TextWriter.Null);
            Assert.Null(Record.Exception(() => program.EntryPoint!.Invoke(null, [Array.Empty<string>()])));
        }
        finally
        {
            Console.SetOut(console);
            Environment.CurrentDirectory = folder;
            scratch.Delete(recursive: true);
        }
    }

    [Fact]
    public void Every_link_between_pages_leads_somewhere()
    {
        List<string> targets =
        [
            .. Pages()
                .SelectMany(page =>
                    Link()
                        .Matches(Text(page))
                        .Select(link => Path.Combine(ReferenceData.RepositoryRoot, Path.GetDirectoryName(page)!, link.Groups[1].Value))
                ),
        ];
        Assert.NotEmpty(targets);
        Assert.All(targets, target => Assert.True(Path.Exists(target), target));
    }

    private static IEnumerable<string> Pages() =>
        Directory
            .GetFiles(Path.Combine(ReferenceData.RepositoryRoot, "docs"), "*.md", SearchOption.AllDirectories)
            .Select(path => Path.GetRelativePath(ReferenceData.RepositoryRoot, path))
            .Order()
            .Prepend("README.md");

    private static string Text(string page) => File.ReadAllText(Path.Combine(ReferenceData.RepositoryRoot, page));

    private static string[] Blocks(string page) => [.. CodeBlock().Matches(Text(page)).Select(block => block.Groups[1].Value)];

    [GeneratedRegex("^```csharp\\r?\\n(.*?)^```", RegexOptions.Singleline | RegexOptions.Multiline)]
    private static partial Regex CodeBlock();

    [GeneratedRegex(@"\]\((?!https?:)([\w./-]+\.\w+|[\w./-]+/[\w-]*)(?:#[\w-]*)?\)")]
    private static partial Regex Link();
}

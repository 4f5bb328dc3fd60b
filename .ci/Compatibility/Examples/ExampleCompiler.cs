using System.Reflection;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace Compatibility;

/// <summary>The build of a new console project, in memory, with a package's generators and with warnings as errors.</summary>
internal sealed class ExampleCompiler(string analyzerFolder)
{
    private const int DotNetVersion = 10;

    private static readonly CSharpParseOptions Language = new(LanguageVersion.CSharp14);

    private static readonly CSharpCompilationOptions Options = new(
        OutputKind.ConsoleApplication,
        optimizationLevel: OptimizationLevel.Release,
        warningLevel: DotNetVersion,
        nullableContextOptions: NullableContextOptions.Enable
    );

    private static readonly SyntaxTree ImplicitUsings = CSharpSyntaxTree.ParseText(
        """
        global using System;
        global using System.Collections.Generic;
        global using System.IO;
        global using System.Linq;
        global using System.Net.Http;
        global using System.Threading;
        global using System.Threading.Tasks;
        """,
        Language
    );

    private static readonly MetadataReference[] References =
    [
        .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!)
            .Split(Path.PathSeparator)
            .Where(path => Path.GetFileName(path).Split('.')[0] is "System" or "FastSampling")
            .Select(path => MetadataReference.CreateFromFile(path)),
    ];

    // The code fixes beside the generator load only in an IDE.
    private readonly ISourceGenerator[] generators =
    [
        .. Directory
            .GetFiles(analyzerFolder, "*.Generators.dll")
            .SelectMany(path => Assembly.LoadFrom(path).GetTypes())
            .Where(type => type.IsDefined(typeof(GeneratorAttribute)))
            .Select(type => ((IIncrementalGenerator)Activator.CreateInstance(type)!).AsSourceGenerator()),
    ];

    /// <exception cref="InvalidOperationException">The generator or the compiler gave a warning or an error.</exception>
    public Assembly Compile(string name, string source)
    {
        var input = CSharpCompilation.Create(name, [CSharpSyntaxTree.ParseText(source, Language), ImplicitUsings], References, Options);
        CSharpGeneratorDriver
            .Create(generators, parseOptions: Language)
            .RunGeneratorsAndUpdateCompilation(input, out Compilation output, out var fromGenerators);

        using var image = new MemoryStream();
        Diagnostic[] problems =
        [
            .. fromGenerators.Concat(output.Emit(image).Diagnostics).Where(problem => problem.Severity >= DiagnosticSeverity.Warning),
        ];
        return problems.Length == 0
            ? Assembly.Load(image.ToArray())
            : throw new InvalidOperationException(string.Join('\n', problems.AsEnumerable()));
    }
}

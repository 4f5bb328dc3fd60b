using System.Collections.Immutable;
using System.Reflection;
using FastSampling.Generators;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace FastSampling.Tests.Generators;

/// <summary>A user's build, in memory: the generator and then the C# compiler.</summary>
internal sealed class Build
{
    public const string ImplicitUsings = """
        global using System; global using System.Collections.Generic; global using System.IO; global using System.Linq;
        global using System.Threading; global using System.Threading.Tasks;
        """;

    private static readonly string[] Assemblies =
    [
        "System.Private.CoreLib",
        "System.Runtime",
        "System.Memory",
        "System.Linq",
        "System.Collections",
        "System.Collections.Immutable",
        "System.Console",
        "System.Numerics.Tensors",
        "System.Runtime.InteropServices",
        "System.Runtime.Numerics",
        "MathNet.Numerics",
        "System.Runtime.Intrinsics",
        "FastSampling",
    ];

    private static readonly MetadataReference[] References = ReferencesTo(Assemblies);

    private static int builds;

    public Build(params string[] sources)
        : this(Compile(sources)) { }

    public Build(Compilation compilation, CSharpParseOptions? options = null)
    {
        GeneratorDriver driver = NewDriver(options)
            .RunGeneratorsAndUpdateCompilation(compilation, out Compilation output, out ImmutableArray<Diagnostic> problems);
        (Output, Problems) = (output, problems);
        Generated = [.. driver.GetRunResult().GeneratedTrees.Select(tree => tree.ToString())];
    }

    /// <summary>Every assembly of .NET itself.</summary>
    public static MetadataReference[] Framework { get; } = ReferencesWhere(name => name.StartsWith("System.", StringComparison.Ordinal));

    public static CSharpParseOptions ParseOptions { get; } = new(LanguageVersion.CSharp14, DocumentationMode.Diagnose);

    public Compilation Output { get; }

    /// <summary>What the generator reported.</summary>
    public ImmutableArray<Diagnostic> Problems { get; }

    public string[] Generated { get; }

    public static GeneratorDriver NewDriver(CSharpParseOptions? options = null) =>
        CSharpGeneratorDriver.Create(
            [new LogDensityGenerator().AsSourceGenerator()],
            parseOptions: options ?? ParseOptions,
            driverOptions: new(IncrementalGeneratorOutputKind.None, trackIncrementalGeneratorSteps: true)
        );

    public static MetadataReference[] ReferencesTo(params string[] assemblies) => ReferencesWhere(assemblies.Contains);

    private static MetadataReference[] ReferencesWhere(Func<string, bool> isWanted) =>
        [
            .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!)
                .Split(Path.PathSeparator)
                .Where(path => isWanted(Path.GetFileNameWithoutExtension(path)))
                .Select(path => MetadataReference.CreateFromFile(path)),
        ];

    public static CSharpCompilation Compile(params string[] sources) =>
        CSharpCompilation.Create(
            $"User{Interlocked.Increment(ref builds)}",
            [
                .. sources.Select((source, i) => CSharpSyntaxTree.ParseText(source, ParseOptions, $"/project/File{i}.cs")),
                CSharpSyntaxTree.ParseText(
                    "global using System; global using System.Collections.Generic; global using System.Linq; "
                        + "global using FastSampling; global using FastSampling.Distributions;",
                    ParseOptions
                ),
            ],
            References,
            new CSharpCompilationOptions(
                OutputKind.DynamicallyLinkedLibrary,
                optimizationLevel: OptimizationLevel.Release,
                checkOverflow: false,
                nullableContextOptions: NullableContextOptions.Enable
            )
        );

    /// <summary>Compiles and loads the result, which must have no errors.</summary>
    public Assembly Load()
    {
        Assert.True(Problems.All(problem => problem.Severity != DiagnosticSeverity.Error), string.Join("\n", Problems));
        using var image = new MemoryStream();
        IEnumerable<Diagnostic> errors = Output
            .Emit(image)
            .Diagnostics.Where(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error);
        Assert.True(
            !errors.Any(),
            string.Join(
                "\n",
                errors
                    .Take(10)
                    .Select(error =>
                        $"{error}\n{error.Location.SourceTree?.GetText().Lines[error.Location.GetLineSpan().StartLinePosition.Line]}"
                    )
            )
        );
        return Assembly.Load(image.ToArray());
    }
}

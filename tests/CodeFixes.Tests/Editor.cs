using System.Collections.Immutable;
using System.Composition.Hosting;
using FastSampling.CodeFixes;
using FastSampling.Generators;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeActions;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp;

namespace FastSampling.Tests.CodeFixes;

/// <summary>A user's project in an IDE, which finds the fixes by their exports and offers them for what the generator reports.</summary>
internal sealed class Editor : IDisposable
{
    private static readonly CodeFixProvider[] Providers =
    [
        .. new ContainerConfiguration().WithAssembly(typeof(PartialFix).Assembly).CreateContainer().GetExports<CodeFixProvider>(),
    ];

    private static readonly MetadataReference[] References =
    [
        .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!)
            .Split(Path.PathSeparator)
            .Where(path => Path.GetFileName(path).Split('.') is ["System", ..] or ["FastSampling", "dll"])
            .Select(path => MetadataReference.CreateFromFile(path)),
    ];

    private readonly AdhocWorkspace workspace = new();

    public Editor(params string[] files)
    {
        Project project = workspace
            .AddProject("User", LanguageNames.CSharp)
            .WithCompilationOptions(new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary))
            .WithMetadataReferences(References);
        Project = files.Index().Aggregate(project, (before, file) => before.AddDocument($"File{file.Index}.cs", file.Item).Project);
    }

    public Project Project { get; }

    public static async Task<string[]> TextsAsync(Project project) =>
        await Task.WhenAll(project.Documents.Select(async document => (await document.GetTextAsync()).ToString()));

    /// <summary>Everything that a build would print.</summary>
    public static async Task<Diagnostic[]> BuildAsync(Project project)
    {
        CSharpGeneratorDriver
            .Create(new LogDensityGenerator())
            .RunGeneratorsAndUpdateCompilation((await project.GetCompilationAsync())!, out Compilation output, out var reported);
        // The models here do not use the unknowns that their fixes declare.
        return
        [
            .. reported.Where(problem => problem.Id != "FSM014"),
            .. output.GetDiagnostics().Where(diagnostic => diagnostic.Severity > DiagnosticSeverity.Info),
        ];
    }

    /// <summary>The title and the outcome of each fix for the first problem, which must be one that the fixes look at.</summary>
    public async Task<List<(string Title, Project Fixed)>> OffersAsync()
    {
        Diagnostic problem = (await BuildAsync(Project))[0];
        var offers = new List<(string, Project)>();
        foreach (CodeAction action in await ActionsAsync(problem))
            offers.Add((action.Title, await ApplyAsync(action)));
        return offers;
    }

    public async Task<Project> FixAllAsync()
    {
        Diagnostic[] problems = await BuildAsync(Project);
        CodeFixProvider provider = ProviderOf(problems[0]);
        var context = new FixAllContext(
            Project.GetDocument(problems[0].Location.SourceTree)!,
            provider,
            FixAllScope.Project,
            (await ActionsAsync(problems[0]))[0].EquivalenceKey,
            provider.FixableDiagnosticIds,
            new Reported(problems),
            CancellationToken.None
        );
        return await ApplyAsync((await provider.GetFixAllProvider()!.GetFixAsync(context))!);
    }

    public void Dispose() => workspace.Dispose();

    private static CodeFixProvider ProviderOf(Diagnostic problem) =>
        Assert.Single(Providers, provider => provider.FixableDiagnosticIds.Contains(problem.Id));

    private async Task<List<CodeAction>> ActionsAsync(Diagnostic problem)
    {
        var actions = new List<CodeAction>();
        Document document = Project.GetDocument(problem.Location.SourceTree)!;
        var context = new CodeFixContext(document, problem, (action, _) => actions.Add(action), CancellationToken.None);
        await ProviderOf(problem).RegisterCodeFixesAsync(context);
        return actions;
    }

    private async Task<Project> ApplyAsync(CodeAction action)
    {
        ImmutableArray<CodeActionOperation> operations = await action.GetOperationsAsync(CancellationToken.None);
        return Assert.IsType<ApplyChangesOperation>(Assert.Single(operations)).ChangedSolution.GetProject(Project.Id)!;
    }

    private sealed class Reported(Diagnostic[] problems) : FixAllContext.DiagnosticProvider
    {
        public override Task<IEnumerable<Diagnostic>> GetAllDiagnosticsAsync(Project project, CancellationToken cancellationToken) =>
            Task.FromResult(problems.AsEnumerable());

        public override Task<IEnumerable<Diagnostic>> GetDocumentDiagnosticsAsync(Document document, CancellationToken cancellationToken) =>
            Task.FromResult(problems.Where(problem => document.Project.GetDocumentId(problem.Location.SourceTree) == document.Id));

        public override Task<IEnumerable<Diagnostic>> GetProjectDiagnosticsAsync(Project project, CancellationToken cancellationToken) =>
            Task.FromResult(Enumerable.Empty<Diagnostic>());
    }
}

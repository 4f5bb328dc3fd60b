using System.Reflection;
using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace FastSampling.Generators.Reading;

/// <summary>A method that can be inlined.</summary>
internal sealed record Callee(IMethodSymbol Method, IOperation Body);

/// <summary>
/// Finds the bodies of methods: in the user's compilation, in the library sources that the generator carries, or in another assembly.
/// </summary>
internal sealed class Sources(Compilation compilation, CancellationToken cancellation)
{
    private static readonly Lazy<SyntaxTree[]> LibraryTrees = new(ParseLibrary);
    private static readonly ConditionalWeakTable<object, Library> Libraries = new();

    private readonly Dictionary<SyntaxTree, SemanticModel> models = [];
    private readonly HelperImport helpers = new(compilation);
    private Library? library;

    public bool IsUsers(SyntaxNode syntax) => compilation.ContainsSyntaxTree(syntax.SyntaxTree);

    /// <summary>Whether a symbol belongs to the FastSampling package, as the user sees it or as its embedded source declares it.</summary>
    public static bool IsLibrary(ISymbol symbol) => symbol.ContainingAssembly?.Name == "FastSampling";

    /// <summary>The method, accessor, constructor or field that an operation uses.</summary>
    public static ISymbol? Target(IOperation operation) =>
        operation switch
        {
            IInvocationOperation call => call.TargetMethod,
            IObjectCreationOperation creation => creation.Constructor,
            IPropertyReferenceOperation property => property.Property.GetMethod,
            IMemberReferenceOperation member => member.Member,
            IBinaryOperation binary => binary.OperatorMethod,
            IUnaryOperation unary => unary.OperatorMethod,
            _ => null,
        };

    /// <summary>Whether syntax is part of the library's own source.</summary>
    public bool IsEmbedded(SyntaxNode syntax) =>
        !IsUsers(syntax) && syntax.SyntaxTree.FilePath.StartsWith("Library/", StringComparison.Ordinal);

    /// <summary>A type or member as the source that its assembly carries declares it, or itself if there is none.</summary>
    public T Twin<T>(T symbol)
        where T : class, ISymbol => helpers.Twin(symbol) as T ?? symbol;

    /// <summary>The operations of some code, and of the methods outside the library that it calls, directly or not.</summary>
    public IEnumerable<IOperation> Reached(IOperation start)
    {
        var seen = new HashSet<IOperation> { start };
        var pending = new Stack<IOperation>([start]);
        while (pending.Count > 0)
        {
            foreach (IOperation operation in pending.Pop().DescendantsAndSelf())
            {
                yield return operation;
                if (Target(operation) is IMethodSymbol method && !IsLibrary(method) && Find(method) is { } callee && seen.Add(callee.Body))
                    pending.Push(callee.Body);
            }
        }
    }

    public Callee? Find(IMethodSymbol method)
    {
        method = Twin((method.ReducedFrom ?? method).OriginalDefinition);
        method = method.PartialImplementationPart ?? method;
        if (method.IsVirtual || method.IsAbstract || (method.IsOverride && !method.IsSealed && !method.ContainingType.IsSealed))
            return null;
        if (IsLibrary(method) && method.DeclaringSyntaxReferences.IsEmpty)
            return method.IsStatic ? OpenLibrary().Find(method) : null;
        if (method.DeclaringSyntaxReferences.FirstOrDefault()?.GetSyntax(cancellation) is not { } syntax)
            return null;

        IOperation? body = syntax is TypeDeclarationSyntax or ParameterSyntax ? null : Operation(syntax);
        body = body switch
        {
            IMethodBodyBaseOperation declared => declared.BlockBody ?? declared.ExpressionBody,
            ILocalFunctionOperation local => local.Body,
            _ => body as IBlockOperation,
        };
        return body is null ? null : new Callee(method, body);
    }

    /// <summary>A type of the library as its embedded source declares it, with its private members.</summary>
    public INamedTypeSymbol? LibraryType(string fullName) => OpenLibrary().Type(fullName);

    /// <summary>The initial value of a field or property, if the source gives one.</summary>
    public IOperation? Initializer(ISymbol member) =>
        member.DeclaringSyntaxReferences.FirstOrDefault()?.GetSyntax(cancellation) switch
        {
            VariableDeclaratorSyntax { Initializer: { } clause } => (Operation(clause) as ISymbolInitializerOperation)?.Value,
            PropertyDeclarationSyntax { Initializer: { } clause } => (Operation(clause) as ISymbolInitializerOperation)?.Value,
            _ => null,
        };

    private IOperation? Operation(SyntaxNode syntax)
    {
        if (!models.TryGetValue(syntax.SyntaxTree, out SemanticModel? model))
        {
            if (!IsUsers(syntax))
                return library?.Operation(syntax) ?? helpers.Operation(syntax);
            models[syntax.SyntaxTree] = model = compilation.GetSemanticModel(syntax.SyntaxTree);
        }

        return model.GetOperation(syntax, cancellation);
    }

    private Library OpenLibrary() =>
        library ??= Libraries.GetValue(
            (object?)compilation.GetMetadataReference(compilation.ObjectType.ContainingAssembly) ?? compilation,
            _ => new Library(compilation)
        );

    private static SyntaxTree[] ParseLibrary()
    {
        Assembly assembly = typeof(Sources).Assembly;
        var options = new CSharpParseOptions(LanguageVersion.CSharp14, DocumentationMode.None);
        var trees = new List<SyntaxTree> { CSharpSyntaxTree.ParseText("global using System;", options) };
        foreach (string name in assembly.GetManifestResourceNames().Where(name => name.StartsWith("Library/", StringComparison.Ordinal)))
        {
            using var reader = new StreamReader(assembly.GetManifestResourceStream(name)!);
            trees.Add(CSharpSyntaxTree.ParseText(reader.ReadToEnd(), options, name));
        }

        return [.. trees];
    }

    /// <summary>The embedded sources, bound against the user's framework. Only the methods that are asked for need to compile.</summary>
    private sealed class Library(Compilation user)
    {
        private readonly System.Collections.Concurrent.ConcurrentDictionary<SyntaxTree, SemanticModel> models = new();
        private readonly CSharpCompilation compilation = CSharpCompilation.Create(
            "FastSampling",
            LibraryTrees.Value,
            user.References.Where(reference =>
                user.GetAssemblyOrModuleSymbol(reference)?.Name is "System.Runtime" or "System.Memory" or "System.Private.CoreLib"
            ),
            new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary)
        );

        public IOperation? Operation(SyntaxNode syntax) =>
            compilation.ContainsSyntaxTree(syntax.SyntaxTree)
                ? models.GetOrAdd(syntax.SyntaxTree, tree => compilation.GetSemanticModel(tree)).GetOperation(syntax)
                : null;

        public INamedTypeSymbol? Type(string fullName) => compilation.Assembly.GetTypeByMetadataName(fullName);

        public Callee? Find(IMethodSymbol method)
        {
            string Signature(IMethodSymbol candidate) =>
                string.Join(
                    ",",
                    candidate.Parameters.Select(parameter =>
                        parameter.RefKind + parameter.Type.WithNullableAnnotation(NullableAnnotation.None).ToDisplayString()
                    )
                );
            IMethodSymbol? own = Type(method.ContainingType.ToDisplayString())
                ?.GetMembers(method.Name)
                .OfType<IMethodSymbol>()
                .FirstOrDefault(candidate => Signature(candidate) == Signature(method));
            return
                own is { DeclaringSyntaxReferences: [var declaration] } && Operation(declaration.GetSyntax()) is IMethodBodyOperation body
                ? new Callee(own, (body.BlockBody ?? body.ExpressionBody)!)
                : null;
        }
    }
}

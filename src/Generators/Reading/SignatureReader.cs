using System.Globalization;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace FastSampling.Generators.Reading;

/// <summary>Checks that a method and the types around it can hold a model.</summary>
internal static class SignatureReader
{
    /// <summary>The signature, if the body can be read with it. A model can be made only if no problem is added.</summary>
    public static Signature? Read(IMethodSymbol method, Compilation compilation, List<Problem> problems)
    {
        T? Try<T>(Func<T> read)
            where T : class
        {
            try
            {
                return read();
            }
            catch (ProblemException exception)
            {
                problems.Add(exception.Problem);
                return null;
            }
        }

        Location at = method.Locations[0];
        bool isPlain = method is { MethodKind: MethodKind.Ordinary, IsStatic: true, IsGenericMethod: false };
        bool hasOwnBody = method is { IsAbstract: false, IsVirtual: false, IsExtern: false };
        bool returnsDouble = method is { ReturnType.SpecialType: SpecialType.System_Double, RefKind: RefKind.None };
        if (!isPlain || !hasOwnBody || !returnsDouble)
            throw new ProblemException(
                at,
                Problems.Method,
                "Declare the log density as a member of a partial class, with a body and no type parameters: "
                    + $"'static double {method.Name}(...)'."
            );

        var containers = new List<string>();
        for (INamedTypeSymbol? type = method.ContainingType; type is not null; type = type.ContainingType)
            containers.Insert(0, Try(() => Declaration(type, at)) ?? "");

        string name = method.Name + "Model";
        INamedTypeSymbol container = method.ContainingType;
        if (container.GetMembers(method.Name).Count(member => ParameterReader.Find(member, "LogDensity") is not null) > 1)
            problems.Add(
                Problem.At(
                    at,
                    Problems.NameClash,
                    $"Two log densities are named '{method.Name}', and both would make '{name}'. Rename one."
                )
            );
        if (container.Name == name || !container.GetMembers(name).IsEmpty)
            problems.Add(
                Problem.At(
                    at,
                    Problems.NameClash,
                    $"The model would be named '{name}', which '{container.Name}' already uses. "
                        + "Rename the method, or whatever has that name."
                )
            );

        // File names ignore letter case and C# does not, hence the hash.
        string fullName = container.ToDisplayString() + "." + name;
        string fileName =
            new string([.. fullName.Where(c => char.IsLetterOrDigit(c) || c is '.' or '_')])
            + "."
            + ((ushort)SourceHash.Fnv(fullName)).ToString("x4", CultureInfo.InvariantCulture)
            + ".g.cs";
        var reader = new ParameterReader(method, compilation);
        List<ModelParameter> parameters =
        [
            .. method.Parameters.Select(parameter => Try(() => reader.Read(parameter))).OfType<ModelParameter>(),
        ];
        if (parameters.Count < method.Parameters.Length)
            return null;
        return new Signature(
            method.Name,
            SyntaxFacts.GetText(method.DeclaredAccessibility),
            container.ContainingNamespace.IsGlobalNamespace ? null : container.ContainingNamespace.ToDisplayString(),
            containers,
            container.ToDisplayString(SymbolDisplayFormat.FullyQualifiedFormat),
            fileName,
            parameters
        );
    }

    /// <summary>A name as C# must write it.</summary>
    public static string Escape(string name) =>
        SyntaxFacts.GetKeywordKind(name) == SyntaxKind.None && SyntaxFacts.GetContextualKeywordKind(name) == SyntaxKind.None
            ? name
            : "@" + name;

    private static string Declaration(INamedTypeSymbol type, Location at)
    {
        if (type.IsGenericType || type.IsFileLocal || type.IsExtension)
            throw new ProblemException(
                at,
                Problems.Container,
                $"A model cannot be nested in '{type.Name}'. Move the method to a partial class that is neither generic nor file-local."
            );
        if (
            type.DeclaringSyntaxReferences.Any(reference =>
                reference.GetSyntax() is TypeDeclarationSyntax declaration && !declaration.Modifiers.Any(SyntaxKind.PartialKeyword)
            )
        )
            throw new ProblemException(
                at,
                Problems.Container,
                $"The model is generated inside '{type.Name}'. Add 'partial' to that type's declaration."
            );

        string keyword = type.TypeKind switch
        {
            TypeKind.Struct => "struct",
            TypeKind.Interface => "interface",
            _ => "class",
        };
        return $"partial {(type.IsRecord ? "record " : "")}{keyword} {Escape(type.Name)}";
    }
}

using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace FastSampling.Tests;

/// <summary>A method with one overload has a delegate type of its own, which a second overload would take away.</summary>
public sealed partial class MethodGroupTests
{
    [Fact]
    public void Every_released_method_that_could_be_assigned_to_var_still_can()
    {
        string[] statements =
        [
            .. File.ReadLines(Path.Combine(ReferenceData.RepositoryRoot, "src", "Kernels", "PublicAPI.Shipped.txt"))
                .Select(line => Method().Match(line))
                // Equals also has the overload of object, and the members of IShortBody are static, which the list does not say.
                .Where(method => method.Success && method.Groups["name"].Value != "Equals" && method.Groups["last"].Value != "IShortBody")
                .GroupBy(Group)
                .Where(overloads => overloads.Count() == 1)
                .Select(overloads => $"{{ var f = {overloads.Key}; }}"),
        ];
        Assert.Contains("{ var f = FastSampling.Distributions.Normal.LogPdf; }", statements);

        var compilation = CSharpCompilation.Create(
            "User",
            [CSharpSyntaxTree.ParseText(string.Join('\n', statements))],
            ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!)
                .Split(Path.PathSeparator)
                .Select(path => MetadataReference.CreateFromFile(path))
        );

        // The list also has protected methods, which only a derived class may name.
        const string Inaccessible = "CS0122";
        Assert.All(compilation.GetDiagnostics().Where(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error), error =>
            Assert.True(error.Id == Inaccessible, statements[error.Location.GetLineSpan().StartLinePosition.Line])
        );
    }

    private static string Group(Match method) =>
        method.Groups["static"].Success
            ? $"{method.Groups["type"]}.{method.Groups["name"]}"
            : $"default({method.Groups["type"]}).{method.Groups["name"]}";

    // Neither a constructor, which repeats its type's name, nor anything generic.
    [GeneratedRegex(@"^(?:(?<static>static )|virtual |abstract )?(?<type>[\w.]+\.(?<last>\w+))\.(?!\k<last>\()(?<name>\w+)\(")]
    private static partial Regex Method();
}

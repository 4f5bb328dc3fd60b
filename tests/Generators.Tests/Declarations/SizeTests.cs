using FastSampling.Generators.Reading;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace FastSampling.Tests.Generators;

/// <summary>The expression that a size resolves to, compiled and run on a datum.</summary>
public sealed class SizeTests
{
    private const string Prelude = """
        using System.Collections.Generic; using System.Collections.Immutable;
        public record Base(List<double> Y);
        public record Study(List<double> Y, (byte Groups, int Other) Counts) : Base(Y) { public int Twice => 2 * Y.Count; }
        namespace Deep { public enum Side : byte { Left, Right } }
        """;

    [Theory]
    [InlineData("List<double>", "[1, 2, 3]", "nameof(d)", 3)]
    [InlineData("IReadOnlyList<string>", "[\"a\", \"b\"]", "nameof(d), Offset = -1", 1)]
    [InlineData("IReadOnlyList<string>", "[\"a\", \"b\"]", "nameof(d.Count)", 2)]
    [InlineData("IEnumerable<int>", "Enumerable.Range(0, 9).Where(i => i > 4)", "nameof(d)", 4)]
    [InlineData("ImmutableArray<double>", "[1, 2]", "nameof(d)", 2)]
    [InlineData("Dictionary<string, double>", "new() { [\"a\"] = 1 }", "nameof(d)", 1)]
    [InlineData("HashSet<int>", "[1, 2, 2]", "nameof(d)", 2)]
    [InlineData("ReadOnlySpan<double>", "[1, 2]", "nameof(d.Length)", 2)]
    [InlineData("List<double[]>", "[[1, 2, 3]]", "nameof(d), Axis = 1", 3)]
    [InlineData("List<double[]>", "[]", "nameof(d), Axis = 1", 0)]
    [InlineData("IEnumerable<List<int>>", "[[1, 2]]", "nameof(d), Axis = 1", 2)]
    [InlineData("short", "7", "nameof(d), Offset = 2", 9)]
    [InlineData("Deep.Side", "Deep.Side.Right", "nameof(d)", 1)]
    [InlineData("Deep.Side", "Deep.Side.Right", "nameof(Deep.Side)", 2)]
    [InlineData("int", "0", "\"Deep.Side\", Offset = 1", 3)]
    [InlineData("Factor", "Factor.Of([\"a\", \"b\", \"a\"])", "nameof(d)", 2)]
    [InlineData("Factor", "Factor.Of([\"a\", \"b\", \"a\"])", "nameof(d.LevelCount)", 2)]
    [InlineData("Factor", "Factor.Of([\"a\", \"b\", \"a\"])", "nameof(d.Count)", 3)]
    [InlineData("Study", "new([1, 2], (5, 0))", "nameof(Study.Y)", 2)]
    [InlineData("Study", "new([1, 2], (5, 0))", "nameof(d.Twice)", 4)]
    [InlineData("Study", "new([1, 2], (5, 0))", "\"d.Counts.Groups\"", 5)]
    public void A_size_is_what_its_name_counts(string type, string value, string size, int expected)
    {
        CSharpCompilation declared = Compile($"class C {{ static void F([Data] {type} d, [Size({size})] double[] z) {{ }} }}");
        Assert.DoesNotContain(declared.GetDiagnostics(), diagnostic => diagnostic.Severity == DiagnosticSeverity.Error);
        var method = (IMethodSymbol)declared.GetTypeByMetadataName("C")!.GetMembers("F")[0];
        Count count = new ParameterReader(method, declared).Read(method.Parameters[1]).Size!;

        string expression = count.Expression ?? FormattableString.Invariant($"{count.Constant}");
        var build = new Build(Compile($"public class C {{ public static int F() {{ {type} data0 = {value}; return {expression}; }} }}"));
        Assert.Equal(expected, build.Load().GetType("C")!.GetMethod("F")!.Invoke(null, null));
    }

    private static CSharpCompilation Compile(string source) =>
        Build.Compile(Prelude + source).WithReferences([.. Build.Framework, .. Build.ReferencesTo("FastSampling")]);
}

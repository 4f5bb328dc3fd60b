using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace FastSampling.Tests.Generators;

/// <summary>A model is the user's C#, or the build says that it is not compiled.</summary>
public sealed class SemanticsTests
{
    private const string Opening = "#define ALWAYS\n#define DROPPED\n#undef DROPPED\n";

    private const string FiveConstructs = """
        struct Floored { public double Value { get; set => field = Math.Max(value, 0); } }
        static partial class Models
        {
            [LogDensity] public static double Field(double x) => new Floored { Value = x }.Value;
            [LogDensity] public static double In(double x) { double a = x; return Square(in a, ref a); }
            [LogDensity] public static double Max(double x) => new[] { Math.Log(x), 0 }.Max();
            [LogDensity] public static double Debug(double x) { Check(x); return x; }
            [LogDensity] public static double Closure(double x)
            {
                Func<double> previous = () => 0;
                double sum = 0;
                for (int i = 1; i <= 3; i++) { double c = i * x; sum += previous(); previous = () => c; }
                return sum;
            }
            static double Square(in double a, ref double b) { b *= 2; return a * a; }
            [System.Diagnostics.Conditional("DEBUG")] static void Check(double x) { if (x < 0) throw new FormatException(); }
        }
        """;

    public static TheoryData<string> Compiled => [.. Semantics.Compiled.Keys];

    public static TheoryData<string> Compatible => [.. Compatibility.Bodies.Keys];

    public static TheoryData<string> WithNulls => [.. References.WithNulls.Keys];

    public static TheoryData<string> LaneByLane => [.. Semantics.LaneByLane.Keys];

    [Fact]
    public void Five_constructs_give_the_values_worked_out_from_the_language()
    {
        var build = new Build(FiveConstructs);
        Assert.Empty(build.Problems);
        Type models = build.Load().GetType("Models")!;
        foreach (
            (string name, double value, double slope) in new[]
            {
                ("Field", 0, 0),
                ("In", 16, -16),
                ("Closure", -6, 3),
                ("Max", 0, 0),
                ("Debug", -2, 1),
            }
        )
        {
            Evaluation actual = Lanewise.Evaluate(
                Create(models, name),
                [
                    [-2],
                ]
            )[0];
            Assert.Equal((name, value, value, slope), (name, actual.Value, actual.ValueWithGradient, actual.Gradient[0]));
        }
    }

    [Fact]
    public void A_conditional_method_runs_where_the_project_defines_its_symbol()
    {
        CSharpCompilation compilation = Build.Compile(FiveConstructs);
        SyntaxTree tree = compilation.SyntaxTrees[0];
        SyntaxTree debug = CSharpSyntaxTree.ParseText(tree.GetText(), Build.ParseOptions.WithPreprocessorSymbols("DEBUG"));
        IModel model = Create(new Build(compilation.ReplaceSyntaxTree(tree, debug)).Load().GetType("Models")!, "Debug");
        Assert.Throws<FormatException>(() => model.LogDensity([-2]));
    }

    [Fact]
    public void An_assertion_that_is_compiled_in_keeps_its_effects()
    {
        const string Body =
            "double p = a; System.Diagnostics.Debug.Assert((p *= b) < 100 && y.Length > 0); "
            + "System.Diagnostics.Debug.Assert(y.All(double.IsFinite)); return p;";
        var build = new Build("#define DEBUG\n" + Declare(Body));
        Assert.Empty(build.Problems);
        ModelOf(build).Verify();
    }

    [Theory]
    [MemberData(nameof(Compiled))]
    public void Vector_code_agrees_with_the_method(string name) => AssertCompiled(Semantics.Compiled[name]);

    [Theory]
    [MemberData(nameof(Compatible))]
    public void What_the_first_release_compiled_keeps_its_gradient(string name) => AssertCompiled(Compatibility.Bodies[name]);

    [Theory]
    [MemberData(nameof(WithNulls))]
    public void A_null_that_is_not_used_is_harmless(string name) => AssertCompiled(References.WithNulls[name]);

    [Theory]
    [MemberData(nameof(References.WritesToData), MemberType = typeof(References))]
    public void A_write_throws_only_where_it_would_reach_the_data(string body)
    {
        // The plain method would change the data that other tests share, so it is called only where it does not.
        (StandardModel model, double[] point) = AssertThrowsOnlyAtTwo(typeof(InvalidOperationException), body);
        Exception thrown = Assert.Throws<InvalidOperationException>(() => Lanewise.Evaluate(model.Create(), [point]));
        Assert.Contains("must be copied", thrown.Message, StringComparison.Ordinal);
    }

    [Theory]
    [MemberData(nameof(LaneByLane))]
    public void What_is_not_reproduced_runs_as_plain_code_with_a_warning(string name)
    {
        (string words, string body) = Semantics.LaneByLane[name];
        Build build = BuildOf(body);
        AssertReported(build, "FSM012", words);
        ModelOf(build).Verify();
    }

    [Theory]
    [MemberData(nameof(Semantics.Refused), MemberType = typeof(Semantics))]
    public void The_rest_is_an_error_that_names_its_cause(string id, string words, string body)
    {
        Build build = BuildOf(body);
        AssertReported(build, id, words);
        Assert.DoesNotContain(build.Output.GetDiagnostics(), diagnostic => diagnostic.Severity == DiagnosticSeverity.Error);
    }

    [Theory]
    [MemberData(nameof(Semantics.Throwing), MemberType = typeof(Semantics))]
    [MemberData(nameof(References.Throwing), MemberType = typeof(References))]
    public void The_model_throws_where_the_method_does(Type exception, string body)
    {
        (StandardModel model, double[] point) = AssertThrowsOnlyAtTwo(exception, body);
        Assert.Throws(exception, () => model.Call(point, out _));
    }

    [Fact]
    public void An_intercepted_call_is_left_to_the_compiler()
    {
        CSharpParseOptions options = Build.ParseOptions.WithFeatures([new("InterceptorsNamespaces", "Hooks")]);
        const string Source =
            "static partial class Models { [LogDensity] static double F(double x) => G(x); static double G(double x) => x; }";
        CSharpCompilation compilation = Build.Compile(Source);
        compilation = compilation.RemoveAllSyntaxTrees().AddSyntaxTrees(compilation.SyntaxTrees.Select(tree => Parse(tree.ToString())));
        SyntaxTree first = compilation.SyntaxTrees[0];
        InvocationExpressionSyntax call = first.GetRoot().DescendantNodes().OfType<InvocationExpressionSyntax>().Single();
        string attribute = compilation.GetSemanticModel(first).GetInterceptableLocation(call)!.GetInterceptsLocationAttributeSyntax();
        string hook = $$"""
            namespace Hooks { static class Hook { {{attribute}} public static double H(double x) => 3 * x; } }
            namespace System.Runtime.CompilerServices { class InterceptsLocationAttribute(int version, string data) : Attribute; }
            """;

        var build = new Build(compilation.AddSyntaxTrees(Parse(hook)), options);
        AssertReported(build, "FSM012", "intercepted");
        Assert.Equal(6, Create(build.Load().GetType("Models")!, "F").LogDensity([2]));

        SyntaxTree Parse(string text) => CSharpSyntaxTree.ParseText(text, options);
    }

    [Theory]
    [InlineData("(Shelf.Point with { X = a }).X * Shelf.Point.Y", null)]
    [InlineData("(Shelf.Row with { X = a }).X * Shelf.Row.Y", null)]
    [InlineData("Shelf.Gauge.Value * a", null)]
    [InlineData("(Shelf.Gauge with { Value = a }).Value", "FSM012")]
    public void Types_from_another_assembly_keep_their_accessors(string value, string? id)
    {
        const string Library = """
            public record struct Point(double X, double Y);
            public record Row(double X, double Y);
            public struct Gauge { public double Value { get => 2 * field; set => field = value + 1; } }
            public static class Shelf
            {
                public static readonly Point Point = new(1, 2);
                public static readonly Row Row = new(3, 4);
                public static readonly Gauge Gauge = new() { Value = 5 };
            }
            """;
        using var image = new MemoryStream();
        Assert.True(Build.Compile(Library).Emit(image).Success);
        var build = new Build(Build.Compile(Declare($"return {value};")).AddReferences(MetadataReference.CreateFromImage(image.ToArray())));
        Assert.Equal(id, build.Problems.SingleOrDefault()?.Id);

        var assemblies = new System.Runtime.Loader.AssemblyLoadContext(null);
        assemblies.LoadFromStream(new MemoryStream(image.ToArray()));
        using var user = new MemoryStream();
        Assert.True(build.Output.Emit(user).Success);
        new StandardModel(assemblies.LoadFromStream(new MemoryStream(user.ToArray())).GetType("Models")!, "Body").Verify();
    }

    private static IModel Create(Type models, string name) =>
        (IModel)Activator.CreateInstance(models.Assembly.GetType($"{models.Name}+{name}Model")!, nonPublic: true)!;

    private static string Declare(string body) => $"public static partial class Models {{ {StandardModel.Declare("Body", body)} }}";

    private static Build BuildOf(string body) => new(Opening + Declare(body), SemanticsHelpers.Source, Compatibility.Helpers);

    private static StandardModel ModelOf(Build build) => new(build.Load().GetType("Models")!, "Body");

    private static void AssertCompiled(string body)
    {
        Build build = BuildOf(body);
        Assert.Empty(build.Problems);
        ModelOf(build).Verify();
    }

    /// <summary>Returns the model, and a point at which z is 2.</summary>
    private static (StandardModel Model, double[] Point) AssertThrowsOnlyAtTwo(Type exception, string body)
    {
        Build build = BuildOf(body);
        Assert.Empty(build.Problems);
        StandardModel model = ModelOf(build);
        ILookup<bool, double[]> points = StandardModel.Points(1).ToLookup(point => point[StandardModel.Unknowns] == 2);
        Assert.Throws(exception, () => Lanewise.Evaluate(model.Create(), [points[false].First(), points[true].First()]));
        foreach ((double[] point, Evaluation actual) in points[false].Zip(Lanewise.Evaluate(model.Create(), [.. points[false]])))
            Lanewise.Close(model.Call(point, out _), actual.Value, 1e-14, "value");
        return (model, points[true].First());
    }

    private static void AssertReported(Build build, string id, string words)
    {
        Diagnostic problem = Assert.Single(build.Problems);
        Assert.True(problem.Id == id && problem.GetMessage(null).Contains(words, StringComparison.Ordinal), problem.ToString());
    }
}

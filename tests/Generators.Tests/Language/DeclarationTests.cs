using System.Globalization;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace FastSampling.Tests.Generators;

/// <summary>Where a model may be declared, and what the build does with it.</summary>
public sealed class DeclarationTests
{
    private const string Method =
        "[LogDensity] internal static double F([Data] double[] @params, double @base) => -0.25 * @base * @base * @params[0];";
    private const string Helped = "partial class C { [LogDensity] static double F(double x) => Helper.G(x); }";

    [Theory]
    [InlineData($"partial class C {{ {Method} }}", "C")]
    [InlineData($"partial class C {{ {Method} }} partial class C {{ double F(int other) => other; }}", "C")]
    [InlineData(
        $"partial struct S {{ internal partial record R {{ internal readonly partial record struct C {{ {Method} }} }} }}",
        "S+R+C"
    )]
    [InlineData(
        $"namespace Lab.System {{ partial class C {{ {Method} }} class Math; class Vector512; class Unsafe; class Special; "
            + $"class Compiled; class Posterior; }}",
        "Lab.System.C"
    )]
    [InlineData(
        $"namespace @class.FastSampling {{ partial class @struct {{ {Method} class Sampler; static int Create, Snapshot, heap; }} }}",
        "class.FastSampling.struct"
    )]
    [InlineData($"class Math; class Faults; class Workspace; class Compiled; partial interface I {{ {Method} }}", "I")]
    public void A_model_compiles_wherever_it_is_declared(string source, string container)
    {
        Type type = new Build(source).Load().GetType(container + "+FModel")!;
        var model = (IModel)Activator.CreateInstance(type, [new[] { 3.0 }])!;
        Assert.Equal(-3, model.Compiled.LogDensity([2]));
    }

    [Fact]
    public void Parameters_may_have_the_names_that_generated_code_uses()
    {
        var build = new Build(
            """
            partial class C
            {
                [LogDensity] static double F([Data] double compiled, [Data] int Create, [Data] double data1, [Data] double heap,
                    [Data] double reloader, [Size(nameof(Create))] ReadOnlySpan<double> options) =>
                    compiled * options[1] + data1 - heap * reloader;
            }
            """
        );
        var model = (IModel)Activator.CreateInstance(build.Load().GetType("C+FModel")!, [2.0, 2, 3.0, 5.0, 7.0])!;
        Assert.Equal(2 * 11 + 3 - 35, model.Compiled.LogDensity([0, 11]));
    }

    [Fact]
    public void Models_whose_names_differ_only_in_case_both_compile() =>
        Assert.Equal(
            2,
            new Build("partial class C { [LogDensity] static double Fit(double x) => x; [LogDensity] static double FIT(double x) => -x; }")
                .Load()
                .GetType("C")!
                .GetNestedTypes(System.Reflection.BindingFlags.NonPublic)
                .Length
        );

    [Fact]
    public void Text_from_the_source_stays_text_in_generated_code()
    {
        var build = new Build(
            """
            partial class C { [LogDensity] static double F([Data] double[] y, double x) =>
                x > 0 ? y[(int)x /* "{0}" \ */ + 0] : throw new FormatException("a \"b\" {c}\n\u0001"); }
            """
        );
        var model = (IModel)Activator.CreateInstance(build.Load().GetType("C+FModel")!, [new[] { 3.0 }])!;
        Assert.Equal("a \"b\" {c}\n\u0001", Assert.Throws<FormatException>(() => model.Compiled.LogDensity([-1])).Message);
        Assert.Contains(
            """/* "{0}" \ */""",
            Assert.Throws<InvalidOperationException>(() => model.Compiled.LogDensity([4])).Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void A_public_model_adds_no_warning_with_documentation_and_overflow_checks_on()
    {
        CSharpCompilation compilation = Build.Compile(
            """
            /// <summary>Models.</summary>
            public static partial class C
            {
                /// <summary>A model.</summary>
                [LogDensity] public static double F([Data] double[] y, [Data] int[,] k, double x, out double d)
                    { d = x; if (x > 1) throw new ArgumentException("no"); return y[k[0, 0]] * x; }
            }
            """
        );
        var build = new Build(compilation.WithOptions(compilation.Options.WithWarningLevel(9999).WithOverflowChecks(true)));
        Assert.DoesNotContain(build.Output.GetDiagnostics(), diagnostic => diagnostic.Severity >= DiagnosticSeverity.Warning);
    }

    /// <summary>The fixture shows what users meet in the debugger. FASTSAMPLING_UPDATE_SNAPSHOT=1 rewrites it.</summary>
    [Theory]
    [InlineData("en-US")]
    [InlineData("sv-SE")]
    [InlineData("tr-TR")]
    [InlineData("ar-SA")]
    public void Generated_code_is_the_same_in_every_culture(string culture)
    {
        const string Source = """
            static partial class Models
            {
                [LogDensity]
                public static double Decay([Data] double[] y, [Bounded(-1.5, 1e21)] double rate)
                {
                    double level = -0.25, lp = 0;
                    for (int t = 1; t < y.Length; t++)
                    {
                        level = rate * level + y[t - 1];
                        lp -= Math.Abs(y[t] - level);
                    }
                    return lp;
                }
            }
            """;
        CultureInfo before = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = new CultureInfo(culture);
        string generated = Assert.Single(new Build(Source).Generated);
        CultureInfo.CurrentCulture = before;

        string path = Path.Combine(ReferenceData.RepositoryRoot, "tests", "Generators.Tests", "Fixtures", "Decay.verified.txt");
        if (Environment.GetEnvironmentVariable("FASTSAMPLING_UPDATE_SNAPSHOT") is not null)
            File.WriteAllText(path, generated);
        Assert.Equal(File.ReadAllText(path), generated);
    }

    [Theory]
    [InlineData(2, "class Unrelated { int y; }", false)]
    [InlineData(1, "static class Helper { public static double G(double x) => 2 * x; static void Other() { } }", false)]
    [InlineData(1, "static class Helper { public static double G(double x) => 3 * x; }", true)]
    public void An_edit_regenerates_a_model_only_if_it_changes_it(int file, string edited, bool regenerates)
    {
        CSharpCompilation compilation = Build.Compile(
            Helped,
            "static class Helper { public static double G(double x) => 2 * x; }",
            "class Unrelated { int x; }"
        );
        GeneratorDriver driver = Build.NewDriver().RunGenerators(compilation);
        SyntaxTree tree = compilation.SyntaxTrees[file];
        driver = driver.RunGenerators(
            compilation.ReplaceSyntaxTree(tree, CSharpSyntaxTree.ParseText(edited, Build.ParseOptions, tree.FilePath))
        );

        IncrementalStepRunReason reason = driver
            .GetRunResult()
            .Results[0]
            .TrackedOutputSteps.SelectMany(pair => pair.Value)
            .Where(step => step.Inputs.Any(input => input.Source.Name == "Models"))
            .SelectMany(step => step.Outputs)
            .Single()
            .Reason;
        Assert.Equal(regenerates ? IncrementalStepRunReason.Modified : IncrementalStepRunReason.Cached, reason);
    }

    [Fact]
    public void A_sum_of_three_thousand_terms_in_one_expression_compiles()
    {
        string terms = string.Join(" + ", Enumerable.Range(1, 3000).Select(i => $"(x - {i})"));
        var model = (IModel)
            Activator.CreateInstance(
                new Build($"partial class C {{ [LogDensity] static double F(double x) => {terms}; }}").Load().GetType("C+FModel")!
            )!;
        var slope = new double[1];
        Assert.Equal((3000 * 2 - 3000 * 3001 / 2, 3000), (model.Compiled.Gradient([2], slope), slope[0]));
    }
}

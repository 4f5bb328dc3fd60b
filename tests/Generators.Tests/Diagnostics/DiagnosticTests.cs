using System.Reflection;
using FastSampling.Generators;
using Microsoft.CodeAnalysis;

namespace FastSampling.Tests.Generators;

public sealed class DiagnosticTests
{
    // The line to blame ends in an empty comment.
    public static TheoryData<string, string, string> Declarations =>
        new()
        {
            { "FSM001", "static double", "partial class C {\n[LogDensity] double F(double x) => x; //\n}" },
            { "FSM001", "static double", "partial class C {\n[LogDensity] static float F(double x) => 1; //\n}" },
            { "FSM001", "static double", "partial class C {\n[LogDensity] static double F<T>(double x) => x; //\n}" },
            { "FSM001", "static double", "partial class C { void M() {\n[LogDensity] static double F(double x) => x; //\n} }" },
            { "FSM002", "Add 'partial'", "class Outer { partial class C {\n[LogDensity] static double F(double x) => x; //\n} }" },
            { "FSM002", "generic", "partial class C<T> {\n[LogDensity] static double F(double x) => x; //\n}" },
            {
                "FSM003",
                "Rename",
                "partial class C {\n[LogDensity] static double F(double x) => x; [LogDensity] static double F(double x, "
                    + "double y) => x * y; //\n}"
            },
            { "FSM003", "Rename", "partial class C { class FModel;\n[LogDensity] static double F(double x) => x; //\n}" },
            { "FSM004", "mark it [Data]", Method("double[] y") },
            { "FSM004", "[Discrete]", Method("int n") },
            { "FSM004", "cannot keep a copy", Method("[Data] System.Runtime.CompilerServices.DefaultInterpolatedStringHandler s") },
            { "FSM004", "by value", Method("[Data] ref double r") },
            { "FSM014", "never uses the unknown 'p'", Method("[Positive] double p") },
            { "FSM004", "out double", Method("ref double r") },
            { "FSM005", "less than", Method("[Bounded(2, 1)] double p") },
            { "FSM005", "less than", Method("[Bounded(double.NaN, 1)] double p") },
            { "FSM005", "ReadOnlySpan", Method("[Simplex] double p") },
            { "FSM005", "Keep one", Method("[Positive, Bounded(0, 1)] double p") },
            { "FSM005", "is data", Method("[Data, Positive] double p") },
            { "FSM005", "derived", Method("[Positive, Size(2)] Span<double> p") },
            { "FSM006", "[Size(3)]", Method("ReadOnlySpan<double> p") },
            { "FSM006", "'nothing'", Method("[Size(\"nothing\")] ReadOnlySpan<double> p") },
            { "FSM006", "needs a matrix", Method("[Data] double[] y, [Size(nameof(y), Axis = 1)] ReadOnlySpan<double> p") },
            { "FSM006", "from 0", Method("[Size(-1)] ReadOnlySpan<double> p") },
            { "FSM006", "from 1", Method("[Discrete(0)] int p") },
        };

    public static TheoryData<string, string, string> Statements =>
        new()
        {
            { "FSM007", "return double.NegativeInfinity", "try { x++; } catch { }" },
            { "FSM007", "break or continue", "again: if (++x < 0) goto again;" },
            { "FSM007", "Use double", "decimal m = (decimal)x; x = (double)m;" },
            { "FSM007", "Use double", "object o = x; x = (double)o;" },
            { "FSM007", "int or a double", "long n = (long)x; x *= n;" },
            { "FSM007", "inside one function", "Func<double, double> f = x > 0 ? t => t : t => -t; x = f(x);" },
            { "FSM008", "Write it as a loop", "double Down(double t) => t < 0 ? t : Down(t - 1); x = Down(x);" },
            { "FSM009", "Copy it", "y[0] = x;" },
            { "FSM009", "static readonly", "x *= Mutable;" },
            { "FSM009", "static readonly", "Mutable = x;" },
            { "FSM010", "slice", "var w = new double[(int)x]; w[0] = x; x = w[(int)y[0]];" },
            {
                "FSM011",
                "100,000",
                string.Concat(Enumerable.Range(1, 20).Select(i => $"double G{i}(double t) => G{i - 1}(G{i - 1}(t)); "))
                    + "double G0(double t) => Math.Sin(t); x = G20(x);"
            },
            { "FSM011", "200 deep", string.Concat(Enumerable.Range(1, 210).Select(i => $"if (x > {i}) ")) + "x++;" },
            { "FSM012", "'System.BitConverter.DoubleToInt64Bits(double)'", "x += BitConverter.DoubleToInt64Bits(x);" },
            { "FSM012", "read ahead", "foreach (double t in y.Select(u => u * x).SkipLast(1)) x += t;" },
            { "FSM012", "OrderBy", "x += y.OrderBy(t => t * x).First();" },
            { "FSM012", "source of 'MathNet.Numerics.SpecialFunctions.Erf(double)'", "x += MathNet.Numerics.SpecialFunctions.Erf(x);" },
            { "FSM012", "changes 'calls'", "int calls = 0; x += y.OrderBy(t => calls++).First();" },
            { "FSM012", "'C.Mutable' can change", "x += y.OrderBy(t => t * Mutable).First();" },
            { "FSM012", "whether it runs", "var seen = new HashSet<double>(); if (x > 0) seen.Add(1); x += seen.Count;" },
            { "FSM012", "copy it first", "Array.Sort(y);" },
            { "FSM012", "is a random draw", "x += new Random(1).NextDouble();" },
            { "FSM015", "'System.Random.NextDouble()' is a random draw", "x += Random.Shared.NextDouble();" },
            { "FSM015", "Normal.Sample", "x = new FastSampling.Distributions.Normal(x, 1).Sample(Generator);" },
            { "FSM015", "MathNet.Numerics.Distributions.Normal.Sample", "x += MathNet.Numerics.Distributions.Normal.Sample(0, 1);" },
            { "FSM015", "Shuffle", "double[] w = [x, 1]; Random.Shared.Shuffle(w); x = w[0];" },
            { "FSM012", "Quantile", "x += new FastSampling.Distributions.Normal(x, 1).Quantile(0.3);" },
            { "FSM012", "A try statement", "x += new FastSampling.Distributions.Normal(x, 1).Cdf(0); try { x++; } finally { }" },
            { "FSM012", "System.Math.BitIncrement(double)", "x += Math.BitIncrement(x);" },
        };

    [Theory]
    [MemberData(nameof(Declarations))]
    public void A_bad_declaration_is_reported_at_its_line_with_advice(string id, string advice, string source) =>
        AssertReported(id, advice, source);

    [Theory]
    [MemberData(nameof(Statements))]
    public void A_statement_that_cannot_be_compiled_is_reported_at_its_line_with_advice(string id, string advice, string statement) =>
        AssertReported(
            id,
            advice,
            $$"""
            partial class C
            {
                static double Mutable = 2;
                static readonly XoshiroRandom Generator = new(1);
                static int Use() => new FModel([1]).Dimension + (int)Mutable;
                [LogDensity] static double F([Data] double[] y, double x)
                {
                    {{statement}} //
                    return x;
                }
            }
            """
        );

    [Fact]
    public void Every_problem_of_a_model_is_reported_and_nothing_that_follows_from_one()
    {
        const string Source = """
            class C
            {
                static double Mutable = 2;
                static double Down(double t) => t < 0 ? t : Down(t - 1); // FSM008
                [LogDensity] static double F([Data] double[] y, double x, double idle) // FSM002 FSM014
                {
                    y[0] = x; // FSM009
                    object boxed = x; // FSM007
                    x += (double)boxed + Down(x);
                    try { x *= Mutable; } finally { } // FSM007 FSM009
                    var w = new double[(int)x]; // FSM010
                    w[0] = x;
                    return w[(int)y[1]] + Math.BitIncrement(x) + Random.Shared.NextDouble(); // FSM012 FSM015
                }
                [LogDensity] static double G( // FSM002
                    int n, // FSM004
                    [Bounded(2, 1)] double p, // FSM005
                    ReadOnlySpan<double> v) => n + p + v[0]; // FSM006
            }
            """;
        IEnumerable<(int, string)> expected = Source
            .Split('\n')
            .SelectMany((text, line) => text.Split("// ").Skip(1).SelectMany(ids => ids.Trim().Split(' ')).Select(id => (line, id)));
        Assert.Equal(
            expected.Order(),
            new Build(Source).Problems.Select(problem => (problem.Location.GetLineSpan().StartLinePosition.Line, problem.Id)).Order()
        );
    }

    [Fact]
    public void A_draw_that_only_a_derived_quantity_needs_runs_as_plain_code()
    {
        var build = new Build(
            "partial class C { [LogDensity] static double F(double x, out double next) "
                + "{ next = x + Random.Shared.NextDouble(); return -x * x; } }"
        );
        Assert.Equal("FSM012", Assert.Single(build.Problems).Id);
    }

    [Fact]
    public void A_fault_in_a_helper_is_reported_in_the_helper()
    {
        var build = new Build(
            "partial class C { [LogDensity] static double F(double x) => H.G(x); }",
            "static class H {\nstatic double s;\npublic static double G(double x) => x * s++;\n}"
        );
        FileLinePositionSpan at = Assert.Single(build.Problems).Location.GetLineSpan();
        Assert.Equal(("/project/File1.cs", 2), (at.Path, at.StartLinePosition.Line));
    }

    [Theory]
    [InlineData("return x +;")]
    [InlineData("return Missing(x);")]
    [InlineData("var w = new Missing[3]; return w[0].Value;")]
    [InlineData("foreach (var t in x) { } return x[1, 2];")]
    [InlineData("for (int i = 0; i < ; i++) break; continue;")]
    [InlineData("double t; int n = x; return true;")]
    public void Code_that_is_still_being_typed_does_not_crash_the_generator(string body)
    {
        var build = new Build($"partial class C {{ [LogDensity] static double F(double x) {{ {body} }} }}");
        Assert.DoesNotContain(build.Problems, problem => problem.Id != "FSM007");
    }

    [Fact]
    public void Every_diagnostic_has_an_entry_in_the_docs()
    {
        string page = File.ReadAllText(Path.Combine(ReferenceData.RepositoryRoot, "docs", "build-errors.md"));
        string[] ids =
        [
            .. typeof(Problems)
                .GetFields(BindingFlags.Public | BindingFlags.Static)
                .Select(field => ((DiagnosticDescriptor)field.GetValue(null)!).Id),
        ];
        Assert.NotEmpty(ids);
        Assert.All(ids, id => Assert.Contains($"| {id} ", page, StringComparison.Ordinal));
    }

    private static string Method(string parameters) =>
        $"partial class C {{ [LogDensity] static double F(double x,\n{parameters} //\n) => x; }}";

    private static void AssertReported(string id, string advice, string source)
    {
        var build = new Build(source);
        int line = Array.FindIndex(source.Split('\n'), text => text.TrimEnd().EndsWith("//", StringComparison.Ordinal));
        Assert.NotEmpty(build.Problems);
        Assert.All(build.Problems, problem =>
        {
            Assert.Equal((id, line), (problem.Id, problem.Location.GetLineSpan().StartLinePosition.Line));
            Assert.Contains(advice, problem.GetMessage(null), StringComparison.Ordinal);
        });
        Assert.DoesNotContain(build.Output.GetDiagnostics(), diagnostic => diagnostic.Severity == DiagnosticSeverity.Error);
    }
}

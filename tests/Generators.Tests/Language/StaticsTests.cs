using Microsoft.CodeAnalysis;

namespace FastSampling.Tests.Generators;

/// <summary>Statics that the model's class cannot name.</summary>
public sealed partial class StaticsTests
{
    /// <summary>Each declares <c>Other.Get(int)</c>, whose value is not that of any initializer.</summary>
    public static TheoryData<string> Readable =>
        [
            Other("static readonly double[] t = new double[3]; static Other() { t[1] = 4; t[2] = 7; }", "t[i]"),
            Other("static readonly double s; static readonly bool on; static Other() { s = 2.5; on = true; }", "on ? s * i : 0"),
            Other("static readonly double s = 1; static Other() { s = 2.5; }", "s * i"),
            Other(
                "static double[] T { get; } = new double[3]; static readonly int n = Fill(); static int Fill() { T[1] = 4; return 2; }",
                "T[i] + n"
            ),
            Other("static readonly float[,] m = new float[3, 2]; static Other() { m[1, 1] = 0.1f; }", "m[i, 1] + m.GetLength(1)"),
            Other("static readonly long[][] j = [[1], [2, 3], []]; static Other() { j[2] = [5, 6, 7]; }", "j[i].Length + (double)j[1][1]"),
            Other("static readonly double[] t = Enumerable.Range(2, 3).Select(n => Math.Log(n)).ToArray();", "t[i]"),
            Other("static readonly double[] t = [double.NaN, 1, 2];", "double.IsNaN(t[i]) ? -1 : t[i]"),
            Other("static int count; static readonly int first = ++count, second = ++count;", "first + second * i"),
            Other(
                "static class Inner { internal static readonly double[] T = [1, 2, 3]; } static Other() { Inner.T[0] = 9; }",
                "Inner.T[i]"
            ),
            Other(
                "enum Kind { A, B } record Row(double X, Kind K, double[] W); static readonly Row[] rows = new Row[3]; "
                    + "static Other() { for (int i = 0; i < 3; i++) rows[i] = new(i + 0.5, (Kind)(i % 2), [i * i]); }",
                "rows[i].K == Kind.B ? rows[i].X : rows[i].W[0]"
            ),
            Other(
                "enum Kind { A, B } static readonly (Kind K, double X)[,] t = { { (Kind.B, 2), (Kind.A, 3), (Kind.B, 4) } };",
                "(int)t[0, i].K + t[0, i].X"
            ),
            Other("static readonly (double A, int[] B) t = (2, [1, 2, 3]); static Other() { t.B[0] = 8; }", "t.A * t.B[i]"),
            Other("static readonly Line line = new(2, 3);", "line.At(i)")
                + "class Line { readonly double a, b; public Line(double a, double b) { this.a = a; this.b = b; } "
                + "public double At(int i) => a + b * i; }",
            Other("static readonly Func<int, double> f = n => n * t![n]; static readonly double[] t = [3, 4, 5];", "f(i)"),
            Other("static readonly Range inner = 1..^1; static readonly double[] t = [3, 4, 5];", "t[inner][0] * i"),
            Other(
                "",
                "Table<int>.At(i) + 10 * Via<double[]>(i) + 100 * Via<Mark>(i)",
                "struct Mark; static double Via<T>(int i) => Table<T>.At(i);"
            )
                + "static class Table<T> { static readonly double[] t = [typeof(T).Name.Length, 1, 2]; "
                + "public static double At(int i) => t[i]; }",
            Other("", "Lab.Outer<long>.Inner<int>.At(i)")
                + "namespace Lab { class Outer<T> { public class Inner<U> where U : struct { public static double At(int i) => Deep.T[i]; "
                + "static class Deep { public static readonly double[] T = [typeof(T).Name.Length, typeof(U).Name[^1], 2]; } } } }",
            Other("", "Open<int>.At(i)")
                + "static class Open<T> { public static readonly double[] Values = [4, 5, 6]; "
                + "public static double At(int i) => Values[i]; }",
            Other("", "Local.T[i] + Local.Nested.U[i]")
                + "file static class Local { public static readonly double[] T = new double[3]; static Local() { T[2] = 6; } "
                + "public static class Nested { public static readonly double[] U = [1, 2, 3]; } }",
            "class Base { protected static readonly double[] t = new double[3]; static Base() { t[0] = 2; } } "
                + "class Other : Base { public static double Get(int i) => t[i]; }",
        ];

    public static TheoryData<string> Written =>
        [
            "work[0] = x; return 2 * work[0];",
            "work[0]++; return x;",
            "Array.Fill(work, x); return work[0];",
            "new[] { x }.CopyTo(work, 0); return work[0];",
            "Span<double> s = work; s[0] = x; return work[0];",
            "ref double r = ref work[0]; r = x; return work[0];",
            "Held[0] = x; return Held[0];",
            "box.Value = x; return box.Value;",
            "return x * PerThread[0];",
            "return x * Settable;",
        ];

    [LogDensity]
    public static double Table(double b) =>
        Distributions.Normal.LogPdf(b, 0, 10) + Distributions.Normal.LogPdf(6, b * Calibration.Gain(0), 1);

    [LogDensity]
    public static double Refitted([Data] double y, double b) => Distributions.Normal.LogPdf(y, b * Calibration.Offset(), 1);

    [Fact]
    public void A_private_array_is_read_when_the_model_is_built()
    {
        Calibration.Load([2.0]);
        var model = new TableModel();
        Evaluation atThree = Lanewise.Evaluate(
            model,
            [
                [3],
            ]
        )[0];
        Lanewise.Close(Table(3), atThree.Value, 1e-14, "value");

        // The posterior is normal, with precision 4 + 0.01 and mean 12 / 4.01.
        Lanewise.Close(12 - 4.01 * 3, atThree.Gradient[0], 1e-14, "slope");
        Calibration.Load([5.0]);
        Assert.Equal(
            atThree.Value,
            Lanewise
                .Evaluate(
                    model,
                    [
                        [3],
                    ]
                )[0]
                .Value
        );
        Lanewise.Close(Table(3), new TableModel().LogDensity([3]), 1e-14, "a later model");
    }

    [Fact]
    public void A_refit_reads_a_private_static_without_allocating()
    {
        var sampler = new RefittedModel(1).CreateSampler(new() { Seed = 1, Threads = 1 });
        for (int i = 0; i < 3; i++)
            sampler.Refit(i);
        long before = GC.GetAllocatedBytesForCurrentThread();
        sampler.Refit(2.5);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    [Theory]
    [MemberData(nameof(Readable))]
    public void A_static_has_the_value_that_the_method_sees(string other)
    {
        var build = new Build(
            $"public static partial class Models {{ {StandardModel.Declare("Body", "return a * Other.Get(z) + Other.Get(1);")} }}",
            other
        );
        Assert.Empty(build.Problems);
        new StandardModel(build.Load().GetType("Models")!, "Body").Verify();
    }

    [Theory]
    [MemberData(nameof(Written))]
    public void A_static_that_can_change_is_refused(string body)
    {
        var build = new Build(
            "partial class C { [LogDensity] static double F(double x) => Other.Use(x); }",
            $$"""
            static class Other
            {
                class Box { public double Value; }
                static readonly double[] work = new double[1];
                static readonly Box box = new();
                [ThreadStatic] static readonly double[] PerThread = [1];
                static double[] Held { get; } = [0];
                static double Settable { get; set; }
                public static double Use(double x) { {{body}} }
            }
            """
        );
        Diagnostic problem = Assert.Single(build.Problems);
        Assert.Equal(("FSM009", "/project/File1.cs"), (problem.Id, problem.Location.GetLineSpan().Path));
    }

    [Fact]
    public void A_private_static_that_is_null_throws_where_it_is_used()
    {
        var build = new Build(
            "public partial class C { [LogDensity] public static double F(double x) => x * Other.Get(0); }",
            Other("static readonly double[] table = null!;", "table[i]")
        );
        System.Reflection.ConstructorInfo constructor = build.Load().GetType("C+FModel")!.GetConstructors()[0];
        Exception thrown = Assert.Throws<System.Reflection.TargetInvocationException>(() => constructor.Invoke([])).InnerException!;
        Assert.Contains("table", Assert.IsType<NullReferenceException>(thrown).Message, StringComparison.Ordinal);
    }

    private static string Other(string fields, string value, string helpers = "") =>
        $"static class Other {{ {fields} {helpers} public static double Get(int i) => {value}; }} ";

    private static class Calibration
    {
        private static readonly double[] Gains = new double[1];
        private static readonly double Shift = Math.Log(7);

        public static void Load(double[] values) => values.CopyTo(Gains, 0);

        public static double Gain(int i) => Gains[i];

        public static double Offset() => Shift;
    }
}

namespace FastSampling.Tests.Generators;

/// <summary>A <see cref="StandardModel"/> that also takes data as programs hold them: records, lists, text, dates and gaps.</summary>
internal static class TableModel
{
    private const string Parameters =
        "[Data] List<Sale> sales, [Data] double?[] gaps, [Data] IEnumerable<double> lazy, [Data] ImmutableArray<short> small, "
        + "[Data] Dictionary<string, double> rates, [Data] Factor store, [Data] string name, [Data] DateTime start, "
        + "[Data] IReadOnlyList<(string Key, decimal Amount)> pairs, [Data] double[]? absent";

    private const string Arguments =
        "Given.Sales, Given.Gaps, Given.Gaps.OfType<double>(), [3, -200, 7], Given.Rates, "
        + "Factor.Of(Given.Sales.Select(sale => sale.Store)), "
        + "\"Lima\", new DateTime(2024, 1, 1), [(\"Oslo\", 1.25m), (\"Rome\", -0.5m)], null";

    private const string Helpers = """
        using System.Globalization;

        public enum Size : byte { Small, Large = 200 }
        public record Customer(string Name, int? Age);
        public record Sale(string Store, DateTime Date, double? Price, double Units, decimal Amount, byte Shelf)
        {
            public string? Note { get; init; }
            public Customer? Buyer { get; init; }
            public List<double> Parts { get; init; } = [0.5, Units];
            public DateOnly? Returned { get; init; }
            public TimeSpan Wait => Date - Date.Date;
            public Size Size => Units > 0.5 ? Size.Large : Size.Small;
            public double Never => throw new NotSupportedException();
            public bool IsIn(string store) => Store.Equals(store, StringComparison.OrdinalIgnoreCase);
        }
        public abstract record Figure { public abstract double Area { get; } }
        public sealed record Circle(double Radius) : Figure { public override double Area => 3 * Radius * Radius; }
        public sealed record Square(double Side) : Figure { public override double Area => Side * Side; }
        public sealed class Scorer(double weight) { public double Score(double t) => weight * t * t; }
        public static class Given
        {
            public static readonly List<Sale> Sales =
            [
                new("Oslo", new DateTime(2024, 1, 7, 9, 30, 0), 1.5, 0.3, 2.50m, 1) { Note = "12.5", Buyer = new("Ann", 31) },
                new("Lima", new DateTime(2024, 2, 29), null, 1.2, 0.75m, 250) { Returned = new DateOnly(2024, 3, 2) },
                new("Oslo", new DateTime(2024, 1, 2), 0.5, -0.4, 1m, 3) { Note = "n/a", Buyer = new("Bo", null), Parts = [] },
                new("Kyiv", new DateTime(2024, 6, 15), null, 0.9, 3.25m, 0),
                new("Lima", new DateTime(2024, 3, 1), 2.5, 0.1, 0.1m, 2) { Note = "" },
                new("Oslo", new DateTime(2024, 12, 24), 1.0, 2.0, 4m, 1),
            ];
            public static readonly double?[] Gaps = [0.4, null, -1.1, null, 2.0, 0.3];
            public static readonly Dictionary<string, double> Rates = new() { ["Oslo"] = 0.25, ["Lima"] = -0.5 };
            public static readonly Figure[] Figures = [new Circle(0.5), new Square(2), new Circle(1)];
            public static readonly Customer?[] Callers = [new("Cy", 4), null];
            public static readonly DateOnly Epoch = new(2020, 2, 1);
            private static readonly string[] Cities = ["Kyiv", "Lima"];
            private static readonly Dictionary<int, double> Hidden = new() { [0] = 1.5, [1] = 2.5 };
            private const double Rate = 0.125;
            public static double Secret(string city) => Array.IndexOf(Cities, city) + Hidden.Values.Sum(t => t * Rate);
            public static double Parsed(string? text)
                { try { return double.Parse(text!, CultureInfo.InvariantCulture); } catch { return -1; } }
            public static double Describe(Sale sale)
                { try { return sale.Never; } catch (NotSupportedException) { return sale.Store.Length; } }
            public static int Fibonacci(int n) => n < 2 ? n : Fibonacci(n - 1) + Fibonacci(n - 2);
            public static IEnumerable<double> Halves() { for (double t = 1; ; t /= 2) yield return t; }
            public static int Vowels(this string text) => text.Count("aeiou".Contains);
            public static int Distinct<T>(IEnumerable<T> items) => new HashSet<T>(items).Count;
            public static double Total(IEnumerable<double> terms) { double sum = 0; foreach (double t in terms) sum += t; return sum; }
            public static IEnumerable<double> Scaled(IEnumerable<double> terms, double by) => terms.Select(t => t * by);
            public static void Append(List<double> list, double t) { list.Add(t); list.Add(t * t); }
        }
        """;

    public static Build Build(string body) =>
        new(
            $$"""
            using System.Collections.Immutable; using System.Numerics.Tensors; using MathNet.Numerics.Statistics; using static System.Math;
            public static partial class Models
            {
                [LogDensity] public static double Table({{Parameters}}, {{StandardModel.Parameters}})
                {
                    {{StandardModel.Opening}} double lp = 0;
                    {{body}}
                    return lp;
                }
                public static double Body({{StandardModel.Parameters}}) => Table({{Arguments}}, y, k, x, rows, a, b, v, z, out d);
                public static IModel Create(double[] y, int[] k, double[,] x, double[][] rows)
                    => new TableModel({{Arguments}}, y, k, x, rows);
                private static int Own(string text) => text.Split('i').Length;
            }
            """,
            Helpers
        );

    /// <summary>Builds statements that add to <c>lp</c>, which must raise no diagnostic.</summary>
    public static StandardModel Compile(string body)
    {
        Build build = Build(body);
        Assert.True(build.Problems.IsEmpty, string.Join("\n", build.Problems));
        return new StandardModel(build.Load().GetType("Models")!, "Body");
    }
}

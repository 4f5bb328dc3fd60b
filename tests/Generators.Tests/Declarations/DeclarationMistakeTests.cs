using Microsoft.CodeAnalysis;

namespace FastSampling.Tests.Generators;

public sealed class DeclarationMistakeTests
{
    private const string Types = """
        enum Grade { Low = 1, High = 2 }
        enum Gap { None, Far = 5 }
        record Study(double[] Y, double[]? Extra) { private int Hidden => 1; }
        """;

    [Theory]
    [InlineData("FSM004", "double[] p", "If 'p' is observed, mark it [Data]. If it is unknown, give it a size, such as [Size(3)]")]
    [InlineData("FSM004", "double[,] p", "[Size(3, 4)]")]
    [InlineData("FSM004", "[Size(2, 2)] double[][] p", "The unknown 'p' cannot have the type 'double[][]'")]
    [InlineData("FSM004", "[Size(2)] int[] p", "with [Discrete] an int")]
    [InlineData("FSM004", "[Discrete(2)] double p", "'p' is [Discrete], so it cannot have the type 'double'")]
    [InlineData("FSM004", "out float p", "'p' is a derived quantity, which cannot have the type 'float'")]
    [InlineData("FSM004", "[Size(2)] out Span<double> p", "'p' cannot be passed by out, since it is a span")]
    [InlineData("FSM005", "[Covariance] double p", "Make 'p' a double[,]")]
    [InlineData("FSM005", "[SumToZero, UnitVector, Size(2)] double[] p", "'p' cannot be [SumToZero, UnitVector] at once")]
    [InlineData("FSM005", "[Discrete(2)] out int p", "'p' is a derived quantity")]
    [InlineData("FSM005", "[Data, SumToZero] double[] p", "'p' is data")]
    [InlineData("FSM005", "[Bounded(nameof(q), 1)] double p, double q", "'q' cannot bound 'p': it is declared later")]
    [InlineData("FSM005", "[Bounded(0, nameof(p))] double p", "it is the unknown itself")]
    [InlineData("FSM005", "out double q, [Bounded(0, nameof(q))] double p", "it is a derived quantity")]
    [InlineData("FSM005", "[Discrete(3)] int q, [Bounded(0, nameof(q))] double p", "it is not a single double")]
    [InlineData("FSM005", "[Data] double[] y, [Bounded(0, nameof(y))] double p", "'y' cannot bound 'p': its type is 'double[]'")]
    [InlineData("FSM005", "[Bounded(0, \"most\")] double p", "no parameter is named 'most'")]
    [InlineData("FSM005", "double q, [Bounded(nameof(q), nameof(q))] double p", "must be less than")]
    [InlineData("FSM005", "double q, [Bounded(nameof(q), double.NegativeInfinity)] double p", "must be less than")]
    [InlineData("FSM006", "[Simplex] double[] p", "Give 'p' a size")]
    [InlineData("FSM006", "out double[] p", "Give 'p' a size")]
    [InlineData("FSM006", "[Size(3)] double p", "'p' is a single value")]
    [InlineData("FSM006", "[Size(3)] double[,] p", "'p' is a matrix, so its [Size] needs rows and columns")]
    [InlineData("FSM006", "[Covariance, Size(2, 3)] double[,] p", "'p' is [Covariance], so it is square")]
    [InlineData("FSM006", "[UnitVector, Size(3, 1)] double[,] p", "must be from 2 to 10,000,000, but it is 1")]
    [InlineData("FSM006", "[Size(1, Offset = -2)] double[] p", "but it is -1")]
    [InlineData("FSM006", "[Size(2, ColumnOffset = 1)] double[] p", "no second size")]
    [InlineData("FSM006", "[Size(5000, 5000)] double[,] p", "'p' would have 25,000,000 elements")]
    [InlineData("FSM006", "[Size(2, 1.5)] double[,] p", "A size of 'p' must be an int, a name or the type of an enum")]
    [InlineData("FSM006", "[Size(nameof(Grade))] double[] p", "must count up from 0 to serve as indices, but 'Low' is 1, not 0")]
    [InlineData("FSM006", "[Discrete(typeof(Gap))] int p", "'Far' is 5, not 1")]
    [InlineData("FSM006", "[Data] Grade g, [Size(nameof(Grade))] double[] p", "it could mean the enum or 'g'. Write typeof(Grade)")]
    [InlineData("FSM006", "[Size(typeof(Study))] double[] p", "'Study' cannot size 'p': that type is not an enum")]
    [InlineData("FSM006", "double n, [Size(nameof(n))] double[] p", "'n' is not marked [Data]")]
    [InlineData("FSM006", "[Data] long n, [Size(nameof(n))] double[] p", "'n' cannot size 'p': its type is 'long'")]
    [InlineData("FSM006", "[Data] Study s, [Size(\"s.Hidden\")] double[] p", "'Study' has no member 'Hidden'")]
    [InlineData("FSM006", "[Data] Study s, [Size(nameof(s.Extra))] double[] p", "'s.Extra' cannot size 'p': 'Extra' may be null")]
    [InlineData("FSM006", "[Data] int n, [Size(2, nameof(n), ColumnAxis = 1)] double[,] p", "ColumnAxis = 1 needs a matrix")]
    public void A_mistake_is_reported_at_the_parameter_and_named(string id, string parameters, string message)
    {
        string source = $"{Types} partial class C {{ [LogDensity] static double F({parameters}) => throw new Exception(); }}";
        Diagnostic problem = Assert.Single(new Build(source).Problems);
        Assert.Equal((id, "p"), (problem.Id, source[problem.Location.SourceSpan.Start..problem.Location.SourceSpan.End]));
        Assert.Contains(message, problem.GetMessage(null), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("[Size(nameof())] double[] p")]
    [InlineData("[Size(2, )] double[,] p")]
    [InlineData("[Size(typeof(Missing))] double[] p")]
    [InlineData("[Size(null, new[] { 1 })] double[,] p")]
    [InlineData("[Size(\"\")] double[] p")]
    [InlineData("[Bounded(nameof(missing), )] double p")]
    [InlineData("[Discrete] int p")]
    public void A_declaration_that_is_still_being_typed_does_not_crash_the_generator(string parameter) =>
        Assert.Matches(
            "FSM00[56]",
            Assert.Single(new Build($"partial class C {{ [LogDensity] static double F({parameter}) => 0; }}").Problems).Id
        );
}

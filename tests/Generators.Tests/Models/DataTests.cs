using FastSampling.Distributions;
using FastSampling.Simd;

namespace FastSampling.Tests.Generators;

/// <summary>What the constructor takes, and what it refuses.</summary>
public sealed partial class DataTests
{
    private static readonly Study Trial = new(
        [new(1.5, 2), new(-0.5, 0)],
        [
            [1f],
            [2f, 3f],
        ],
        "unused"
    )
    {
        Groups = 3,
    };

    [LogDensity]
    public static double EveryType(
        [Data] double real,
        [Data] int whole,
        [Data] bool flag,
        [Data] float ratio,
        [Data] long large,
        [Data] bool[] flags,
        [Data] ReadOnlySpan<double> reals,
        [Data] ReadOnlySpan<int> wholes,
        [Data] float[] singles,
        [Data] long[] larges,
        [Data] int[,] table,
        double x
    ) => x * (real + whole + ratio * singles[1] + (large - larges[0])) + (flag && !flags[1] ? reals[wholes[1]] * table[1, 2] : 1000);

    [LogDensity]
    public static double Structured([Data] Study study, [Size(nameof(study.Groups))] ReadOnlySpan<double> effect)
    {
        double lp = study.Doses[1][1] * study.Count;
        foreach ((double value, int group) in study.Rows)
            lp += value * effect[group];
        return lp;
    }

    [LogDensity]
    public static double Grouped([Data] double[] y, [Data] int[] group, [Data] int groups, [Size(nameof(groups))] ReadOnlySpan<double> mean)
    {
        double lp = 0;
        for (int i = 0; i < y.Length; i++)
            lp += LogNormal.LogPdf(y[i], mean[group[i]], 1);
        return lp;
    }

    [LogDensity]
    public static double Indexed([Data] double[] table, double x) => x > 100 ? table[7] : table[(int)x];

    [LogDensity]
    public static double Halving(double x)
    {
        while (x > 1)
            x /= 2;
        return x;
    }

    [LogDensity]
    public static double Sized([Data] int rows, [Data] int columns, double x)
    {
        var scratch = new double[rows, columns];
        scratch[0, (int)x] = x;
        return scratch[0, 0];
    }

#pragma warning disable FSM012 // That there is no source is the point of this model.
    [LogDensity]
    public static double WithoutSource(
        [Data] ReadOnlySpan<double> y,
        [Data] double[][] rows,
        [Positive] double scale,
        [Discrete(2)] int sign,
        out double twice
    )
    {
        twice = 2 * scale;
        return -new System.Numerics.Complex(scale, y[0]).Magnitude + sign * rows[0][0];
    }
#pragma warning restore FSM012

    [Theory]
    [ClassData(typeof(Widths))]
    public void Every_type_of_data_reaches_the_body(int bits)
    {
        using var width = VectorWidth.Use(bits);
        var model = new EveryTypeModel(
            0.5,
            2,
            true,
            1.5f,
            long.MaxValue,
            [true, false],
            [7, 9],
            [0, 1],
            [0, 2],
            [long.MaxValue - 1],
            new[,]
            {
                { 0, 0, 0 },
                { 0, 0, 4 },
            }
        );
        Assert.Equal(10 * (0.5 + 2 + 3 + 1) + 36, model.LogDensity([10]));
        Assert.Equal(3 * 2 + 1.5 * 30 - 0.5 * 10, new StructuredModel(Trial).LogDensity([10, 20, 30]));
    }

    [Fact]
    public void The_constructor_takes_a_snapshot()
    {
        double[] y = [1, 2];
        double[][] rows =
        [
            [5],
        ];
        var compiled = new GroupedModel(y, [0, 0], 1);
        var called = new WithoutSourceModel(y, rows);
        (double, double) before = (compiled.LogDensity([0.3]), called.LogDensity([0, 1]));
        y[0] = rows[0][0] = 99;
        Assert.Equal(before, (compiled.LogDensity([0.3]), called.LogDensity([0, 1])));
    }

    [Fact]
    public void Null_and_NaN_are_refused_by_name()
    {
        Assert.Equal("group", Assert.Throws<ArgumentNullException>(() => new GroupedModel([1], null!, 1)).ParamName);
        Assert.StartsWith(
            "study.Doses[1] is null",
            Assert
                .Throws<ArgumentNullException>(() =>
                    new StructuredModel(
                        Trial with
                        {
                            Doses =
                            [
                                [],
                                null!,
                            ],
                        }
                    )
                )
                .Message,
            StringComparison.Ordinal
        );
        Assert.StartsWith(
            "y[1] is NaN",
            Assert.Throws<ArgumentException>(() => new GroupedModel([1, double.NaN], [0, 0], 1)).Message,
            StringComparison.Ordinal
        );
        Assert.StartsWith(
            "study.Rows[0].Value is NaN",
            Assert.Throws<ArgumentException>(() => new StructuredModel(Trial with { Rows = [new(double.NaN, 0)] })).Message,
            StringComparison.Ordinal
        );
        Assert.Contains(
            "constructor",
            Assert.Throws<InvalidOperationException>(() => default(GroupedModel).Dimension).Message,
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData(new[] { 0, 2 }, 2, "Index 2 is outside 'mean', which has 2 elements, at `mean[group[i]]` (DataTests.cs")]
    [InlineData(new[] { -1, 0 }, 2, "Index -1 is outside 'mean'")]
    [InlineData(new[] { 0 }, 2, "Index 1 is outside 'group', which has 1 elements")]
    [InlineData(new[] { 0, 0 }, -1, "'mean' the size -1")]
    [InlineData(new[] { 0, 0 }, int.MaxValue, "at most 10,000,000")]
    public void Data_that_do_not_fit_together_are_refused_by_the_constructor(int[] group, int groups, string message) =>
        Assert.Contains(
            message,
            Assert.Throws<ArgumentException>(() => new GroupedModel([1, 2], group, groups)).Message,
            StringComparison.Ordinal
        );

    [Theory]
    [InlineData(-1, 3)]
    [InlineData(70_000, 70_000)]
    public void A_scratch_array_of_impossible_size_is_refused_by_the_constructor(int rows, int columns) =>
        Assert.Contains(
            "size of a new array",
            Assert.Throws<ArgumentException>(() => new SizedModel(rows, columns)).Message,
            StringComparison.Ordinal
        );

    [Fact]
    public void A_workspace_past_the_limit_is_refused_before_it_is_allocated() =>
        Assert.Contains(
            "limit of 67,108,864",
            Assert.Throws<InvalidOperationException>(() => new SizedModel(10_000, 10_000).LogDensity([0])).Message,
            StringComparison.Ordinal
        );

    [Theory]
    [ClassData(typeof(Widths))]
    public void An_index_that_an_unknown_decides_is_checked_when_it_is_reached(int bits)
    {
        using var width = VectorWidth.Use(bits);
        var model = new IndexedModel([3, 4]);
        Assert.Equal(4, model.LogDensity([1.5]));
        foreach (double x in new[] { 2, -1, 101, -1e300 })
            Assert.Contains(
                "outside 'table'",
                Assert.Throws<InvalidOperationException>(() => model.LogDensity([x])).Message,
                StringComparison.Ordinal
            );
    }

    [Fact]
    public void A_loop_that_never_ends_is_an_error_that_names_it() =>
        Assert.Contains(
            "`while (x > 1) x /= 2;` (DataTests.cs",
            Assert.Throws<InvalidOperationException>(() => new HalvingModel().LogDensity([double.PositiveInfinity])).Message,
            StringComparison.Ordinal
        );

    [Fact]
    public void A_density_that_is_never_finite_is_blamed_on_its_term_and_datum()
    {
        string message = Assert.ThrowsAny<Exception>(() => new GroupedModel([1, 2, -3], [0, 0, 0], 1).Sample(new() { Seed = 1 })).Message;
        Assert.Matches(@"LogNormal\.LogPdf\(y\[i\].*DataTests\.cs.* where i = 2", message);
    }

    [Theory]
    [ClassData(typeof(Widths))]
    public void A_model_without_source_has_a_value_and_derived_quantities_but_no_gradient(int bits)
    {
        using var width = VectorWidth.Use(bits);
        var model = new WithoutSourceModel(
            [4],
            [
                [0.25],
            ]
        );
        Assert.Equal(-5 + 0.25 + Math.Log(3), model.LogDensity([Math.Log(3), 1]), 1e-14);
        Assert.Equal(
            [
                [3, 1, 6],
                [1, 0, 2],
            ],
            Lanewise
                .Evaluate(
                    model,
                    [
                        [3, 1, 0],
                        [1, 0, 0],
                    ]
                )
                .Select(point => point.Quantities)
        );
        Assert.Contains(
            "FSM012",
            Assert.Throws<NotSupportedException>(() => model.Gradient([0, 1], new double[1])).Message,
            StringComparison.Ordinal
        );
        Assert.Contains("'sign'", Assert.Throws<ArgumentException>(() => model.LogDensity([0, 2])).Message, StringComparison.Ordinal);
    }

    public readonly record struct Row(double Value, int Group);

    public sealed record Study(Row[] Rows, float[][] Doses, string Title)
    {
        public int Groups { get; init; }

        public int Count => Rows.Length;
    }
}

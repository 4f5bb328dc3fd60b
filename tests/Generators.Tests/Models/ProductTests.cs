using FastSampling.Distributions;

namespace FastSampling.Tests.Generators;

/// <summary>Sums that become a matrix product, compared at every width with the method run as plain C#.</summary>
public sealed partial class ProductTests
{
    private const string EachRow = "for (int i = 0; i < y.Length; i++)",
        EachColumn = "for (int j = 0; j < v.Length; j++)",
        Means = "var m = new double[y.Length];",
        UseMeans = $"{EachRow} lp += Sin(m[i] + y[i]);";

    private static readonly Dictionary<string, string> Spellings = new()
    {
        ["LocalSum"] = $"{EachRow} {{ double s = 0; {EachColumn} s += x[i, j] * v[j]; lp += Sin(s + y[i]); }}",
        ["FromIntercept"] = $"{EachRow} {{ double s = a; {EachColumn} s -= v[j] * x[i, j]; lp += Sin(s); }}",
        ["IntoElement"] = $"{Means} {EachRow} {EachColumn} m[i] += x[i, j] * v[j]; {UseMeans}",
        ["ElementFromIntercept"] = $"{Means} {EachRow} {{ m[i] = a; {EachColumn} m[i] += x[i, j] * v[j]; lp += Sin(m[i]); }}",
        ["ColumnsFirst"] = $"{Means} {EachColumn} {{ double w = b * v[j]; lp -= w * w; {EachRow} m[i] += x[i, j] * w; }} {UseMeans}",
        ["Ragged"] = $"{EachRow} {{ double s = 0; for (int j = 0; j < rows[i].Length; j++) s += rows[i][j] * v[j] * a; lp += Sin(s); }}",
        ["Flat"] =
            $"var flat = new double[x.Length]; {EachRow} {EachColumn} flat[i * v.Length + j] = x[i, j]; "
            + $"{EachRow} {{ double s = 0; {EachColumn} s += flat[i * v.Length + j] * v[j]; lp += Sin(s); }}",
        ["DotOfMatrix"] = $"{EachRow} lp += Bernoulli.LogitLogPmf(k[i] % 2, Special.Dot(x, i, v));",
        ["DotOfRow"] = $"{EachRow} if (k[i] > 0) lp += Sin(Special.Dot(rows[i], v[..rows[i].Length]));",
        ["TwoSumsAndState"] =
            $"double level = a; {EachRow} {{ double s = 0, t = 0; "
            + $"{EachColumn} {{ s += x[i, j] * v[j] * (j % 2); t += x[i, j] * v[j] / (j + 1); }} "
            + "level = 0.5 * level + Sin(s); lp += level * Cos(t); }",
        ["ComputedArray"] = $"var w = new double[v.Length]; {EachColumn} w[j] = Exp(a * v[j]); {EachRow} lp += Sin(Special.Dot(x, i, w));",
        ["ComputedInPlace"] = $"{EachRow} {{ double s = 0; {EachColumn} s += x[i, j] * Tanh(v[j] + b) + a * v[j]; lp += Sin(s); }}",
        ["Softmax"] =
            $"var w = new double[2 * v.Length]; {EachColumn} (w[j], w[v.Length + j]) = (v[j], a * v[j]); "
            + "int classes = Min(3, 3 + y.Length); "
            + $"{EachRow} {{ var e = new double[classes]; for (int c = 0; c < classes; c++) if (c < 2) "
            + $"{EachColumn} e[c] += x[i, j] * w[c * v.Length + j]; lp += e[k[i] % 3] - Special.LogSumExp(e); }}",
        ["VectorsOutside"] =
            $"for (int c = 0; c < Min(3, y.Length); c++) "
            + $"{EachRow} {{ double s = 0; {EachColumn} s += x[i, j] * Sin(v[j] + c); lp += Sin(s); }}",
        ["Sections"] =
            "for (int g = 0; g < Min(5, y.Length); g++) for (int i = g; i < y.Length; i += 5) "
            + $"{{ double s = 0; {EachColumn} s += x[i, j] * v[(j + g) % v.Length]; lp += Sin(s); }}",
        ["Recursion"] =
            $"double[] u = v.ToArray(); for (int t = 0; t < Min(5, y.Length); t++) {{ {Means} {EachRow} m[i] = Special.Dot(x, i, u); "
            + $"{EachColumn} u[j] = 0.3 * Sin(m[j % m.Length]); }} lp = u.Sum();",
        ["Transposed"] = $"{EachColumn} {{ double s = 0; {EachRow} s += x[i, j] * Sin(a * i); lp += Sin(s) * v[j]; }}",
    };

    public static TheoryData<string> Names => [.. Spellings.Keys];

    [LogDensity]
    public static double Logistic([Data] double[,] x, [Data] bool[] y, [Size(nameof(x), Axis = 1)] ReadOnlySpan<double> beta)
    {
        double lp = 0;
        for (int i = 0; i < y.Length; i++)
            lp += Bernoulli.LogitLogPmf(y[i], Special.Dot(x, i, beta));
        return lp;
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Each_spelling_uses_the_kernel_and_agrees_with_the_method_on_data_of_any_shape(string name)
    {
        Type container = Compile(Spellings[name], out string generated);
        Assert.Contains(".AddTransposed512(", generated, StringComparison.Ordinal);
        StandardData[] shapes =
        [
            StandardData.Of(0, 9, Dense),
            StandardData.Of(1, 1, Dense),
            StandardData.Of(20, 3, Dense),
            StandardData.Of(133, 13, Dense),
            StandardData.Of(256, 12, Dense, length: i => 12 - i % 13),
            StandardData.Of(140, 40, Sparse),
            StandardData.Of(9, 10, _ => 0),
            StandardData.Of(300, 10, random => random.Next(12) / 11),
        ];
        foreach (StandardData data in shapes)
            new StandardModel(container, "Body", data).Verify(StandardModel.Points(1, count: 8, 2 + data.X.GetLength(1)));
    }

    /// <summary>A zero that is there makes NaN of an infinite coefficient, and the end of a short row does not.</summary>
    [Theory]
    [InlineData(false, double.PositiveInfinity)]
    [InlineData(true, double.NegativeInfinity)]
    [InlineData(true, double.NaN)]
    public void A_coefficient_that_is_not_finite_reaches_the_rows_that_it_does_in_the_method(bool isSparse, double odd)
    {
        const string Body =
            $"{Means} {EachRow} for (int j = 0; j < rows[i].Length; j++) m[i] += rows[i][j] * v[j]; "
            + $"{EachRow} lp += double.IsNaN(m[i]) ? 1000 * i : Tanh(m[i]);";
        StandardData data = StandardData.Of(150, 40, isSparse ? Sparse : Dense, length: i => 40 - i % 7);
        var model = new StandardModel(Compile(Body, out _), "Body", data);
        double[][] points = StandardModel.Points(1, count: 8, 42);
        Evaluation[] before = Lanewise.Evaluate(model.Create(), points);
        points[3][2 + 37] = odd;
        Evaluation[] after = Lanewise.Evaluate(model.Create(), points);

        Lanewise.Close(model.Call(points[3], out _), after[3].Value, 1e-12, "value");
        Assert.Equal(before[2].All, after[2].All);
    }

    [Fact]
    public void An_infinite_datum_in_a_saturated_row_leaves_the_gradient_finite()
    {
        StandardData data = StandardData.Of(20, 12, Dense);
        data.X[7, 3] = double.NegativeInfinity;
        new StandardModel(Compile($"{EachRow} lp += Special.Logistic(a + Special.Dot(x, i, v));", out _), "Body", data).Verify();
    }

    [Fact]
    public void A_row_that_is_too_long_is_refused_by_name()
    {
        StandardData data = StandardData.Of(20, 12, Dense);
        data.Rows[11] = new double[13];
        var model = new StandardModel(Compile(Spellings["Ragged"], out _), "Body", data);
        Assert.Contains("Index 12 is outside 'v'", Assert.Throws<ArgumentException>(model.Create).Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(200, 30)]
    [InlineData(20, 60)]
    public void A_normal_regression_with_long_rows_agrees_with_the_method(int rows, int columns)
    {
        Type container = Compile($"{EachRow} lp += Normal.LogPdf(y[i], a + Special.Dot(x, i, v) + v[0], Exp(b));", out string generated);
        Assert.Contains(".Packed.AddTransposed512(", generated, StringComparison.Ordinal);
        new StandardModel(container, "Body", StandardData.Of(rows, columns, Dense)).Verify();
    }

    /// <summary>At zero each slope is the sum over the rows of (y - 1/2) x.</summary>
    [Fact]
    public void A_large_matrix_takes_a_few_times_its_own_size_and_gives_the_closed_form()
    {
        StandardData data = StandardData.Of(100_000, 100, Dense, length: _ => 0);
        bool[] y = [.. data.Y.Select(value => value > 0)];
        var gradient = new double[100];
        long before = GC.GetAllocatedBytesForCurrentThread();
        new LogisticModel(data.X, y).Gradient(new double[100], gradient);

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 3.5 * sizeof(double) * data.X.Length);
        Lanewise.Close(y.Select((hit, i) => (hit ? 0.5 : -0.5) * data.X[i, 99]).Sum(), gradient[99], 1e-10, "slope");
    }

    [Fact]
    public void A_refit_forgets_the_earlier_matrix_and_allocates_nothing()
    {
        (double[,] X, bool[] Y)[] sets =
        [
            .. new[] { StandardData.Of(300, 30, Dense), StandardData.Of(90, 30, Sparse) }.Select(data =>
                (data.X, Array.ConvertAll(data.K, k => k > 2))
            ),
        ];
        IModel reused = new LogisticModel(sets[0].X, sets[0].Y);
        CompilerServices.CompiledModel compiled = reused.Compiled;
        double[] beta = [.. Enumerable.Range(0, 30).Select(j => Math.Sin(j))];
        for (int round = 0; round < 4; round++)
        {
            (double[,] x, bool[] y) = sets[round % 2];
            CompilerServices.DataHeap fresh = ((IModel)new LogisticModel(x, y)).Compiled.Heap;
            compiled.Heap.Reset(fresh.Length);
            for (int cell = 0; cell < fresh.Length; cell++)
                compiled.Heap[cell] = fresh[cell];

            long before = GC.GetAllocatedBytesForCurrentThread();
            compiled.Prepare();
            Assert.True(round < 2 || GC.GetAllocatedBytesForCurrentThread() == before);
            Lanewise.Close(Logistic(x, y, beta), compiled.LogDensity(beta), 1e-12, "value");
        }
    }

    private static double Dense(Random random) => random.NextDouble() - 0.5;

    private static double Sparse(Random random) => random.Next(25) == 0 ? Dense(random) : 0;

    private static Type Compile(string statements, out string generated) =>
        StandardModel.Compile($"double lp = 0; {statements} return lp;", out generated);
}

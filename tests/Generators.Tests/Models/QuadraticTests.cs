using System.Numerics;
using FastSampling.Distributions;
using FastSampling.Generators.Ir;
using FastSampling.Generators.Passes;
using FastSampling.Generators.Reading;
using FastSampling.Simd;
using Microsoft.CodeAnalysis;

namespace FastSampling.Tests.Generators;

/// <summary>Data loops that collapse into sufficient statistics.</summary>
public sealed partial class QuadraticTests
{
    [LogDensity]
    public static double Squares(
        [Data] double[,] x,
        [Data] double[] y,
        [Data] double[] weight,
        [Size(nameof(x), Axis = 1)] ReadOnlySpan<double> beta
    )
    {
        double lp = 0;
        for (int i = 0; i < y.Length; i++)
            lp -= weight[i] * Math.Pow(y[i] - Special.Dot(x, i, beta), 2);
        return lp;
    }

    [LogDensity]
    public static double Grouped(
        [Data] int[] group,
        [Data] double[] y,
        [Data] int groups,
        double mu,
        double tau,
        [Size(nameof(groups))] ReadOnlySpan<double> z
    )
    {
        double lp = 0;
        for (int i = 0; i < y.Length; i++)
            lp += Normal.LogPdf(y[i], mu + tau * z[group[i]], 2);
        return lp;
    }

    [LogDensity]
    public static double Crossed(
        [Data] int[] first,
        [Data] int[] second,
        [Data] double[] y,
        [Data] int levels,
        [Size(nameof(levels))] ReadOnlySpan<double> effect
    )
    {
        double lp = 0;
        for (int i = 0; i < y.Length; i++)
            lp += Normal.LogPdf(y[i], effect[first[i]] - effect[second[i]], 1);
        return lp;
    }

    /// <summary>Neighbours give a sparse factor. Random pairs would fill it, and then the rows are kept.</summary>
    [Theory]
    [InlineData(3, true)]
    [InlineData(2000, false)]
    public void Many_columns_are_factored_only_while_the_factor_stays_sparse(int reach, bool shrinks)
    {
        const int Levels = 2000,
            Rows = 30_000;
        var random = new Random(reach);
        int[] first = [.. Enumerable.Range(0, Rows).Select(_ => random.Next(Levels))],
            second = [.. first.Select(level => (level + random.Next(reach)) % Levels)];
        double[] y = [.. first.Select(_ => random.NextDouble())],
            effect = [.. Enumerable.Range(0, Levels).Select(_ => random.NextDouble())];
        var model = new CrossedModel(first, second, y, Levels);

        Lanewise.Close(Crossed(first, second, y, Levels, effect), model.LogDensity(effect), 1e-12, "value");

        // The data take 3 cells a row, and a row that is kept takes 9 more.
        Assert.Equal(shrinks, ((IModel)model).Compiled.Heap.Length < 6 * Rows);
    }

    [Theory]
    [InlineData("ShiftedIndices")]
    [InlineData("Hierarchy")]
    [InlineData("SumOfSquares")]
    [InlineData("RecordedTerms")]
    public void A_quadratic_loop_leaves_no_read_of_the_rows_in_the_gradient(string name)
    {
        Compilation compilation = Build.Compile(
            $"using static System.Math; partial class Models {{ {StandardModel.Declare("Body", Bodies.All[name])} }}",
            Bodies.Helpers
        );
        Model model = ModelReader.Read(compilation.GetSymbolsWithName("Body").Single(), compilation, default).Model!;
        FastSampling.Generators.Passes.Bodies bodies = Pipeline.Compile(model.Body!);

        Assert.Contains(bodies.Prepare[0].Top.Descendants(), node => node.Tag is BuildTag { Builder.Type: "QuadraticForm" });
        Assert.DoesNotContain(bodies.Gradient.Top.Descendants(), node => node.Tag is FieldTag { Name: "y" or "k" or "rows" });
    }

    /// <summary>
    /// Timestamps near 1e9, a column that nearly repeats them, and residuals of 1e-3: a Gram matrix in doubles would keep
    /// no digit. Evaluated row by row, each residual is good to about 1e-6, and the tolerance asks the same of the sum.
    /// </summary>
    [Theory]
    [ClassData(typeof(Widths))]
    public void Uncentred_nearly_collinear_data_with_tiny_residuals_stay_accurate(int bits)
    {
        using var width = VectorWidth.Use(bits);
        const int Rows = 20_000;
        var random = new Random(1);
        (double[,] x, double[] y, double[] beta) = (new double[Rows, 3], new double[Rows], [5, 2, -1]);
        for (int i = 0; i < Rows; i++)
        {
            (x[i, 0], x[i, 1], x[i, 2]) = (1, 1e9 + i, 1e9 + i + 1e-2 * random.NextDouble());
            y[i] = 5 + 2 * x[i, 1] - x[i, 2] + 1e-3 * (random.NextDouble() - 0.5);
        }

        double[] residuals = [.. Enumerable.Range(0, Rows).Select(i => ExactResidual(x, y, beta, i))];
        var gradient = new double[3];
        double value = new SquaresModel(x, y, [.. Enumerable.Repeat(1.0, Rows)]).Gradient(beta, gradient);

        Assert.Equal(-residuals.Sum(r => r * r), value, 2e-6 * Math.Abs(residuals.Sum()) + Rows * 1e-12);
        Assert.Equal(2 * residuals.Sum(), gradient[0], 2e-6 * Rows);
    }

    [Theory]
    [InlineData(0, 1.0, 1.0, false)]
    [InlineData(2, 1.0, 1.0, false)]
    [InlineData(60, 1.0, 1.0, true)]
    [InlineData(60, 1.0, 0.0, false)]
    [InlineData(60, 1.0, -2.5, false)]
    [InlineData(60, 1e160, 1.0, false)]
    [InlineData(60, 1e-170, 1.0, false)]
    public void Few_rows_repeated_columns_odd_weights_and_extreme_scales_give_the_methods_value(
        int rows,
        double scale,
        double oddWeight,
        bool repeatsAColumn
    )
    {
        var random = new Random(rows);
        var x = new double[rows, 4];
        for (int i = 0; i < x.Length; i++)
            x[i / 4, i % 4] = repeatsAColumn && i % 4 == 2 ? x[i / 4, 0] : scale * random.NextDouble();
        double[] y = [.. Enumerable.Range(0, rows).Select(_ => random.NextDouble())],
            weight = [.. y.Select((value, i) => i % 3 == 0 ? oddWeight : 1 + value)];
        double[] beta = [0.3 / scale, -1 / scale, 2 / scale, 0.7 / scale];
        Lanewise.Close(Squares(x, y, weight, beta), new SquaresModel(x, y, weight).LogDensity(beta), 1e-13, "value");
    }

    [Theory]
    [InlineData(5)]
    [InlineData(3000)]
    public void Groups_that_are_unsorted_empty_or_thousands_give_the_methods_gradient(int groups)
    {
        var random = new Random(groups);
        int[] group = [.. Enumerable.Range(0, 4 * groups).Select(_ => 1 + random.Next(groups - 1))];
        double[] y = [.. group.Select(_ => random.NextDouble())],
            point = [.. Enumerable.Range(0, groups + 2).Select(_ => random.NextDouble())],
            gradient = new double[groups + 2];
        double value = new GroupedModel(group, y, groups).Gradient(point, gradient);

        Lanewise.Close(Grouped(group, y, groups, point[0], point[1], point.AsSpan(2)), value, 1e-12, "value");
        for (int j = 0; j < groups; j++)
            Lanewise.Close(
                y.Where((_, i) => group[i] == j).Sum(observed => (observed - point[0] - point[1] * point[j + 2]) * point[1] / 4),
                gradient[j + 2],
                1e-12,
                $"z[{j}]"
            );
    }

    /// <summary>In whole numbers, after scaling by 2^60, which loses no bit of these data.</summary>
    private static double ExactResidual(double[,] x, double[] y, double[] beta, int row)
    {
        static BigInteger Scaled(double value) => new(Math.ScaleB(value, 60));
        return Math.ScaleB(
            (double)beta.Select((slope, k) => Scaled(x[row, k]) * (int)slope).Aggregate(Scaled(y[row]), (rest, term) => rest - term),
            -60
        );
    }
}

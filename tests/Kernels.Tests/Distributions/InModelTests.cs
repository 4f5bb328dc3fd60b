using FastSampling.Models;
using FastSampling.Simd;
using static FastSampling.Tests.Distributions.DensityModels;
using static FastSampling.Tests.Distributions.Example;
using static FastSampling.Tests.Distributions.Reference;

namespace FastSampling.Tests.Distributions;

/// <summary>The static densities as the generator compiles them, with a different point in each lane.</summary>
public sealed class InModelTests
{
    [Theory]
    [MemberData(nameof(Names), MemberType = typeof(Reference))]
    public void Values_and_gradients_match_mpmath(string name)
    {
        // The whole numbers are data. Past 1e100 the products that make a derivative may overflow.
        Type type = typeof(DensityModels).GetNestedType($"Of{name}Model")!;
        int data = typeof(DensityModels).GetMethod($"Of{name}")!.GetParameters().Count(parameter => parameter.ParameterType == typeof(int));
        IEnumerable<Reference> usable = Rows("point", name)
            .Where(row => row.Values[0] == 0 || Math.Abs(Math.Log10(Math.Abs(row.Values[0]))) < 100);
        foreach (Reference[] rows in usable.GroupBy(row => string.Join(' ', Arguments(row)[..data])).Select(group => group.ToArray()))
        {
            var model = (IModel)Activator.CreateInstance(type, [.. Arguments(rows[0])[..data].Select(value => (object)(int)value)])!;
            Assert.All(rows.Zip(Evaluate(model, [.. rows.Select(row => Arguments(row)[data..])])), pair =>
            {
                (Reference row, double[] found) = pair;
                double[] point = Arguments(row)[data..],
                    slopes = row.Values[(3 + data)..];
                double rounding = AccuracyTests.PlainSumError(row) + 1e-15 * Math.Abs(row.Values[0] * row.Values[3]);
                Close(row.Values[1], found[0], 2e-12 * Math.Max(1, Math.Abs(row.Values[1])) + rounding, row);
                for (int i = 0; i < point.Length; i++)
                {
                    // A slope is a sum of terms about as large as the log density over the argument.
                    double unit = point[i] == 0 ? 1 : Math.Abs(point[i]);
                    Close(slopes[i], found[1 + i], 1e-9 * Math.Abs(slopes[i]) + (1e-10 + 10 * rounding) / unit, $"{row}, slope {i}");
                }
            });
        }

        static double[] Arguments(Reference row) => [row.Values[0], .. row.Parameters];
    }

    [Fact]
    public void The_normal_log_CDF_has_its_value_and_slope_on_both_sides_of_each_cutoff()
    {
        double[] points = [-42, -30.001, -29.999, -1e-9, 0, 1e-9, 8, 30];
        double[][] found = Evaluate(new LogCdfModel(), [.. points.Select(x => new[] { x })]);
        Assert.Equal(-886.6571742, found[0][0], 1e-7);
        Assert.Equal(42.0237826, found[0][1], 1e-7);
        for (int i = 1; i < points.Length; i++)
        {
            var normal = new FastSampling.Distributions.Normal(0, 1);
            Assert.Equal(1, found[i][1] * normal.Cdf(points[i]) / Math.Exp(normal.LogPdf(points[i])), 1e-11);
        }
    }

    [Fact]
    public void The_logit_slope_keeps_its_digits_in_both_tails()
    {
        double[] logits = [30, -700, -40, -1e-9, 0, 1e-9, 18, 37, 700];
        double[][] found = Evaluate(new LogitModel(1), [.. logits.Select(x => new[] { x })]);
        Assert.Equal(9.357623e-14, found[0][1], 1e-20);
        Assert.All(logits.Zip(found), pair => Assert.Equal(1, pair.Second[1] * (1 + Math.Exp(pair.First)), 1e-14));
    }

    [Fact]
    public void Edges_of_the_support_and_of_the_parameters_are_right()
    {
        double[][] beta = Evaluate(
            new OfBetaModel(),
            [
                [0, 1, 5],
                [-1, 2, 2],
                [0.5, -1, 2],
            ]
        );
        Assert.Equal([Math.Log(5), -4], beta[0][..2], (x, y) => Math.Abs(x - y) < 1e-14);
        Assert.Equal([double.NegativeInfinity, double.NaN], [beta[1][0], beta[2][0]]);
        Assert.Equal(
            double.NegativeInfinity,
            Evaluate(
                new MixtureModel(),
                [
                    [double.NegativeInfinity, double.NegativeInfinity],
                ]
            )[0][0]
        );
        Assert.Equal(
            -1.7123179,
            Evaluate(
                new OfNegativeBinomialModel(3),
                [
                    [2, 1e16],
                ]
            )[0][0],
            1e-7
        );
        Assert.Equal(
            [0, -1],
            Evaluate(
                new OfPoissonModel(0),
                [
                    [0],
                ]
            )[0]
        );
        double[][] ellipses = Evaluate(
            new EllipsesModel(),
            [
                [.. Point, .. Centre, .. Scale.Select(x => -x), 3],
                [.. Point, .. Centre, .. Scale, 3],
            ]
        );
        Assert.Equal([true, false], ellipses.Select(result => result.Contains(double.NaN)));
    }

    [Fact]
    public void The_other_densities_equal_their_plain_form_and_its_numerical_gradient()
    {
        int[] counts = [3, 0, 9];
        double[,] times = Matrix(Data);
        Check(new LogGammaModel(), x => LogGamma(x[0]), [0.3], [-2.5], [40]);
        Check(new DigammaModel(), x => Digamma(x[0]), [0.3], [-2.5], [40]);
        foreach (int k in (int[])[0, 2, 5])
            Check(new LinksModel(k, k > 0), x => Links(k, k > 0, x[0], x[1]), [-1.5, 0.7], [0, 1], [2, 150]);
        Check(new SharesModel(counts), x => Shares(counts, x.AsSpan(..3), x.AsSpan(3..)), [0.5, 1, 7, .. Point], [200, 1, 1, 0, 0, 0]);
        Check(
            new EllipsesModel(),
            x => Ellipses(x.AsSpan(..3), x.AsSpan(3..6), x.AsSpan(6..15), x[15]),
            [.. Point, .. Centre, .. Scale, 4.5],
            [.. Centre, .. Point, .. Other, 500]
        );
        Check(new ProcessModel(Y, times), x => Process(Y, times, x[0], x[1]), [0.3, 4], [1, 300]);
        Check(
            new PrecisionsModel(Centre),
            x => Precisions(Centre, x.AsSpan(..3), x.AsSpan(3..12), x.AsSpan(12..21), x[21]),
            [.. Point, .. Other, .. Scale, 4],
            [.. Y[..3], .. Scale, .. Other, 9]
        );
        double[] lower = [1, 0, 0, 0.6, 0.8, 0, 0, 0.8, 0.6];
        Check(
            new CorrelationsModel(Point),
            x => Correlations(Point, x.AsSpan(..3), x.AsSpan(3..12), x[12]),
            [1, 2, 3, .. lower, 1],
            [3, 1, 0.5, .. lower, 2.5]
        );

        static void Check(IModel model, Func<double[], double> plain, params double[][] points)
        {
            foreach ((double[] point, double[] found) in points.Zip(Evaluate(model, points)))
            {
                Close(plain(point), found[0], 1e-11 * (1 + Math.Abs(found[0])), model);
                for (int i = 0; i < point.Length; i++)
                {
                    double step = 1e-5 * Math.Max(1, Math.Abs(point[i]));
                    double At(double shift) => plain([.. point[..i], point[i] + shift, .. point[(i + 1)..]]);
                    Close((At(step) - At(-step)) / (2 * step), found[1 + i], 1e-6 * (1 + Math.Abs(found[1 + i])), $"{model}, slope {i}");
                }
            }
        }
    }

    /// <summary>The value and then the gradient at each point, after checking that every width gives the same bits.</summary>
    internal static double[][] Evaluate(IModel model, double[][] points)
    {
        double[][] results = Evaluate<Lanes512>(model, points);
        Assert.Equal(results, Evaluate<Lanes256>(model, points));
        Assert.Equal(results, Evaluate<Lanes128>(model, points));
        return results;
    }

    private static double[][] Evaluate<T>(IModel model, double[][] points)
        where T : unmanaged, ILanes<T>
    {
        var evaluator = new Evaluator<T>(model.Compiled);
        return
        [
            .. points
                .Chunk(T.Count)
                .SelectMany(chunk =>
                {
                    T[] position =
                    [
                        .. chunk[0]
                            .Select((_, i) => T.Load([.. Enumerable.Range(0, T.Count).Select(lane => chunk[lane % chunk.Length][i])])),
                    ];
                    T[] result = new T[1 + position.Length];
                    result[0] = evaluator.NaturalGradient(position, result.AsSpan(1));
                    return chunk.Select((_, lane) => Array.ConvertAll(result, value => value[lane]));
                }),
        ];
    }
}

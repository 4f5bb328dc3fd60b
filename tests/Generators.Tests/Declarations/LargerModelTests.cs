using FastSampling.Distributions;
using FastSampling.Simd;

namespace FastSampling.Tests.Generators;

/// <summary>The declarations at sizes where the compiler's passes and the sampler's own coordinates come into play.</summary>
public sealed partial class LargerModelTests
{
    [LogDensity]
    public static double Regression(
        [Data] double[,] x,
        [Data] double[,] y,
        [Size(nameof(x), nameof(y), Axis = 1, ColumnAxis = 1)] double[,] w,
        [Size(nameof(y), nameof(y), ColumnAxis = 1)] out double[,] fitted,
        [Size(nameof(x), nameof(x), ColumnAxis = 1)] out double[,] design
    )
    {
        (fitted, design) = (Special.Multiply(x, w), x);
        double sum = 0;
        for (int i = 0; i < y.GetLength(0); i++)
        {
            for (int j = 0; j < y.GetLength(1); j++)
                sum += j == 0 ? Normal.LogPdf(y[i, j], fitted[i, j], 2) : StudentT.LogPdf(y[i, j], 4, fitted[i, j], 1);
        }

        return sum;
    }

    [LogDensity]
    public static double Choice([Data] double[] y, [Size(nameof(y))] double[] z, [Size(nameof(y))] out double[] chosen)
    {
        if (z[0] < -1)
        {
            chosen = [];
            return double.NegativeInfinity;
        }

        chosen = z[0] > 0 ? z : y;
        return -Special.Dot(chosen, z);
    }

    [LogDensity]
    public static double Groups([Positive] double scale, [SumToZero, Size(8)] double[] effect, out double logScale)
    {
        logScale = Math.Log(scale);
        double normaliser = Math.Log(scale) + 0.5 * Math.Log(2 * Math.PI * effect.Length);
        return LogNormal.LogPdf(scale, 0, 0.3) + Normal.LogPdf(effect, 0, scale) + normaliser;
    }

    [LogDensity]
    public static double Precision([Data] double[,] scale, [Covariance, Size(nameof(scale), nameof(scale))] double[,] sigma) =>
        Wishart.LogPdf(sigma, 9, scale);

    [LogDensity]
    public static double Mixed(
        [Discrete(2), Size(2, 2)] int[,] on,
        [Size(2, 2)] double[,] w,
        [Simplex, Size(2, 2)] double[,] p,
        [UnitVector, Size(3)] double[] axis
    )
    {
        double sum = axis[0];
        for (int i = 0; i < 2; i++)
        {
            for (int j = 0; j < 2; j++)
                sum +=
                    Normal.LogPdf(w[i, j], 0, on[i, j] == 1 ? 1 : 0.01) + Math.Log(on[i, j] == 1 ? 0.75 : 0.25) + i * j * Math.Log(p[i, j]);
        }

        return sum;
    }

    [Fact]
    public void A_matrix_product_with_an_unknown_matches_the_method()
    {
        var random = new XoshiroRandom(1);
        double[,] Normals(int rows, int columns)
        {
            var matrix = new double[rows, columns];
            random.FillNormal(LaneSpan.RowByRow(matrix));
            return matrix;
        }

        (double[,] x, double[,] y, double[,] w) = (Normals(150, 12), Normals(150, 5), Normals(12, 5));
        double expected = Regression(x, y, w, out double[,] fitted, out _);
        double[] position = [.. w.Cast<double>()];
        var model = new RegressionModel(x, y);

        Lanewise.Close(expected, model.LogDensity(position), 1e-12, "value");
        Expect.Gradient(model, position);
        Assert.Equal([.. position, .. fitted.Cast<double>(), .. x.Cast<double>()], Expect.Quantities(model, position), (first, second) =>
            Math.Abs(first - second) < 1e-12
        );
    }

    [Fact]
    public void A_derived_array_may_be_the_data_in_one_lane_and_an_unknown_in_another()
    {
        double[] y = [1, 2, 3, 4, 5, 6];
        double[] Point(double first, params double[] chosen) => [first, 1, 1, 1, 1, 2, .. chosen];
        Evaluation[] results = Lanewise.Evaluate(new ChoiceModel(y), [Point(3, y), Point(-0.5, new double[6]), Point(-2, y)]);

        Assert.Equal([-17, -25.5, double.NegativeInfinity], results.Select(result => result.Value));
        Assert.Equal(Point(3, Point(3)), results[0].Quantities);
        Assert.Equal(Point(-0.5, y), results[1].Quantities);
        Assert.Equal([-6, -2, -2, -2, -2, -4], results[0].Gradient[..6]);
    }

    [Fact]
    public void The_documented_normaliser_leaves_the_scale_of_a_zero_sum_its_prior()
    {
        Expect.Mean(0, new GroupsModel().Sample(new() { Seed = 1 })["logScale"]);
        Expect.LogEvidence(0, new GroupsModel().SequentialMonteCarlo(new() { Seed = 1 }));
    }

    [Theory]
    [InlineData(1e-4)]
    [InlineData(1e4)]
    public void A_larger_covariance_is_sampled_at_any_scale(double unit)
    {
        var scale = new double[5, 5];
        for (int i = 0; i < scale.Length; i++)
            scale[i / 5, i % 5] = unit * Math.Pow(0.6, Math.Abs(i / 5 - i % 5));

        Posterior posterior = new PrecisionModel(scale).Sample(new() { Seed = 1 });
        foreach ((int i, QuantitySummary summary) in posterior.Matrix("sigma").SelectMany(row => row).Index())
            Expect.Mean(9 * scale[i / 5, i % 5], summary);
        Assert.Empty(posterior.Warnings);
    }

    [Fact]
    public void Matrices_go_on_from_a_checkpoint_beside_discrete_unknowns()
    {
        string path = Path.GetTempFileName();
        try
        {
            var sampler = new MixedModel().CreateSampler(new() { Seed = 1 });
            sampler.Warmup();
            sampler.SaveCheckpoint(path);
            var resumed = new MixedModel().CreateSampler(new() { Seed = 1 });
            resumed.LoadCheckpoint(path);

            Posterior posterior = resumed.Sample();
            Assert.Equal(sampler.Sample().Draws("w[1,0]"), posterior.Draws("w[1,0]"));
            Expect.Mean(0.75, posterior["on[1,0]"]);
            Expect.Mean(2.0 / 3, posterior["p[1,1]"]);
            Expect.Mean(1 / Math.Tanh(1) - 1, posterior["axis[0]"]);
        }
        finally
        {
            File.Delete(path);
        }
    }

    [Fact]
    public void A_start_gives_a_matrix_by_the_names_of_its_elements()
    {
        static Posterior From(double corner) =>
            new PrecisionModel(
                new double[,]
                {
                    { 1, 0 },
                    { 0, 1 },
                }
            ).Sample(
                new()
                {
                    Seed = 1,
                    Starts =
                    [
                        new Dictionary<string, double>
                        {
                            ["sigma[0,0]"] = 4,
                            ["sigma[0,1]"] = corner,
                            ["sigma[1,0]"] = corner,
                            ["sigma[1,1]"] = 9,
                        },
                    ],
                    Warmup = 0,
                    Draws = 1,
                    Method = SamplingMethod.Hmc,
                    StepSize = 1e-9,
                    LeapfrogSteps = 1,
                }
            );

        Assert.Equal(-5, From(-5)["sigma[0,1]"].Mean, 1e-6);
        Expect.Message<ArgumentException>("'sigma' outside its support: it must be symmetric and positive definite", () => From(6.5));
    }
}

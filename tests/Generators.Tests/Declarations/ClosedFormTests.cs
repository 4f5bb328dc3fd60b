using FastSampling.Distributions;
using FastSampling.Simd;

namespace FastSampling.Tests.Generators;

/// <summary>
/// Posteriors and evidences under each constraint. The null hypothesis is the closed form, and <see cref="Expect"/> sets the level.
/// </summary>
public sealed partial class ClosedFormTests
{
    private static readonly double[] Scale = [2, 0.6, 0.6, 1];

    [LogDensity]
    public static double Contrasts([SumToZero, Size(4)] ReadOnlySpan<double> effect, out double square)
    {
        square = effect[3] * effect[3];
        return -0.5 * Special.Dot(effect, effect);
    }

    [LogDensity]
    public static double Fisher([Data] double concentration, [UnitVector, Size(3)] double[] direction) => concentration * direction[2];

    [LogDensity]
    public static double Circle([Data] double concentration, [UnitVector, Size(2)] double[] heading) => -concentration * heading[0];

    [LogDensity]
    public static double Spread([Covariance, Size(2)] ReadOnlySpan<double> sigma) => Wishart.LogPdf(sigma, 6, Scale);

    [LogDensity]
    public static double Transitions([Data] double[,] counts, [Simplex, Size(nameof(counts), nameof(counts), ColumnAxis = 1)] double[,] p)
    {
        double sum = 0;
        for (int from = 0; from < counts.GetLength(0); from++)
        {
            for (int to = 0; to < counts.GetLength(1); to++)
                sum += counts[from, to] * Math.Log(p[from, to]);
        }

        return sum;
    }

    [LogDensity]
    public static double Sorted([Ordered, Size(2, 2)] double[,] pair)
    {
        double sum = 0;
        foreach (double value in pair)
            sum += Normal.LogPdf(value, 0, 1);
        return sum;
    }

    [LogDensity]
    public static double Triangle([Bounded(0, 1)] double first, [Bounded(nameof(first), 1)] double second) => 0;

    // Where 'top' is negative the bounds of 'x' enclose nothing.
    [LogDensity]
    public static double Wedge([Bounded(-1, 1)] double top, [Bounded(0, nameof(top))] double x) => 0;

    [Fact]
    public void Normal_terms_on_a_zero_sum_give_each_element_the_same_variance()
    {
        Posterior posterior = new ContrastsModel().Sample(new() { Seed = 1 });
        Expect.Mean(0.75, posterior["square"]);
        Assert.All(posterior.Vector("effect"), effect => Expect.Mean(0, effect));
        Assert.Empty(posterior.Warnings);

        // The first three elements have the precision I + 11', whose determinant is 4.
        Expect.LogEvidence(1.5 * Math.Log(Math.Tau) - Math.Log(2), new ContrastsModel().ImportanceSample(new() { Seed = 1 }));
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(30)]
    public void A_unit_vector_has_the_mean_and_constant_of_Fishers_distribution(double concentration)
    {
        var model = new FisherModel(concentration);
        Posterior posterior = model.Sample(new() { Seed = 1 });
        Expect.Mean(1 / Math.Tanh(concentration) - 1 / concentration, posterior["direction[2]"]);
        Expect.Mean(0, posterior["direction[0]"]);
        Assert.Empty(posterior.Warnings);

        double logConstant = Math.Log(4 * Math.PI * Math.Sinh(concentration) / concentration);
        Expect.LogEvidence(logConstant, model.ImportanceSample(new() { Seed = 1 }));
        Expect.LogEvidence(logConstant, model.SequentialMonteCarlo(new() { Seed = 1 }));
    }

    // The means are -I1 / I0 of the concentration, from scipy.special.
    [Theory]
    [InlineData(0, 0)]
    [InlineData(2, -0.697774657964008)]
    [InlineData(200, -0.9974968592516435)]
    public void A_circle_is_sampled_without_divergences(double concentration, double mean)
    {
        Posterior posterior = new CircleModel(concentration).Sample(new() { Seed = 1 });
        Expect.Mean(mean, posterior["heading[0]"]);
        Assert.Empty(posterior.Warnings);
    }

    [Theory]
    [ClassData(typeof(Widths))]
    public void A_covariance_has_the_mean_and_constant_of_its_Wishart(int bits)
    {
        using var width = VectorWidth.Use(bits);
        Posterior posterior = new SpreadModel().Sample(new() { Seed = 1 });
        foreach ((int element, QuantitySummary summary) in posterior.Matrix("sigma").SelectMany(row => row).Index())
            Expect.Mean(6 * Scale[element], summary);
        Assert.Empty(posterior.Warnings);
        Expect.LogEvidence(0, new SpreadModel().ImportanceSample(new() { Seed = 1 }));
    }

    [Theory]
    [InlineData(SamplingMethod.Auto)]
    [InlineData(SamplingMethod.Slice)]
    public void Each_row_of_a_simplex_matrix_has_its_own_Dirichlet(SamplingMethod method)
    {
        double[,] counts =
        {
            { 4, 0, 2 },
            { 1, 9, 5 },
        };
        var model = new TransitionsModel(counts);
        MatrixSummary p = model.Sample(new() { Seed = 1, Method = method }).Matrix("p");
        for (int column = 0; column < 3; column++)
        {
            Expect.Mean((counts[0, column] + 1) / 9, p[0, column]);
            Expect.Mean((counts[1, column] + 1) / 18, p[1, column]);
        }

        // 4! 0! 2! / 8! times 1! 9! 5! / 17!.
        Expect.LogEvidence(Math.Log(48.0 / 40_320 * 43_545_600 / 355_687_428_096_000), model.ImportanceSample(new() { Seed = 1 }));
    }

    [Fact]
    public void Each_row_of_an_ordered_matrix_holds_order_statistics()
    {
        Assert.All(new SortedModel().Sample(new() { Seed = 1 }).Matrix("pair"), row =>
        {
            Expect.Mean(-1 / Math.Sqrt(Math.PI), row[0]);
            Expect.Mean(1 / Math.Sqrt(Math.PI), row[1]);
        });
    }

    [Fact]
    public void A_bound_that_is_an_unknown_makes_a_triangle_uniform()
    {
        Posterior posterior = new TriangleModel().Sample(new() { Seed = 1 });
        Expect.Mean(1.0 / 3, posterior["first"]);
        Expect.Mean(2.0 / 3, posterior["second"]);
        Assert.Empty(posterior.Warnings);

        Expect.LogEvidence(Math.Log(0.5), new TriangleModel().ImportanceSample(new() { Seed = 1 }));
        Assert.Equal(1.0 / 3, new TriangleModel().IntegrateOnGrid(new() { Seed = 1 })["first"].Mean, 1e-4);
    }

    [Fact]
    public void Points_on_the_natural_scale_obey_a_bound_that_is_an_unknown()
    {
        var square = new ProductDistribution(new Uniform(0, 1), new Uniform(0, 1));
        ImportanceResult weighed = new TriangleModel().ImportanceSample(new() { Seed = 1, Proposal = square });
        Expect.LogEvidence(Math.Log(0.5), weighed);
        Expect.Mean(2.0 / 3, weighed["second"]);
    }

    [Fact]
    public void Bounds_that_enclose_nothing_reject_the_point()
    {
        Assert.Equal(double.NegativeInfinity, new WedgeModel().LogDensity([-1, 0.3]));
        Assert.Equal(double.NegativeInfinity, new WedgeModel().Gradient([0, 0.3], new double[2]));

        Posterior posterior = new WedgeModel().Sample(new() { Seed = 1, Method = SamplingMethod.Slice });
        Expect.Mean(2.0 / 3, posterior["top"]);
        Expect.Mean(1.0 / 3, posterior["x"]);
        Expect.LogEvidence(Math.Log(0.5), new WedgeModel().ImportanceSample(new() { Seed = 1 }));
    }

    [Fact]
    public void A_constraint_that_fills_no_box_is_refused_a_range_and_a_scalar_proposal()
    {
        var ranges = new Dictionary<string, (double, double)> { ["sigma"] = (0, 1) };
        Expect.Message<ArgumentException>("'sigma' does not fill a box", () =>
            new SpreadModel().IntegrateOnGrid(new() { Ranges = ranges })
        );

        var normals = new ProductDistribution(new Normal(0, 1), new Normal(0, 1));
        Expect.Message<ArgumentException>("keeps its constraint", () => new CircleModel(1).ImportanceSample(new() { Proposal = normals }));
    }
}

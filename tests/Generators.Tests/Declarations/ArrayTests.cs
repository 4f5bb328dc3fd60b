using FastSampling.Distributions;

namespace FastSampling.Tests.Generators;

/// <summary>Unknown and derived quantities as arrays and matrices, and derived ones that are not doubles.</summary>
public sealed partial class ArrayTests
{
    [LogDensity]
    public static double Forms(
        [Data] int n,
        [Size(nameof(n), Offset = -1)] double[] z,
        [Size(2, nameof(n), ColumnOffset = -1)] double[,] w,
        [Discrete(nameof(n), Offset = 1), Size(2)] int[] pick,
        [Discrete(2), Size(1, 2)] int[,] flags,
        out bool isPositive,
        out int total,
        [Size(nameof(n), Offset = -1)] out double[] doubled,
        [Size(nameof(n), 2, Offset = -1)] out double[,] turned,
        [Size(2)] out int[] picked,
        [Size(1, 2)] out bool[,] areSet,
        [Size(2)] Span<bool> isLarge,
        [Size(1, 2)] Span<int> counts
    )
    {
        (isPositive, total) = (z[0] > 0, pick[0] + pick[1]);
        doubled = new double[z.Length];
        for (int i = 0; i < z.Length; i++)
            doubled[i] = 2 * z[i];
        turned = Special.Transpose(w);
        picked = pick;
        areSet = new bool[1, 2];
        areSet[0, 1] = flags[0, 1] == 1;
        if (w[1, 1] > 5)
            isLarge[1] = true;
        counts[0] += n;
        return -Special.Dot(doubled, z) + w[flags[0, 0], 1] * total;
    }

    [LogDensity]
    public static double PlainForms(
        [Data] int n,
        [Size(nameof(n), Offset = -1)] double[] z,
        [Size(2, nameof(n), ColumnOffset = -1)] double[,] w,
        [Discrete(nameof(n), Offset = 1), Size(2)] int[] pick,
        [Discrete(2), Size(1, 2)] int[,] flags,
        out bool isPositive,
        out int total,
        [Size(nameof(n), Offset = -1)] out double[] doubled,
        [Size(nameof(n), 2, Offset = -1)] out double[,] turned,
        [Size(2)] out int[] picked,
        [Size(1, 2)] out bool[,] areSet,
        [Size(2)] Span<bool> isLarge,
        [Size(1, 2)] Span<int> counts
    ) =>
        Expect.Opaque(
            Forms(n, z, w, pick, flags, out isPositive, out total, out doubled, out turned, out picked, out areSet, isLarge, counts)
        );

    [LogDensity]
    public static double PlainFaulty(double x, [Size(2)] out double[] pair) => Expect.Opaque(Faulty(x, out pair));

    [LogDensity]
    public static double PlainSquares([Size(3)] double[] z, [Size(2, 2)] double[,] w) => Expect.Opaque(-z[2] * z[2] - w[1, 0] * w[1, 0]);

    [LogDensity]
    public static double Faulty(double x, [Size(2)] out double[] pair)
    {
        if (x < 0)
        {
            pair = null!;
            return double.NegativeInfinity;
        }

        pair = x < 1 ? [x, -x] : [x, x, x];
        return -x;
    }

    [LogDensity]
    public static double Residuals([Data] double[] y, [Data] int n, double mu, [Size(nameof(n))] out double[] residual)
    {
        residual = new double[y.Length];
        for (int i = 0; i < y.Length; i++)
            residual[i] = y[i] - mu;
        return Normal.LogPdf(residual, 0, 1);
    }

    [LogDensity]
    public static double Sign(double mu, out bool isPositive, out int floor)
    {
        (isPositive, floor) = (mu > 0, (int)Math.Floor(mu));
        return Normal.LogPdf(mu, 1, 1);
    }

    [LogDensity]
    public static double Table([Data] int rows, [Data] int columns, [Simplex, Size(nameof(rows), nameof(columns))] double[,] p) => 0;

    [Fact]
    public void Every_form_has_its_names_and_values_in_vector_code_and_in_plain_code()
    {
        double[] first = [1, -2, 3, 4, 5, 6, 3, 1, 1, 1],
            second = [-1, 0.5, 6, 5, 4, 3, 0, 2, 0, 0];
        double[][] expected =
        [
            [.. first, 1, 4, 2, -4, 3, 5, 4, 6, 3, 1, 0, 1, 0, 1, 3, 0],
            [.. second, 0, 2, -2, 1, 6, 4, 5, 3, 0, 2, 0, 0, 0, 0, 3, 0],
        ];
        foreach (IModel model in (IModel[])[new FormsModel(3), new PlainFormsModel(3)])
        {
            Assert.Equal(model is FormsModel, model.Compiled.HasGradient);
            Assert.Equal(
                "z[0] z[1] w[0,0] w[0,1] w[1,0] w[1,1] pick[0] pick[1] flags[0,0] flags[0,1] isPositive total doubled[0] doubled[1] "
                    + "turned[0,0] turned[0,1] turned[1,0] turned[1,1] picked[0] picked[1] areSet[0,0] areSet[0,1] "
                    + "isLarge[0] isLarge[1] counts[0,0] counts[0,1]",
                string.Join(' ', model.Compiled.Layout.Names)
            );
            Evaluation[] results = Lanewise.Evaluate(
                model,
                [
                    [.. first, .. new double[16]],
                    [.. second, .. new double[16]],
                ]
            );
            Assert.Equal([14, 7.5], results.Select(result => result.Value));
            Assert.Equal(expected, results.Select(result => result.Quantities));
        }

        Expect.Gradient(new FormsModel(3), first);
    }

    [Fact]
    public void Plain_code_is_given_its_arrays_without_allocating()
    {
        var model = new PlainSquaresModel();
        double[] point = [1, 2, 3, 4, 5, 6, 7];
        Assert.Equal(-45, model.LogDensity(point));

        long before = GC.GetAllocatedBytesForCurrentThread();
        model.LogDensity(point);
        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
    }

    [Fact]
    public void A_derived_array_of_the_wrong_size_is_an_error_unless_the_point_is_rejected()
    {
        foreach (IModel model in (IModel[])[new FaultyModel(), new PlainFaultyModel()])
        {
            Evaluation[] results = Lanewise.Evaluate(
                model,
                [
                    [0.5, 0, 0],
                    [-1, 0, 0],
                ]
            );
            Assert.Equal([0.5, 0.5, -0.5], results[0].Quantities);
            Assert.Equal(double.NegativeInfinity, results[1].Value);
            Expect.Message<InvalidOperationException>("The array assigned to 'pair' must have the size that its [Size] gives: 2", () =>
                model.Compiled.LogDensity([2])
            );
        }
    }

    [Fact]
    public void A_wrong_size_that_the_data_decide_is_found_by_the_constructor()
    {
        Assert.Equal([0.5, 0.5, 1.5], Expect.Quantities(new ResidualsModel([1, 2], 2), 0.5));
        Expect.Message<InvalidOperationException>("'residual' must have the size", () => _ = new ResidualsModel([1, 2], 3));
    }

    [Fact]
    public void The_mean_of_a_bool_is_its_probability()
    {
        Posterior posterior = new SignModel().Sample(new() { Seed = 1 });

        // The first is scipy.stats.norm.cdf(1). The floor is symmetric about a half.
        Expect.Mean(0.8413447460685429, posterior["isPositive"]);
        Expect.Mean(0.5, posterior["floor"]);
        Assert.Empty(posterior.Warnings);
    }

    [Fact]
    public void Data_that_give_a_matrix_a_size_it_cannot_have_are_refused()
    {
        Expect.Message<ArgumentException>("'p' the size 2 by 0, but it must be at least 0 by 1", () => _ = new TableModel(2, 0));
        Expect.Message<ArgumentException>("'p' the size -1 by 3", () => _ = new TableModel(-1, 3));
        Expect.Message<ArgumentException>("'p' 10,000,000,000 elements", () => _ = new TableModel(100_000, 100_000));
        Assert.Equal(0, new TableModel(0, 3).LogDensity([]));

        var sampler = new TableModel(2, 3).CreateSampler(new() { Seed = 1 });
        Expect.Message<ArgumentException>("'p' 2 columns, but the sampler was made for 3", () => sampler.Refit(3, 2));
        Expect.Message<ArgumentException>("'p' the size 3, but the sampler was made for 2", () => sampler.Refit(3, 3));
    }

    [Theory]
    [InlineData("([Size(3)] double[] z) => -z[0] * z[0] - z[1] * z[1] - z[2] * z[2];")]
    [InlineData("([Data] int k, [Size(3, 4)] double[,] w) => -w[0, 0] * w[0, 0];")]
    [InlineData("([Data] double ymax, [Bounded(nameof(ymax), double.PositiveInfinity)] double t) => -t;")]
    [InlineData("(double mu, out bool pos) { pos = mu > 0; return Normal.LogPdf(0, mu, 1); }")]
    public void A_first_draft_compiles_with_a_gradient(string method)
    {
        var build = new Build($"partial class C {{ [LogDensity] static double F{method} }}");
        Assert.Empty(build.Problems);
        Assert.NotNull(build.Load().GetType("C+FModel"));
        Assert.Contains("hasGradient: true", Assert.Single(build.Generated), StringComparison.Ordinal);
    }
}

using FastSampling.Distributions;
using FastSampling.Simd;
using FsCheck;
using FsCheck.Xunit;
using static FastSampling.Tests.Distributions.Example;

namespace FastSampling.Tests.Distributions;

/// <summary>
/// Draws are checked through functions of them whose distribution is known. <see cref="Fit"/> states the false-alarm rates.
/// </summary>
[Properties(Arbitrary = [typeof(Projection), typeof(Shares)])]
public sealed class VectorDistributionTests
{
    private const int Count = 3001;

    private static IVectorDistribution[] Examples =>
        [
            new MultivariateNormal(Centre, Scale),
            new MultivariateStudentT(4.5, Centre, Scale),
            new Dirichlet([0.5, 1, 7]),
            new Dirichlet([0.5, 0.5]),
            new Wishart(4.5, Scale),
            new NormalGamma(1, 2, 3, 4),
            new NormalWishart(Centre, 2, 4.5, Scale),
            Banded(80),
        ];

    [Fact]
    public void Densities_and_moments_match_SciPy()
    {
        double[] lower = new double[9],
            far = [.. Point.Select(x => 1e3 * x)],
            farther = [.. Point.Select(x => 1e30 * x)];
        Special.Cholesky(Scale, lower);
        double[] sd = [.. Enumerable.Range(0, 3).Select(i => Math.Sqrt(Scale[4 * i]))],
            correlation = [.. lower.Select((x, i) => x / sd[i / 3])];
        Func<double[], double>[] normals =
        [
            x => new MultivariateNormal(Centre, Matrix(Scale)).LogPdf(x),
            x => MultivariateNormal.FromCholesky(Centre, lower).LogPdf(x),
            x => MultivariateNormal.LogPdf(x, Centre, Scale),
            x => MultivariateNormal.LogPdf(x, Centre, Matrix(Scale)),
            x => MultivariateNormal.CholeskyLogPdf(x, Centre, sd, correlation),
        ];
        Assert.All(normals, density => Matches("MultivariateNormal", density(Point), density(far)));
        Func<double[], double>[] students =
        [
            x => new MultivariateStudentT(4.5, Centre, Matrix(Scale)).LogPdf(x),
            x => MultivariateStudentT.FromCholesky(4.5, Centre, lower).LogPdf(x),
            x => MultivariateStudentT.LogPdf(x, 4.5, Centre, Scale),
            x => MultivariateStudentT.LogPdf(x, 4.5, Centre, Matrix(Scale)),
        ];
        Assert.All(students, density => Matches("MultivariateStudentT", density(Point), density(farther)));
        Same([.. Scale.Select(x => 1.8 * x)], Flat(new MultivariateStudentT(4.5, Centre, Scale).Covariance()));

        var wishart = new Wishart(4.5, Matrix(Scale));
        Assert.All([wishart.LogPdf(Other), Wishart.LogPdf(Other, 4.5, Scale)], value =>
            Matches("Wishart", [value, .. Flat(wishart.Variance())])
        );
        Assert.All([new NormalGamma(1, 2, 3, 4).LogPdf([0.3, 1.7]), NormalGamma.LogPdf(0.3, 1.7, 1, 2, 3, 4)], value =>
            Matches("NormalGamma", value)
        );
        Matches("NormalWishart", new NormalWishart(Centre, 2, 4.5, Matrix(Scale)).LogPdf([.. Point, .. Other]));
        Matches("NormalWishart", NormalWishart.LogPdf(Point, Other, Centre, 2, 4.5, Scale));

        var dirichlet = new Dirichlet([0.5, 1, 7]);
        double[] variances = [.. Flat(dirichlet.Covariance()).Where((_, i) => i % 4 == 0)];
        Assert.All([dirichlet.LogPdf([0.2, 0.3, 0.5]), Dirichlet.LogPdf([0.2, 0.3, 0.5], [0.5, 1, 7])], value =>
            Matches("Dirichlet", [value, .. variances])
        );
        var multinomial = new Multinomial(12, [2, 3, 5]);
        Assert.All([multinomial.LogPmf([3, 0, 9]), Multinomial.LogPmf([3, 0, 9], 12, [2, 3, 5])], value =>
            Matches("Multinomial", [value, .. Flat(multinomial.Covariance())])
        );
        Matches("DirichletMultinomial", new DirichletMultinomial(12, [0.5, 1, 7]).LogPmf([3, 0, 9]));
    }

    [Fact]
    public void Points_outside_the_support_have_no_density_and_bad_parameters_give_NaN()
    {
        double[] indefinite = [1, 2, 2, 1],
            identity = [1, 0, 0, 1];
        double[] outside =
        [
            Dirichlet.LogPdf([0.5, 0.6], [2, 2]),
            Dirichlet.LogPdf([-0.5, 1.5], [2, 2]),
            Multinomial.LogPmf([1, 1], 3, [1, 1]),
            Multinomial.LogPmf([-1, 3], 3, [1, 1]),
            Wishart.LogPdf(indefinite, 3, identity),
            new Wishart(3, identity).LogPdf([1, 0.5, 0, 1]),
            NormalGamma.LogPdf(0, -1, 0, 1, 1, 1),
            new NormalWishart([0, 0], 1, 3, identity).LogPdf([0, 0, .. indefinite]),
            new MultivariateNormal(Centre, Scale).LogPdf([double.PositiveInfinity, 0, 0]),
        ];
        Assert.All(outside, value => Assert.Equal(double.NegativeInfinity, value));
        double[] invalid =
        [
            MultivariateNormal.LogPdf([0, 0], [0, 0], indefinite),
            MultivariateStudentT.LogPdf([0, 0], -1, [0, 0], identity),
            Wishart.LogPdf(identity, 0.5, identity),
            Dirichlet.LogPdf([0.5, 0.5], [-0.5, 2]),
            Categorical.LogPmf(0, [2, -1]),
            Lkj.CholeskyLogPdf(identity, 0),
        ];
        Assert.All(invalid, value => Assert.Equal(double.NaN, value));
        Assert.Equal(Math.Log(5), Dirichlet.LogPdf([0, 1], [1, 5]), 1e-14);
    }

    [Fact]
    public void The_LKJ_density_has_its_known_constants()
    {
        // For two variables (1 + r) / 2 is Beta(eta, eta). The 3 by 3 correlation matrices fill a volume of pi^2 / 2 and the 4 by 4 ones
        // 32 pi^2 / 27, and the Jacobian to the factor is the product of L[i, i]^(size - 1 - i).
        Assert.Equal(Beta.LogPdf(0.8, 2.5, 2.5) - Math.Log(2), Lkj.CholeskyLogPdf([1, 0, 0.6, 0.8], 2.5), 1e-13);
        Assert.Equal(Math.Log(0.8 * 2 / (Math.PI * Math.PI)), Lkj.CholeskyLogPdf([1, 0, 0, 0.6, 0.8, 0, 0, 0.8, 0.6], 1), 1e-13);
        Assert.Equal(
            Math.Log(0.64 * 0.6 * 27 / (32 * Math.PI * Math.PI)),
            Lkj.CholeskyLogPdf([1, 0, 0, 0, 0.6, 0.8, 0, 0, 0, 0.8, 0.6, 0, 0.5, 0.5, 0.5, 0.5], 1),
            1e-13
        );
    }

    [Property(MaxTest = 12, Replay = "(1,3)", QuietOnSuccess = true)]
    public void Every_projection_of_a_normal_t_or_Wishart_has_its_distribution(Projection projection)
    {
        (int size, double unit, double df, bool fill, int seed) = projection;
        var random = new XoshiroRandom(seed);
        double[] direction = SamplingTests.Sample(new Normal(0, 1), random, size),
            mean = SamplingTests.Sample(new Normal(0, unit), random, size);
        double[] lower = [.. Enumerable.Range(0, size * size).Select(i => i % size > i / size ? 0 : unit * (0.1 + random.NextDouble()))];
        double[] scale = Flat(MultivariateNormal.FromCholesky(mean, lower).Covariance());
        double centre = Special.Dot(direction, mean),
            variance = Form(scale, direction);

        Check(new MultivariateNormal(mean, scale), x => Special.Dot(direction, x), new Normal(centre, Math.Sqrt(variance)));
        Check(new MultivariateStudentT(df, mean, scale), x => Special.Dot(direction, x), new StudentT(df, centre, Math.Sqrt(variance)));
        Check(new Wishart(size + df, scale), x => Form(x, direction) / variance, new ChiSquared(size + df));
        var joint = new NormalWishart(mean, 3, size + df, scale);
        Check(joint, x => Form(x[size..], direction) / variance, new ChiSquared(size + df));
        var centred = new NormalWishart(new double[size], 3, size + df, scale);
        Check(centred, x => 3 * Form(x[size..], x[..size]), new ChiSquared(size));
        Check(
            centred,
            x => Special.Dot(direction, x.AsSpan(..size)),
            new StudentT(df + 1, 0, Math.Sqrt(Form(Flat(centred.MeanMarginal.Scale()), direction)))
        );
        var pair = new NormalGamma(unit, df, df + 1, unit * unit);
        Check(pair, x => x[0], pair.MeanMarginal);
        Check(pair, x => x[1], new Gamma(df + 1, unit * unit));
        Check(pair, x => (x[0] - unit) * Math.Sqrt(df * x[1]), new Normal(0, 1));

        void Check(IVectorDistribution distribution, Func<double[], double> function, object expected) =>
            Fit.Check(Draw(distribution, random, fill).Select(function).ToArray(), expected);
    }

    [Property(MaxTest = 16, Replay = "(1,3)", QuietOnSuccess = true)]
    public void Sums_of_shares_and_of_counts_have_their_distributions(Shares shares)
    {
        (double[] weights, int trials, bool fill, int seed) = shares;
        var random = new XoshiroRandom(seed);
        double part = weights[0] + weights[^1],
            rest = weights.Sum() - part;
        Fit.Check(Draw(new Dirichlet(weights), random, fill).Select(x => x[0] + x[^1]).ToArray(), new Beta(part, rest));

        int[] counts = new int[Count * weights.Length];
        new Multinomial(trials, weights).Fill(random, counts);
        Assert.All(counts.Chunk(weights.Length), set => Assert.Equal(trials, set.Sum()));
        Fit.Check(counts.Chunk(weights.Length).Select(set => set[0] + set[^1]).ToArray(), new Binomial(trials, part / (part + rest)));

        var mixed = new DirichletMultinomial(30, weights);
        mixed.Fill(random, counts);
        var sum = new BetaBinomial(30, part, rest);
        Fit.Check(counts.Chunk(weights.Length).Select(set => set[0] + set[^1]).ToArray(), sum);
        double[] indicator = [1, .. new double[weights.Length - 2], 1];
        Same([sum.Mean, sum.Variance], [Special.Dot(mixed.Mean, indicator), Form(Flat(mixed.Covariance()), indicator)]);
    }

    [Fact]
    public void A_large_banded_normal_has_chi_squared_distances()
    {
        MultivariateNormal normal = Banded(80);
        double peak = normal.LogPdf(normal.Mean);
        Fit.Check(Draw(normal, new(1), fill: true).Select(x => 2 * (peak - normal.LogPdf(x))).ToArray(), new ChiSquared(80));
    }

    [Fact]
    public void Span_methods_agree_with_single_ones_at_every_width_and_allocate_nothing() => Assert.All(Examples, distribution =>
        {
            double[] points = new double[75 * distribution.Dimension],
                densities = new double[75];
            double[][] results =
            [
                .. Widths.All.Select(bits =>
                {
                    using var _ = VectorWidth.Use(bits);
                    distribution.Fill(new(1), points);
                    distribution.FillLogPdf(points, densities);
                    return (double[])[.. points, .. densities];
                }),
            ];
            Assert.All(results, result => Assert.Equal(results[0], result));
            Same([.. points.Chunk(distribution.Dimension).Select(point => distribution.LogPdf(point))], densities);

            var random = new XoshiroRandom(1);
            SamplingTests.AssertNoAllocation(() =>
            {
                distribution.Fill(random, points);
                distribution.FillLogPdf(points, densities);
            });
        });

    private static MultivariateNormal Banded(int size) =>
        MultivariateNormal.FromCholesky(
            new double[size],
            [
                .. Enumerable
                    .Range(0, size * size)
                    .Select(i =>
                        (i / size - i % size) switch
                        {
                            0 => 2,
                            2 => 0.5,
                            _ => 0.0,
                        }
                    ),
            ]
        );

    private static double Form(double[] matrix, double[] vector) =>
        matrix.Select((x, i) => x * vector[i / vector.Length] * vector[i % vector.Length]).Sum();

    private static IEnumerable<double[]> Draw(IVectorDistribution distribution, XoshiroRandom random, bool fill)
    {
        double[] draws = new double[Count * distribution.Dimension];
        if (fill)
            distribution.Fill(random, draws);
        for (int start = 0; !fill && start < draws.Length; start += distribution.Dimension)
            distribution.Sample(random, draws.AsSpan(start, distribution.Dimension));
        return draws.Chunk(distribution.Dimension);
    }

    public sealed record Projection(int Size, double Unit, double DegreesOfFreedom, bool Fill, int Seed)
    {
        public static Arbitrary<Projection> Any() =>
            Choices.Arbitrary(choose => new Projection(
                Size: choose.Whole(1, 5),
                Unit: Math.Pow(10, choose.Whole(-40, 39)),
                DegreesOfFreedom: Math.Pow(10, 5 * choose.Real(0, 1) * choose.Real(0, 1) - 0.5),
                Fill: choose.Flag(),
                choose.Seed
            ));
    }

    public sealed record Shares(double[] Weights, int Trials, bool Fill, int Seed)
    {
        public static Arbitrary<Shares> Any() =>
            Choices.Arbitrary(choose =>
            {
                int trials = (int)Math.Pow(10, choose.Real(0, 9));
                bool fill = choose.Flag(),
                    areEqual = choose.Whole(0, 3) == 0;
                double unit = Math.Pow(10, choose.Whole(-4, 5));
                double[] sizes = choose.Reals(choose.Whole(3, 7), 0.1, 2.1);
                return new Shares([.. sizes.Select(size => unit * (areEqual ? 1 : size))], trials, fill, choose.Seed);
            });

        public override string ToString() => $"{Trials} trials of [{string.Join(", ", Weights)}], fill {Fill}, seed {Seed}";
    }
}

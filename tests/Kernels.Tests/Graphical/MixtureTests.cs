using FastSampling.Distributions;
using FastSampling.Graphical;
using FastSampling.Simd;
using static FastSampling.Tests.Graphical.Networks;

namespace FastSampling.Tests.Graphical;

public class MixtureTests
{
    /// <summary>The first two share a first coordinate, so sorting by it could not tell them apart.</summary>
    private static readonly double[][] Centres =
    [
        [0, 0],
        [0, 12],
        [14, 3],
        [-15, 9],
    ];

    private static readonly double[] Weights = [0.4, 0.3, 0.2, 0.1];

    /// <summary>Null: each planted value is within six posterior deviations, as for a nearly normal posterior.</summary>
    [Theory, InlineData(1, 0), InlineData(1e-6, 1000), InlineData(1e40, 0)]
    public void Planted_clusters_are_recovered_at_any_scale(double scale, double shift)
    {
        (double[,] points, int[] planted) = Plant(1000, scale, shift);
        var mixture = GaussianMixture.Fit(
            points,
            new()
            {
                Components = 4,
                Draws = 400,
                Warmup = 50,
                Seed = 2,
            }
        );
        int[] labels = [.. Enumerable.Range(0, 4).Select(cluster => mixture.Cluster(planted.IndexOf(cluster)))];
        Assert.Equal((0, 3), (labels[3], labels[2]));
        Assert.Equal(planted.Select(cluster => labels[cluster]), Enumerable.Range(0, 1000).Select(mixture.Cluster));
        foreach ((int cluster, int k) in labels.Index())
        {
            // The covariance is [[1, 0.6], [0.6, 1]].
            (string, double)[] truths =
            [
                ($"weight[{k}]", Weights[cluster]),
                ($"mean[{k},0]", shift + scale * Centres[cluster][0]),
                ($"mean[{k},1]", shift + scale * Centres[cluster][1]),
                ($"precision[{k},0,0]", 1.5625 / scale / scale),
                ($"precision[{k},1,0]", -0.9375 / scale / scale),
            ];
            foreach ((string name, double truth) in truths)
            {
                Assert.InRange((mixture.Posterior[name].Mean - truth) / mixture.Posterior[name].StandardDeviation, -Sigmas, Sigmas);
                Assert.InRange(mixture.Posterior[name].RHat, 0.9, 1.05);
            }

            Assert.InRange(mixture.Posterior[$"mean[{k},0]"].StandardDeviation, 0, 0.2 * scale);
        }
    }

    [Fact]
    public void One_component_has_the_conjugate_posterior()
    {
        double[,] points =
        {
            { 1, 2, 0 },
            { 0.5, -1, 2 },
            { 3, 1, 1 },
            { -2, 0, 0.5 },
        };
        var prior = new NormalWishart([1, -1, 4], 2, 5, [2, 0.5, -0.3, 0.5, 1, 0.2, -0.3, 0.2, 0.7]);
        NormalWishart exact = Conjugate.NormalMeanAndPrecision(prior, points).Posterior;
        Posterior posterior = GaussianMixture
            .Fit(
                points,
                new()
                {
                    Components = 1,
                    Prior = prior,
                    Draws = 5000,
                    Seed = 3,
                }
            )
            .Posterior;
        for (int i = 0; i < 3; i++)
        {
            AssertNear(exact.Location[i], posterior[$"mean[0,{i}]"].Mean, posterior[$"mean[0,{i}]"].MeanMcse);
            for (int j = 0; j <= i; j++)
                AssertNear(
                    exact.PrecisionMarginal.Mean()[i, j],
                    posterior[$"precision[0,{i},{j}]"].Mean,
                    posterior[$"precision[0,{i},{j}]"].MeanMcse
                );
        }
    }

    /// <summary>The product of two weights ignores the labels, and its mean is a sum over the 32 ways to split five points.</summary>
    [Fact]
    public void Two_components_match_enumeration()
    {
        double[][] rows =
        [
            [-2, 0],
            [-1.5, 0.5],
            [0.3, 0],
            [2, 1],
            [2.5, 2],
        ];
        var prior = new NormalWishart([0, 0], 0.3, 4, [1, 0.2, 0.2, 0.5]);
        double total = 0,
            product = 0;
        for (int split = 0; split < 32; split++)
        {
            double[][] first = [.. rows.Where((_, i) => (split >> i & 1) == 0)],
                second = [.. rows.Except(first)];
            double a = 0.5 + first.Length,
                b = 0.5 + second.Length;
            double weight = Math.Exp(Special.LogGamma(a) + Special.LogGamma(b) + LogMarginal(first) + LogMarginal(second));
            (total, product) = (total + weight, product + weight * a * b / (6 * 7));
        }

        Posterior posterior = GaussianMixture
            .Fit(
                Matrix(rows),
                new()
                {
                    Prior = prior,
                    Concentration = 0.5,
                    Draws = 10_000,
                    Seed = 4,
                }
            )
            .Posterior;
        QuantitySummary summary = ChainDiagnostics.Summarize([
            .. Enumerable.Range(0, 4).Select(chain => posterior.Draws("weight[0]", chain).ToArray().Select(w => w * (1 - w)).ToArray()),
        ]);
        AssertNear(product / total, summary.Mean, summary.MeanMcse);

        double LogMarginal(double[][] members) => Conjugate.NormalMeanAndPrecision(prior, Matrix(members)).LogMarginalLikelihood;
    }

    [Fact]
    public void A_seed_gives_the_same_draws_at_any_width_and_thread_count()
    {
        double[,] points = Plant(101, 1, 0).Points;
        var options = new MixtureOptions
        {
            Components = 5,
            Draws = 30,
            Warmup = 5,
            Seed = 5,
            Threads = 1,
        };
        double[] expected = GaussianMixture.Fit(points, options).Posterior.Draws("logLikelihood").ToArray();
        foreach (int bits in Widths.All)
        {
            using var _ = VectorWidth.Use(bits);
            Assert.Equal(expected, GaussianMixture.Fit(points, options with { Threads = 3 }).Posterior.Draws("logLikelihood").ToArray());
        }
    }

    [Fact]
    public void A_sweep_allocates_nothing()
    {
        var data = new MixtureData([1, 2, 3, 5, 8, 13, 21, 34], 2);
        var chain = new MixtureChain(VectorWidth.Bits, data, data.DefaultPrior(2, default), new(), new XoshiroRandom(6));
        chain.WarmUp();
        long before = GC.GetAllocatedBytesForCurrentThread();
        chain.Sweep();
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    [Fact]
    public void Labels_are_matched_optimally()
    {
        var random = new XoshiroRandom(7);
        int[][] orders =
        [
            .. Enumerable
                .Range(0, 256)
                .Select(code => new[] { code & 3, code >> 2 & 3, code >> 4 & 3, code >> 6 })
                .Where(order => order.Distinct().Count() == 4),
        ];
        for (int trial = 0; trial < 200; trial++)
        {
            int[] reference = random.GetItems([0, 1, 2, 3], 25),
                assignments = random.GetItems([0, 1, 2, 3], 25);
            var matcher = new LabelMatcher(reference, 4);
            matcher.Match(assignments);
            int Agreement(int[] labels) => assignments.Where((component, point) => labels[component] == reference[point]).Count();
            Assert.Equal([0, 1, 2, 3], matcher.Labels.Order());
            Assert.Equal(orders.Max(Agreement), Agreement(matcher.Labels));
        }
    }

    [Fact]
    public void Degenerate_data_give_finite_draws()
    {
        foreach (
            double[,] points in new double[][,]
            {
                new double[,]
                {
                    { 3, 4 },
                },
                new double[,]
                {
                    { 1, 7 },
                    { 1, 7 },
                    { 1, 7 },
                },
                Matrix([.. Enumerable.Range(0, 50).Select(i => new double[] { i, 2 * i })]),
            }
        )
        {
            var mixture = GaussianMixture.Fit(
                points,
                new()
                {
                    Components = 3,
                    Concentration = 1e-10,
                    Draws = 50,
                    Warmup = 10,
                    Seed = 8,
                }
            );
            Assert.All(mixture.Posterior.Names, name => Assert.True(double.IsFinite(mixture.Posterior[name].Mean), name));
            Assert.Equal(1, Enumerable.Range(0, 3).Sum(component => mixture.Membership(0, component)), 1e-12);
        }
    }

    [Fact]
    public void Mistakes_are_named()
    {
        Assert.Contains(
            "points[1, 0]",
            Assert
                .ThrowsAny<ArgumentException>(() =>
                    GaussianMixture.Fit(
                        new[,]
                        {
                            { 1 },
                            { double.NaN },
                        }
                    )
                )
                .Message
        );
        Assert.Contains("0 by 2", Assert.Throws<ArgumentException>(() => GaussianMixture.Fit(new double[0, 2])).Message);
        Assert.Contains(
            "Components",
            Assert.Throws<ArgumentOutOfRangeException>(() => GaussianMixture.Fit(new double[3, 2], new() { Components = 0 })).Message
        );
        Assert.Contains(
            "Prior is for 1",
            Assert.Throws<ArgumentException>(() => GaussianMixture.Fit(new double[3, 2], new() { Prior = new([0], 1, 2, [1]) })).Message
        );
        Assert.Throws<OperationCanceledException>(() =>
            GaussianMixture.Fit(new double[3, 2], new() { CancellationToken = new(canceled: true) })
        );
    }

    private static double[,] Matrix(double[][] rows)
    {
        var matrix = new double[rows.Length, 2];
        for (int i = 0; i < rows.Length; i++)
            (matrix[i, 0], matrix[i, 1]) = (rows[i][0], rows[i][1]);
        return matrix;
    }

    private static (double[,] Points, int[] Planted) Plant(int count, double scale, double shift)
    {
        var random = new XoshiroRandom(1);
        int[] planted = [.. Enumerable.Range(0, count).Select(_ => new Categorical(Weights).Sample(random))];
        return (
            Matrix([
                .. planted.Select(cluster =>
                {
                    double x = random.NextNormal(),
                        y = 0.6 * x + 0.8 * random.NextNormal();
                    return new[] { shift + scale * (Centres[cluster][0] + x), shift + scale * (Centres[cluster][1] + y) };
                }),
            ]),
            planted
        );
    }
}

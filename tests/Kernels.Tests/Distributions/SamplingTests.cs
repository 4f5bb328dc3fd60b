using FastSampling.Distributions;
using FastSampling.Randomness;
using FastSampling.Simd;
using FsCheck;
using FsCheck.Fluent;

namespace FastSampling.Tests.Distributions;

/// <summary><see cref="Fit"/> states the null hypothesis. Its 2,100 calls here raise a false alarm on about one seed in 5,000.</summary>
public sealed class SamplingTests
{
    private const int Draws = 20_011;

    // Each maps four uniforms to parameters, from tiny to huge.
    private static readonly Dictionary<string, Func<double[], IDistribution>> Families = new()
    {
        ["Uniform"] = u => new Uniform(Place(u), Place(u) + Scale(u)),
        ["Normal"] = u => new Normal(Place(u), Scale(u)),
        ["LogNormal"] = u => new LogNormal(100 * u[0] - 50, Between(1e-6, 50, u[1])),
        ["TruncatedNormal"] = u =>
            Truncated(u, (u[0] < 0.5 ? -1 : 1) * Between(0.01, 1e4, u[1] * u[1]), Between(1e-5, 1e3, Math.Sqrt(u[3]))),
        ["TruncatedNormal, around the mean"] = u => new TruncatedNormal(1, 2, 1 - Between(0.01, 30, u[0]), 1 + Between(0.01, 30, u[1])),
        ["Exponential"] = u => new Exponential(Scale(u)),
        ["Laplace"] = u => new Laplace(Place(u), Scale(u)),
        ["Logistic"] = u => new Logistic(Place(u), Scale(u)),
        ["Weibull"] = u => new Weibull(Between(0.02, 1e6, u[0]), Scale(u)),
        ["Cauchy"] = u => new Cauchy(Place(u), Scale(u)),
        ["StudentT"] = u => new StudentT(Shape(u[0]) + 0.01, 0, Between(1e-3, 1, u[1])),
        ["Gamma"] = u => new Gamma(Shape(u[0]), Scale(u)),
        ["InverseGamma"] = u => new InverseGamma(Shape(u[0]), Between(1, 1e30, u[1])),
        ["ChiSquared"] = u => new ChiSquared(Shape(u[0])),
        ["Beta"] = u => new Beta(Shape(u[0]), Shape(u[1])),
        ["Bernoulli"] = u => new Bernoulli(Chance(u[0])),
        ["Binomial"] = u => new Binomial((int)Between(1, int.MaxValue, u[0]), Chance(u[1])),
        ["Poisson"] = u => new Poisson(u[1] < 0.5 ? Between(1e-6, 2e9, u[0]) : Between(1, 100, u[0])),
        ["Geometric"] = u => new Geometric(Between(2.1e-8, 1, u[0])),
        ["NegativeBinomial"] = u => new NegativeBinomial(Between(1e-3, 1e5, u[0]), Shape(u[1]) + 0.003),
        ["BetaBinomial"] = u => new BetaBinomial((int)Between(1, 300, u[0]), Shape(u[1]), Shape(u[2])),
        ["HalfNormal"] = u => new HalfNormal(Scale(u)),
        ["HalfStudentT"] = u => new HalfStudentT(Shape(u[0]) + 0.01, Between(1e-3, 1, u[1])),
        ["Gumbel"] = u => new Gumbel(Place(u), Scale(u)),
        ["Pareto"] = u => new Pareto(Scale(u), Between(0.05, 1e6, u[0])),
        ["SkewNormal"] = u => new SkewNormal(Place(u), Scale(u), (u[0] < 0.5 ? -1 : 1) * Between(1e-3, 1e6, u[1])),
        ["VonMises"] = u => new VonMises(6 * u[0] - 3, u[2] < 0.5 ? Between(0.05, 5, u[1]) : Between(1e-6, 1e12, u[1])),
        ["ZeroInflatedPoisson"] = u => new ZeroInflatedPoisson(u[1], Between(1e-3, 1e5, u[0])),
        ["ZeroInflatedNegativeBinomial"] = u => new ZeroInflatedNegativeBinomial(u[2], Between(1e-3, 1e3, u[0]), Between(0.01, 1e4, u[1])),
        ["HurdlePoisson"] = u => new HurdlePoisson(u[1], Between(1e-4, 1e4, u[0])),
        ["HurdleNegativeBinomial"] = u => new HurdleNegativeBinomial(u[2], Between(0.01, 1e3, u[0]), Between(0.05, 1e4, u[1])),
        ["OrderedLogistic"] = u => new OrderedLogistic(12 * u[0] - 6, [-2, u[1] - 1, 0.1, 1 + 3 * u[2]]),
        ["OrderedProbit"] = u => new OrderedProbit(8 * u[0] - 4, [-2, u[1] - 1, 0.1, 1 + 3 * u[2]]),
        ["Categorical"] = u => new Categorical([
            .. Enumerable.Range(0, (int)Between(1, 500, u[0])).Select(i => i % 5 == 1 ? 0 : Scale(u) * Math.Pow(i + 1, 6 * u[1] - 3)),
        ]),
    };

    public static TheoryData<string> Names => [.. Families.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Sample_and_Fill_follow_the_CDF_at_any_parameters(string name)
    {
        Arbitrary<int[]> choices = Choices.Arbitrary<int[]>(choose => [.. choose.Wholes(4, 0, 1_000_000), choose.Seed]);
        Prop.ForAll(choices, choice =>
            {
                IDistribution distribution = Families[name]([.. choice.Select(value => value / 1e6)]);
                var random = new XoshiroRandom(choice[4]);
                Fit.Check(Sample(distribution, random, Draws), distribution);

                // Long and short fills take different routes.
                int[] lengths = [Draws, Draws, 1031, 77, 19, 5];
                Fit.Check(Fill(distribution, random, Draws, lengths[choice[4] % lengths.Length]), distribution);
            })
            .Check(Config.QuickThrowOnFailure.WithMaxTest(24).WithReplay(1, 3).WithQuietOnSuccess(true));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_seed_gives_the_same_bits_at_every_width_and_Fill_allocates_nothing(string name)
    {
        foreach (double level in (double[])[0.1, 0.45, 0.8])
        {
            IDistribution distribution = Families[name]([level, level, level, level]);
            double[][] results =
            [
                .. Widths.All.Select(bits =>
                {
                    using var _ = VectorWidth.Use(bits);
                    var random = new XoshiroRandom(5);
                    double[] draws = Fill(distribution, random, 2003, 1500),
                        densities = new double[draws.Length];
                    (distribution as IContinuousDistribution)?.FillLogPdf(draws, densities);
                    return (double[])[.. draws, .. densities, random.NextDouble()];
                }),
            ];
            Assert.All(results, result => Assert.Equal(results[0], result));

            var random = new XoshiroRandom(5);
            double[] reals = new double[1001];
            int[] counts = new int[1001];
            AssertNoAllocation(() =>
            {
                (distribution as IContinuousDistribution)?.Fill(random, reals);
                (distribution as IContinuousDistribution)?.FillLogPdf(reals, reals);
                (distribution as IDiscreteDistribution)?.Fill(random, counts);
            });
        }
    }

    [Fact]
    public void The_test_of_fit_rejects_small_faults()
    {
        double[] normals = Fill(new Normal(0, 1), new XoshiroRandom(1), Draws, Draws);
        Assert.NotNull(Fit.FindFault(normals, new Normal(0, 1.07)));
        Assert.NotNull(Fit.FindFault(normals, new Normal(0.1, 1)));
        Assert.NotNull(Fit.FindFault(normals.Select(x => Math.Min(x, 2.5)).ToArray(), new Normal(0, 1)));
        Assert.NotNull(Fit.FindFault([.. normals, 6, 6, 6, 6, 6], new Normal(0, 1)));
    }

    [Fact]
    public void The_workhorses_hold_up_over_a_million_draws()
    {
        IDistribution[] distributions = [new Normal(0, 1), new Gamma(1, 1), new Poisson(14), new Binomial(40, 0.3)];
        var random = new XoshiroRandom(2);
        Assert.All(distributions, distribution =>
        {
            Fit.Check(Sample(distribution, random, 1_000_003), distribution);
            Fit.Check(Fill(distribution, random, 1_000_003, 1_000_003), distribution);
        });
    }

    [Fact]
    public void The_two_normals_of_a_pair_are_independent()
    {
        // Within a block, a draw and the one half a block later share a radius.
        double[] normals = Fill(new Normal(0, 1), new XoshiroRandom(3), 100 * Blocks.Size, Blocks.Size);
        (double X, double Y)[] pairs = [.. normals.Chunk(Blocks.Size).SelectMany(block => block.Zip(block.Skip(Blocks.Size / 2)))];
        Fit.Check(pairs.Select(pair => pair.X * pair.X + pair.Y * pair.Y).ToArray(), new ChiSquared(2));
        Fit.Check(pairs.Select(pair => pair.X / pair.Y).ToArray(), new Cauchy(0, 1));
    }

    [Fact]
    public void Transformed_rejection_has_its_hat_above_the_mass_and_its_squeeze_below()
    {
        // A fault of a fraction of a percent in one cell would take billions of draws to show, so this checks the inequalities themselves.
        for (double mean = 10; mean < 1e9; mean *= mean < 100 ? 1.013 : 1.9)
        {
            Check(TransformedRejection.ForPoisson(mean), new Poisson(mean));
            foreach (double p in (double[])[0.5, 0.31, Math.Min(0.5, mean / 2e9 * 1.01)])
            {
                var binomial = new Binomial((int)Math.Ceiling(mean / p), p);
                Check(TransformedRejection.ForBinomial(binomial), binomial);
            }
        }

        static void Check(TransformedRejection method, IDiscreteDistribution distribution)
        {
            for (double u = -0.4995; u < 0.5; u += 0.001)
            {
                double k = method.Candidate(u);
                double acceptance = k is < 0 or > int.MaxValue ? 0 : Math.Exp(distribution.LogPmf((int)k)) / method.Hat(u);
                if (acceptance > 1 || (Math.Abs(u) <= 0.5 - TransformedRejection.SqueezeMargin && acceptance < method.Squeeze))
                    Assert.Fail($"{distribution} {method} accepts {k} with probability {acceptance} at {u}.");
            }
        }
    }

    [Theory]
    [InlineData(10_000, null)]
    [InlineData(2e9, null)]
    [InlineData(20_000, 40_000)]
    [InlineData(1e5, int.MaxValue)]
    public void The_vector_acceptance_test_uses_the_true_mass(double mean, int? trials)
    {
        IDiscreteDistribution distribution = trials is int n ? new Binomial(n, mean / n) : new Poisson(mean);
        double[] counts = [.. Enumerable.Range(-8, 17).Select(z => Math.Round(mean + 0.7 * z * Math.Sqrt(mean)))],
            surprises = new double[17];
        WideCounts.SubtractLogPmf(mean, trials, counts, surprises);
        Assert.Equal(counts.Select(k => -distribution.LogPmf((int)k)), surprises, (x, y) => Math.Abs(x - y) < 1e-9);
    }

    [Theory]
    [ClassData(typeof(Widths))]
    public void Single_precision_fills_follow_the_CDF(int bits)
    {
        using var _ = VectorWidth.Use(bits);
        var random = new XoshiroRandom(4);
        float[] draws = new float[Draws];
        new Normal(3, 2).Fill(random, draws);
        Fit.Check(Array.ConvertAll(draws, x => (double)x), new Normal(3, 2));
        new Exponential(4).Fill(random, draws);
        Fit.Check(Array.ConvertAll(draws, x => (double)x), new Exponential(4));
        new Uniform(-1, 5).Fill(random, draws);
        Fit.Check(Array.ConvertAll(draws, x => (double)x), new Uniform(-1, 5));
        new Uniform(0.9999999, 1).Fill(random, draws);
        Assert.Equal([MathF.BitDecrement(1)], draws.Distinct());
    }

    internal static void AssertNoAllocation(Action action)
    {
        action();
        long before = GC.GetAllocatedBytesForCurrentThread();
        action();
        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
    }

    internal static double[] Sample(IDistribution distribution, XoshiroRandom random, int count) =>
        [
            .. Enumerable
                .Range(0, count)
                .Select(_ =>
                    (distribution as IContinuousDistribution)?.Sample(random) ?? ((IDiscreteDistribution)distribution).Sample(random)
                ),
        ];

    internal static double[] Fill(IDistribution distribution, XoshiroRandom random, int count, int length)
    {
        double[] reals = new double[count];
        int[] counts = new int[count];
        for (int start = 0; start < count; start += length)
        {
            (distribution as IContinuousDistribution)?.Fill(random, reals.AsSpan(start, Math.Min(length, count - start)));
            (distribution as IDiscreteDistribution)?.Fill(random, counts.AsSpan(start, Math.Min(length, count - start)));
        }

        return distribution is IContinuousDistribution ? reals : Array.ConvertAll(counts, k => (double)k);
    }

    private static double Between(double low, double high, double u) => low * Math.Pow(high / low, u);

    private static double Scale(double[] u) => Between(1e-100, 1e100, u[2]);

    private static double Place(double[] u) => (u[3] - 0.5) * 100 * Scale(u);

    // Half of these lie between 0.2 and 10, where the methods change.
    private static double Shape(double u) =>
        u < 0.25 ? Between(1e-6, 0.2, 4 * u)
        : u < 0.75 ? Between(0.2, 10, 2 * u - 0.5)
        : Between(10, 1e15, 4 * u - 3);

    private static double Chance(double u) => Special.Logistic(160 * Math.Pow(u - 0.5, 3));

    private static TruncatedNormal Truncated(double[] u, double start, double width)
    {
        double near = start * Scale(u),
            far = (start + Math.CopySign(width > 100 ? double.PositiveInfinity : width, start)) * Scale(u);
        return new(0, Scale(u), Math.Min(near, far), Math.Max(near, far));
    }
}

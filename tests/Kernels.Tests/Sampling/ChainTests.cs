using FastSampling.Simd;
using static FastSampling.Tests.Sampling.Targets;

namespace FastSampling.Tests.Sampling;

public class ChainTests
{
    public static TheoryData<SamplingMethod> Kernels => [SamplingMethod.Auto, SamplingMethod.Nuts];

    // A standard normal turns back after a time of pi, so a tree needs at most one doubling past that length.
    [Fact]
    public void Tree_depth_has_no_spikes_on_independent_normals()
    {
        var model = new NormalsModel(new double[150], 1);
        Assert.All(Enumerable.Range(5, 46), hundredths =>
        {
            double step = hundredths / 100.0;
            Posterior posterior = model.Sample(
                new()
                {
                    Seed = 1,
                    Method = SamplingMethod.Nuts,
                    StepSize = step,
                    Chains = 8,
                    Warmup = 3,
                    Draws = 10,
                }
            );

            double deepest = Enumerable.Range(0, 8).Max(chain => posterior.Statistic(DrawStatistic.TreeDepth, chain).ToArray().Max());
            Assert.InRange(deepest, 2, Math.Ceiling(Math.Log2(Math.PI / step)) + 1);
        });
    }

    [Theory]
    [InlineData(SamplingMethod.Auto, 0)]
    [InlineData(SamplingMethod.Nuts, 0)]
    [InlineData(SamplingMethod.Hmc, 0)]
    [InlineData(SamplingMethod.Hmc, 50)]
    public void A_given_step_size_is_used(SamplingMethod method, int warmup)
    {
        Posterior posterior = new NormalsModel([0], 1).Sample(
            new()
            {
                Seed = 1,
                Method = method,
                StepSize = 0.123,
                Warmup = warmup,
                Draws = 20,
            }
        );

        Assert.All(posterior.Statistic(DrawStatistic.StepSize, 3).ToArray(), step => Assert.Equal(0.123, step));
        Assert.Equal(warmup, posterior.Run.Warmup);
    }

    [Theory]
    [InlineData(0.3, 5)]
    [InlineData(null, 5)]
    [InlineData(0.3, null)]
    [InlineData(null, null)]
    public void Hmc_takes_its_step_and_length_given_or_adapted(double? step, int? steps)
    {
        Posterior posterior = new NormalsModel([3, -1], 1).Sample(
            new()
            {
                Seed = 1,
                Method = SamplingMethod.Hmc,
                StepSize = step,
                LeapfrogSteps = steps,
            }
        );

        Assert.Equal("hmc", posterior.Method);
        Assert.Empty(posterior.Warnings);
        AssertMean(3, posterior["x[0]"]);
        AssertMean(
            1,
            ChainDiagnostics.Summarize([
                .. Enumerable
                    .Range(0, 16)
                    .Select(chain => posterior.Draws("x[1]", chain).ToArray().Select(x => (x + 1) * (x + 1)).ToArray()),
            ])
        );
        if (steps is not null)
            Assert.Equal(5, posterior.Statistic(DrawStatistic.LeapfrogSteps, 0).ToArray().Distinct().Single());
    }

    [Theory]
    [MemberData(nameof(Kernels))]
    public void A_given_warm_up_has_exactly_that_length(SamplingMethod method) =>
        Assert.All((int[])[1, 9, 10, 11, 37, 400], length => Assert.Equal(
                length,
                new SkewedModel()
                    .Sample(
                        new()
                        {
                            Seed = 1,
                            Method = method,
                            Warmup = length,
                            Draws = 1,
                        }
                    )
                    .Run.Warmup
            ));

    [Fact]
    public void A_laplace_target_far_from_the_starts_converges()
    {
        Posterior posterior = new FarLaplaceModel().Sample(new() { Seed = 1 });

        Assert.InRange(posterior["x"].BulkEss, 1000, 50_000);
        Assert.Empty(posterior.Warnings);
        AssertMean(5000, posterior["x"]);
    }

    [Fact]
    public void A_support_that_no_usual_start_reaches_is_found() =>
        AssertMean(101, new AboveModel(100).Sample(new() { Seed = 1, Draws = 200 })["x"]);

    [Fact]
    public void Different_starts_give_different_runs()
    {
        double First(double start) =>
            new NormalsModel([0], 1)
                .Sample(
                    new()
                    {
                        Seed = 1,
                        Starts = At("x[0]", start),
                        Warmup = 0,
                        StepSize = 1e-3,
                        LeapfrogSteps = 1,
                        Draws = 1,
                    }
                )["x[0]"]
                .Mean;

        Assert.Equal(3, First(3), 0.01);
        Assert.Equal(300, First(300), 0.01);
    }

    [Fact]
    public void Each_chain_starts_at_its_own_values_on_the_natural_scale()
    {
        Posterior posterior = new LocationModel(Heights).Sample(
            new()
            {
                Seed = 1,
                Chains = 3,
                Starts = At("sigma", 0.5, 2, 7),
                Warmup = 0,
                StepSize = 1e-5,
                LeapfrogSteps = 1,
                Draws = 1,
            }
        );

        Assert.Equal([0.5, 2, 7], posterior.Draws("sigma").ToArray(), (a, b) => Math.Abs(a - b) < 1e-3);
    }

    // Null: two streams are independent, so the correlation of 2,000 nearly independent draws has a standard error of 0.023.
    // The limit is 5 of those.
    [Theory]
    [InlineData(5, 2, 6, 1)]
    [InlineData(0, 0, 0, 1)]
    public void Neighbouring_seeds_and_chains_are_unrelated(int firstSeed, int firstChain, int secondSeed, int secondChain)
    {
        double[] Chain(int seed, int chain) =>
            [.. new NormalsModel([0], 1).Sample(new() { Seed = seed, Draws = 2000 }).Draws("x[0]", chain)];
        double[] first = Chain(firstSeed, firstChain),
            second = Chain(secondSeed, secondChain);

        Assert.InRange(Special.Dot(first, second) / Math.Sqrt(Special.Dot(first, first) * Special.Dot(second, second)), -0.115, 0.115);
    }

    [Theory]
    [InlineData(1, SamplingMethod.Auto)]
    [InlineData(3, SamplingMethod.Nuts)]
    [InlineData(17, SamplingMethod.Auto)]
    [InlineData(17, SamplingMethod.Nuts)]
    public void Spare_lanes_widths_and_threads_change_nothing(int chains, SamplingMethod method)
    {
        double[] Draw(int bits, int threads)
        {
            using var _ = VectorWidth.Use(bits);
            Sampler sampler = new SkewedModel().CreateSampler(
                new()
                {
                    Seed = 2,
                    Chains = chains,
                    Method = method,
                    Threads = threads,
                    Draws = 100,
                }
            );
            sampler.Warmup();
            Posterior posterior = sampler.Sample();
            Assert.Equal(chains, posterior.Chains);
            return
            [
                .. posterior.All(),
                .. Enum.GetValues<DrawStatistic>().SelectMany(statistic => posterior.Statistic(statistic, chains - 1).ToArray()),
            ];
        }

        Assert.Equal(Draw(512, 1), Draw(256, 2));
        Assert.Equal(Draw(512, 1), Draw(128, 4));
    }

    [Theory]
    [MemberData(nameof(Kernels))]
    public void Fill_continues_the_chains_and_agrees_with_sample(SamplingMethod method)
    {
        var model = new LocationModel(Heights);
        var options = new SampleOptions
        {
            Seed = 3,
            Chains = 5,
            Method = method,
            Draws = 300,
        };
        Sampler sampler = model.CreateSampler(options);

        double[] pieces = [.. sampler.Next(1), .. sampler.Next(0), .. sampler.Next(170), .. sampler.Next(129)];

        Assert.Equal(model.Sample(options).All(), Posterior.FromDraws(sampler.Names, pieces, 5).All());
        Assert.Equal(300, sampler.DrawsPerChain);
    }

    [Theory]
    [MemberData(nameof(Kernels))]
    public void Thinning_keeps_every_third_draw_and_counts_all_the_work(SamplingMethod method)
    {
        var options = new SampleOptions
        {
            Seed = 4,
            Method = method,
            Draws = 90,
        };
        Posterior all = new SkewedModel().Sample(options),
            thinned = new SkewedModel().Sample(options with { Thin = 3, Draws = 30 });

        Assert.Equal(all.Draws("gap", 9).ToArray().Where((_, draw) => draw % 3 == 2), thinned.Draws("gap", 9).ToArray());
        Assert.Equal(
            all.Statistic(DrawStatistic.LeapfrogSteps, 9).ToArray().Sum(),
            thinned.Statistic(DrawStatistic.LeapfrogSteps, 9).ToArray().Sum()
        );
    }

    // The energy less the potential is the kinetic energy, which in two dimensions is exponential with mean 1.
    [Theory]
    [MemberData(nameof(Kernels))]
    public void The_recorded_statistics_belong_to_their_draw(SamplingMethod method)
    {
        Posterior posterior = new SkewedModel().Sample(new() { Seed = 5, Method = method });
        double[] Kinetic(int chain) =>
            [
                .. posterior
                    .Statistic(DrawStatistic.Energy, chain)
                    .ToArray()
                    .Zip(posterior.Statistic(DrawStatistic.LogDensity, chain).ToArray(), (energy, lp) => energy + lp),
            ];

        double[] expected =
        [
            .. posterior
                .Draws("wait", 2)
                .ToArray()
                .Zip(posterior.Draws("gap", 2).ToArray(), (wait, gap) => Skewed(wait, gap) + Math.Log(wait)),
        ];
        Assert.Equal(expected, posterior.Statistic(DrawStatistic.LogDensity, 2).ToArray(), (a, b) => Math.Abs(a - b) < 1e-9);
        AssertMean(1, ChainDiagnostics.Summarize([.. Enumerable.Range(0, 16).Select(Kinetic)]));
        Assert.InRange(posterior.AcceptanceRate, 0.8, 1);
        Assert.Equal(posterior.Method == "nuts", !posterior.Statistic(DrawStatistic.TreeDepth, 0).IsEmpty);
    }

    [Fact]
    public void Divergences_and_saturated_trees_are_reported()
    {
        var model = new NormalsModel([0, 0], 1);

        Assert.Contains(
            model
                .Sample(
                    new()
                    {
                        Seed = 1,
                        StepSize = 50,
                        Draws = 20,
                    }
                )
                .Warnings,
            warning => warning.Contains("divergence")
        );
        Assert.Contains(
            model
                .Sample(
                    new()
                    {
                        Seed = 1,
                        StepSize = 1e-3,
                        MaxTreeDepth = 3,
                        Draws = 20,
                    }
                )
                .Warnings,
            warning => warning.Contains("tree depth of 3")
        );
    }

    [Theory]
    [InlineData(SamplingMethod.Auto, 1)]
    [InlineData(SamplingMethod.Auto, 2)]
    [InlineData(SamplingMethod.Nuts, 1)]
    [InlineData(SamplingMethod.Nuts, 2)]
    public void Fill_allocates_nothing_from_its_first_call(SamplingMethod method, int threads)
    {
        Sampler sampler = new LocationModel(Heights).CreateSampler(
            new()
            {
                Seed = 1,
                Method = method,
                Threads = threads,
            }
        );
        double[] draws = new double[1000 * sampler.Chains * sampler.Names.Count];
        sampler.Warmup();

        long before = GC.GetAllocatedBytesForCurrentThread();
        sampler.Fill(draws);
        sampler.Fill(draws);

        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
        Assert.DoesNotContain(0, draws);
    }
}

using FastSampling.Distributions;
using FastSampling.Simd;
using static FastSampling.Tests.MonteCarlo.Targets;

namespace FastSampling.Tests.MonteCarlo;

public class StreamTests
{
    private static readonly Dictionary<string, Func<int, ExactSampler>> Samplers = new()
    {
        ["rejection"] = threads => new DiscModel().CreateRejectionSampler(new Normal(0, 1), new() { Seed = 1, Threads = threads }),
        ["adaptive"] = threads => new RampModel().CreateAdaptiveRejectionSampler(new() { Seed = 1, Threads = threads }),
        ["quantile"] = threads => InverseCdf.FromQuantile(new ExponentialQuantileModel(), new() { Seed = 1, Threads = threads }),
        ["cdf"] = threads => InverseCdf.FromCdf(new SteppedCdfModel(), new() { Seed = 1, Threads = threads }),
        ["density"] = threads => InverseCdf.FromDensity(new RampModel(), new() { Seed = 1, Threads = threads }),
    };

    public static TheoryData<string> SamplerNames => [.. Samplers.Keys];

    [Fact]
    public void Every_method_gives_the_same_bits_at_any_width_and_thread_count()
    {
        static double[] Results(int bits, int threads)
        {
            using var _ = VectorWidth.Use(bits);
            var model = new NormalWithPrecisionModel([1, 2, 6]);
            ImportanceResult importance = model.ImportanceSample(
                new()
                {
                    Seed = 1,
                    Threads = threads,
                    Draws = 5001,
                }
            );
            SmcResult particles = model.SequentialMonteCarlo(
                new()
                {
                    Seed = 1,
                    Threads = threads,
                    Particles = 100,
                    Replicates = 3,
                }
            );
            GridResult grid = model.IntegrateOnGrid(new() { Points = 50, Threads = threads });
            MonteCarloEstimate plain = PlainMonteCarlo.Expectation(
                new SquareModel(),
                new Gamma(2, 1),
                new() { RelativeMcse = 0.01 },
                new() { Seed = 1, Threads = threads }
            );
            return
            [
                importance.LogEvidence,
                importance.ParetoK,
                importance["mean"].MeanMcse,
                particles.LogEvidence,
                particles["precision"].Mean,
                grid.LogEvidence,
                grid["mean"].StandardDeviation,
                plain.Value,
                plain.Mcse,
                plain.Draws,
                .. Samplers.Values.SelectMany(make => make(threads).Take(6000)),
            ];
        }

        double[] expected = Results(512, 1);
        Assert.Equal(expected, Results(256, 3));
        Assert.Equal(expected, Results(128, 2));
    }

    [Theory]
    [MemberData(nameof(SamplerNames))]
    public void How_the_draws_are_split_between_calls_changes_nothing(string name)
    {
        ExactSampler sampler = Samplers[name](2);
        double[] pieces = [.. sampler.Take(1), .. sampler.Take(0), .. sampler.Take(700), .. sampler.Take(2299)];
        Assert.Equal(Samplers[name](2).Take(3000), pieces);
    }

    [Theory]
    [MemberData(nameof(SamplerNames))]
    public void Streaming_allocates_nothing(string name)
    {
        ExactSampler sampler = Samplers[name](1);
        var draws = new double[6000];
        var until = new StoppingRule { Draws = 3000 };
        AssertNoAllocation(() =>
        {
            sampler.Fill(draws);
            sampler.Expectation("x", until);
        });
    }

    [Fact]
    public void Weighted_streams_and_resampling_allocate_nothing()
    {
        ImportanceSampler fitted = new LabelledModel().CreateImportanceSampler(new() { Seed = 1, Threads = 1 });
        ImportanceSampler given = new DiscModel().CreateImportanceSampler(
            new()
            {
                Seed = 1,
                Threads = 2,
                Proposal = new Normal(0, 1),
            }
        );
        (double[] draws, double[] logWeights, int[] picks, XoshiroRandom random) = (
            new double[9000],
            new double[3000],
            new int[100],
            new(1)
        );
        AssertNoAllocation(() =>
        {
            fitted.Fill(draws.AsSpan(0, 6000), logWeights);
            given.Fill(draws, logWeights);
            Resampling.FromLogWeights(logWeights, random, picks, ResamplingScheme.Residual);
        });
    }

    [Fact]
    public void A_fresh_seed_is_reported_and_repeats_the_run()
    {
        InverseCdfSampler first = InverseCdf.FromQuantile(new ExponentialQuantileModel());
        double[] draws = first.Take(10);
        Assert.Equal(draws, InverseCdf.FromQuantile(new ExponentialQuantileModel(), new() { Seed = first.Seed }).Take(10));
        Assert.Empty(draws.Intersect(InverseCdf.FromQuantile(new ExponentialQuantileModel(), new() { Seed = first.Seed + 1 }).Take(2000)));
    }

    [Fact]
    public void Cancellation_ends_an_endless_run()
    {
        using var source = new CancellationTokenSource();
        int calls = 0;
        IModel cancelling = FunctionModel.From(x =>
        {
            if (Interlocked.Increment(ref calls) == 10_000)
                source.Cancel();
            return x;
        });
        Assert.Throws<OperationCanceledException>(() =>
            PlainMonteCarlo.Expectation(
                cancelling,
                new Normal(0, 1),
                new() { Draws = long.MaxValue },
                new() { CancellationToken = source.Token }
            )
        );
        Assert.Throws<OperationCanceledException>(() => new RampModel().SequentialMonteCarlo(new() { CancellationToken = source.Token }));
    }

    [Fact]
    public void A_span_of_part_of_a_draw_is_refused() =>
        Assert.Contains("multiple of the 3", Assert.Throws<ArgumentException>(() => Samplers["rejection"](1).Fill(new double[4])).Message);

    private static void AssertNoAllocation(Action work)
    {
        work();
        long before = GC.GetAllocatedBytesForCurrentThread();
        work();
        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
    }
}

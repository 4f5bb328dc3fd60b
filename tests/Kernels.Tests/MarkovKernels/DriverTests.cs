using FastSampling.Mcmc;
using FastSampling.Simd;
using static FastSampling.Tests.MarkovKernels.Targets;

namespace FastSampling.Tests.MarkovKernels;

/// <summary>What every kernel gets from the shared driver.</summary>
public sealed class DriverTests
{
    private static readonly Dictionary<string, Func<SampleOptions, Sampler>> Samplers = new()
    {
        ["Metropolis"] = options => new ConstrainedModel().CreateSampler(options with { Method = SamplingMethod.Metropolis }),
        ["Metropolis, inlined"] = options => new GaussianModel().CreateSampler(options with { Method = SamplingMethod.Metropolis }),
        ["Langevin"] = options => MixtureOfThree.CreateSampler(options with { Method = SamplingMethod.Langevin }),
        ["independence"] = options => new ConstrainedModel().CreateSampler(options with { Method = SamplingMethod.Independence }),
        ["slice"] = options => new ConstrainedModel().CreateSampler(options with { Method = SamplingMethod.Slice }),
        ["slice, inlined"] = options => new GaussianModel().CreateSampler(options with { Method = SamplingMethod.Slice }),
        ["NUTS and discrete"] = options => MixtureOfThree.CreateSampler(options),
        ["discrete sweep"] = options => new SpinsModel(24).CreateSampler(options),
        ["enumeration"] = options => new SpinsModel(5).CreateSampler(options),
        ["proposal"] = options => new GaussianModel().CreateSampler(new MetropolisHastings<Pull>(default), options),
        ["scalar proposal"] = options => new SkewedModel().CreateSampler(new ScalarMetropolisHastings<LogWalk>(new(0)), options),
        ["Gibbs"] = options =>
            new ConstrainedModel().CreateSampler(new Gibbs<ConstrainedConditionals>(default, GibbsScan.RandomOrder), options),
        ["scalar Gibbs"] = options => new SpinsModel(4).CreateSampler(new ScalarGibbs<SpinConditionals>(new(4), GibbsScan.Random), options),
        ["own kernel"] = options => new SkewedModel().CreateSampler(default(Leapfrog), options),
        ["own state"] = options => new StateSampler<int[]>(new Mallows(), options),
    };

    private static readonly SampleOptions Options = new()
    {
        Seed = 3,
        Chains = 11,
        Warmup = 90,
        Threads = 1,
    };

    public static TheoryData<string> Kernels => [.. Samplers.Keys];

    public static TheoryData<string> StorableKernels => [.. Samplers.Keys.Except(["own state"])];

    [Theory]
    [MemberData(nameof(Kernels))]
    public void One_seed_gives_the_same_bits_at_any_width_and_thread_count_however_the_run_is_cut(string kernel)
    {
        double[] whole = Draw(Samplers[kernel](Options), 300);
        Assert.NotEqual(whole, Draw(Samplers[kernel](Options with { Seed = 4 }), 300));
        foreach (int bits in Widths.All)
        {
            using var width = VectorWidth.Use(bits);
            Sampler sampler = Samplers[kernel](Options with { Threads = 3 });
            double[] pieces = [.. Draw(sampler, 1), .. Draw(sampler, 36), .. Draw(sampler, 263)];
            Assert.Equal(whole, pieces);
        }
    }

    [Theory]
    [MemberData(nameof(Kernels))]
    public void Thinning_keeps_every_nth_draw(string kernel)
    {
        double[] all = Draw(Samplers[kernel](Options), 60);
        Assert.Equal(
            all.Chunk(all.Length / 60).Where((_, draw) => draw % 3 == 2).SelectMany(row => row),
            Draw(Samplers[kernel](Options with { Thin = 3 }), 20)
        );
    }

    [Theory]
    [MemberData(nameof(Kernels))]
    public void Drawing_allocates_nothing(string kernel)
    {
        Sampler sampler = Samplers[kernel](Options);
        double[] draws = Draw(sampler, 300);
        long before = GC.GetAllocatedBytesForCurrentThread();
        sampler.Fill(draws);
        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
    }

    [Theory]
    [MemberData(nameof(StorableKernels))]
    public void A_run_resumes_from_a_checkpoint_bit_for_bit(string kernel)
    {
        string path = Path.Combine(Path.GetTempPath(), Path.GetRandomFileName());
        try
        {
            Sampler first = Samplers[kernel](Options),
                second = Samplers[kernel](Options with { Seed = 4 });
            Draw(first, 7);
            first.SaveCheckpoint(path);
            second.LoadCheckpoint(path);
            Assert.Equal(Draw(first, 100), Draw(second, 100));
        }
        finally
        {
            File.Delete(path);
        }
    }

    [Theory]
    [InlineData(SamplingMethod.Metropolis, 1, 0)]
    [InlineData(SamplingMethod.Slice, 1, 1)]
    [InlineData(SamplingMethod.Langevin, 3, 7)]
    [InlineData(SamplingMethod.Independence, 17, 100)]
    public void Warm_up_has_the_length_that_was_asked_for(SamplingMethod method, int chains, int warmup)
    {
        Sampler sampler = new ConstrainedModel().CreateSampler(
            new()
            {
                Seed = 1,
                Method = method,
                Chains = chains,
                Warmup = warmup,
            }
        );
        Assert.All(Draw(sampler, 10), value => Assert.True(double.IsFinite(value)));
        Assert.Equal(warmup, sampler.Ensemble.WarmupTransitions);
    }

    [Fact]
    public void A_proposal_draws_the_same_alone_as_inside_another_kernel() =>
        Assert.Equal(Draw(Samplers["proposal"](Options), 100), Draw(new GaussianModel().CreateSampler(default(Wrapper), Options), 100));

    private static double[] Draw(Sampler sampler, int count)
    {
        double[] draws = new double[count * sampler.Chains * sampler.Names.Count];
        Assert.Equal(count, sampler.Fill(draws));
        return draws;
    }

    private readonly struct Wrapper : IKernel
    {
        public void Transition<T>(ChainLanes<T> chains)
            where T : unmanaged, ILanes<T> => new MetropolisHastings<Pull>(default).Transition(chains);
    }
}

using FastSampling.Distributions;
using FastSampling.Mcmc;
using FastSampling.Simd;
using static FastSampling.Tests.MarkovKernels.Targets;
using static FastSampling.Tests.MarkovKernels.Verdict;

namespace FastSampling.Tests.MarkovKernels;

public sealed class UserKernelTests
{
    private static readonly SampleOptions Options = new()
    {
        Seed = 1,
        Chains = 32,
        Draws = 1000,
    };

    /// <summary>With unit variances and zero means, E[x x'] is the lag-one correlation. A random scan makes xx, xy, yx or yy.</summary>
    [Theory]
    [InlineData(GibbsScan.Systematic, Rho * Rho)]
    [InlineData(GibbsScan.Random, (1 + 3 * Rho * Rho) / 4)]
    public void Gibbs_on_a_bivariate_normal_has_the_known_lag_one_correlation(GibbsScan scan, double expected)
    {
        // Chains share their scan order, so each of these runs has an order of its own.
        Posterior[] runs =
        [
            .. Enumerable
                .Range(0, 32)
                .Select(seed =>
                    new BivariateModel().Sample(
                        new Gibbs<BivariateConditionals>(default, scan),
                        new()
                        {
                            Seed = seed,
                            Chains = 1,
                            Draws = 10_000,
                        }
                    )
                ),
        ];
        Average(expected, runs.Select(run => run.Draws("x", 0).ToArray()).Select(x => x.Zip(x.Skip(1), (a, b) => a * b).Average()));
    }

    [Fact]
    public void A_Rao_Blackwellised_estimate_is_right_and_varies_less()
    {
        Posterior posterior = new BivariateModel().Sample(new Gibbs<BivariateConditionals>(default), Options);
        HasMean(1, posterior, "square");

        // x^2 has the standard deviation sqrt 2, and its conditional mean has rho^2 times that.
        Assert.InRange(posterior["square"].StandardDeviation, 0, (1 + Rho * Rho) / 2 * Math.Sqrt(2));
    }

    [Fact]
    public void Conditionals_alone_need_no_model()
    {
        Posterior posterior = new NamedUnknowns(("x", 30), ("y", -30)).Sample(new Gibbs<BivariateConditionals>(default), Options);
        Assert.Equal(["x", "y"], posterior.Names);
        Average(
            Rho,
            Enumerable
                .Range(0, 32)
                .Select(chain =>
                    posterior.Draws("x", chain).ToArray().Zip(posterior.Draws("y", chain).ToArray(), (x, y) => x * y).Average()
                )
        );
    }

    [Fact]
    public void Metropolis_within_Gibbs_finds_the_means_and_records_the_log_density()
    {
        Posterior posterior = new ConstrainedModel().Sample(new Gibbs<ConstrainedConditionals>(default), Options);
        HasMean(1.5, posterior, "precision");
        HasMean(1.5, posterior, "x");
        HasMean(2.0 / 7, posterior, "p");
        HasMean(4.0 / 9, posterior, "w[2]");
        double[] last = [.. posterior.Names.Select(name => posterior.Draws(name, 5)[^1])];
        Assert.Equal(Constrained(last[0], last[1], last[2], last.AsSpan(3)), posterior.Statistic(DrawStatistic.LogDensity, 5)[^1], 1e-10);
    }

    [Fact]
    public void A_proposal_past_the_last_value_is_rejected_without_reaching_the_model()
    {
        var step = new Improvised(
            (state, random) =>
            {
                state[0] += 2 * random.Next(2) - 1;
                return 0;
            }
        );
        HasMean(4.0 / 3, new TableModel([1.0, 2, 3]).Sample(new ScalarMetropolisHastings<Improvised>(step), Options), "state");
    }

    /// <summary>Null: the variates have these moments, and neighbours in a batch are uncorrelated.</summary>
    [Fact]
    public void Batched_variates_have_their_moments()
    {
        var unknowns = new NamedUnknowns(("e", 0), ("ee", 0), ("far", 0), ("z", 0), ("zz", 0), ("zzzz", 0));
        Posterior posterior = unknowns.Sample(default(Variates), Options with { Warmup = 0, Draws = 4000 });
        foreach ((string name, double mean) in posterior.Names.Zip([1, 2, 1, 0, 1, 3.0]))
            HasMean(mean, posterior, name);
    }

    [Fact]
    public void A_proposal_that_returns_NaN_is_named()
    {
        Fails<InvalidOperationException>(
            () => Propose((state, _) => state[2] = double.NaN),
            "proposal of Improvised",
            "NaN for 'p'",
            "chain 0"
        );
        Fails<InvalidOperationException>(() => Propose((_, _) => double.NaN), "NaN as its log Hastings ratio", "precision = ");
        Fails<InvalidOperationException>(
            () => new GaussianModel().Sample(new MetropolisHastings<Undefined>(default)),
            "proposal of Undefined",
            "NaN for 'x'"
        );

        static void Propose(Change change) =>
            new ConstrainedModel().Sample(new ScalarMetropolisHastings<Improvised>(new(change)), new() { Seed = 1, Threads = 1 });
    }

    [Theory]
    [InlineData(0, -1, "'precision' is -1, but it must be above 0")]
    [InlineData(0, 0, "the log density is")]
    [InlineData(1, double.NaN, "'x' is NaN")]
    [InlineData(2, 1.5, "'p' is 1.5, but it must be between 0 and 1")]
    [InlineData(3, 2, "'w' must be positive with a sum of 1")]
    public void A_conditional_that_leaves_the_support_is_named_with_its_block(int index, double value, string cause)
    {
        var rare = new Improvised((state, random) => random.Next(500) == 0 ? state[index] = value : 0);
        Fails<InvalidOperationException>(
            () => new ConstrainedModel().Sample(new ScalarGibbs<Improvised>(rare, GibbsScan.RandomOrder), Options),
            "conditional for block 2 of Improvised left the support",
            cause
        );
    }

    [Fact]
    public void A_vector_conditional_that_leaves_the_support_is_named_with_its_block() =>
        Fails<InvalidOperationException>(
            () => new ConstrainedModel().Sample(new Gibbs<BivariateConditionals>(default), Options with { Thin = 4 }),
            "block 0 of BivariateConditionals",
            "'precision' is -"
        );

    [Fact]
    public void Misuse_is_refused_with_its_reason()
    {
        var named = new NamedUnknowns(("x", 0));
        Fails<InvalidOperationException>(() => named.Sample(default(Walk)), "no log density");
        Fails<InvalidOperationException>(() => named.Sample(new MetropolisHastings<Pull>(default)), "no log density");
        Fails<ArgumentException>(() => named.Sample(), "kernel of your own");
        Fails<ArgumentException>(() => _ = new NamedUnknowns(("x", 0), ("x", 1)), "'x' is used twice");
        Fails<ArgumentException>(() => new GaussianModel().Sample(default(Walk), new() { StepSize = 1 }), "StepSize");
        Fails<InvalidOperationException>(() => new SpinsModel(2).Sample(new ScalarGibbs<SpinConditionals>(new(0))), "0 Blocks");
        Fails<InvalidOperationException>(() => Independent(new(new Normal(0, 1), 1)), "the state has 1");
        Fails<InvalidOperationException>(() => Independent(new(new Exponential(1), 0)), "must cover the whole support");

        static void Independent(IndependenceProposal proposal) =>
            new GaussianModel().Sample(new ScalarMetropolisHastings<IndependenceProposal>(proposal), Options);
    }

    private readonly struct Undefined : IMarkovProposal
    {
        public T Propose<T>(Span<T> state, ChainRandom<T> random)
            where T : unmanaged, ILanes<T>
        {
            state[0] = T.Sqrt(random.NextNormal());
            return 0.0;
        }
    }

    /// <summary>Variates that share a logarithm lie half a batch apart.</summary>
    private readonly struct Variates : IKernel
    {
        public void Transition<T>(ChainLanes<T> chains)
            where T : unmanaged, ILanes<T>
        {
            T e = chains.Random.NextExponential(),
                z = chains.Random.NextNormal(),
                farE = e,
                farZ = z;
            for (int i = 0; i < 16; i++)
                (farE, farZ) = (chains.Random.NextExponential(), chains.Random.NextNormal());
            ((ReadOnlySpan<T>)[e, e * e, e * farE, z, z * z * farZ * farZ, z * z * z * z]).CopyTo(chains.State);
        }
    }
}

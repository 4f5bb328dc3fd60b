using FastSampling.Mcmc;
using FastSampling.Testing;
using static FastSampling.Tests.MarkovKernels.Targets;
using static FastSampling.Tests.MarkovKernels.Verdict;

namespace FastSampling.Tests.MarkovKernels;

/// <summary>The checks reject kernels that are broken in the usual ways, and keep to their false-alarm rate.</summary>
public sealed class PowerTests
{
    [Fact]
    public void A_missing_Hastings_term_is_found() =>
        BothReject(new GaussianModel(), new MetropolisHastings<Pull>(new(omitsHastings: true)), DrawGaussian);

    [Fact]
    public void A_missing_Jacobian_is_found() =>
        BothReject(new SkewedModel(), new ScalarMetropolisHastings<LogWalk>(new(0, omitsJacobian: true)), DrawSkewed);

    [Fact]
    public void A_biased_acceptance_is_found() => BothReject(new GaussianModel(), new Walk(bias: 0.5), DrawGaussian);

    [Fact]
    public void A_stale_Gibbs_value_is_found() => BothReject(new BivariateModel(), new Gibbs<StaleConditionals>(default), DrawBivariate);

    [Fact]
    public void A_leapfrog_step_with_no_Metropolis_test_is_found() =>
        Rejects(KernelCheck.Invariance(new SkewedModel(), new Leapfrog(alwaysAccepts: true), DrawSkewed, Seeded with { Steps = 20 }));

    [Fact]
    public void Counting_transitions_finds_a_missing_Hastings_term_and_a_biased_acceptance()
    {
        var model = new TableModel([1.0, 2, 3]);
        var proposal = new FiniteChain(
            new[,]
            {
                { 0.2, 0.5, 0.3 },
                { 0.3, 0.2, 0.5 },
                { 0.4, 0.4, 0.2 },
            }
        );
        Rejects(
            KernelCheck.DetailedBalance(model, new ScalarMetropolisHastings<MatrixProposal>(new(proposal, omitsHastings: true)), Seeded)
        );
        var eager = new Improvised(
            (state, random) =>
            {
                state[0] = random.Next(3);
                return 0.3;
            }
        );
        Rejects(KernelCheck.DetailedBalance(model, new ScalarMetropolisHastings<Improvised>(eager), Seeded));
    }

    [Fact]
    public void A_cycle_that_preserves_the_target_is_not_in_detailed_balance()
    {
        CheckResult result = KernelCheck.FiniteBalance(
            [1, 1, 1],
            (state, random) => (state + (random.NextDouble() < 0.55 ? 1 : 2)) % 3,
            Seeded
        );
        Rejects(result);
        Fails<InvalidOperationException>(result.ThrowIfFailed, "Detailed balance: FAILED", "seed 1", "steps from state");
    }

    [Fact]
    public void A_kernel_that_never_moves_does_not_pass()
    {
        var idle = new ScalarMetropolisHastings<Improvised>(new((_, _) => 0));
        CheckOptions options = Seeded with { Trials = 100 };
        Fails<InvalidOperationException>(
            KernelCheck.Invariance(new GaussianModel(), idle, DrawGaussian, options).ThrowIfFailed,
            "No chain ever moved"
        );
        Assert.False(KernelCheck.FiniteBalance([1, 2], (state, _) => state, options).Passed);
    }

    /// <summary>Null: each fails at most 5% of the time. More than 30 of 200 then has probability below 1e-7.</summary>
    [Fact]
    public void Correct_kernels_fail_no_more_often_than_the_stated_rate()
    {
        Func<CheckOptions, CheckResult>[] checks =
        [
            options =>
                KernelCheck.Reversibility(
                    new BivariateModel(),
                    new Gibbs<BivariateConditionals>(default, GibbsScan.RandomOrder),
                    DrawBivariate,
                    options
                ),
            options => KernelCheck.Invariance(new SkewedModel(), default(Walk), DrawSkewed, options),
            options => KernelCheck.FiniteBalance([1, 1, 1, 1, 1], (_, random) => random.Next(5), options),
        ];
        Assert.All(checks, check => Assert.InRange(
                Enumerable
                    .Range(0, 200)
                    .Count(seed =>
                        !check(
                            new()
                            {
                                Seed = seed,
                                Trials = 200,
                                FalseAlarmRate = 0.05,
                            }
                        ).Passed
                    ),
                0,
                30
            ));
    }

    [Fact]
    public void Bad_arguments_to_a_check_are_named()
    {
        Fails<ArgumentException>(
            () => KernelCheck.Reversibility(new SkewedModel(), default(Walk), (_, state) => state[0] = -1),
            "exact draw",
            "'x' is -1"
        );
        Fails<ArgumentException>(
            () => KernelCheck.Reversibility(new SkewedModel(), default(Walk), DrawSkewed, new() { Trials = 5 }),
            "Trials"
        );
        Fails<ArgumentException>(
            () => KernelCheck.Invariance(new SkewedModel(), default(Walk), DrawSkewed, new() { FalseAlarmRate = double.NaN }),
            "FalseAlarmRate"
        );
        Fails<ArgumentException>(
            () => KernelCheck.Invariance(new SpinsModel(24), default(Walk), DrawSpins, new() { Trials = 10_000_000 }),
            "limit"
        );
        Fails<ArgumentException>(() => KernelCheck.DetailedBalance(new SkewedModel(), default(Walk)), "only discrete unknowns");
        Fails<ArgumentException>(() => KernelCheck.FiniteBalance([1, 1], (_, _) => 2), "A step led to 2");
        Assert.ThrowsAny<OperationCanceledException>(() =>
            KernelCheck.Invariance(new SkewedModel(), default(Walk), DrawSkewed, new() { CancellationToken = new(canceled: true) })
        );
    }

    private static void BothReject<TKernel>(IModel model, TKernel kernel, Action<XoshiroRandom, Span<double>> drawExact)
        where TKernel : struct, IKernel
    {
        Rejects(KernelCheck.Reversibility(model, kernel, drawExact, Seeded));
        Rejects(KernelCheck.Invariance(model, kernel, drawExact, Seeded with { Steps = 10 }));
    }
}

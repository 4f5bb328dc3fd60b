using FastSampling.Distributions;
using FastSampling.Mcmc;
using FastSampling.Simd;
using FastSampling.Testing;
using static FastSampling.Tests.MarkovKernels.Targets;
using static FastSampling.Tests.MarkovKernels.Verdict;

namespace FastSampling.Tests.MarkovKernels;

/// <summary>
/// Each kernel, started from 20,000 exact draws. Null: (x, x') is exchangeable, or for a kernel that is not reversible,
/// x' has the target's distribution. The false-alarm rate of each check is at most 1e-6.
/// </summary>
public sealed class BalanceTests
{
    public static TheoryData<SamplingMethod, double?> ReversibleMethods =>
        new()
        {
            { SamplingMethod.Metropolis, 0.7 },
            { SamplingMethod.Metropolis, null },
            { SamplingMethod.Langevin, 0.6 },
            { SamplingMethod.Langevin, null },
            { SamplingMethod.Independence, 1.0 },
            { SamplingMethod.Independence, null },
            { SamplingMethod.Hmc, 0.4 },
            { SamplingMethod.Hmc, null },
            { SamplingMethod.Nuts, 0.4 },
            { SamplingMethod.Nuts, null },
        };

    [Theory]
    [MemberData(nameof(ReversibleMethods))]
    public void Built_in_kernels_are_reversible_with_fixed_or_adapted_tuning(SamplingMethod method, double? step) =>
        Passes(
            Check(
                new ConstrainedModel(),
                options =>
                    options with
                    {
                        Method = method,
                        StepSize = step,
                        LeapfrogSteps = method == SamplingMethod.Hmc && step is not null ? 5 : null,
                        Warmup = step is null ? 200 : 0,
                    },
                DrawConstrained,
                reversible: true
            )
        );

    [Theory]
    [ClassData(typeof(Widths))]
    public void An_inlined_density_is_reversible_at_each_width(int bits)
    {
        using var width = VectorWidth.Use(bits);
        Passes(
            Check(
                new GaussianModel(),
                options => options with { Method = SamplingMethod.Metropolis, StepSize = 2.4 },
                DrawGaussian,
                reversible: true,
                steps: 3
            )
        );
        Passes(
            Check(
                new GaussianModel(),
                options => options with { Method = SamplingMethod.Slice, StepSize = 1 },
                DrawGaussian,
                reversible: true
            )
        );
        Passes(KernelCheck.Reversibility(new GaussianModel(), new MetropolisHastings<Pull>(default), DrawGaussian, Seeded));
    }

    [Theory]
    [InlineData(0.02)] // so narrow that stepping out reaches its limit
    [InlineData(1.0)]
    [InlineData(100.0)]
    public void A_slice_step_is_reversible(double width) =>
        Passes(
            Check(
                new SkewedModel(),
                options => options with { Method = SamplingMethod.Slice, StepSize = width },
                DrawSkewed,
                reversible: true
            )
        );

    [Fact]
    public void A_slice_sweep_preserves_the_target() =>
        Passes(
            Check(
                new ConstrainedModel(),
                options => options with { Method = SamplingMethod.Slice, Warmup = 200 },
                DrawConstrained,
                reversible: false,
                steps: 3
            )
        );

    [Theory]
    [InlineData(SamplingMethod.Auto)]
    [InlineData(SamplingMethod.Hmc)]
    [InlineData(SamplingMethod.Metropolis)]
    [InlineData(SamplingMethod.Langevin)]
    [InlineData(SamplingMethod.Independence)]
    [InlineData(SamplingMethod.Slice)]
    public void Alternating_with_discrete_updates_preserves_the_target(SamplingMethod method) =>
        Passes(Check(MixtureOfThree, options => options with { Method = method, Warmup = 150 }, DrawMixture, reversible: false, steps: 5));

    [Fact]
    public void A_sweep_of_many_discrete_unknowns_preserves_the_target() =>
        Passes(Check(new SpinsModel(24), options => options, DrawSpins, reversible: false, steps: 2));

    [Fact]
    public void Users_proposals_and_kernels_are_reversible()
    {
        Passes(KernelCheck.Reversibility(new ConstrainedModel(), new MetropolisHastings<Pull>(default), DrawConstrained, Seeded));
        Passes(KernelCheck.Reversibility(new SkewedModel(), new ScalarMetropolisHastings<LogWalk>(new(0)), DrawSkewed, Seeded));
        Passes(KernelCheck.Reversibility(new SkewedModel(), default(Walk), DrawSkewed, Seeded));
        Passes(KernelCheck.Reversibility(new SkewedModel(), default(Leapfrog), DrawSkewed, Seeded));
    }

    [Fact]
    public void Independence_proposals_from_a_given_distribution_are_reversible()
    {
        Passes(
            KernelCheck.Reversibility(
                new SkewedModel(),
                new ScalarMetropolisHastings<IndependenceProposal>(new(new StudentT(4, 1, 1), 0)),
                DrawSkewed,
                Seeded
            )
        );
        Passes(
            KernelCheck.Reversibility(
                new ConstrainedModel(),
                new ScalarMetropolisHastings<IndependenceProposal>(new(new Dirichlet([2.0, 1, 1]), 3)),
                DrawConstrained,
                Seeded
            )
        );
    }

    [Theory]
    [InlineData(GibbsScan.Random)]
    [InlineData(GibbsScan.RandomOrder)]
    public void Gibbs_in_a_random_scan_or_order_is_reversible(GibbsScan scan)
    {
        Passes(KernelCheck.Reversibility(new BivariateModel(), new Gibbs<BivariateConditionals>(default, scan), DrawBivariate, Seeded));
        Passes(
            KernelCheck.Reversibility(
                new ConstrainedModel(),
                new Gibbs<ConstrainedConditionals>(default, scan),
                DrawConstrained,
                Seeded with
                {
                    Trials = 5000,
                }
            )
        );
        Passes(KernelCheck.DetailedBalance(new SpinsModel(3), new ScalarGibbs<SpinConditionals>(new(3), scan), Seeded));
    }

    [Fact]
    public void Systematic_Gibbs_preserves_the_target_but_is_not_reversible()
    {
        var kernel = new Gibbs<BivariateConditionals>(default);
        Passes(KernelCheck.Invariance(new BivariateModel(), kernel, DrawBivariate, Seeded with { Steps = 5 }));
        Passes(
            KernelCheck.Invariance(
                new ConstrainedModel(),
                new Gibbs<ConstrainedConditionals>(default),
                DrawConstrained,
                Seeded with
                {
                    Steps = 5,
                }
            )
        );
        Rejects(KernelCheck.Reversibility(new BivariateModel(), kernel, DrawBivariate, Seeded));
        Rejects(KernelCheck.DetailedBalance(new SpinsModel(3), new ScalarGibbs<SpinConditionals>(new(3)), Seeded));
    }
}

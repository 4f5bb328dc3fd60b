using FastSampling.Mcmc;
using static FastSampling.Tests.MarkovKernels.Verdict;

namespace FastSampling.Tests.MarkovKernels;

public sealed class FiniteChainTests
{
    // The second eigenvalue is 1 - 0.1 - 0.3, and the stationary distribution is (0.75, 0.25).
    private static readonly FiniteChain TwoStates = new(
        new[,]
        {
            { 0.9, 0.1 },
            { 0.3, 0.7 },
        }
    );

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(13)]
    [InlineData(long.MaxValue)]
    public void The_distribution_after_some_steps_has_its_closed_form(long steps) =>
        Assert.Equal(0.75 + 0.25 * Math.Pow(0.6, steps), TwoStates.DistributionAfter(steps, 0)[0], 1e-14);

    [Fact]
    public void The_Ehrenfest_urn_is_reversible_with_period_two_and_a_binomial_equilibrium()
    {
        FiniteChain urn = Build(5, (from, to) => to == from - 1 ? from / 4.0
            : to == from + 1 ? 1 - from / 4.0
            : 0);
        Assert.True(urn.IsIrreducible);
        Assert.Equal(2, urn.Period);
        Assert.Equal([1, 4, 6, 4, 1], urn.StationaryDistribution().Select(p => Math.Round(16 * p, 12)));
        Assert.True(urn.SatisfiesDetailedBalance([1, 4, 6, 4, 1]));
        Assert.False(urn.SatisfiesDetailedBalance([1, 4, 6, 4, 1.001]));
    }

    [Fact]
    public void A_cycle_is_not_reversible_and_a_shortcut_changes_its_period()
    {
        FiniteChain cycle = Build(6, (from, to) => to == (from + 1) % 6 ? 1 : 0);
        Assert.Equal(6, cycle.Period);
        Assert.False(cycle.SatisfiesDetailedBalance(cycle.StationaryDistribution()));
        Assert.Equal(1, cycle.DistributionAfter(6_000_000_000_004, 0)[4]);
        Assert.Equal(2, Build(6, (from, to) => from == 3 ? (to is 0 or 4 ? 0.5 : 0) : cycle[from, to]).Period);
    }

    [Fact]
    public void Gamblers_ruin_has_two_closed_classes()
    {
        FiniteChain ruin = Build(5, (from, to) => from is 0 or 4 ? (to == from ? 1 : 0)
            : Math.Abs(from - to) == 1 ? 0.5
            : 0);
        Assert.False(ruin.IsIrreducible);
        Assert.Equal([1, 2, 2, 2, 1], Enumerable.Range(0, 5).Select(ruin.PeriodOf));
        Assert.Equal(0.25, ruin.DistributionAfter(10_000, 1)[4], 1e-14);
        Fails<InvalidOperationException>(() => ruin.StationaryDistribution(), "not unique", "2 closed classes");
        Fails<InvalidOperationException>(() => _ = ruin.Period, "PeriodOf");
    }

    [Fact]
    public void A_state_that_is_left_for_good_has_no_mass_and_no_period()
    {
        FiniteChain chain = Build(3, (from, to) => to == 0 ? 0
            : from == 0 ? 0.5
            : TwoStates[from - 1, to - 1]);
        Assert.Equal([0, 0.75, 0.25], chain.StationaryDistribution().Select(p => Math.Round(p, 14)));
        Assert.Equal(0, chain.PeriodOf(0));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Stationary_probabilities_keep_their_digits_over_any_range(bool rising)
    {
        const int N = 600;
        double up = rising ? 0.99 : 0.01;
        double[] p = Build(N, (from, to) => (to == Math.Min(from + 1, N - 1) ? up : 0) + (to == Math.Max(from - 1, 0) ? 1 - up : 0))
            .StationaryDistribution();
        Assert.Equal(1, p[rising ? N - 101 : 100] / (98.0 / 99 * Math.Pow(99, -100)), 1e-11);
    }

    [Fact]
    public void An_accepted_swap_gains_no_loop_from_rounding() =>
        Assert.Equal(
            2,
            FiniteChain
                .MetropolisHastings(
                    [1, 3, 2],
                    new(
                        new[,]
                        {
                            { 0, 1.0, 0 },
                            { 1.0 / 3, 0, 2.0 / 3 },
                            { 0, 1.0, 0 },
                        }
                    )
                )
                .Period
        );

    /// <summary>Null: the share of time in state 1 is 0.25, with variance 0.1875 (1 + 0.6) / (1 - 0.6) / n. Five standard errors.</summary>
    [Fact]
    public void A_simulated_path_spends_its_stationary_share_of_time_in_each_state()
    {
        int[] path = new int[200_000];
        TwoStates.Simulate(new XoshiroRandom(1), 0, path);
        Assert.Equal(0.25, path.Average(), 5 * Math.Sqrt(0.75 / path.Length));
    }

    [Theory]
    [InlineData(0.0, 2)]
    [InlineData(0.9999999999999999, 3)]
    public void An_impossible_step_is_never_taken(double uniform, int expected)
    {
        int[] path = new int[1];
        Build(5, (_, to) => to == 2 ? 2.0 / 7
                : to == 3 ? 5.0 / 7
                : 0)
            .Simulate(new Fixed(uniform), 0, path);
        Assert.Equal(expected, path[0]);
    }

    [Fact]
    public void Rounded_rows_are_rescaled_and_wrong_ones_are_named()
    {
        Assert.Equal(1.0 / 6, Build(6, (_, _) => 0.1666667)[2, 3], 1e-15);
        Fails<ArgumentException>(
            () =>
                _ = new FiniteChain(
                    new[,]
                    {
                        { 0.5, 0.5 },
                        { 0.5, 0.4 },
                    }
                ),
            "Row 1 sums to 0.9"
        );
        Fails<ArgumentException>(
            () =>
                _ = new FiniteChain(
                    new[,]
                    {
                        { 1.5, -0.5 },
                        { 0.5, 0.5 },
                    }
                ),
            "[0, 1] is -0.5"
        );
        Fails<ArgumentException>(
            () =>
                _ = new FiniteChain(
                    new[,]
                    {
                        { double.NaN },
                    }
                ),
            "[0, 0] is NaN"
        );
        Fails<ArgumentException>(() => _ = new FiniteChain(new double[2, 3]), "square");
        Fails<ArgumentException>(() => _ = new FiniteChain(new double[0, 0]), "from 1 to 4,096");
        Fails<ArgumentException>(() => FiniteChain.MetropolisHastings([1, 2, 3], TwoStates), "3 weights for 2 states");
        Fails<ArgumentException>(() => TwoStates.DistributionAfter(1, [0, 0]), "above 0");
        Fails<ArgumentException>(() => TwoStates.Simulate(new Fixed(0), 2, new int[1]), "0 to 1", "start");
    }

    private static FiniteChain Build(int states, Func<int, int, double> probability)
    {
        var matrix = new double[states, states];
        for (int i = 0; i < matrix.Length; i++)
            matrix[i / states, i % states] = probability(i / states, i % states);
        return new(matrix);
    }

    private sealed class Fixed(double value) : Random
    {
        public override double NextDouble() => value;
    }
}

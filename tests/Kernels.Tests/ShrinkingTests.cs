using FastSampling.Tests.MarkovKernels;
using FastSampling.Tests.MonteCarlo;
using FastSampling.Tests.Sampling;

namespace FastSampling.Tests;

/// <summary>Each test makes a false claim about a property's cases, and requires FsCheck to find the smallest that refutes it.</summary>
public sealed class ShrinkingTests
{
    [Fact]
    public void A_pairing_shrinks_to_the_edge_of_the_claim_and_keeps_its_seed()
    {
        (Pairing first, Pairing shrunk) = Counterexample.To(Pairing.Any(), pair => pair.Mean > -1.5);

        Assert.Equal(new Pairing(Mean: -1.5, Sd: 0.1, Shift: 0, Offset: 0.8, Widening: 1.1, first.Seed), shrunk);
    }

    [Fact]
    public void An_urn_shrinks_to_the_fewest_and_lightest_weights()
    {
        (_, Urn shrunk) = Counterexample.To(Urn.Any(), urn => urn.Weights.Length < 3);

        Assert.Equal([1 / 7.0, 0, 0], shrunk.Weights);
        Assert.Equal(1, shrunk.Picks);
    }

    [Fact]
    public void A_finite_problem_shrinks_to_the_fewest_states_and_stays_valid()
    {
        (_, FiniteProblem shrunk) = Counterexample.To(FiniteProblem.Any(), problem => problem.States < 3 || problem.Target[2] < 4);

        Assert.Equal([2, 2, 4], shrunk.Target);
        Assert.Equal([0, 0.75, 0.25], Enumerable.Range(0, 3).Select(to => shrunk.Proposal[0, to]));
    }

    [Fact]
    public void A_tuning_shrinks_to_a_unit_metric_and_the_shallowest_tree()
    {
        (HamiltonianCase first, HamiltonianCase shrunk) = Counterexample.To(HamiltonianCase.Any(), tuning => tuning.MaxDepth < 3);

        Assert.Equal(new(new(MetricForm.Diagonal, 1, 1), StepSize: 0.2, IsWhitened: false, MaxDepth: 3, first.Seed), shrunk);
    }

    [Fact]
    public void A_vector_shrinks_to_the_one_element_that_matters()
    {
        (_, double[] shrunk) = Counterexample.To(Choices.Arbitrary(choose => choose.Reals(20, -2, 2)), vector => vector.Max() < 1);

        Assert.Equal(1, Assert.Single(shrunk, element => element != 0));
    }
}

using FastSampling.Graphical;
using static FastSampling.Tests.Graphical.Networks;

namespace FastSampling.Tests.Graphical;

public class GibbsTests
{
    private static readonly QueryOptions Gibbs = new() { Method = QueryMethod.Gibbs, Seed = 1 };

    [Theory, InlineData(0), InlineData(1e-30), InlineData(1e-6), InlineData(1e-3)]
    public void A_deterministic_or_nearly_deterministic_gate_is_blocked(double error)
    {
        double sure = 1 - error;
        var network = new BayesianNetwork([
            Node("a", 2, [], 0.9, 0.1),
            Node("b", 2, [], 0.7, 0.3),
            Node("either", 2, ["a", "b"], sure, error, error, sure, error, sure, error, sure),
            Copy("test", "either", 0.2),
        ]);
        QueryResult result = AssertMatchesEnumeration(network, new() { ["test"] = "1" }, Gibbs);
        Assert.InRange(result.Ess, 50_000, 110_000);
    }

    [Theory, InlineData(0.2), InlineData(0.001)]
    public void Mild_links_that_add_up_to_two_modes_do_not_trap_the_chains(double prior)
    {
        // Given its 60 mediators the hub never flips. Their observations cancel in pairs, leaving its prior.
        IEnumerable<int> arms = Enumerable.Range(0, 60);
        var network = new BayesianNetwork([
            Node("hub", 2, [], prior, 1 - prior),
            .. arms.SelectMany(i => new[] { Copy($"m{i}", "hub", 0.1), Copy($"x{i}", $"m{i}", 0.4) }),
        ]);
        QueryResult result = network.Query(arms.ToDictionary(i => $"x{i}", i => $"{i % 2}"), Gibbs);
        AssertNear(prior, result.Probability("hub", "0"), result.Mcse("hub", "0"));
        Assert.InRange(result.Mcse("hub", "0"), 0, 0.005);
    }

    [Fact]
    public void A_network_too_dense_to_eliminate_is_sampled_from_scattered_starts()
    {
        (BayesianNetwork network, Dictionary<string, string> evidence) = Clique(agree: 0.51);
        QueryResult result = network.Query(evidence, Gibbs);
        double exact = CliqueMarginal(agree: 0.51);
        for (int node = 0; node < 26; node++)
            AssertNear(exact, result.Probability($"n{node}", "0"), result.Mcse($"n{node}", "0"));
        Assert.InRange(result.Mcse("n0", "0"), 0, 0.004);
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void Zeros_that_tie_too_many_nodes_are_refused_by_name()
    {
        (BayesianNetwork network, Dictionary<string, string> evidence) = Clique(agree: 1);
        Assert.Matches(
            @"zeros in the table of node 'link\d+_\d+'",
            Assert.Throws<InvalidOperationException>(() => network.Query(evidence, Gibbs)).Message
        );
    }

    [Fact]
    public void Chains_that_stay_in_different_modes_are_refused_by_name()
    {
        (BayesianNetwork network, Dictionary<string, string> evidence) = Clique(agree: 0.9);
        Assert.Matches(@"trapped.*node 'n\d+'", Assert.Throws<InvalidOperationException>(() => network.Query(evidence, Gibbs)).Message);
    }
}

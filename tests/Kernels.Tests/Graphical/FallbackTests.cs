using FastSampling.Graphical;
using FastSampling.Simd;
using static FastSampling.Tests.Graphical.Networks;

namespace FastSampling.Tests.Graphical;

/// <summary>Queries whose junction tree does not fit.</summary>
public class FallbackTests
{
    private const int Seeds = 20,
        Draws = 1 << 15;

    private static readonly QueryOptions MiniBucket = new() { Method = QueryMethod.MiniBucket, MemoryBudget = 0 };

    [Theory, InlineData(1, 0), InlineData(3, 0.4), InlineData(40, 0.2)]
    public void Split_buckets_match_enumeration_and_their_bound_holds(double power, double zeros)
    {
        var random = new XoshiroRandom(1);
        int split = 0;
        for (int trial = 0; trial < 12; trial++)
        {
            BayesianNetwork network = RandomNetwork(random, 12, power, zeros);
            int[][] sample = network.Sample(1, new() { Seed = trial });
            var evidence = new[] { 9, 10, 11 }.ToDictionary(node => $"n{node}", node => $"{sample[node][0]}");
            Assert.Empty(AssertMatchesEnumeration(network, evidence, MiniBucket with { Seed = trial }).Warnings);

            var graph = new NetworkGraph([.. network.Nodes], (_, _, message) => new ArgumentException(message));
            var proposal = new MiniBucketProposal(new NetworkQuery(graph, DrawStep.Ancestral(graph), evidence, MiniBucket));
            Assert.InRange(Math.Log(Enumerate(network, evidence).Evidence), double.MinValue, proposal.LogBound + 1e-9);
            split += proposal.Factors;
        }

        Assert.InRange(split, 12, int.MaxValue);
    }

    /// <summary>
    /// Null: the errors are exact but for their allowance for unseen draws, so squared scores average a little under 1. Without that
    /// allowance, the mean over 20 runs of some 100 nodes has a deviation of about 0.06.
    /// </summary>
    [Fact]
    public void The_errors_of_resampled_blocks_are_neither_too_small_nor_far_too_large()
    {
        var grid = KnownNetwork.Grid(10, 16, power: 3);
        var scores = new List<double>();
        for (int seed = 0; seed < Seeds; seed++)
        {
            QueryResult result = grid.Query(MiniBucket with { Seed = seed, Draws = 100_000 });
            grid.AssertWithinErrors(result);
            Assert.Contains("may have been missed", Assert.Single(result.Warnings));
            foreach (((string node, string state), double exact) in grid.Marginals.Where(cell => cell.Value is > 0.2 and < 0.8))
                scores.Add(Math.Pow((result.Probability(node, state) - exact) / result.Mcse(node, state), 2));
        }

        Assert.InRange(scores.Average(), 0.1, 1.3);
    }

    [Theory, InlineData(QueryMethod.MiniBucket, 0), InlineData(QueryMethod.MiniBucket, 1 << 17), InlineData(QueryMethod.Automatic, 0)]
    public void A_seed_gives_the_same_bits_at_any_width_and_thread_count(QueryMethod method, long budget)
    {
        var grid = KnownNetwork.Grid(10, 12, power: 1);
        var options = new QueryOptions
        {
            Method = method,
            MemoryBudget = budget,
            Draws = 70_001,
            Seed = 2,
            Threads = 1,
        };
        QueryResult result = grid.Query(options);
        grid.AssertWithinErrors(result);
        foreach (int bits in Widths.All)
        {
            using var _ = VectorWidth.Use(bits);
            Assert.Equal(Everything(grid.Network, result), Everything(grid.Network, grid.Query(options with { Threads = 3 })));
        }
    }

    [Theory, InlineData(1, 0, 1 << 14), InlineData(3, 0, 1 << 19), InlineData(1, 0.3, 1 << 18)]
    public void A_grid_under_unlikely_evidence_is_right_on_every_seed(double power, double zeros, long budget)
    {
        var grid = KnownNetwork.Grid(13, 14, power, zeros);
        for (int seed = 0; seed < Seeds; seed++)
        {
            QueryResult result = grid.Query(
                new()
                {
                    MemoryBudget = budget,
                    Draws = 2 * Draws,
                    Seed = seed,
                }
            );
            Assert.NotEqual(QueryMethod.Exact, result.Method);
            grid.AssertWithinErrors(result);
            Assert.InRange(result.Ess, 1000, 2 * Draws);
        }
    }

    [ReferenceFact]
    public void Link_under_a_small_budget_is_right_on_every_seed()
    {
        var link = KnownNetwork.Link();
        for (int seed = 0; seed < Seeds; seed++)
        {
            QueryResult result = link.Query(
                new()
                {
                    MemoryBudget = 1 << 24,
                    Draws = Draws,
                    Seed = seed,
                }
            );
            Assert.Equal(QueryMethod.MiniBucket, result.Method);
            link.AssertWithinErrors(result);
        }
    }

    [ReferenceFact]
    public void Link_under_a_tiny_budget_is_refused_and_no_advice_leads_back()
    {
        var link = KnownNetwork.Link();
        string Refusal(QueryMethod method) =>
            Assert
                .Throws<InvalidOperationException>(() =>
                    link.Query(
                        new()
                        {
                            Method = method,
                            MemoryBudget = 0,
                            Draws = 5000,
                            Seed = 1,
                        }
                    )
                )
                .Message;

        string last = Refusal(QueryMethod.Automatic);
        Assert.StartsWith("No method here", last);
        Assert.Contains("needs a MemoryBudget of", last);
        Assert.DoesNotContain("QueryMethod.", last);
        foreach (
            QueryMethod method in new[] { QueryMethod.Exact, QueryMethod.LikelihoodWeighting, QueryMethod.LogicSampling, QueryMethod.Gibbs }
        )
            Assert.StartsWith("Automatic", Assert.Single(Refusal(method).Split("QueryMethod.").Skip(1)));
    }

    [Theory, InlineData(0.9), InlineData(1)]
    public void Two_modes_that_trap_Gibbs_get_their_right_weights(double agree)
    {
        (BayesianNetwork network, Dictionary<string, string> evidence) = Clique(agree, count: 40, prior: 0.49);
        QueryResult result = network.Query(evidence, new() { MemoryBudget = 1 << 18, Seed = 3 });
        Assert.Empty(result.Warnings);
        AssertNear(CliqueMarginal(agree, 40, 0.49), result.Probability("n5", "0"), result.Mcse("n5", "0"));
        Assert.InRange(result.Mcse("n5", "0"), 0, 0.01);
    }

    [Fact]
    public void A_mode_too_narrow_for_scattered_chains_is_not_missed()
    {
        // Any 0 among the keys makes the lock unlikely, which no chain can feel until it has nearly all of them.
        var grid = KnownNetwork.Grid(10, 16, power: 1);
        const int Keys = 8;
        const double Prior = 0.02,
            Leak = 1e-14;
        string[] keys = [.. Enumerable.Range(0, Keys).Select(i => $"key{i}")];
        var network = new BayesianNetwork([
            .. grid.Network.Nodes,
            .. keys.Select(key => Node(key, 2, [], 1 - Prior, Prior)),
            Node("lock", 2, keys, [.. Enumerable.Range(1, (1 << Keys) - 1).SelectMany(_ => new[] { 1 - Leak, Leak }), 0, 1]),
        ]);
        double all = Math.Pow(Prior, Keys),
            exact = (all + (Prior - all) * Leak) / (all + (1 - all) * Leak);
        QueryResult result = network.Query(
            new Dictionary<string, string>(grid.Evidence) { ["lock"] = "1" },
            new() { MemoryBudget = 0, Seed = 4 }
        );
        AssertNear(exact, result.Probability("key0", "1"), result.Mcse("key0", "1"));
        Assert.InRange(result.Mcse("key0", "1"), 0, 0.03);
    }

    [Fact]
    public void A_mode_that_every_sampler_misses_gets_a_warning()
    {
        // Noisy parity checks on 50 bits. The one state that passes them all holds nearly all the mass, and no slope leads to it.
        var random = new XoshiroRandom(5);
        string[] bits = [.. Enumerable.Range(0, 50).Select(i => $"bit{i}")];
        double[] table = [.. Enumerable.Range(0, 128).Select(entry => int.PopCount(entry) % 2 == 0 ? 0.55 : 0.45)];
        NetworkNode[] checks =
        [
            .. Enumerable.Range(0, 450).Select(i => Node($"check{i}", 2, [.. bits.OrderBy(_ => random.Next()).Take(6)], table)),
        ];
        var network = new BayesianNetwork([.. bits.Select(bit => Node(bit, 2, [], 0.5, 0.5)), .. checks]);
        QueryResult result = network.Query(checks.ToDictionary(check => check.Name, _ => "0"), new() { MemoryBudget = 1 << 20, Seed = 1 });
        Assert.Contains("missed", Assert.Single(result.Warnings));
        Assert.Equal(("explanation-missed", false), (result.Findings[0].Code, result.IsReliable));
    }

    [Fact]
    public void Gibbs_chosen_for_the_user_still_comes_with_the_probability_of_the_evidence()
    {
        var grid = KnownNetwork.Grid(12, 20, power: 0.7);
        QueryResult result = grid.Query(new() { MemoryBudget = 0, Seed = 5 });
        Assert.Equal(QueryMethod.Gibbs, result.Method);
        Assert.Empty(result.Warnings);
        grid.AssertWithinErrors(result);
    }

    [Fact]
    public void Likely_evidence_on_a_dense_network_is_left_to_likelihood_weighting()
    {
        (BayesianNetwork network, Dictionary<string, string> evidence) = Clique(agree: 0.5005, count: 40);
        QueryResult result = network.Query(evidence, new() { Seed = 6 });
        Assert.Equal(QueryMethod.LikelihoodWeighting, result.Method);
        AssertNear(CliqueMarginal(0.5005, 40), result.Probability("n0", "0"), result.Mcse("n0", "0"));
    }

    [Fact]
    public void Impossible_evidence_that_the_mini_buckets_cannot_see_gets_no_answer()
    {
        // One pair is seen to differ, and all the others to agree.
        (BayesianNetwork network, Dictionary<string, string> evidence) = Clique(agree: 1, count: 12);
        evidence["link7_3"] = "1";
        Assert.Contains(
            "impossible",
            Assert.Throws<InvalidOperationException>(() => network.Query(evidence, new() { MemoryBudget = 0 })).Message
        );
    }
}

using System.Globalization;
using System.Text.RegularExpressions;
using FastSampling.Graphical;
using FastSampling.Simd;
using static FastSampling.Tests.Graphical.Networks;

namespace FastSampling.Tests.Graphical;

public class ExactTests
{
    private const double Rounding = 1e-12;
    private static readonly QueryOptions Exact = new() { Method = QueryMethod.Exact };

    [Theory, InlineData(1, 0), InlineData(3, 0.4), InlineData(2, 0.8), InlineData(40, 0.2)]
    public void Marginals_joints_and_the_evidence_match_enumeration(double power, double zeros)
    {
        var random = new XoshiroRandom(1);
        for (int trial = 0; trial < 25; trial++)
        {
            BayesianNetwork network = RandomNetwork(random, 10, power, zeros);
            int[][] sample = network.Sample(1, new() { Seed = trial });
            int[] shuffled = [.. Enumerable.Range(0, 10).OrderBy(_ => random.Next())];
            var evidence = shuffled.Take(trial % 5).ToDictionary(node => $"n{node}", node => $"{sample[node][0]}");
            AssertEnumerated(network, evidence, new() { Joint = [.. shuffled[2..5].Select(node => $"n{node}")] });
        }
    }

    [ReferenceFact]
    public void Link_with_every_leaf_observed_is_exact_by_default()
    {
        var link = KnownNetwork.Link();
        long before = GC.GetAllocatedBytesForCurrentThread();
        link.AssertExact(link.Query(new()), tolerance: 5.01e-7);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 400_000_000);
    }

    [Theory, ClassData(typeof(Widths))]
    public void A_grid_of_many_tiles_matches_forward_backward_with_the_same_bits_at_any_width_and_seed(int bits)
    {
        var grid = KnownNetwork.Grid(12, 14, power: 3, zeros: 0.05);
        double[] expected = Everything(grid.Network, grid.Query(new() { Seed = 1, Threads = 1 }));
        using var _ = VectorWidth.Use(bits);
        QueryResult result = grid.Query(new() { Seed = 2, Threads = 3 });
        grid.AssertExact(result, Rounding);
        Assert.Equal(expected, Everything(grid.Network, result));
    }

    [Fact]
    public void Nodes_with_more_states_than_a_tile_match_enumeration()
    {
        var random = new XoshiroRandom(2);
        var network = new BayesianNetwork([
            Node("a", 2500, [], RandomTable(random, 1, 2500)),
            Node("one", 1, ["a"], RandomTable(random, 2500, 1)),
            Node("b", 7, ["a", "one"], RandomTable(random, 2500, 7, 2, 0.3)),
            Node("c", 3, ["b", "a"], RandomTable(random, 17_500, 3, 2, 0.3)),
        ]);
        AssertEnumerated(network, new() { ["c"] = "1" }, new() { Joint = ["one", "b"] });
    }

    [Fact]
    public void Thousands_of_observations_that_pull_both_ways_do_not_underflow()
    {
        // The first half make one state 10^-6000 times as likely, and the second half, which hang on a copy, undo that.
        var network = new BayesianNetwork([
            Node("a", 2, [], 0.3, 0.7),
            Copy("b", "a", 0),
            .. Enumerable.Range(0, 4000).SelectMany(i => new[] { Copy($"m{i}", i < 2000 ? "a" : "b", 0), Copy($"x{i}", $"m{i}", 0.001) }),
        ]);
        QueryResult result = network.Query(Enumerable.Range(0, 4000).ToDictionary(i => $"x{i}", i => i < 2000 ? "0" : "1"));
        Assert.Equal(0.3, result.Probability("m3999", "0"), 1e-9);
        Assert.Equal(2000 * Math.Log(0.001 * 0.999), result.LogEvidence!.Value, 1e-7);
    }

    [Fact]
    public void Barren_nodes_that_would_overfill_one_tree_are_shared_among_several()
    {
        // Together the unobserved links tie all 18 nodes into one clique.
        (BayesianNetwork network, _) = Clique(agree: 0.9, count: 18);
        QueryResult result = network.Query(new Dictionary<string, string> { ["link1_0"] = "0" }, Exact with { MemoryBudget = 1 << 16 });
        double agreeing = 0.4 * 0.4 + 0.6 * 0.6,
            link = 0.9 * agreeing + 0.1 * (1 - agreeing),
            first = 0.4 * (0.9 * 0.4 + 0.1 * 0.6) / link;
        Assert.Equal(link, result.EvidenceProbability!.Value, Rounding);
        Assert.Equal(link, result.Probability("link17_16", "0"), Rounding);
        Assert.Equal(0.1 + 0.8 * (0.4 * first + 0.6 * (1 - first)), result.Probability("link9_0", "0"), Rounding);
    }

    [Theory, InlineData(0), InlineData(0.3)]
    public void A_joint_whose_clique_does_not_fit_is_found_by_fixing_some_of_its_nodes(double zeros)
    {
        var random = new XoshiroRandom(3);
        var network = new BayesianNetwork([
            Node("n0", 3, [], 0.2, 0.3, 0.5),
            .. Enumerable.Range(1, 7).Select(i => Node($"n{i}", 3, [$"n{i - 1}"], RandomTable(random, 3, 3, 1, zeros))),
        ]);
        string seen = $"{network.Sample(1, new() { Seed = 1 })[6][0]}";
        AssertEnumerated(network, new() { ["n6"] = seen }, Exact with { Joint = ["n5", "n0", "n7", "n3", "n1"], MemoryBudget = 1600 });
    }

    [Fact]
    public void A_refusal_comes_before_the_tables_and_names_a_budget_that_is_enough()
    {
        (BayesianNetwork network, Dictionary<string, string> evidence) = Clique(agree: 0.6, count: 21);
        long before = GC.GetAllocatedBytesForCurrentThread();
        string message = Assert
            .Throws<InvalidOperationException>(() => network.Query(evidence, Exact with { MemoryBudget = 1 << 24 }))
            .Message;
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1 << 22);

        long needed = long.Parse(
            Regex.Match(message, @"of ([\d,]+) bytes").Groups[1].Value,
            NumberStyles.Number,
            CultureInfo.InvariantCulture
        );
        Assert.Equal(8 * ((1L << 22) - 2), needed);
        before = GC.GetAllocatedBytesForCurrentThread();
        QueryResult result = network.Query(evidence, Exact with { MemoryBudget = needed });
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, needed * 5 / 4);
        Assert.Equal(CliqueMarginal(0.6, 21), result.Probability("n3", "0"), Rounding);
    }

    [Fact]
    public void A_tree_past_any_budget_is_said_to_be_so()
    {
        (BayesianNetwork network, Dictionary<string, string> evidence) = Clique(agree: 0.6, count: 70);
        Assert.Contains(
            "too many for any MemoryBudget",
            Assert.Throws<InvalidOperationException>(() => network.Query(evidence, Exact with { MemoryBudget = long.MaxValue })).Message
        );
        Assert.Contains(
            "MemoryBudget",
            Assert.Throws<ArgumentOutOfRangeException>(() => network.Query(evidence, new() { MemoryBudget = -1 })).Message
        );
    }

    [Fact]
    public void An_exact_result_suits_a_program_written_for_samples()
    {
        var network = new BayesianNetwork([Node("a", 2, [], 1.0 / 3, 2.0 / 3), Copy("b", "a", 0), Node("c", 2, [], 0.25, 0.75)]);
        QueryResult result = network.Query(
            new Dictionary<string, string> { ["c"] = "0" },
            new()
            {
                Draws = 5000,
                Seed = 7,
                Joint = ["a", "b"],
            }
        );
        Assert.Equal((QueryMethod.Exact, 5000, 5000, 7), (result.Method, result.Draws, result.Ess, result.Seed));
        Assert.InRange(Math.Abs(result.Probability("a", "0") - 0.333333) / result.Mcse("a", "0"), 0, 1);
        Assert.Equal(0, result.JointProbability("0", "1") / result.JointMcse("0", "1"));
        Assert.InRange(Math.Abs(result.EvidenceProbability!.Value - 0.25) / result.EvidenceMcse!.Value, 0, 1);
        Assert.Equal(0, result.Mcse("c", "0"));
        Assert.EndsWith("Exact, by a junction tree", result.ToString());
    }

    [Theory, ClassData(typeof(EachSampler))]
    public void A_method_that_is_named_is_the_one_used(QueryMethod method) =>
        Assert.Equal(method, new BayesianNetwork([Node("a", 2, [], 0.5, 0.5)]).Query(None, new() { Method = method }).Method);

    [Fact]
    public void A_large_tree_can_be_cancelled()
    {
        (BayesianNetwork network, Dictionary<string, string> evidence) = Clique(agree: 0.6, count: 26);
        using var source = new CancellationTokenSource();
        var timer = new Thread(() =>
        {
            Thread.Sleep(30);
            source.Cancel();
        });
        timer.Start();
        Assert.Throws<OperationCanceledException>(() => network.Query(evidence, Exact with { CancellationToken = source.Token }));
        timer.Join();
    }

    [Theory, InlineData(0), InlineData(0.5)]
    public void Draws_given_evidence_follow_the_posterior_and_are_independent(double zeros)
    {
        const int Count = 70_001;
        BayesianNetwork network = RandomNetwork(new XoshiroRandom(4), 10, 1, zeros);
        int[][] sample = network.Sample(1, new() { Seed = 1 });
        var evidence = new[] { 3, 7 }.ToDictionary(node => $"n{node}", node => $"{sample[node][0]}");
        var options = new AncestralOptions
        {
            Evidence = evidence,
            Seed = 5,
            Threads = 1,
        };
        int[][] states = network.Sample(Count, options);
        var marginals = Enumerate(network, evidence).Marginals;
        for (int node = 0; node < 10; node++)
        {
            // A pair of nodes in one draw, and one node in two draws in a row.
            int other = (node + 3) % 10;
            double alone = marginals[($"n{node}", "0")];
            double given = alone == 0 ? 0 : Enumerate(network, new(evidence) { [$"n{node}"] = "0" }).Marginals[($"n{other}", "0")];
            AssertShare(alone * given, states[node].Zip(states[other], (left, right) => left + right == 0));
            AssertShare(alone * alone, states[node].Chunk(2).SkipLast(1).Select(pair => pair.Sum() == 0));
        }

        foreach (int bits in Widths.All)
        {
            using var _ = VectorWidth.Use(bits);
            Assert.All(states.Zip(network.Sample(Count, options with { Threads = 3 })), pair =>
                Assert.True(pair.First.SequenceEqual(pair.Second))
            );
        }
    }

    [Fact]
    public void Draws_given_evidence_are_refused_if_it_is_impossible_unknown_or_too_large()
    {
        (BayesianNetwork network, Dictionary<string, string> evidence) = Clique(agree: 1, count: 12);
        string Refusal(AncestralOptions options) => Assert.Throws<InvalidOperationException>(() => network.Sample(1, options)).Message;
        Assert.Contains("needs a MemoryBudget of", Refusal(new() { Evidence = evidence, MemoryBudget = 1000 }));
        Assert.Contains("is impossible", Refusal(new() { Evidence = new Dictionary<string, string>(evidence) { ["link1_0"] = "1" } }));
        Assert.Throws<ArgumentException>(() => network.Sample(1, new() { Evidence = new Dictionary<string, string> { ["none"] = "0" } }));
    }

    /// <summary>The error allows for two more events, since a rare one's count is Poisson rather than normal.</summary>
    private static void AssertShare(double expected, IEnumerable<bool> events)
    {
        bool[] all = [.. events];
        double variance = Math.Max(0, expected * (1 - expected)) * all.Length;
        AssertNear(expected * all.Length, all.Count(true), variance == 0 ? 0 : Math.Sqrt(variance + 4));
    }

    private static void AssertEnumerated(BayesianNetwork network, Dictionary<string, string> evidence, QueryOptions options)
    {
        (double probability, var marginals) = Enumerate(network, evidence);
        QueryResult result = network.Query(evidence, options);
        new KnownNetwork(network, evidence, Math.Log(probability), marginals).AssertExact(result, Rounding);

        IEnumerable<string[]> combinations =
        [
            [],
        ];
        foreach (string node in options.Joint)
            combinations = combinations.SelectMany(_ => network[node].States, (states, state) => (string[])[.. states, state]);
        foreach (string[] states in combinations)
        {
            var more = new Dictionary<string, string>(evidence);
            bool consistent = options
                .Joint.Zip(states)
                .All(pair => more.TryAdd(pair.First, pair.Second) || more[pair.First] == pair.Second);
            Assert.Equal(consistent ? Enumerate(network, more).Evidence / probability : 0, result.JointProbability(states), Rounding);
        }
    }
}

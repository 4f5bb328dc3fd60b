using System.Text.Json;
using FastSampling.Graphical;
using FastSampling.Simd;
using static FastSampling.Tests.Graphical.Networks;

namespace FastSampling.Tests.Graphical;

public class QueryTests
{
    [ReferenceTheory, InlineData("asia"), InlineData("child"), InlineData("alarm"), InlineData("hepar2"), InlineData("water")]
    public void Every_method_matches_the_exact_marginals_of_a_reference_network(string name)
    {
        var network = BayesianNetwork.ReadBif(ReferenceData.PathOf("networks", name + ".bif"));
        using JsonDocument exact = JsonDocument.Parse(File.ReadAllText(ReferenceData.PathOf("networks", name + ".exact.json")));
        var evidence = exact.RootElement.GetProperty("evidence").Deserialize<Dictionary<string, string>>()!;
        foreach (QueryMethod method in Methods)
        {
            QueryResult result = network.Query(
                evidence,
                new()
                {
                    Method = method,
                    Draws = 2_000_000,
                    Seed = 1,
                }
            );
            foreach (JsonProperty node in exact.RootElement.GetProperty("marginals").EnumerateObject())
            {
                foreach (JsonProperty state in node.Value.EnumerateObject())
                {
                    AssertNear(
                        state.Value.GetDouble(),
                        result.Probability(node.Name, state.Name),
                        result.Mcse(node.Name, state.Name),
                        $"{method} {node.Name}={state.Name}"
                    );
                    Assert.InRange(result.Mcse(node.Name, state.Name), 1e-7, 0.005);
                }
            }

            Assert.Empty(result.Warnings);
            if (method != QueryMethod.Gibbs)
                AssertNear(
                    exact.RootElement.GetProperty("evidence_probability").GetDouble(),
                    result.EvidenceProbability!.Value,
                    result.EvidenceMcse!.Value
                );
        }
    }

    [Theory, InlineData(1, 0), InlineData(3, 0.4), InlineData(12, 0), InlineData(40, 0.2)]
    public void Random_networks_match_enumeration_however_deterministic(double power, double zeros)
    {
        var random = new XoshiroRandom(2);
        for (int trial = 0; trial < 12; trial++)
        {
            BayesianNetwork network = RandomNetwork(random, 10, power, zeros);
            int[][] sample = network.Sample(1, new() { Seed = trial });
            Dictionary<string, string> evidence = new[] { 4, 8, 9 }.ToDictionary(node => $"n{node}", node => $"{sample[node][0]}");
            foreach (QueryMethod method in Methods)
                AssertMatchesEnumeration(network, evidence, new() { Method = method, Seed = trial });
        }
    }

    /// <summary>Null: the errors are exact, so 300 squared scores average 1 with deviation 0.082. False alarms: 1e-5.</summary>
    [Theory, ClassData(typeof(EachSampler))]
    public void Errors_are_neither_too_small_nor_too_large(QueryMethod method)
    {
        var network = new BayesianNetwork([Node("a", 2, [], 0.3, 0.7), Copy("b", "a", 0.06), Copy("c", "b", 0.06), Copy("d", "c", 0.2)]);
        var evidence = new Dictionary<string, string> { ["d"] = "0" };
        (double probability, var exact) = Enumerate(network, evidence);
        QueryResult[] runs =
        [
            .. Enumerable
                .Range(0, 300)
                .Select(seed =>
                    network.Query(
                        evidence,
                        new()
                        {
                            Method = method,
                            Draws = 10_000,
                            Seed = seed,
                        }
                    )
                ),
        ];
        Assert.InRange(runs.Average(run => Math.Pow((run.Probability("a", "0") - exact[("a", "0")]) / run.Mcse("a", "0"), 2)), 0.62, 1.45);
        if (method == QueryMethod.Gibbs)
            Assert.Null(runs[0].EvidenceProbability);
        else if (method == QueryMethod.MiniBucket)
            Assert.All(runs, run => Assert.Equal(probability, run.EvidenceProbability!.Value, 1e-12));
        else
            Assert.InRange(
                runs.Average(run => Math.Pow((run.EvidenceProbability!.Value - probability) / run.EvidenceMcse!.Value, 2)),
                0.62,
                1.45
            );
    }

    [Theory, ClassData(typeof(EachSampler))]
    public void Many_states_and_wide_tables_give_the_same_right_answer_at_any_width_and_thread_count(QueryMethod method)
    {
        var random = new XoshiroRandom(3);
        var network = new BayesianNetwork([
            Node("a", 70, [], RandomTable(random, 1, 70)),
            Node("b", 9, ["a"], RandomTable(random, 70, 9)),
            Node("one", 1, ["b"], RandomTable(random, 9, 1)),
            Node("c", 30, ["a", "one", "b"], RandomTable(random, 630, 30)),
            Node("d", 3, ["c"], RandomTable(random, 30, 3, 2, 0.2)),
            Node("e", 2, ["a", "c"], RandomTable(random, 2100, 2)),
            Node("f", 2, ["b", "e"], RandomTable(random, 18, 2)),
        ]);
        var evidence = new Dictionary<string, string> { ["e"] = "1", ["f"] = "0" };
        var options = new QueryOptions
        {
            Method = method,
            Draws = 140_001,
            Seed = 4,
            Threads = 1,
        };
        double[] expected = Everything(network, AssertMatchesEnumeration(network, evidence, options));
        foreach (int bits in Widths.All)
        {
            using var _ = VectorWidth.Use(bits);
            Assert.Equal(expected, Everything(network, network.Query(evidence, options with { Threads = 3 })));
        }

        Assert.NotEqual(expected, Everything(network, network.Query(evidence, options with { Seed = 5 })));
    }

    [Theory, ClassData(typeof(EachMethod))]
    public void Two_unconnected_fair_coins_agree_half_the_time(QueryMethod method)
    {
        QueryResult result = Coins.Query(
            None,
            new()
            {
                Method = method,
                Joint = ["a", "b"],
                Seed = 6,
            }
        );
        AssertNear(0.5, result.JointProbability("0", "0") + result.JointProbability("1", "1"), 0.5 / Math.Sqrt(result.Draws));
    }

    [Theory, ClassData(typeof(EachMethod))]
    public void A_joint_follows_the_order_of_its_nodes(QueryMethod method)
    {
        var network = new BayesianNetwork([
            Node("a", 2, [], 0.2, 0.8),
            Node("b", 3, ["a"], 0.5, 0.5, 0, 0.1, 0.2, 0.7),
            Copy("c", "a", 0.25),
        ]);
        QueryResult result = network.Query(
            new Dictionary<string, string> { ["c"] = "0" },
            new()
            {
                Method = method,
                Joint = ["b", "c", "a"],
                Seed = 7,
            }
        );
        AssertNear(0.8 * 0.25 * 0.7 / 0.35, result.JointProbability("2", "0", "1"), result.JointMcse("2", "0", "1"));
        Assert.Equal(0, result.JointProbability("2", "0", "0"));
        Assert.Equal(0, result.JointProbability("2", "1", "1"));
        Assert.Throws<ArgumentException>(() => result.JointProbability("2"));
    }

    [Theory, ClassData(typeof(EachMethod))]
    public void Impossible_evidence_is_an_error_however_many_samples_are_asked_for(QueryMethod method)
    {
        // No single table rules this out: b and c copy a, and d says that they differ.
        var network = new BayesianNetwork([
            Node("a", 2, [], 0.5, 0.5),
            Copy("b", "a", 0),
            Copy("c", "a", 0),
            Node("d", 2, ["b", "c"], 1, 0, 0, 1, 0, 1, 1, 0),
        ]);
        foreach (
            Dictionary<string, string> evidence in new Dictionary<string, string>[]
            {
                new() { ["d"] = "1" },
                new() { ["b"] = "0", ["c"] = "1" },
                new() { ["a"] = "0", ["c"] = "1" },
            }
        )
        {
            foreach (long samples in new[] { 1000, 10_000_000_000 })
                Assert.Contains(
                    "is impossible:",
                    Assert
                        .Throws<InvalidOperationException>(() => network.Query(evidence, new() { Method = method, Draws = samples }))
                        .Message
                );
        }
    }

    [Fact]
    public void A_rare_explanation_that_weighting_never_draws_is_an_error_and_Gibbs_finds_it()
    {
        var network = new BayesianNetwork([Node("cause", 2, [], 1 - 1e-12, 1e-12), Copy("effect", "cause", 1e-14)]);
        var evidence = new Dictionary<string, string> { ["effect"] = "1" };
        Assert.Contains(
            "account for only",
            Assert.Throws<InvalidOperationException>(() => network.Query(evidence, Weighting with { Seed = 8 })).Message
        );
        Assert.Contains(
            "1E-12",
            Assert
                .Throws<InvalidOperationException>(() => network.Query(evidence, new() { Seed = 8, Method = QueryMethod.LogicSampling }))
                .Message
        );
        AssertMatchesEnumeration(network, evidence, new() { Seed = 8, Method = QueryMethod.Gibbs });
    }

    [Theory, InlineData(1e-11), InlineData(1e-10)]
    public void A_missed_minor_explanation_widens_the_errors_and_warns(double prior)
    {
        var network = new BayesianNetwork([Node("cause", 2, [], 1 - prior, prior), Copy("effect", "cause", 1e-9)]);
        Assert.Contains(
            "widened",
            Assert.Single(AssertMatchesEnumeration(network, new() { ["effect"] = "1" }, Weighting with { Seed = 9 }).Warnings)
        );
    }

    [Theory, InlineData(QueryMethod.LikelihoodWeighting), InlineData(QueryMethod.Gibbs), InlineData(QueryMethod.MiniBucket)]
    public void Thousands_of_observations_do_not_underflow(QueryMethod method)
    {
        // The observations cancel in pairs, leaving the odds of the last one.
        var network = new BayesianNetwork([Node("a", 2, [], 0.5, 0.5), .. Enumerable.Range(0, 3001).Select(i => Copy($"x{i}", "a", 0.1))]);
        QueryResult result = network.Query(
            Enumerable.Range(0, 3001).ToDictionary(i => $"x{i}", i => $"{i % 2}"),
            new()
            {
                Method = method,
                Draws = 10_000,
                Seed = 10,
            }
        );
        AssertNear(0.9, result.Probability("a", "0"), result.Mcse("a", "0"));
        Assert.InRange(result.Mcse("a", "0"), 0, 0.004);
        if (result.LogEvidence is { } log)
            AssertNear(1500 * Math.Log(0.09) + Math.Log(0.5), log, 0.8 / Math.Sqrt(10_000));
    }

    [Fact]
    public void Weights_far_below_the_smallest_double_are_still_compared_rightly()
    {
        // Each observation hangs on its own copy of a, and the two states of a explain them equally badly.
        IEnumerable<int> arms = Enumerable.Range(0, 20);
        var network = new BayesianNetwork([
            Node("a", 2, [], 0.3, 0.7),
            .. arms.SelectMany(i => new[] { Copy($"m{i}", "a", 0), Copy($"x{i}", $"m{i}", 1e-100) }),
        ]);
        QueryResult result = network.Query(arms.ToDictionary(i => $"x{i}", i => $"{i % 2}"), Weighting with { Seed = 10 });
        AssertNear(0.3, result.Probability("a", "0"), result.Mcse("a", "0"));
        Assert.InRange(result.Mcse("a", "0"), 0, 0.002);
        Assert.Equal(-1000 * Math.Log(10), result.LogEvidence!.Value, 1e-5);
    }

    [Fact]
    public void Samples_counts_attempts_and_a_thin_run_warns()
    {
        var network = new BayesianNetwork([Node("a", 2, [], 0.01, 0.99), Copy("b", "a", 0.1)]);
        QueryResult result = network.Query(
            new Dictionary<string, string> { ["a"] = "0" },
            new()
            {
                Method = QueryMethod.LogicSampling,
                Draws = 3001,
                Seed = 11,
            }
        );
        Assert.Equal(3001, result.Draws);
        Assert.Equal(result.Ess / 3001, result.EvidenceProbability!.Value, 1e-12);
        AssertNear(30.01, result.Ess, Math.Sqrt(30));
        Assert.Contains("Warning: The run is worth only", result.ToString());
    }
}

using System.Globalization;
using FastSampling.Graphical;
using static FastSampling.Tests.Graphical.Networks;

namespace FastSampling.Tests.Graphical;

/// <summary>What a caller meets apart from the answer: cancellation, memory, mistakes, size and text.</summary>
public class QueryUseTests
{
    [Theory, ClassData(typeof(EachSampler))]
    public void A_long_query_can_be_cancelled(QueryMethod method)
    {
        using var source = new CancellationTokenSource(20);
        Assert.Throws<OperationCanceledException>(() =>
            Coins.Query(
                None,
                new()
                {
                    Method = method,
                    Draws = 10_000_000_000,
                    Threads = 2,
                    CancellationToken = source.Token,
                }
            )
        );
    }

    [Theory, ClassData(typeof(EachSampler))]
    public void Allocation_does_not_grow_with_the_samples(QueryMethod method)
    {
        var network = new BayesianNetwork([Node("a", 2, [], 0.3, 0.7), Copy("b", "a", 0.2)]);
        long Bytes(long samples)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            network.Query(
                new Dictionary<string, string> { ["b"] = "0" },
                new()
                {
                    Method = method,
                    Draws = samples,
                    Threads = 1,
                    Seed = 1,
                }
            );
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        // The longer run has 32,768 more blocks, so one object in each would add 786 kB.
        Assert.InRange(Bytes(1 << 24) - Bytes(1 << 23), long.MinValue, 100_000);
    }

    [Fact]
    public void Mistakes_in_a_query_are_named()
    {
        var network = new BayesianNetwork([
            new NetworkNode("smoker", ["yes", "no"], [], [0.3, 0.7]),
            new NetworkNode("rain", ["wet", "dry"], [], [0.5, 0.5]),
        ]);
        Assert.Contains(
            "Did you mean 'smoker'?",
            Assert.Throws<ArgumentException>(() => network.Query(new Dictionary<string, string> { ["smoke"] = "yes" })).Message
        );
        Assert.Contains(
            "Did you mean 'yes'?",
            Assert.Throws<ArgumentException>(() => network.Query(None).Probability("smoker", "YES")).Message
        );
        Assert.Contains("Draws", Assert.Throws<ArgumentOutOfRangeException>(() => network.Query(None, new() { Draws = 0 })).Message);
        Assert.Contains("twice", Assert.Throws<ArgumentException>(() => network.Query(None, new() { Joint = ["rain", "rain"] })).Message);
        Assert.Throws<ArgumentOutOfRangeException>(() => network.Query(None, new() { Method = (QueryMethod)9 }));
        Assert.Throws<InvalidOperationException>(() => network.Query(None).JointProbability("yes"));
    }

    [Fact]
    public void Mistakes_in_a_network_are_named()
    {
        static string Refusal(params NetworkNode[] nodes) => Assert.Throws<ArgumentException>(() => new BayesianNetwork(nodes)).Message;
        Assert.Contains("node 'a' sum to 0.9", Refusal(Node("a", 2, [], 0.5, 0.4)));
        Assert.Contains("include NaN", Refusal(Node("a", 2, [], double.NaN, 1)));
        Assert.Contains("include -0.5", Refusal(Node("a", 2, [], 1.5, -0.5)));
        Assert.Contains("needs 4 probabilities", Refusal(Node("a", 2, [], 0.5, 0.5), Node("b", 2, ["a"], 0.5, 0.5)));
        Assert.Contains("'a' -> 'a'", Refusal(Copy("a", "a", 0)));
        Assert.Contains("'a' -> 'b' -> 'c' -> 'a'", Refusal(Copy("a", "c", 0), Copy("b", "a", 0), Copy("c", "b", 0)));
        Assert.Contains("Did you mean 'rain'?", Refusal(Node("rain", 2, [], 0.5, 0.5), Copy("grass", "rian", 0)));
        Assert.Contains("'a' twice", Refusal(Node("a", 1, [], 1), Node("a", 1, [], 1)));
        Assert.Contains("from 1 to", Refusal());
    }

    [Fact]
    public void A_chain_of_twenty_thousand_nodes_needs_no_deep_stack()
    {
        var network = new BayesianNetwork([
            .. Enumerable.Range(1, 19_999).Reverse().Select(i => Copy($"n{i}", $"n{i - 1}", 0)),
            Node("n0", 2, [], 0.5, 0.5),
        ]);
        QueryResult result = network.Query(
            new Dictionary<string, string> { ["n19999"] = "1" },
            new()
            {
                Method = QueryMethod.Gibbs,
                Draws = 256,
                Seed = 1,
            }
        );
        Assert.Equal(1, result.Probability("n0", "1"));
    }

    [Fact]
    public void Text_ignores_the_culture()
    {
        CultureInfo before = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = new CultureInfo("") { NumberFormat = { NumberDecimalSeparator = "#", NumberGroupSeparator = "#" } };
        try
        {
            Assert.DoesNotContain(
                "#",
                Coins.Query(None).ToString() + Coins.Query(None, Weighting) + BayesianNetwork.ParseBif(Coins.ToBif()).ToBif()
            );
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }
}

using FastSampling.Graphical;
using FastSampling.Simd;
using static FastSampling.Tests.Graphical.Networks;

namespace FastSampling.Tests.Graphical;

public class FieldTests
{
    [Fact]
    public void An_Ising_grid_matches_enumeration()
    {
        (int[] states, CliquePotential[] cliques) = Ising(4, coupling: 0.35, field: 0.3);
        AssertMatchesEnumeration(states, cliques, new() { Seed = 1 });
        AssertMatchesEnumeration(
            states,
            cliques,
            new()
            {
                Seed = 2,
                Chains = 70,
                Evidence = new Dictionary<int, int> { [0] = 1, [10] = 0 },
            }
        );
    }

    /// <summary>Marginals cannot show a wrong dependence. Null: 4,096 chains end in independent, exact draws.</summary>
    [Fact]
    public void Whole_configurations_have_the_exact_distribution_of_magnetisation()
    {
        (int[] states, CliquePotential[] cliques) = Ising(4, coupling: 0.35, field: 0);
        var exact = new double[17];
        foreach ((int[] configuration, double probability) in Configurations(states, cliques, new Dictionary<int, int>()))
            exact[configuration.Sum()] += probability;
        FieldSampler sampler = new MarkovRandomField(states, cliques).CreateSampler(
            new()
            {
                Chains = 4096,
                Warmup = 20,
                Seed = 3,
            }
        );
        sampler.Sweep(30);
        int[] sums =
        [
            .. Enumerable.Range(0, sampler.Chains).Select(chain => Enumerable.Range(0, 16).Sum(node => sampler.State(chain, node))),
        ];
        for (int sum = 0; sum <= 16; sum++)
            AssertNear(exact[sum], sums.Count(value => value == sum) / 4096.0, Math.Sqrt(exact[sum] / 4096));
    }

    [Fact]
    public void Larger_cliques_with_zeros_give_the_same_right_answer_at_any_width_and_thread_count()
    {
        var random = new XoshiroRandom(4);
        int[] states = [3, 2, 5, 1, 30, 2];
        double[] shared = RandomTable(random, 1, 6);
        CliquePotential[] cliques =
        [
            new([2, 0, 1], RandomTable(random, 15, 2, zeros: 0.2)),
            new([4, 3, 2], [.. RandomTable(random, 30, 5).Select(value => 1e300 * value)]),
            new([0, 1], shared),
            new([1, 0], shared),
            new([4], [.. RandomTable(random, 1, 30).Select(value => 1e-300 * value)]),
        ];
        var options = new FieldOptions
        {
            Seed = 5,
            Chains = 50,
            Draws = 500,
            Warmup = 200,
            Threads = 1,
        };
        double[] expected = Flatten(AssertMatchesEnumeration(states, cliques, options));
        foreach (int bits in Widths.All)
        {
            using var _ = VectorWidth.Use(bits);
            Assert.Equal(expected, Flatten(new MarkovRandomField(states, cliques).Query(options with { Threads = 3 })));
        }

        double[] Flatten(FieldMarginals result) =>
            [.. states.SelectMany((count, node) => Enumerable.Range(0, count).Select(state => result.Probability(node, state)))];
    }

    [Fact]
    public void An_array_refilled_between_cliques_is_read_afresh()
    {
        double[] values = new double[2];
        FieldMarginals result = new MarkovRandomField(
            [2, 2],
            Enumerable
                .Range(0, 2)
                .Select(node =>
                {
                    (values[node], values[1 - node]) = (1, 0);
                    return new CliquePotential([node], values);
                })
        ).Query(new() { Draws = 20 });
        Assert.Equal((1, 1), (result.Probability(0, 0), result.Probability(1, 1)));
    }

    [Fact]
    public void Trapped_chains_and_short_warm_ups_warn_and_contradictions_throw()
    {
        (int[] states, CliquePotential[] cold) = Ising(4, coupling: 3, field: 0.1);
        FieldMarginals trapped = new MarkovRandomField(states, cold).Query(new() { Seed = 6 });
        Finding finding = Assert.Single(trapped.Findings);
        Assert.Contains($"disagree about node {Assert.Single(finding.Quantities)},", Assert.Single(trapped.Warnings));
        Assert.Equal(("chains-disagree", false), (finding.Code, trapped.IsReliable));
        Assert.Contains(
            "Raise Warmup to",
            Assert.Single(new MarkovRandomField(states, Ising(4, 0.2, 0).Cliques).Query(new() { Seed = 6, Warmup = 0 }).Warnings)
        );
        double[] differ = [0, 1, 1, 0];
        var triangle = new MarkovRandomField([2, 2, 2], [new([0, 1], differ), new([1, 2], differ), new([2, 0], differ)]);
        Assert.Contains("forbids", Assert.Throws<InvalidOperationException>(() => triangle.Query()).Message);
    }

    [Fact]
    public void A_sweep_allocates_nothing_and_can_be_cancelled()
    {
        (int[] states, CliquePotential[] cliques) = Ising(20, 0.2, 0);
        using var source = new CancellationTokenSource();
        FieldSampler sampler = new MarkovRandomField(states, cliques).CreateSampler(
            new()
            {
                Warmup = 2,
                Threads = 1,
                CancellationToken = source.Token,
            }
        );
        sampler.Sweep();
        long before = GC.GetAllocatedBytesForCurrentThread();
        sampler.Sweep(10);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        source.Cancel();
        Assert.Throws<OperationCanceledException>(() => sampler.Sweep());
    }

    [Fact]
    public void Mistakes_are_named()
    {
        static string Refusal(int[] nodes, params double[] values) =>
            Assert.Throws<ArgumentException>(() => new MarkovRandomField([2, 2], [new(nodes, values)])).Message;
        Assert.Contains("Clique 0 names node 2,", Refusal([2], 1, 1));
        Assert.Contains("twice", Refusal([1, 1], 1, 1, 1, 1));
        Assert.Contains("needs 4 values, but has 2", Refusal([0, 1], 1, 1));
        Assert.Contains("no nodes", Refusal([], 1));
        Assert.All(
            [Refusal([0], -1, 1), Refusal([0], double.NaN, 1), Refusal([0], double.PositiveInfinity, 1), Refusal([0], 0, 0)],
            message => Assert.Contains("must be finite", message)
        );
        Assert.Throws<ArgumentException>(() => new MarkovRandomField([2, 0], []));
        var field = new MarkovRandomField([2], []);
        Assert.Contains(
            "state 2",
            Assert.Throws<ArgumentException>(() => field.Query(new() { Evidence = new Dictionary<int, int> { [0] = 2 } })).Message
        );
        Assert.Contains(
            "node -1",
            Assert.Throws<ArgumentException>(() => field.Query(new() { Evidence = new Dictionary<int, int> { [-1] = 0 } })).Message
        );
        Assert.Throws<ArgumentOutOfRangeException>(() => field.Query().Probability(0, 2));
    }

    private static (int[] States, CliquePotential[] Cliques) Ising(int side, double coupling, double field)
    {
        double[] edge = [Math.Exp(coupling), Math.Exp(-coupling), Math.Exp(-coupling), Math.Exp(coupling)];
        int[] nodes = [.. Enumerable.Range(0, side * side)];
        return (
            Array.ConvertAll(nodes, _ => 2),
            [
                .. nodes.Select(node => new CliquePotential([node], [1, Math.Exp(field * (node % 3 - 0.7))])),
                .. nodes.Where(node => node % side > 0).Select(node => new CliquePotential([node - 1, node], edge)),
                .. nodes.Skip(side).Select(node => new CliquePotential([node - side, node], edge)),
            ]
        );
    }

    private static (int[] States, double Probability)[] Configurations(
        int[] states,
        CliquePotential[] cliques,
        IReadOnlyDictionary<int, int> evidence
    )
    {
        IEnumerable<int[]> all =
        [
            [],
        ];
        foreach ((int node, int count) in states.Index())
            all = all.SelectMany(
                _ => evidence.TryGetValue(node, out int state) ? [state] : Enumerable.Range(0, count),
                (start, state) => (int[])[.. start, state]
            );
        (int[] States, double Weight)[] weighted =
        [
            .. all.Select(configuration =>
                (configuration, cliques.Aggregate(1.0, (product, clique) => product * Value(clique, configuration)))
            ),
        ];
        double total = weighted.Sum(entry => entry.Weight);
        return Array.ConvertAll(weighted, entry => (entry.States, entry.Weight / total));

        double Value(CliquePotential clique, int[] configuration)
        {
            int index = 0;
            for (int i = 0; i < clique.Nodes.Count; i++)
                index = index * states[clique.Nodes[i]] + configuration[clique.Nodes[i]];
            return clique.Values[index];
        }
    }

    /// <summary>The errors rest on at least 50 chains, so a comparison fails by chance with probability 2e-7 (Student's t).</summary>
    private static FieldMarginals AssertMatchesEnumeration(int[] states, CliquePotential[] cliques, FieldOptions options)
    {
        FieldMarginals result = new MarkovRandomField(states, cliques).Query(options);
        (int[] States, double Probability)[] exact = Configurations(states, cliques, options.Evidence);
        foreach ((int node, int count) in states.Index())
        {
            for (int state = 0; state < count; state++)
            {
                AssertNear(
                    exact.Sum(entry => entry.States[node] == state ? entry.Probability : 0),
                    result.Probability(node, state),
                    result.Mcse(node, state),
                    $"{node}={state}"
                );
                Assert.InRange(result.Mcse(node, state), 0, 0.01);
            }
        }

        Assert.Empty(result.Warnings);
        return result;
    }
}

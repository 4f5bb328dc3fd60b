using FastSampling.Graphical;

namespace FastSampling.Tests.Graphical;

/// <summary>Networks for tests, and their exact marginals by brute force.</summary>
internal static class Networks
{
    public static readonly QueryOptions Weighting = new() { Method = QueryMethod.LikelihoodWeighting };
    public static readonly BayesianNetwork Coins = new([Node("a", 2, [], 0.5, 0.5), Node("b", 2, [], 0.5, 0.5)]);

    /// <summary>
    /// Null: an estimate is normal about the truth with at most its stated error. One comparison then fails
    /// with probability 2e-9, and all the comparisons of these tests together with probability under 1e-4.
    /// </summary>
    public const double Sigmas = 6;

    public static readonly QueryMethod[] Methods = Enum.GetValues<QueryMethod>();

    public static readonly QueryMethod[] Samplers = [.. Methods.Except([QueryMethod.Automatic, QueryMethod.Exact])];

    public static Dictionary<string, string> None => [];

    /// <summary>A node whose states are named 0, 1, and so on.</summary>
    public static NetworkNode Node(string name, int states, string[] parents, params double[] table) =>
        new(name, Enumerable.Range(0, states).Select(state => $"{state}"), parents, table);

    /// <summary>A binary node that equals its parent, except with some probability.</summary>
    public static NetworkNode Copy(string name, string parent, double error) => Node(name, 2, [parent], 1 - error, error, error, 1 - error);

    /// <summary>Each entry is a uniform to the given power, so a high power makes rows nearly deterministic.</summary>
    public static double[] RandomTable(Random random, int rows, int states, double power = 1, double zeros = 0) =>
        [
            .. Enumerable
                .Range(0, rows)
                .SelectMany(_ =>
                {
                    int kept = random.Next(states);
                    double[] row =
                    [
                        .. Enumerable
                            .Range(0, states)
                            .Select(state => state != kept && random.NextDouble() < zeros ? 0 : Math.Pow(1 - random.NextDouble(), power)),
                    ];
                    double sum = row.Sum();
                    return row.Select(value => value / sum);
                }),
        ];

    public static BayesianNetwork RandomNetwork(Random random, int count, double power, double zeros)
    {
        var nodes = new List<NetworkNode>();
        for (int i = 0; i < count; i++)
        {
            NetworkNode[] parents = [.. nodes.OrderBy(_ => random.Next()).Take(random.Next(1, 4))];
            int states = random.Next(2, 4),
                rows = parents.Aggregate(1, (product, parent) => product * parent.States.Count);
            nodes.Add(Node($"n{i}", states, [.. parents.Select(parent => parent.Name)], RandomTable(random, rows, states, power, zeros)));
        }

        return new BayesianNetwork(nodes);
    }

    /// <summary>Binary nodes, each pair with an observed child that has the given probability if they agree, and the rest if not.</summary>
    public static (BayesianNetwork Network, Dictionary<string, string> Evidence) Clique(double agree, int count = 26, double prior = 0.4)
    {
        NetworkNode[] links =
        [
            .. from i in Enumerable.Range(0, count)
            from j in Enumerable.Range(0, i)
            select Node($"link{i}_{j}", 2, [$"n{i}", $"n{j}"], agree, 1 - agree, 1 - agree, agree, 1 - agree, agree, agree, 1 - agree),
        ];
        return (
            new BayesianNetwork([.. Enumerable.Range(0, count).Select(i => Node($"n{i}", 2, [], prior, 1 - prior)), .. links]),
            links.ToDictionary(link => link.Name, _ => "0")
        );
    }

    /// <summary>
    /// The probability that a node of <see cref="Clique"/> is in state 0. Only the number of nodes in that state matters.
    /// </summary>
    public static double CliqueMarginal(double agree, int count = 26, double prior = 0.4)
    {
        double[] weights =
        [
            .. Enumerable
                .Range(0, count + 1)
                .Select(zeros =>
                    Enumerable.Range(0, zeros).Aggregate(1.0, (ways, i) => ways * (count - i) / (i + 1))
                    * Math.Pow(prior / (1 - prior), zeros)
                    * Math.Pow((1 - agree) / agree, zeros * (count - zeros))
                ),
        ];
        return weights.Select((weight, zeros) => weight * zeros / count).Sum() / weights.Sum();
    }

    /// <summary>Sums over every configuration. Parents must come before their children.</summary>
    public static (double Evidence, Dictionary<(string Node, string State), double> Marginals) Enumerate(
        BayesianNetwork network,
        Dictionary<string, string> evidence
    )
    {
        NetworkNode[] nodes = [.. network.Nodes];
        int[][] parents =
        [
            .. nodes.Select(node => node.Parents.Select(name => Array.FindIndex(nodes, other => other.Name == name)).ToArray()),
        ];
        double[][] sums = [.. nodes.Select(node => new double[node.States.Count])];
        var states = new int[nodes.Length];
        double total = Visit(0, 1);
        return (
            total,
            nodes.SelectMany((node, i) => node.States.Select((state, s) => ((node.Name, state), sums[i][s] / total))).ToDictionary()
        );

        double Visit(int node, double weight)
        {
            if (node == nodes.Length || weight == 0)
                return weight;
            int row = 0;
            foreach (int parent in parents[node])
                row = row * sums[parent].Length + states[parent];
            double sum = 0;
            string? observed = evidence.GetValueOrDefault(nodes[node].Name);
            for (int state = 0; state < sums[node].Length; state++)
            {
                states[node] = state;
                double part =
                    observed is null || observed == nodes[node].States[state]
                        ? Visit(node + 1, weight * nodes[node].Table[row * sums[node].Length + state])
                        : 0;
                sums[node][state] += part;
                sum += part;
            }

            return sum;
        }
    }

    public static void AssertNear(double expected, double estimate, double error, string what = "") =>
        Assert.True(
            Math.Abs(estimate - expected) <= Sigmas * error + 1e-9 * Math.Abs(expected),
            $"{what}: expected {expected}, estimated {estimate} with error {error}"
        );

    public static QueryResult AssertMatchesEnumeration(BayesianNetwork network, Dictionary<string, string> evidence, QueryOptions options)
    {
        (double probability, var marginals) = Enumerate(network, evidence);
        QueryResult result = network.Query(evidence, options);
        foreach (((string node, string state), double exact) in marginals)
            AssertNear(exact, result.Probability(node, state), result.Mcse(node, state), $"{options.Method} {node}={state}");
        if (options.Method != QueryMethod.Gibbs)
            AssertNear(probability, result.EvidenceProbability!.Value, result.EvidenceMcse!.Value, "evidence");
        return result;
    }

    public static double[] Everything(BayesianNetwork network, QueryResult result) =>
        [
            .. network.Nodes.SelectMany(node =>
                node.States.SelectMany(state => new[] { result.Probability(node.Name, state), result.Mcse(node.Name, state) })
            ),
            result.LogEvidence ?? 0,
        ];

    public sealed class EachMethod : TheoryData<QueryMethod>
    {
        public EachMethod() => AddRange(Methods);
    }

    public sealed class EachSampler : TheoryData<QueryMethod>
    {
        public EachSampler() => AddRange(Samplers);
    }
}

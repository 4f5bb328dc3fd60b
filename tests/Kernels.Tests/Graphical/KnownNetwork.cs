using System.Text.Json;
using FastSampling.Graphical;
using static FastSampling.Tests.Graphical.Networks;

namespace FastSampling.Tests.Graphical;

/// <summary>A network too large to enumerate, with evidence and the answers that go with it.</summary>
internal sealed record KnownNetwork(
    BayesianNetwork Network,
    Dictionary<string, string> Evidence,
    double LogEvidence,
    Dictionary<(string Node, string State), double> Marginals
)
{
    /// <summary>The linkage network with every leaf observed. Its marginals are rounded to six decimals.</summary>
    public static KnownNetwork Link()
    {
        using JsonDocument exact = JsonDocument.Parse(File.ReadAllText(ReferenceData.PathOf("cases", "files", "link.exact.json")));
        var marginals = exact.RootElement.GetProperty("marginals").Deserialize<Dictionary<string, Dictionary<string, double>>>()!;
        return new(
            BayesianNetwork.ReadBif(ReferenceData.PathOf("cases", "files", "link.bif")),
            exact.RootElement.GetProperty("evidence").Deserialize<Dictionary<string, string>>()!,
            exact.RootElement.GetProperty("log_evidence_probability").GetDouble(),
            marginals.SelectMany(node => node.Value, (node, state) => ((node.Key, state.Key), state.Value)).ToDictionary()
        );
    }

    /// <summary>
    /// Binary nodes whose parents are those to the left and above, each with a noisy observation that was drawn without regard to them.
    /// The answers come from the forward-backward algorithm over the last <paramref name="width"/> nodes, bit c being column c.
    /// </summary>
    public static KnownNetwork Grid(int width, int height, double power, double zeros = 0)
    {
        const double Noise = 0.2;
        var random = new XoshiroRandom(11);
        int count = width * height,
            fronts = 1 << width;
        var nodes = new List<NetworkNode>();
        var evidence = new Dictionary<string, string>();
        for (int i = 0; i < count; i++)
        {
            string[] parents = [.. Parents(i).Select(parent => $"n{parent}")];
            nodes.Add(Node($"n{i}", 2, parents, RandomTable(random, 1 << parents.Length, 2, power, zeros)));
            nodes.Add(Copy($"x{i}", $"n{i}", Noise));
            evidence[$"x{i}"] = $"{random.Next(2)}";
        }

        double[][] forward = [.. Enumerable.Range(0, count + 1).Select(_ => new double[fronts])];
        forward[0][0] = 1;
        for (int i = 0; i < count; i++)
        {
            foreach ((int from, int to, double weight) in Moves(i))
                forward[i + 1][to] += forward[i][from] * weight;
        }

        double total = forward[count].Sum();
        double[] backward = [.. Enumerable.Repeat(1.0, fronts)];
        var marginals = new Dictionary<(string, string), double>();
        for (int i = count - 1; i >= 0; i--)
        {
            double[] earlier = new double[fronts],
                marginal = new double[2];
            foreach ((int from, int to, double weight) in Moves(i))
            {
                earlier[from] += weight * backward[to];
                marginal[Bit(to, i)] += forward[i][from] * weight * backward[to] / total;
            }

            (backward, marginals[($"n{i}", "0")], marginals[($"n{i}", "1")]) = (earlier, marginal[0], marginal[1]);
        }

        return new(new BayesianNetwork(nodes), evidence, Math.Log(total), marginals);

        int Bit(int front, int node) => (front >> (node % width)) & 1;

        int[] Parents(int node) => [.. new[] { node % width > 0 ? node - 1 : -1, node - width }.Where(parent => parent >= 0)];

        IEnumerable<(int From, int To, double Weight)> Moves(int node)
        {
            int[] parents = Parents(node);
            int seen = evidence[$"x{node}"] == "0" ? 0 : 1;
            for (int front = 0; front < fronts; front++)
            {
                int row = 0;
                foreach (int parent in parents)
                    row = 2 * row + Bit(front, parent);
                for (int state = 0; state < 2; state++)
                {
                    int next = front ^ ((Bit(front, node) ^ state) << (node % width));
                    yield return (front, next, nodes[2 * node].Table[2 * row + state] * (state == seen ? 1 - Noise : Noise));
                }
            }
        }
    }

    public QueryResult Query(QueryOptions options) => Network.Query(Evidence, options);

    public void AssertExact(QueryResult result, double tolerance)
    {
        Assert.Equal(QueryMethod.Exact, result.Method);
        Assert.Equal(LogEvidence, result.LogEvidence!.Value, 1e-9);
        foreach (((string node, string state), double exact) in Marginals)
            Assert.Equal(exact, result.Probability(node, state), tolerance);
    }

    public void AssertWithinErrors(QueryResult result)
    {
        foreach (((string node, string state), double exact) in Marginals)
            AssertNear(exact, result.Probability(node, state), result.Mcse(node, state), $"seed {result.Seed}, {node}={state}");
        AssertNear(1, Math.Exp(LogEvidence - result.LogEvidence!.Value), result.RelativeEvidenceError, $"seed {result.Seed}, evidence");
    }
}

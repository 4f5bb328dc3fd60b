using FastSampling.Graphical;

namespace FastSampling.Benchmarks.Graphical;

/// <summary>The straightforward sampler: flat tables, one sample at a time, and .NET's own xoshiro generator.</summary>
internal sealed class ScalarNetwork
{
    private readonly Random random = new();
    private readonly int[] order,
        stateCounts,
        observed,
        firstCell,
        states;
    private readonly int[][] parents;
    private readonly double[][] tables;

    public ScalarNetwork(BayesianNetwork network, Dictionary<string, string> evidence)
    {
        List<string> names = [.. network.Nodes.Select(node => node.Name)];
        parents = [.. network.Nodes.Select(node => node.Parents.Select(parent => names.IndexOf(parent)).ToArray())];
        tables = [.. network.Nodes.Select(node => node.Table.ToArray())];
        stateCounts = [.. network.Nodes.Select(node => node.States.Count)];
        observed = [.. network.Nodes.Select(node => node.States.ToList().IndexOf(evidence.GetValueOrDefault(node.Name, "")))];
        firstCell = [.. Enumerable.Range(0, names.Count + 1).Select(node => stateCounts.Take(node).Sum())];
        order = [.. Enumerable.Range(0, names.Count).OrderBy(Depth)];
        states = new int[names.Count];
    }

    public void Fill(int[][] samples)
    {
        for (int sample = 0; sample < samples[0].Length; sample++)
        {
            foreach (int node in order)
                samples[node][sample] = states[node] = Draw(node);
        }
    }

    public double[] Weigh(int samples)
    {
        var sums = new double[firstCell[^1]];
        for (int sample = 0; sample < samples; sample++)
        {
            double weight = 1;
            foreach (int node in order)
            {
                if (observed[node] < 0)
                    states[node] = Draw(node);
                else
                    weight *= tables[node][RowStart(node) + (states[node] = observed[node])];
            }

            for (int node = 0; node < states.Length; node++)
                sums[firstCell[node] + states[node]] += weight;
        }

        return sums;
    }

    private int Depth(int node) => parents[node].Select(parent => Depth(parent) + 1).DefaultIfEmpty().Max();

    private int RowStart(int node)
    {
        int row = 0;
        foreach (int parent in parents[node])
            row = row * stateCounts[parent] + states[parent];
        return row * stateCounts[node];
    }

    private int Draw(int node)
    {
        double[] table = tables[node];
        double left = random.NextDouble();
        int start = RowStart(node),
            last = stateCounts[node] - 1,
            state = 0;
        while (state < last && (left -= table[start + state]) >= 0)
            state++;
        return state;
    }
}

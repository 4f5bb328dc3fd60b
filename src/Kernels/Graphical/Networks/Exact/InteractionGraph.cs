namespace FastSampling.Graphical;

/// <summary>
/// Links the nodes that share a table, and follows how summing a node out changes that. Each vertex's fill and table size are
/// updated link by link, so a hub with thousands of neighbours is never recounted.
/// </summary>
internal sealed class InteractionGraph
{
    /// <summary>Logs of sizes are whole multiples of this, so that adding and removing a link leaves no rounding behind.</summary>
    private const double LogUnit = 1.0 / (1 << 20);

    private readonly HashSet<int>[] neighbours;
    private readonly long[] weights,
        logStates,
        fill,
        neighbourWeights,
        logSizes;

    /// <param name="stateCounts">The number of states of each vertex.</param>
    /// <param name="weighted">Whether a missing link counts as the product of its ends' state counts, rather than as 1.</param>
    public InteractionGraph(int[] stateCounts, bool weighted)
    {
        neighbours = Array.ConvertAll(stateCounts, _ => new HashSet<int>());
        weights = Array.ConvertAll(stateCounts, count => weighted ? count : 1L);
        logStates = Array.ConvertAll(stateCounts, count => (long)(Math.Log2(count) / LogUnit));
        (fill, neighbourWeights, logSizes) = (new long[stateCounts.Length], new long[stateCounts.Length], [.. logStates]);
    }

    /// <summary>The vertices whose fill or size has changed since the caller last cleared this.</summary>
    public HashSet<int> Changed { get; } = [];

    /// <summary>The look-ups made so far: a measure of time that is the same on every machine.</summary>
    public long Work { get; private set; }

    public int[] Neighbours(int vertex) => [.. neighbours[vertex]];

    /// <summary>The links that are missing between a vertex's neighbours.</summary>
    public double Fill(int vertex) => fill[vertex];

    /// <summary>The binary log of the entries in a table over a vertex and its neighbours.</summary>
    public double LogSize(int vertex) => logSizes[vertex] * LogUnit;

    public void LinkAll(int[] clique)
    {
        Work += clique.Length * clique.Length / 2;
        for (int i = 0; i < clique.Length; i++)
        {
            for (int j = 0; j < i; j++)
            {
                if (!neighbours[clique[i]].Contains(clique[j]))
                    Link(clique[i], clique[j]);
            }
        }
    }

    public void Remove(int vertex)
    {
        foreach (int other in neighbours[vertex])
        {
            neighbours[other].Remove(vertex);
            neighbourWeights[other] -= weights[vertex];
            logSizes[other] -= logStates[vertex];
            fill[other] -= weights[vertex] * (neighbourWeights[other] - VisitCommonNeighbours(vertex, other, filled: 0));
            Changed.Add(other);
        }
    }

    private void Link(int left, int right)
    {
        long common = VisitCommonNeighbours(left, right, filled: weights[left] * weights[right]);
        Attach(left, right, common);
        Attach(right, left, common);
    }

    private void Attach(int vertex, int other, long commonWeight)
    {
        fill[vertex] += weights[other] * (neighbourWeights[vertex] - commonWeight);
        neighbours[vertex].Add(other);
        neighbourWeights[vertex] += weights[other];
        logSizes[vertex] += logStates[other];
        Changed.Add(vertex);
    }

    /// <summary>Lowers the fill of each neighbour that two vertices share, and returns the sum of those neighbours' weights.</summary>
    private long VisitCommonNeighbours(int left, int right, long filled)
    {
        if (neighbours[left].Count > neighbours[right].Count)
            (left, right) = (right, left);
        Work += neighbours[left].Count;
        long total = 0;
        foreach (int vertex in neighbours[left])
        {
            if (!neighbours[right].Contains(vertex))
                continue;
            total += weights[vertex];
            fill[vertex] -= filled;
            if (filled > 0)
                Changed.Add(vertex);
        }

        return total;
    }
}

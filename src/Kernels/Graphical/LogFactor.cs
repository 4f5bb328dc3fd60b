namespace FastSampling.Graphical;

/// <summary>The log of a non-negative function of some nodes, with the last node's state changing fastest.</summary>
/// <param name="Nodes">The nodes it depends on.</param>
/// <param name="Values">One for each combination of their states.</param>
/// <param name="Source">The node or clique it came from, for messages.</param>
internal readonly record struct LogFactor(int[] Nodes, double[] Values, int Source)
{
    /// <summary>What one step in a node's state adds to the index: zero if the factor does not depend on it.</summary>
    public int Stride(int node, int[] stateCounts)
    {
        int stride = 1;
        for (int i = Nodes.Length - 1; i >= 0; stride *= stateCounts[Nodes[i--]])
        {
            if (Nodes[i] == node)
                return stride;
        }

        return 0;
    }
}

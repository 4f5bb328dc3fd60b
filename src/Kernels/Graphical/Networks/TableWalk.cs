namespace FastSampling.Graphical;

/// <summary>
/// Steps through the combinations of some nodes' states, last node fastest, and follows the matching index in several tables.
/// </summary>
internal sealed class TableWalk
{
    private readonly int[] counts;
    private readonly int[][] strides;

    public TableWalk(int[] nodes, IReadOnlyList<LogFactor> tables, int[] stateCounts)
    {
        counts = Array.ConvertAll(nodes, node => stateCounts[node]);
        strides = Array.ConvertAll(nodes, node => tables.Select(table => table.Stride(node, stateCounts)).ToArray());
        (States, Indices) = (new int[nodes.Length], new int[tables.Count]);
    }

    public int[] States { get; }

    public int[] Indices { get; }

    /// <summary>The combinations of some nodes' states, which may be too many for an integer.</summary>
    public static double Size(ReadOnlySpan<int> nodes, int[] stateCounts)
    {
        double size = 1;
        foreach (int node in nodes)
            size *= stateCounts[node];
        return size;
    }

    /// <summary>The index in a table of each combination of some nodes' states, with its other nodes in their first.</summary>
    public static int[] Offsets(LogFactor table, int[] nodes, int[] stateCounts)
    {
        var offsets = new int[(int)Size(nodes, stateCounts)];
        for (int i = nodes.Length - 1, done = 1; i >= 0; done *= stateCounts[nodes[i--]])
        {
            int stride = table.Stride(nodes[i], stateCounts);
            for (int entry = done; entry < done * stateCounts[nodes[i]]; entry++)
                offsets[entry] = offsets[entry - done] + stride;
        }

        return offsets;
    }

    /// <summary>The index, in a table over some nodes, of each combination of the states that are kept for them.</summary>
    public static int[] Places(int[] nodes, int[][] kept, int[] stateCounts)
    {
        int[] places = [0];
        foreach (int node in nodes)
        {
            var longer = new int[places.Length * kept[node].Length];
            int next = 0;
            foreach (int place in places)
            {
                foreach (int state in kept[node])
                    longer[next++] = place * stateCounts[node] + state;
            }

            places = longer;
        }

        return places;
    }

    /// <summary>The part of a table in which each node that has a known state (not -1) is in it.</summary>
    public static double[] Slice(double[] table, int[] nodes, int[] known, int[] stateCounts)
    {
        int[] free = Array.FindAll(nodes, node => known[node] < 0);
        int first = DrawStep.Digits(nodes, stateCounts).Sum(digit => Math.Max(known[digit.Node], 0) * digit.Stride);
        return Array.ConvertAll(Offsets(new LogFactor(nodes, table, 0), free, stateCounts), offset => table[first + offset]);
    }

    public void Advance()
    {
        for (int digit = counts.Length - 1; digit >= 0; digit--)
        {
            bool carries = ++States[digit] == counts[digit];
            int steps = carries ? 1 - counts[digit] : 1;
            for (int table = 0; table < Indices.Length; table++)
                Indices[table] += steps * strides[digit][table];
            if (!carries)
                return;
            States[digit] = 0;
        }
    }
}

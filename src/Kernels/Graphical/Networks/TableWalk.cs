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

    /// <summary>The part of a table in which each node that has a known state (not -1) is in it.</summary>
    public static double[] Slice(double[] table, int[] nodes, int[] known, int[] stateCounts)
    {
        var whole = new LogFactor(nodes, table, 0);
        int[] free = Array.FindAll(nodes, node => known[node] < 0);
        int first = DrawStep.Digits(nodes, stateCounts).Sum(digit => Math.Max(known[digit.Node], 0) * digit.Stride);
        var slice = new double[free.Aggregate(1, (product, node) => product * stateCounts[node])];
        var walk = new TableWalk(free, [whole], stateCounts);
        for (int i = 0; i < slice.Length; i++, walk.Advance())
            slice[i] = table[first + walk.Indices[0]];
        return slice;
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

using System.Runtime.CompilerServices;
using FastSampling.Randomness;

namespace FastSampling.Graphical;

/// <summary>Draws one node from a table of its probabilities given other nodes, for a block of samples at once.</summary>
internal sealed class DrawStep
{
    private readonly RowDigit[] digits;
    private readonly int[] thresholds;
    private readonly int stateCount;

    /// <summary>Makes a step whose rows are still to be set.</summary>
    public DrawStep(int node, int[] given, int[] stateCounts)
    {
        Node = node;
        stateCount = stateCounts[node];
        digits = Digits(given, stateCounts);
        RowCount = given.Aggregate(1, (product, other) => product * stateCounts[other]);
        thresholds = new int[(stateCount - 1) * RowCount + TableKernels.Widest];
    }

    public int Node { get; }

    public int RowCount { get; }

    /// <summary>A step for each node given its parents, parents first.</summary>
    public static DrawStep[] Ancestral(NetworkGraph graph) => Array.ConvertAll(graph.Order, node =>
        {
            var step = new DrawStep(node, graph.Parents[node], graph.StateCounts);
            for (int row = 0; row < step.RowCount; row++)
                step.SetRow(row, graph.Table(node).AsSpan(row * step.stateCount, step.stateCount));
            return step;
        });

    /// <summary>Numbers the combinations of some nodes' states, with the last changing fastest.</summary>
    public static RowDigit[] Digits(int[] nodes, int[] stateCounts)
    {
        var digits = new RowDigit[nodes.Length];
        for (int i = nodes.Length - 1, stride = 1; i >= 0; stride *= stateCounts[nodes[i--]])
            digits[i] = new RowDigit(nodes[i], stride);
        return digits;
    }

    /// <summary>Sets a row from weights with a positive sum. A state of weight zero is never drawn: its two thresholds are equal.</summary>
    public void SetRow(int row, ReadOnlySpan<double> weights)
    {
        double total = 0,
            sum = 0;
        foreach (double weight in weights)
            total += weight;
        for (int state = 0; state < stateCount - 1; state++)
        {
            sum += weights[state];
            thresholds[state * RowCount + row] = (int)(Math.Round(sum / total * RandomBlock.Range) - 1);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(SampleBlock block) =>
        block.Kernels.Draw(thresholds, RowCount, stateCount, block.Rows(digits), block.NextUniforms(), block.StatesOf(Node));
}

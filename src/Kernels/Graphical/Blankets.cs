using System.Runtime.CompilerServices;

namespace FastSampling.Graphical;

/// <summary>For each node, the factors that touch it, packed so that a Gibbs update costs only as much as they do.</summary>
internal sealed class Blankets
{
    /// <summary>
    /// Stands for the log of zero. Being finite, it leads a chain that starts in a forbidden state
    /// towards states that break fewer factors; beside any allowed state its weight is exactly zero.
    /// </summary>
    private const double Forbidden = -1e15;

    private readonly int[] stateCounts,
        starts,
        terms;
    private readonly double[] tables;

    /// <param name="stateCounts">The number of states of each node.</param>
    /// <param name="factors">Factors that share an array of values share their packed tables too.</param>
    /// <param name="wanted">Whether a node will be updated.</param>
    public Blankets(int[] stateCounts, IReadOnlyList<LogFactor> factors, Func<int, bool> wanted)
    {
        this.stateCounts = stateCounts;
        starts = new int[stateCounts.Length + 1];
        foreach (LogFactor factor in factors)
        {
            foreach (int node in factor.Nodes)
                starts[node + 1] += wanted(node) ? 1 + 2 * factor.Nodes.Length : 0;
        }

        for (int node = 0; node < stateCounts.Length; node++)
            starts[node + 1] = checked(starts[node + 1] + starts[node]);
        terms = new int[starts[^1]];
        int[] next = [.. starts];
        var packed = new List<double>();
        var known = new Dictionary<(double[] Values, int Stride, int States), int>();
        foreach (LogFactor factor in factors)
        {
            int stride = factor.Values.Length;
            foreach (int node in factor.Nodes)
            {
                stride /= stateCounts[node];
                if (!wanted(node))
                    continue;
                if (!known.TryGetValue((factor.Values, stride, stateCounts[node]), out int table))
                    known[(factor.Values, stride, stateCounts[node])] = table = Pack(factor.Values, stride, stateCounts[node], packed);
                WriteTerm(factor, node, table, ref next[node]);
            }
        }

        tables = [.. packed, .. new double[TableKernels.Widest]];
        ScratchLength = stateCounts.DefaultIfEmpty().Max() * TableKernels.Widest;
    }

    public int ScratchLength { get; }

    /// <summary>Redraws a node in every chain. The states are laid out [node][chain], and there is one uniform for each chain.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Update(int bits, int node, Span<int> states, ReadOnlySpan<int> uniforms, Span<double> scratch)
    {
        ReadOnlySpan<int> own = terms.AsSpan(starts[node]..starts[node + 1]);
        scratch = scratch[..(stateCounts[node] * TableKernels.Widest)];
        if (bits == 512)
            BlanketKernel512.Update(own, tables, node, states, uniforms, scratch);
        else if (bits == 256)
            BlanketKernel256.Update(own, tables, node, states, uniforms, scratch);
        else
            BlanketKernel128.Update(own, tables, node, states, uniforms, scratch);
    }

    /// <summary>Appends a table with one node's state as its slowest index, and returns where it starts.</summary>
    private static int Pack(double[] values, int stride, int states, List<double> packed)
    {
        int start = packed.Count;
        for (int state = 0; state < states; state++)
        {
            for (int row = 0; row < values.Length / states; row++)
                packed.Add(Math.Max(values[(row / stride * states + state) * stride + row % stride], Forbidden));
        }

        return start;
    }

    private void WriteTerm(LogFactor factor, int node, int table, ref int at)
    {
        int stride = factor.Values.Length / stateCounts[node];
        terms[at++] = table;
        terms[at++] = stride;
        terms[at++] = factor.Nodes.Length - 1;
        foreach (int other in factor.Nodes)
        {
            if (other == node)
                continue;
            terms[at++] = other;
            terms[at++] = stride /= stateCounts[other];
        }
    }
}

namespace FastSampling.Graphical;

/// <summary>
/// The probability of some observations given their unobserved parents, as a share of the largest it can be.
/// Mantissas and exponents are kept apart, so that a product over thousands of observations cannot underflow.
/// </summary>
internal sealed class EvidenceWeight
{
    private readonly RowDigit[] digits;
    private readonly int[] mantissas,
        exponents;

    private EvidenceWeight(NetworkQuery query, int[] nodes)
    {
        NetworkGraph graph = query.Graph;
        double[] logs = [];
        foreach (int node in nodes)
        {
            double[] entries = TableWalk.Slice(graph.Table(node), [.. graph.Parents[node], node], query.Observed, graph.StateCounts);
            logs = [.. entries.Select((entry, row) => Math.Log(entry) + logs.ElementAtOrDefault(row))];
            if ((LogLargest = logs.Max()) == double.NegativeInfinity)
                throw NetworkQuery.Impossible(graph.Label(node));
        }

        Varies = logs.Min() < LogLargest;
        digits = DrawStep.Digits(FreeParents(query, nodes[0]), graph.StateCounts);
        (mantissas, exponents) = (new int[logs.Length + TableKernels.Widest], new int[logs.Length + TableKernels.Widest]);
        for (int row = 0; row < logs.Length; row++)
        {
            (float mantissa, exponents[row]) = Split(logs[row] - LogLargest);
            mantissas[row] = BitConverter.SingleToInt32Bits(mantissa);
        }
    }

    public double LogLargest { get; }

    /// <summary>Whether it differs between samples at all.</summary>
    public bool Varies { get; }

    /// <summary>
    /// Observations with the same unobserved parents share one weight, which saves look-ups and tightens the bound on the product.
    /// </summary>
    public static EvidenceWeight[] For(NetworkQuery query) =>
        [
            .. query
                .Graph.Order.Where(node => query.Observed[node] >= 0)
                .GroupBy(node => string.Join(',', FreeParents(query, node)), (_, nodes) => new EvidenceWeight(query, [.. nodes])),
        ];

    /// <summary>A weight as a mantissa from 1 to 2 and a binary exponent, given its log.</summary>
    public static (float Mantissa, int Exponent) Split(double logWeight)
    {
        double power = Math.Max(logWeight / Math.Log(2), TableKernels.ZeroExponent);
        int exponent = (int)Math.Floor(power);
        return ((float)double.Exp2(power - exponent), exponent);
    }

    public void Apply(SampleBlock block, Span<float> weightMantissas, Span<int> weightExponents) =>
        block.Kernels.Multiply(mantissas, exponents, block.Rows(digits), weightMantissas, weightExponents);

    private static int[] FreeParents(NetworkQuery query, int node) =>
        Array.FindAll(query.Graph.Parents[node], parent => query.Observed[parent] < 0);
}

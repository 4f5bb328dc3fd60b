using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FastSampling.Simd;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace FastSampling.Graphical;

/// <summary>
/// Multiplies a bucket's tables a tile at a time. A tile, laid out [state][row], covers the bucket's node and the last nodes of the
/// separator. Each row is scaled by its own largest entry, so nothing underflows however many observations bear on it.
/// </summary>
internal sealed class BucketWalk
{
    /// <summary>A tile and its offsets fit in the first-level cache.</summary>
    private const int LargestTile = 2048;

    private readonly Bucket bucket;
    private readonly List<LogFactor> tables;
    private readonly TableWalk outer;
    private readonly CancellationToken cancellation;

    /// <summary>
    /// For each table, where each entry of a tile lies in it, counted from the tile's first. One that is the same in every row has
    /// only an offset for each state.
    /// </summary>
    private readonly int[][] offsets;

    /// <summary>The tables that differ by state alone, and those that differ by row and by tile. The others are summed once.</summary>
    private readonly List<int> byState = [],
        byRow = [];
    private readonly double[] constant,
        tile,
        peaks,
        totals,
        stateTotals;

    public BucketWalk(ReducedNetwork network, Bucket bucket, List<LogFactor> tables)
    {
        (this.bucket, this.tables, cancellation) = (bucket, tables, network.Cancellation);
        int[] stateCounts = network.StateCounts;
        int split = bucket.Separator.Length;
        while (split > 0 && bucket.States * Rows * stateCounts[bucket.Separator[split - 1]] <= LargestTile)
            Rows *= stateCounts[bucket.Separator[--split]];
        int[] outerNodes = bucket.Separator[..split],
            innerNodes = bucket.Separator[split..];

        outer = new TableWalk(outerNodes, tables, stateCounts);
        offsets = new int[tables.Count][];
        (constant, tile) = (new double[bucket.States * Rows], new double[bucket.States * Rows]);
        (peaks, totals, stateTotals) = (new double[Rows], new double[Rows], new double[bucket.States]);
        FirstRow = -Rows;
        for (int table = 0; table < tables.Count; table++)
        {
            ReadOnlySpan<int> nodes = tables[table].Nodes;
            bool differsByRow = nodes.ContainsAny(innerNodes);
            offsets[table] = TableWalk.Offsets(tables[table], differsByRow ? [bucket.Node, .. innerNodes] : [bucket.Node], stateCounts);
            if (!differsByRow)
                byState.Add(table);
            else if (nodes.ContainsAny(outerNodes))
                byRow.Add(table);
            else
                Gather(tables[table].Values, offsets[table], constant);
        }
    }

    /// <summary>The rows in a tile.</summary>
    public int Rows { get; } = 1;

    public int FirstRow { get; private set; }

    public bool MoveNext()
    {
        cancellation.ThrowIfCancellationRequested();
        if (FirstRow >= 0)
            outer.Advance();
        FirstRow += Rows;
        return FirstRow < bucket.Rows;
    }

    /// <summary>The log of each row's sum over the node's states.</summary>
    public void LogTotals(Span<double> destination)
    {
        Multiply();
        Exponentiate();
        SpanMath.Log(totals);
        peaks.CopyTo(destination);
        SpanMath.AddScaled(totals, bucket.Weight, destination);
    }

    /// <summary>Scales each row of the tile to the given sum unless it is all zero, and returns the sum for each state.</summary>
    [MethodImpl(AggressiveOptimization)]
    public ReadOnlySpan<double> Probabilities(ReadOnlySpan<double> rowSums)
    {
        Multiply();
        Exponentiate();
        Span<double> scales = totals;
        for (int row = 0; row < scales.Length; row++)
            scales[row] = rowSums[row] / double.MaxNative(scales[row], 1);
        for (int state = 0; state < stateTotals.Length; state++)
        {
            Span<double> entries = tile.AsSpan(state * Rows, scales.Length);
            double sum = 0;
            for (int row = 0; row < entries.Length; row++)
                sum += entries[row] *= scales[row];
            stateTotals[state] = sum;
        }

        return stateTotals;
    }

    /// <summary>The tile with each row scaled to sum to 1 unless it is all zero, laid out [row][state].</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Conditionals(Span<double> destination)
    {
        Multiply();
        Exponentiate();
        int states = bucket.States;
        for (int row = 0; row < Rows; row++)
        {
            double scale = 1 / double.MaxNative(totals[row], 1);
            for (int state = 0; state < states; state++)
                destination[row * states + state] = tile[state * Rows + row] * scale;
        }
    }

    /// <summary>Adds the latest <see cref="Probabilities"/> to an array that is laid out as one of the tables is.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void AddTo(int table, double[] sums)
    {
        Span<double> target = sums.AsSpan(outer.Indices[table]);
        ReadOnlySpan<int> places = offsets[table];
        ReadOnlySpan<double> entries = places.Length == tile.Length ? tile : stateTotals;
        for (int i = 0; i < places.Length; i++)
            target[places[i]] += entries[i];
    }

    [MethodImpl(AggressiveOptimization)]
    private static void Gather(ReadOnlySpan<double> values, ReadOnlySpan<int> places, Span<double> sums)
    {
        sums = sums[..places.Length];
        for (int i = 0; i < places.Length; i++)
            sums[i] += values[places[i]];
    }

    [MethodImpl(AggressiveOptimization)]
    private void Multiply()
    {
        for (int state = 0, first = 0; first < tile.Length; state++, first += Rows)
        {
            double common = 0;
            foreach (int table in byState)
                common += tables[table].Values[outer.Indices[table] + offsets[table][state]];
            ReadOnlySpan<double> source = constant.AsSpan(first, Rows);
            Span<double> entries = tile.AsSpan(first, source.Length);
            for (int row = 0; row < source.Length; row++)
                entries[row] = source[row] + common;
        }

        foreach (int table in byRow)
            Gather(tables[table].Values.AsSpan(outer.Indices[table]), offsets[table], tile);
    }

    /// <summary>Turns the tile's logs into weights whose largest in each row is 1, and sums the rows.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void Exponentiate()
    {
        // A finite floor keeps a row of zeros from subtracting infinity from itself.
        Span<double> peak = peaks,
            total = totals;
        peak.Fill(double.MinValue);
        for (int first = 0; first < tile.Length; first += Rows)
        {
            ReadOnlySpan<double> entries = tile.AsSpan(first, peak.Length);
            for (int row = 0; row < peak.Length; row++)
                peak[row] = double.MaxNative(peak[row], entries[row]);
        }

        double power = 1 / bucket.Weight;
        for (int first = 0; first < tile.Length; first += Rows)
        {
            Span<double> entries = tile.AsSpan(first, peak.Length);
            for (int row = 0; row < peak.Length; row++)
                entries[row] = (entries[row] - peak[row]) * power;
        }

        SpanMath.Exp(tile, 0, tile);
        total.Clear();
        for (int first = 0; first < tile.Length; first += Rows)
        {
            ReadOnlySpan<double> entries = tile.AsSpan(first, total.Length);
            for (int row = 0; row < total.Length; row++)
                total[row] += entries[row];
        }
    }
}

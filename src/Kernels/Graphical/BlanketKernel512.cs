using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using FastSampling.CompilerServices;
using FastSampling.Randomness;
using static System.Runtime.CompilerServices.MethodImplOptions;
using Doubles = System.Runtime.Intrinsics.Vector512<double>;
using Ints = System.Runtime.Intrinsics.Vector512<int>;
using Longs = System.Runtime.Intrinsics.Vector512<long>;

namespace FastSampling.Graphical;

/// <summary>Draws one node from the product of the factors that touch it, with one chain in each 32-bit lane.</summary>
internal static class BlanketKernel512
{
    /// <param name="terms">
    /// For each factor: where its table starts, its rows, its number of other nodes, then a node and a stride for each.
    /// </param>
    /// <param name="tables">Finite log potentials, each table laid out [state][row], followed by a vector of padding.</param>
    /// <param name="node">The node to draw.</param>
    /// <param name="states">Laid out [node][chain].</param>
    /// <param name="uniforms">A 31-bit uniform for each chain.</param>
    /// <param name="scratch"><see cref="TableKernels.Widest"/> values for each of the node's states.</param>
    [MethodImpl(AggressiveOptimization)]
    public static void Update(
        ReadOnlySpan<int> terms,
        ReadOnlySpan<double> tables,
        int node,
        Span<int> states,
        ReadOnlySpan<int> uniforms,
        Span<double> scratch
    )
    {
        int stateCount = scratch.Length / TableKernels.Widest;
        Span<Doubles> weights = MemoryMarshal.Cast<double, Doubles>(scratch)[..(2 * stateCount)];
        Span<Ints> state = MemoryMarshal.Cast<int, Ints>(states);
        ReadOnlySpan<Ints> uniform = MemoryMarshal.Cast<int, Ints>(uniforms);
        for (int v = 0; v < uniform.Length; v++)
        {
            weights.Clear();
            int at = 0;
            while (at < terms.Length)
            {
                int start = terms[at],
                    rowCount = terms[at + 1],
                    others = terms[at + 2];
                Ints rows = default;
                for (at += 3; others > 0; others--, at += 2)
                    rows += state[terms[at] * uniform.Length + v] * terms[at + 1];
                Longs lower = Vector512.WidenLower(rows),
                    upper = Vector512.WidenUpper(rows);
                for (int s = 0; s < weights.Length; s += 2, start += rowCount)
                {
                    if (rowCount <= Doubles.Count)
                    {
                        Doubles entries = Vector512.Create(tables.Slice(start, Doubles.Count));
                        weights[s] += Vector512.ShuffleNative(entries, lower);
                        weights[s + 1] += Vector512.ShuffleNative(entries, upper);
                    }
                    else
                    {
                        AddByLane(tables[start..], rows, MemoryMarshal.Cast<Doubles, double>(weights.Slice(s, 2)));
                    }
                }
            }

            state[node * uniform.Length + v] = Choose(weights, uniform[v]);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private static void AddByLane(ReadOnlySpan<double> table, Ints rows, Span<double> sums)
    {
        ReadOnlySpan<int> row = MemoryMarshal.Cast<Ints, int>(new ReadOnlySpan<Ints>(in rows));
        for (int lane = 0; lane < sums.Length; lane++)
            sums[lane] += table[row[lane]];
    }

    /// <summary>Inverts the distribution function of log weights laid out [state][lower lanes, upper lanes].</summary>
    [MethodImpl(AggressiveOptimization)]
    private static Ints Choose(Span<Doubles> weights, Ints uniforms)
    {
        Doubles lowerPeak = weights[0],
            upperPeak = weights[1];
        for (int s = 2; s < weights.Length; s += 2)
        {
            lowerPeak = Vector512.MaxNative(lowerPeak, weights[s]);
            upperPeak = Vector512.MaxNative(upperPeak, weights[s + 1]);
        }

        Doubles lowerSum = default,
            upperSum = default;
        for (int s = 0; s < weights.Length; s += 2)
        {
            weights[s] = lowerSum += Math512.Exp(weights[s] - lowerPeak);
            weights[s + 1] = upperSum += Math512.Exp(weights[s + 1] - upperPeak);
        }

        Doubles lowerTarget = lowerSum * Fraction(Vector512.WidenLower(uniforms)),
            upperTarget = upperSum * Fraction(Vector512.WidenUpper(uniforms));
        Longs lower = default,
            upper = default;
        for (int s = 0; s < weights.Length - 2; s += 2)
        {
            lower -= Vector512.LessThan(weights[s], lowerTarget).AsInt64();
            upper -= Vector512.LessThan(weights[s + 1], upperTarget).AsInt64();
        }

        return Vector512.Narrow(lower, upper);
    }

    /// <summary>(n + 1/2) / 2^31, by writing n into the top of the mantissa of 1.</summary>
    [MethodImpl(AggressiveInlining)]
    private static Doubles Fraction(Longs uniforms) =>
        ((uniforms << 21).AsDouble() | Doubles.One) - Vector512.Create(1 - 0.5 / RandomBlock.Range);
}

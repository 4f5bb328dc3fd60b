using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using static System.Runtime.CompilerServices.MethodImplOptions;
using Floats = System.Runtime.Intrinsics.Vector512<float>;
using Ints = System.Runtime.Intrinsics.Vector512<int>;

namespace FastSampling.Graphical;

/// <summary>The table kernels of one width. A small table is read by permuting a register, which is far cheaper than a gather.</summary>
internal sealed class TableKernels512 : TableKernels
{
    private const int MantissaBits = 23;
    private const int ExponentBias = 127;

    /// <summary>Past this many states, visiting each sample once beats a vector pass for each state.</summary>
    private const int MostStatesByVector = 24;

    [MethodImpl(AggressiveOptimization)]
    public override ReadOnlySpan<int> Rows(ReadOnlySpan<int> states, ReadOnlySpan<RowDigit> digits, Span<int> scratch)
    {
        if (digits is [{ Stride: 1 } only])
            return states.Slice(only.Node * Block, Block);
        ref Ints rows = ref First(scratch);
        for (int v = 0; v < Block / Ints.Count; v += 4)
        {
            Ints a = default,
                b = default,
                c = default,
                d = default;
            foreach (RowDigit digit in digits)
            {
                ref Ints state = ref Unsafe.Add(ref First(states[(digit.Node * Block)..]), v);
                Ints stride = Vector512.Create(digit.Stride);
                a += state * stride;
                b += Unsafe.Add(ref state, 1) * stride;
                c += Unsafe.Add(ref state, 2) * stride;
                d += Unsafe.Add(ref state, 3) * stride;
            }

            ref Ints row = ref Unsafe.Add(ref rows, v);
            row = a;
            Unsafe.Add(ref row, 1) = b;
            Unsafe.Add(ref row, 2) = c;
            Unsafe.Add(ref row, 3) = d;
        }

        return scratch;
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Draw(
        ReadOnlySpan<int> thresholds,
        int rowCount,
        int stateCount,
        ReadOnlySpan<int> rows,
        ReadOnlySpan<int> uniforms,
        Span<int> states
    )
    {
        int end = (stateCount - 1) * rowCount;
        ref int table = ref MemoryMarshal.GetReference(thresholds[..(end + Widest)]);
        ref Ints row = ref First(rows),
            uniform = ref First(uniforms),
            state = ref First(states);
        int permutes = (stateCount - 1) * ((rowCount + Ints.Count - 1) / Ints.Count);
        if (permutes > (BitOperations.Log2((uint)stateCount - 1) + 1) * Ints.Count)
        {
            Bisect(Ints.Count > 4, thresholds, rowCount, stateCount, rows, uniforms, states);
            return;
        }

        for (nint v = 0; v < Block / Ints.Count; v += 2)
        {
            Ints rowA = Unsafe.Add(ref row, v),
                rowB = Unsafe.Add(ref row, v + 1);
            Ints uniformA = Unsafe.Add(ref uniform, v),
                uniformB = Unsafe.Add(ref uniform, v + 1);
            Ints laneA = rowA & Vector512.Create(Ints.Count - 1),
                laneB = rowB & Vector512.Create(Ints.Count - 1);
            Ints a = default,
                b = default;
            for (int start = 0; start < end; start += rowCount)
            {
                Ints part = Vector512.LoadUnsafe(ref table, (uint)start);
                Ints thresholdA = Vector512.ShuffleNative(part, laneA),
                    thresholdB = Vector512.ShuffleNative(part, laneB);
                for (int first = Ints.Count; first < rowCount; first += Ints.Count)
                {
                    part = Vector512.LoadUnsafe(ref table, (uint)(start + first));
                    Ints from = Vector512.Create(first);
                    thresholdA = Vector512.ConditionalSelect(
                        Vector512.LessThan(rowA, from),
                        thresholdA,
                        Vector512.ShuffleNative(part, laneA)
                    );
                    thresholdB = Vector512.ConditionalSelect(
                        Vector512.LessThan(rowB, from),
                        thresholdB,
                        Vector512.ShuffleNative(part, laneB)
                    );
                }

                a -= Vector512.GreaterThan(uniformA, thresholdA);
                b -= Vector512.GreaterThan(uniformB, thresholdB);
            }

            Unsafe.Add(ref state, v) = a;
            Unsafe.Add(ref state, v + 1) = b;
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Multiply(
        ReadOnlySpan<int> tableMantissas,
        ReadOnlySpan<int> tableExponents,
        ReadOnlySpan<int> rows,
        Span<float> mantissas,
        Span<int> exponents
    )
    {
        ref Ints row = ref First(rows),
            exponent = ref First(exponents);
        ref Floats mantissa = ref First(mantissas);
        for (nint v = 0; v < Block / Ints.Count; v++)
        {
            Ints index = Unsafe.Add(ref row, v);
            Ints product = (Unsafe.Add(ref mantissa, v) * Lookup(tableMantissas, index).AsSingle()).AsInt32();
            Ints carry = (product >> MantissaBits) - Vector512.Create(ExponentBias);
            Unsafe.Add(ref mantissa, v) = (product - (carry << MantissaBits)).AsSingle();
            Unsafe.Add(ref exponent, v) = Vector512.Max(
                Unsafe.Add(ref exponent, v) + Lookup(tableExponents, index) + carry,
                Vector512.Create(ZeroExponent)
            );
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Reject(ReadOnlySpan<int> states, int required, Span<int> exponents)
    {
        ref Ints state = ref First(states),
            exponent = ref First(exponents);
        for (nint v = 0; v < Block / Ints.Count; v++)
        {
            Ints agrees = Vector512.Equals(Unsafe.Add(ref state, v), Vector512.Create(required));
            Unsafe.Add(ref exponent, v) = Vector512.ConditionalSelect(agrees, Unsafe.Add(ref exponent, v), Vector512.Create(ZeroExponent));
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public override int Max(ReadOnlySpan<int> values)
    {
        ref Ints value = ref First(values);
        Ints largest = value;
        for (nint v = 1; v < Block / Ints.Count; v++)
            largest = Vector512.Max(largest, Unsafe.Add(ref value, v));
        int result = int.MinValue;
        for (int lane = 0; lane < Ints.Count; lane++)
            result = Math.Max(result, largest[lane]);
        return result;
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Scale(Span<float> mantissas, ReadOnlySpan<int> exponents, int scale)
    {
        ref Floats mantissa = ref First(mantissas);
        ref Ints exponent = ref First(exponents);
        for (nint v = 0; v < Block / Ints.Count; v++)
        {
            Ints shift = Unsafe.Add(ref exponent, v) - Vector512.Create(scale);
            Ints weight = Unsafe.Add(ref mantissa, v).AsInt32() + (shift << MantissaBits);
            Unsafe.Add(ref mantissa, v) = (weight & Vector512.GreaterThan(shift, Vector512.Create(-ExponentBias / 2))).AsSingle();
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Tally(ReadOnlySpan<int> states, ReadOnlySpan<float> weights, Span<float> sums)
    {
        int stateCount = sums.Length / (2 * Widest);
        if (stateCount > MostStatesByVector)
        {
            for (int i = 0; i < Block; i++)
            {
                int at = states[i] * 2 * Widest + (i & (Widest - 1));
                sums[at] += weights[i];
                sums[at + Widest] += weights[i] * weights[i];
            }

            return;
        }

        int parts = Widest / Ints.Count;
        ref Ints state = ref First(states);
        ref Floats weight = ref First(weights);
        Span<Floats> totals = MemoryMarshal.Cast<float, Floats>(sums);
        for (int s = 0; s < stateCount; s++)
        {
            Ints wanted = Vector512.Create(s);
            for (int part = 0; part < parts; part++)
            {
                Floats sum = default,
                    squares = default;
                for (nint v = part; v < Block / Ints.Count; v += 2 * parts)
                {
                    Floats a = Vector512.Equals(Unsafe.Add(ref state, v), wanted).AsSingle() & Unsafe.Add(ref weight, v);
                    Floats b = Vector512.Equals(Unsafe.Add(ref state, v + parts), wanted).AsSingle() & Unsafe.Add(ref weight, v + parts);
                    sum += a + b;
                    squares += a * a + b * b;
                }

                totals[2 * s * parts + part] += sum;
                totals[(2 * s + 1) * parts + part] += squares;
            }
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Count(ReadOnlySpan<int> states, int stateCount, Span<int> counts)
    {
        if (stateCount > MostStatesByVector)
        {
            for (int chain = 0; chain < states.Length; chain++)
                counts[states[chain] * states.Length + chain]++;
            return;
        }

        ReadOnlySpan<Ints> state = MemoryMarshal.Cast<int, Ints>(states);
        for (int s = 0; s < stateCount; s++)
        {
            Span<Ints> count = MemoryMarshal.Cast<int, Ints>(counts).Slice(s * state.Length, state.Length);
            Ints wanted = Vector512.Create(s);
            for (int v = 0; v < state.Length; v++)
                count[v] -= Vector512.Equals(state[v], wanted);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static Ints Lookup(ReadOnlySpan<int> table, Ints rows)
    {
        int rowCount = table.Length - Widest;
        if (rowCount > Ints.Count * Ints.Count)
            return Gather(table, rows);
        ref int start = ref MemoryMarshal.GetReference(table);
        Ints lanes = rows & Vector512.Create(Ints.Count - 1);
        Ints result = Vector512.ShuffleNative(Vector512.LoadUnsafe(ref start), lanes);
        for (int first = Ints.Count; first < rowCount; first += Ints.Count)
        {
            Ints part = Vector512.ShuffleNative(Vector512.LoadUnsafe(ref start, (uint)first), lanes);
            result = Vector512.ConditionalSelect(Vector512.LessThan(rows, Vector512.Create(first)), result, part);
        }

        return result;
    }

    [MethodImpl(AggressiveOptimization)]
    private static Ints Gather(ReadOnlySpan<int> table, Ints rows)
    {
        foreach (ref int lane in MemoryMarshal.Cast<Ints, int>(new Span<Ints>(ref rows)))
            lane = table[lane];
        return rows;
    }

    /// <summary>The first vector of a block, after checking that the whole block is there.</summary>
    [MethodImpl(AggressiveInlining)]
    private static ref Vector512<T> First<T>(ReadOnlySpan<T> block) =>
        ref Unsafe.As<T, Vector512<T>>(ref MemoryMarshal.GetReference(block[..Block]));
}

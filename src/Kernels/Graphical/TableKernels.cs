using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace FastSampling.Graphical;

/// <summary>One digit of a table's row number: a node, and what each step in its state adds.</summary>
internal readonly record struct RowDigit(int Node, int Stride);

/// <summary>
/// Table look-ups, draws and tallies over a block of samples, one in each 32-bit lane. Every width gives the same bits.
/// Row numbers are not checked: they must come from <see cref="Rows"/> with the table's own digits.
/// </summary>
internal abstract class TableKernels
{
    /// <summary>The number of samples in a block.</summary>
    public const int Block = 256;

    /// <summary>The lanes of the widest vector. Tables end in this many spare entries, and sums keep this many parts.</summary>
    public const int Widest = 16;

    /// <summary>The binary exponent that stands for a weight of zero.</summary>
    public const int ZeroExponent = -(1 << 29);

    public static TableKernels For(int bits) =>
        bits switch
        {
            512 => new TableKernels512(),
            256 => new TableKernels256(),
            _ => new TableKernels128(),
        };

    /// <summary>Each sample's row number, from states laid out [node][sample]. The result is the scratch or a node's own states.</summary>
    public abstract ReadOnlySpan<int> Rows(ReadOnlySpan<int> states, ReadOnlySpan<RowDigit> digits, Span<int> scratch);

    /// <summary>Counts, for each sample, the thresholds of its row that its uniform exceeds. They are laid out [threshold][row].</summary>
    public abstract void Draw(
        ReadOnlySpan<int> thresholds,
        int rowCount,
        int stateCount,
        ReadOnlySpan<int> rows,
        ReadOnlySpan<int> uniforms,
        Span<int> states
    );

    /// <summary>Multiplies weights, held as a mantissa in [1, 2) and an exponent, by entries of a table held the same way.</summary>
    public abstract void Multiply(
        ReadOnlySpan<int> tableMantissas,
        ReadOnlySpan<int> tableExponents,
        ReadOnlySpan<int> rows,
        Span<float> mantissas,
        Span<int> exponents
    );

    /// <summary>Sets the weight to zero wherever the state is not the required one.</summary>
    public abstract void Reject(ReadOnlySpan<int> states, int required, Span<int> exponents);

    /// <summary>The largest value of a block.</summary>
    public abstract int Max(ReadOnlySpan<int> values);

    /// <summary>Turns mantissas into weights in units of 2^<paramref name="scale"/>. Those too small to square become zero.</summary>
    public abstract void Scale(Span<float> mantissas, ReadOnlySpan<int> exponents, int scale);

    /// <summary>
    /// Adds each weight and its square to its state's sums, laid out [state][weight, square][<see cref="Widest"/> parts].
    /// </summary>
    public abstract void Tally(ReadOnlySpan<int> states, ReadOnlySpan<float> weights, Span<float> sums);

    /// <summary>
    /// Adds one to each chain's count of its state. The counts are laid out [state][chain], for a multiple of <see cref="Widest"/> chains.
    /// </summary>
    public abstract void Count(ReadOnlySpan<int> states, int stateCount, Span<int> counts);

    /// <summary>Does what <see cref="Draw"/> does by bisection, for tables too large to hold in registers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected static unsafe void Bisect(
        bool gather,
        ReadOnlySpan<int> thresholds,
        int rowCount,
        int stateCount,
        ReadOnlySpan<int> rows,
        ReadOnlySpan<int> uniforms,
        Span<int> states
    )
    {
        states.Clear();
        fixed (
            int* table = thresholds,
                row = rows,
                uniform = uniforms,
                state = states
        )
        {
            for (int left = stateCount; left > 1; left -= left / 2)
            {
                int half = left / 2;
                int* middle = table + (half - 1) * rowCount;
                if (gather && Avx2.IsSupported)
                {
                    for (int i = 0; i < Block; i += Vector256<int>.Count)
                    {
                        Vector256<int> low = Vector256.Load(state + i);
                        Vector256<int> threshold = Avx2.GatherVector256(middle, low * rowCount + Vector256.Load(row + i), sizeof(int));
                        (low + (Vector256.GreaterThan(Vector256.Load(uniform + i), threshold) & Vector256.Create(half))).Store(state + i);
                    }
                }
                else
                {
                    for (int i = 0; i < Block; i++)
                        state[i] += half & -(uniform[i] > middle[state[i] * rowCount + row[i]] ? 1 : 0);
                }
            }
        }
    }
}

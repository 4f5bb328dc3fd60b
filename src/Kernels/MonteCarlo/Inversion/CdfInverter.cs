using System.Runtime.CompilerServices;
using FastSampling.Models;
using FastSampling.Simd;
using static System.FormattableString;
using static FastSampling.Simd.Columns;

namespace FastSampling.MonteCarlo;

/// <summary>Inverts a CDF by bisection, which is exact at jumps and skips flat parts.</summary>
internal sealed class CdfInverter(Line line, CdfBrackets starts, int size) : Inverter
{
    private const double Rounding = 1e-9;

    private readonly ColumnModel cdf = ColumnModel.For(line.Model);
    private readonly Columns middles = new(line.Model.Layout.QuantityCount, size),
        values = new(1, size);
    private readonly int bits = VectorWidth.Bits;

    /// <summary>A <see cref="CdfBracket"/> for each uniform, a member to a column.</summary>
    public Columns Open { get; } = new(4, size);

    public static InvalidOperationException NotACdf(Line line, double x, double value) =>
        new(
            Invariant($"{line.Model.Name} is {value} at {line.Describe(x)}, but a CDF must rise from 0 to 1 and never fall. ")
                + "If that point is outside the support, declare the bounds."
        );

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Invert(Span<double> uniforms, Columns draws)
    {
        Span<double> low = Open[0],
            high = Open[1],
            atLow = Open[2],
            atHigh = Open[3],
            x = draws[line.Unknown.Offset];
        for (int i = 0; i < uniforms.Length; i++)
            (low[i], high[i], atLow[i], atHigh[i]) = starts.Brackets[(int)(uniforms[i] * CdfBrackets.Count)];
        Narrow(uniforms);

        double top = Math.BitDecrement(line.Unknown.Upper);
        for (int i = 0; i < x.Length; i++)
            x[i] = Math.Min(high[i], top);
        cdf.Derive(draws, x.Length);
    }

    /// <summary>
    /// Halves each open bracket until its ends are neighbouring doubles, keeping the CDF at the high end at or above the level.
    /// </summary>
    public void Narrow(ReadOnlySpan<double> levels)
    {
        if (bits == 512)
            Narrow(Vectors<Lanes512>(levels));
        else if (bits == 256)
            Narrow(Vectors<Lanes256>(levels));
        else
            Narrow(Vectors<Lanes128>(levels));
    }

    /// <summary>Halves the number of doubles between the ends, not the distance, so that any bracket closes within 64 steps.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Halve<T>(ReadOnlySpan<T> low, ReadOnlySpan<T> high, Span<T> middles)
        where T : unmanaged, ILanes<T>
    {
        for (int i = 0; i < middles.Length; i++)
        {
            T size = T.ShiftBitsRight(T.AddBits(T.Abs(low[i]), T.Abs(high[i])), 1);
            middles[i] = T.Where(low[i] < 0.0, T.Where(high[i] > 0.0, 0.0, -size), size);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Narrow<T>(ReadOnlySpan<T> levels)
        where T : unmanaged, ILanes<T>
    {
        Span<T> x = Vectors<T>(middles[line.Unknown.Offset]);
        do
        {
            Halve<T>(Vectors<T>(Open[0]), Vectors<T>(Open[1]), x);
            cdf.Evaluate(middles, values[0]);
        } while (KeepHalves<T>(levels, x, Vectors<T>(values[0])));
    }

    /// <summary>Returns whether any bracket was still open.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private bool KeepHalves<T>(ReadOnlySpan<T> levels, ReadOnlySpan<T> x, ReadOnlySpan<T> at)
        where T : unmanaged, ILanes<T>
    {
        Span<T> low = Vectors<T>(Open[0]),
            high = Vectors<T>(Open[1]),
            atLow = Vectors<T>(Open[2]),
            atHigh = Vectors<T>(Open[3]);
        T any = 0.0;
        for (int i = 0; i < x.Length; i++)
        {
            T open = (x[i] > low[i]) & (x[i] < high[i]),
                wrong = open & ~((at[i] >= atLow[i] - Rounding) & (at[i] <= atHigh[i] + Rounding));
            if (T.Any(wrong))
                throw Wrong(i * T.Count + System.Numerics.BitOperations.TrailingZeroCount(T.MaskBits(wrong)));

            T reached = open & (at[i] >= levels[i]),
                below = open ^ reached;
            high[i] = T.Where(reached, x[i], high[i]);
            atHigh[i] = T.Where(reached, at[i], atHigh[i]);
            low[i] = T.Where(below, x[i], low[i]);
            atLow[i] = T.Where(below, at[i], atLow[i]);
            any |= open;
        }

        return T.Any(any);
    }

    private InvalidOperationException Wrong(int index) => NotACdf(line, middles[line.Unknown.Offset][index], values[0][index]);
}

using System.Runtime.CompilerServices;
using static System.FormattableString;

namespace FastSampling.MonteCarlo;

/// <summary>Two points and the CDF at each. Points are held as their rank among the doubles, so that halving ends within 64 steps.</summary>
internal record struct CdfBracket(long Low, long High, double AtLow, double AtHigh)
{
    public static long Rank(double x) => Flip(BitConverter.DoubleToInt64Bits(x));

    public static double Value(long rank) => BitConverter.Int64BitsToDouble(Flip(rank));

    private static long Flip(long bits) => bits < 0 ? long.MinValue - bits : bits;
}

/// <summary>Where to start looking for each range of uniforms.</summary>
internal sealed class CdfBrackets
{
    public const int Count = 1024;

    private const double MostMissing = 1e-9;

    public CdfBrackets(Line line, ColumnMath math)
    {
        double start = line.Constrain([0]).X[0];
        (double low, double atLow) = End(line, start, line.Unknown.Lower, 0);
        (double high, double atHigh) = End(line, start, line.Unknown.Upper, 1);
        Missing = Math.Max(Math.Max(atLow, 1 - atHigh), 0);
        var whole = new CdfBracket(CdfBracket.Rank(low), CdfBracket.Rank(high), atLow, atHigh);
        var found = new CdfBracket[Count];
        Array.Fill(found, whole);
        new CdfInverter(line, math, this, Count).Narrow([.. Enumerable.Range(1, Count).Select(i => (double)i / Count)], found);
        for (int i = 0; i < Count; i++)
        {
            CdfBracket below = i > 0 ? found[i - 1] : whole, above = i < Count - 1 ? found[i] : whole;
            Brackets[i] = new CdfBracket(below.Low, above.High, below.AtLow, above.AtHigh);
        }
    }

    public CdfBracket[] Brackets { get; } = new CdfBracket[Count];

    /// <summary>The probability that the CDF never accounts for.</summary>
    public double Missing { get; }

    /// <summary>Walks outwards only until the CDF stops moving, since many formulas overflow further on.</summary>
    private static (double X, double Cdf) End(Line line, double start, double bound, double limit)
    {
        // What the formula has not reached by a declared bound is an atom there.
        if (double.IsFinite(bound))
            return (bound, limit);

        (double X, double Cdf) end = (start, double.NaN);
        for (double distance = 1; distance < 1e300; distance *= 2)
        {
            double x = start + Math.CopySign(distance, bound), value = line.Evaluate([x])[0];
            if (!line.Contains(x))
                continue;
            if (Math.Abs(end.Cdf - limit) <= MostMissing && !(Math.Abs(value - limit) < Math.Abs(end.Cdf - limit)))
                return end;
            if (!(value >= -MostMissing && value <= 1 + MostMissing))
                throw CdfInverter.NotACdf(line, x, value);
            end = (x, value);
        }

        return Math.Abs(end.Cdf - limit) <= MostMissing
            ? end
            : throw new InvalidOperationException(Invariant($"{line.Model.Name} is still {end.Cdf} at {line.Describe(end.X)}, but a CDF must reach {limit}."));
    }
}

/// <summary>Inverts a CDF by bisection, which is exact at jumps and skips flat parts.</summary>
internal sealed class CdfInverter(Line line, ColumnMath math, CdfBrackets starts, int size) : Inverter
{
    private const double Rounding = 1e-9;

    private readonly ColumnModel cdf = math.Bind(line.Model);
    private readonly Columns middles = new(line.Model.Layout.QuantityCount, size), values = new(1, size);
    private readonly CdfBracket[] brackets = new CdfBracket[size];

    public static InvalidOperationException NotACdf(Line line, double x, double value) => new(
        Invariant($"{line.Model.Name} is {value} at {line.Describe(x)}, but a CDF must rise from 0 to 1 and never fall. If that point is outside the support, declare the bounds."));

    public override void Invert(Span<double> uniforms, Columns draws)
    {
        for (int i = 0; i < uniforms.Length; i++)
            brackets[i] = starts.Brackets[(int)(uniforms[i] * CdfBrackets.Count)];
        Narrow(uniforms, brackets);

        Span<double> x = draws[line.Unknown.Offset];
        double top = Math.BitDecrement(line.Unknown.Upper);
        for (int i = 0; i < x.Length; i++)
            x[i] = Math.Min(CdfBracket.Value(brackets[i].High), top);
        cdf.Derive(draws, x.Length);
    }

    /// <summary>Halves each bracket until its ends are neighbouring doubles, keeping the CDF at the high end at or above the level.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Narrow(ReadOnlySpan<double> levels, Span<CdfBracket> open)
    {
        Span<double> x = middles[line.Unknown.Offset], at = values[0];
        for (bool any = true; any;)
        {
            for (int i = 0; i < open.Length; i++)
                x[i] = CdfBracket.Value(Middle(open[i]));
            cdf.Evaluate(middles, at);
            any = false;
            for (int i = 0; i < open.Length; i++)
            {
                ref CdfBracket bracket = ref open[i];
                long middle = Middle(bracket);
                if (middle == bracket.Low)
                    continue;
                if (!(at[i] >= bracket.AtLow - Rounding && at[i] <= bracket.AtHigh + Rounding))
                    throw NotACdf(line, x[i], at[i]);

                // Selected by a mask, since a branch here would be wrong half the time.
                long reached = at[i] >= levels[i] ? -1 : 0, value = BitConverter.DoubleToInt64Bits(at[i]);
                bracket.High = (middle & reached) | (bracket.High & ~reached);
                bracket.Low = (middle & ~reached) | (bracket.Low & reached);
                bracket.AtHigh = BitConverter.Int64BitsToDouble((value & reached) | (BitConverter.DoubleToInt64Bits(bracket.AtHigh) & ~reached));
                bracket.AtLow = BitConverter.Int64BitsToDouble((value & ~reached) | (BitConverter.DoubleToInt64Bits(bracket.AtLow) & reached));
                any = true;
            }
        }
    }

    private static long Middle(in CdfBracket bracket) => (bracket.Low & bracket.High) + ((bracket.Low ^ bracket.High) >> 1);
}

using FastSampling.Simd;
using static System.FormattableString;

namespace FastSampling.MonteCarlo;

/// <summary>Two points and the CDF at each.</summary>
internal readonly record struct CdfBracket(double Low, double High, double AtLow, double AtHigh);

/// <summary>Where to start looking for each range of uniforms.</summary>
internal sealed class CdfBrackets
{
    public const int Count = 1024;

    private const double MostMissing = 1e-9;

    public CdfBrackets(Line line)
    {
        double start = line.Constrain([0]).X[0];
        (double low, double atLow) = End(line, start, line.Unknown.Lower, 0);
        (double high, double atHigh) = End(line, start, line.Unknown.Upper, 1);
        Missing = Math.Max(Math.Max(atLow, 1 - atHigh), 0);
        var inverter = new CdfInverter(line, this, Count);
        Columns found = inverter.Open;
        for (int i = 0; i < Count; i++)
            found.SetPoint(i, [low, high, atLow, atHigh]);
        inverter.Narrow([.. Enumerable.Range(1, Count).Select(i => (double)i / Count)]);
        for (int i = 0; i < Count; i++)
        {
            (double from, double atFrom) = i > 0 ? (found[0][i - 1], found[2][i - 1]) : (low, atLow);
            (double to, double atTo) = i < Count - 1 ? (found[1][i], found[3][i]) : (high, atHigh);
            Brackets[i] = new CdfBracket(from, to, atFrom, atTo);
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
            double x = start + Math.CopySign(distance, bound),
                value = line.Evaluate([x])[0];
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
            : throw new InvalidOperationException(
                Invariant($"{line.Model.Name} is still {end.Cdf} at {line.Describe(end.X)}, but a CDF must reach {limit}.")
            );
    }
}

using System.Globalization;

namespace FastSampling.Reports.Plots;

/// <summary>
/// An axis: it maps a range of values to 0..1 and labels it. The plotting library sees only the mapped values, so
/// neither an extreme range nor the culture can upset it.
/// </summary>
internal sealed class Scale
{
    // Beyond these, the width of a range would overflow or vanish.
    private const double Largest = 1e307,
        Narrowest = 1e-300;

    public Scale(string label, double min, double max)
    {
        (min, max) = min <= max ? (Math.Clamp(min, -Largest, Largest), Math.Clamp(max, -Largest, Largest)) : (0, 1);
        if (max - min <= Math.Max(Narrowest, 1e-14 * Math.Abs(max)))
        {
            double margin = Math.Abs(max) > Narrowest ? Math.Abs(max) / 10 : 1;
            (min, max) = (min - margin, max + margin);
        }

        (Label, Min, Max) = (label, min, max);
    }

    public string Label { get; }

    public double Min { get; }

    public double Max { get; }

    /// <summary>False for an axis whose values mean little, such as the height of a density.</summary>
    public bool HasTicks { get; init; } = true;

    /// <summary>Spans the finite values, with a margin.</summary>
    public static Scale Around(string label, ReadOnlySpan<double> values)
    {
        double min = double.PositiveInfinity,
            max = double.NegativeInfinity;
        foreach (double value in values)
        {
            if (double.IsFinite(value))
                (min, max) = (Math.Min(min, value), Math.Max(max, value));
        }

        double margin = min < max ? 0.04 * max - 0.04 * min : 0;
        return new Scale(label, min - margin, max + margin);
    }

    /// <summary>NaN for a value that is not finite. One far off the plot is brought near enough to draw towards.</summary>
    public double Map(double value) => double.IsFinite(value) ? Math.Clamp((value - Min) / (Max - Min), -100, 100) : double.NaN;

    /// <summary>A few multiples of 1, 2 or 5 times a power of ten, and fewer when their labels are long.</summary>
    public (double Position, string Label)[] Ticks()
    {
        if (!HasTicks)
            return [];
        (double Position, string Label)[] ticks = Ticks(6);
        return ticks.Sum(tick => tick.Label.Length) > 26 ? Ticks(3) : ticks;
    }

    private (double, string)[] Ticks(int most)
    {
        double rough = (Max - Min) / most,
            power = Math.Pow(10, Math.Floor(Math.Log10(rough)));
        double step =
                power
                * (
                    rough <= power ? 1
                    : rough <= 2 * power ? 2
                    : rough <= 5 * power ? 5
                    : 10
                ),
            first = Math.Ceiling(Min / step);
        return
        [
            .. Enumerable
                .Range(0, most + 1)
                .Select(i => (first + i) * step + 0.0)
                .Where(value => value <= Max + step / 1e6)
                .Select(value =>
                    (
                        Map(value),
                        value.ToString(
                            Math.Abs(value) is 0 or (>= 1e-4 and < 1e7) ? "G15" : "0.#############e0",
                            CultureInfo.InvariantCulture
                        )
                    )
                ),
        ];
    }
}

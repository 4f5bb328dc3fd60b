using FastSampling.Models;
using FastSampling.Simd;
using static System.FormattableString;

namespace FastSampling.MonteCarlo;

/// <summary>Turns a fixed number of uniforms into draws, on one thread.</summary>
internal abstract class Inverter : IBlockMaker
{
    /// <summary>May overwrite the uniforms.</summary>
    public abstract void Invert(Span<double> uniforms, Columns draws);

    public void Make(long index, XoshiroRandom random, Block block)
    {
        random.FillUniform(block.Values);
        Invert(block.Values, block.Points);
        block.Count = block.Points.Length;
    }
}

/// <summary>Applies the user's quantile function.</summary>
internal sealed class QuantileInverter(Line line, int size) : Inverter
{
    private readonly ColumnModel function = ColumnModel.For(line.Model);
    private readonly Columns arguments = new(line.Model.Layout.QuantityCount, size);

    /// <summary>Catches a density or a survival function passed by mistake.</summary>
    public static void Check(Line line)
    {
        double[] levels = [.. Enumerable.Range(1, 1023).Select(i => i / 1024.0)],
            values = line.Evaluate(levels);
        for (int i = 0; i < levels.Length; i++)
        {
            if (!double.IsFinite(values[i]))
                throw NotFinite(line, levels[i], values[i]);
            if (i > 0 && values[i] < values[i - 1] - 1e-9 * Math.Abs(values[i]))
                throw new InvalidOperationException(
                    Invariant($"{line.Model.Name} falls from {values[i - 1]} to {values[i]} at {line.Describe(levels[i])}, ")
                        + "so it is not a quantile function."
                );
        }
    }

    public override void Invert(Span<double> uniforms, Columns draws)
    {
        Span<double> x = draws[0];
        uniforms.CopyTo(arguments[line.Unknown.Offset]);
        function.Evaluate(arguments, x);

        // Zero times anything but a finite number is NaN.
        SpanMath.Affine(x, 0, 0, uniforms);
        if (SpanMath.Max(uniforms) == 0)
            return;
        int bad = uniforms.IndexOf(double.NaN);
        throw NotFinite(line, arguments[line.Unknown.Offset][bad], x[bad]);
    }

    private static InvalidOperationException NotFinite(Line line, double level, double value) =>
        new(
            line.Contains(level)
                ? Invariant($"{line.Model.Name} is {value} at {line.Describe(level)}, but a quantile must be finite.")
                : $"The declared bounds of {line.Model.Name} leave out {line.Describe(level)}, "
                    + "but a quantile function must take every value between 0 and 1."
        );
}

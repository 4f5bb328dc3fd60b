using System.Runtime.CompilerServices;
using FastSampling.Models;
using FastSampling.Simd;

namespace FastSampling.MonteCarlo;

/// <summary>One interval of a table: its mass, and a cubic from the share of that mass to the coordinate t.</summary>
internal readonly record struct TableCell(double Mass, double Start, double Linear, double Quadratic, double Cubic)
{
    /// <summary>The Hermite cubic through both ends (Hörmann and Leydold 2003), its slopes capped so that it never falls.</summary>
    public static TableCell Between(double start, double end, double mass, double densityAtStart, double densityAtEnd)
    {
        double width = end - start,
            first = Math.Min(mass / densityAtStart, 3 * width),
            last = Math.Min(mass / densityAtEnd, 3 * width);
        return new(mass, start, first, 3 * width - 2 * first - last, first + last - 2 * width);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double At(double share) => Start + share * (Linear + share * (Quadratic + share * Cubic));
}

/// <summary>
/// An inverse CDF in the coordinate t, where the unconstrained value is Centre + Scale sinh t. That makes heavy tails light.
/// </summary>
internal sealed record DensityTable(TableCell[] Cells, CumulativeTable Masses, double Centre, double Scale, double Error);

/// <summary>Looks uniforms up in a <see cref="DensityTable"/>.</summary>
internal sealed class TableInverter(Line line, DensityTable table, int size) : Inverter
{
    private readonly ColumnModel target = ColumnModel.For(line.Model);
    private readonly Columns position = new(1, size);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Invert(Span<double> uniforms, Columns draws)
    {
        Span<double> u = position[0],
            x = draws[line.Unknown.Offset];
        (TableCell[] cells, CumulativeTable masses) = (table.Cells, table.Masses);
        for (int i = 0; i < u.Length; i++)
            u[i] = cells[masses.Find(uniforms[i], out double share)].At(share);

        SpanMath.Affine(u, -1, 0, uniforms);
        SpanMath.Exp(u, 0, u);
        SpanMath.Exp(uniforms, 0, uniforms);
        SpanMath.AddScaled(uniforms, -1, u);
        SpanMath.Affine(u, table.Scale / 2, table.Centre, u);
        target.Constrain(position, draws, uniforms);

        // A draw within rounding of a bound must not land on it.
        double least = Math.BitIncrement(line.Unknown.Lower),
            most = Math.BitDecrement(line.Unknown.Upper);
        foreach (ref double value in x)
            value =
                value < least ? least
                : value > most ? most
                : value;
        target.Derive(draws, x.Length);
    }
}

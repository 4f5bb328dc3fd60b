using System.Runtime.CompilerServices;
using FastSampling.Simd;

namespace FastSampling.Models;

/// <summary>
/// How well a map does, as a Fisher divergence: at the draws, and at some of them with one scale pushed as far as a long run would go.
/// </summary>
internal sealed class TailTrial
{
    // One pushed point for so many draws.
    private const int DrawsPerPoint = 6;

    // In standard deviations. A run of 8,000 draws goes to about 3.7.
    private const double NearestPush = 2,
        FurthestPush = 4.2;

    // The tails have little mass, but a chain that sticks there spoils a run.
    private const double WeightOfTails = 0.3;

    // A point whose squared residuals pass this for each coordinate counts by its logarithm.
    private const double Outlier = 4;

    // That is a sum of squares about fifty times the usual, or than the number of coordinates.
    private const double WildLoss = 12;

    private readonly int size,
        length;
    private readonly double[] centres,
        spreads,
        units;

    /// <param name="density">The model, which is left with the map.</param>
    /// <param name="layout">Its layout.</param>
    /// <param name="map">The map.</param>
    /// <param name="positions">Draws in the model's coordinates.</param>
    /// <param name="scales">The coordinates to push.</param>
    public TailTrial(TransportedDensity density, ModelLayout layout, TransportMap? map, double[] positions, int[] scales)
    {
        (Map, density.Map, size, length) = (map, map, layout.Dimension, layout.PositionLength);
        (centres, spreads, units) = (new double[size], new double[size], new double[size]);
        int count = positions.Length / length;
        double[] own = [.. positions],
            heights = new double[count],
            gradients = new double[count * size];
        density.FromModel(own);
        density.Evaluate(own, heights, gradients);
        Measure(own, gradients);
        Bulk = Enumerable.Range(0, count).Average(draw => Loss(own.AsSpan(draw * length), gradients.AsSpan(draw * size), -1));

        Pushed = new int[scales.Length == 0 ? 0 : Columns.RoundUp(count / DrawsPerPoint)];
        Points = own[..(Pushed.Length * length)];
        for (int point = 0; point < Pushed.Length; point++)
        {
            (int turn, int scale) = Math.DivRem(point / 2, scales.Length);
            double push = double.Lerp(FurthestPush, NearestPush, turn / (0.5 * Pushed.Length / scales.Length));
            int coordinate = Pushed[point] = scales[scale];
            bool isStandard = Array.Exists(map!.Marginals.Marginals, one => one.Coordinate == coordinate);
            Array.Copy(own, (count - 1 - point) * length, Points, point * length, length);
            Points[point * length + coordinate] =
                (isStandard ? 0 : centres[coordinate]) + (point % 2 == 0 ? push : -push) * (isStandard ? 1 : spreads[coordinate]);
        }

        density.Evaluate(Points, heights.AsSpan(0, Pushed.Length), gradients.AsSpan(0, Pushed.Length * size));
        for (int point = 0; point < Pushed.Length; point++)
        {
            // A point that the map has put far from any mass would swamp a fit, so it goes back to its draw.
            double loss = Loss(Points.AsSpan(point * length), gradients.AsSpan(point * size), Pushed[point]);
            bool isOutside = !double.IsFinite(heights[point] + loss);
            Tails += (isOutside ? Bulk : loss) / Pushed.Length;
            if (isOutside || loss > Bulk + WildLoss * size)
                Array.Copy(own, (count - 1 - point) * length, Points, point * length, length);
        }

        density.ToModel(Points);
    }

    public TransportMap? Map { get; }

    public double Bulk { get; }

    public double Tails { get; }

    /// <summary>Lower is better.</summary>
    public double Score =>
        double.IsFinite(Bulk)
            ? Math.Log(1 + Bulk) + WeightOfTails * Math.Log(1 + (Pushed.Length > 0 ? Tails : Bulk))
            : double.PositiveInfinity;

    /// <summary>The pushed points, in the model's coordinates.</summary>
    public double[] Points { get; }

    /// <summary>The coordinate that was pushed in each.</summary>
    public int[] Pushed { get; }

    /// <summary>Finds the centre and the unit that a diagonal mass matrix would give each coordinate.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Measure(double[] own, double[] gradients)
    {
        int count = gradients.Length / size;
        for (int draw = 0; draw < count; draw++)
            Numerics.Matrices.AddScaled(1.0 / count, own.AsSpan(draw * length, size), centres);
        for (int draw = 0; draw < count; draw++)
        {
            for (int i = 0; i < size; i++)
            {
                spreads[i] += Math.Abs(own[draw * length + i] - centres[i]);
                units[i] += Math.Abs(gradients[draw * size + i]);
            }
        }

        for (int i = 0; i < size; i++)
            (units[i], spreads[i]) = (
                spreads[i] > 0 && units[i] > 0 ? Math.Sqrt(spreads[i]) / Math.Sqrt(units[i]) : 0,
                spreads[i] / count * Math.Sqrt(Math.PI / 2)
            );
        for (int draw = 0; draw < count; draw++)
        {
            // Draws that have not yet spread evenly have a mean gradient, which says where the centre really is.
            for (int i = 0; i < size; i++)
                centres[i] += units[i] * units[i] * gradients[draw * size + i] / count;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Loss(ReadOnlySpan<double> position, ReadOnlySpan<double> gradient, int pushed)
    {
        double sum = 0;
        for (int i = 0; i < size; i++)
        {
            double residual = i == pushed || units[i] == 0 ? 0 : (position[i] - centres[i]) / units[i] + units[i] * gradient[i];
            sum += residual * residual;
        }

        return Outlier * size * Math.Log(1 + sum / (Outlier * size));
    }
}

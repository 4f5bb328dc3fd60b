using FastSampling.Numerics;
using FastSampling.Simd;

namespace FastSampling.Models;

/// <summary>A normal approximation to the other coordinates, where a funnel's own is held.</summary>
/// <param name="Level">The value of the funnel's coordinate.</param>
/// <param name="Shape">The mode and scale of the others.</param>
/// <param name="LogMarginal">Laplace's approximation to the log density of the level, up to a constant.</param>
internal sealed record Section(double Level, AffineMap Shape, double LogMarginal);

/// <summary>
/// Fits a <see cref="Section"/> by Newton's method. Derivatives are differences over one standard deviation of the fit so far, so the
/// model needs no gradient, and they stay accurate however narrow the neck is.
/// </summary>
internal sealed class SectionFit
{
    private const int MostSteps = 40;

    // Added to the whitened curvature, so that no width grows more than tenfold in a step.
    private const double LeastDamping = 0.01;

    // What a fit is narrowed by when its differences reach points of no density.
    private const double Retreat = 0.25;

    private readonly int coordinate,
        size;
    private readonly PositionBatch stencil,
        line;

    public SectionFit(ColumnModel target, int coordinate)
    {
        (this.coordinate, size) = (coordinate, target.Model.Dimension - 1);
        (stencil, line) = (new PositionBatch(target, 1 + size * (size + 1)), new PositionBatch(target, Columns.Tile));
    }

    /// <summary>The place in a position of one of the other coordinates.</summary>
    public static int Place(int other, int coordinate) => other < coordinate ? other : other + 1;

    /// <summary>Null if it does not settle, as where the others have no mode.</summary>
    public Section? Fit(double level, AffineMap shape)
    {
        for (int step = 0; step < MostSteps; step++)
        {
            if (!TryDifferentiate(level, shape, out double[] slopes, out double[] curvature))
            {
                shape = shape.Widen(Retreat);
                continue;
            }

            double[] covariance = InvertDamped(curvature);
            double[] shift = [.. Enumerable.Range(0, size).Select(row => Special.Dot(covariance.AsSpan(row * size, size), slopes))];
            double squaredShift = Special.Dot(shift, slopes),
                height = Backtrack(level, shape, shift);
            if (!double.IsFinite(height) || !Cholesky.TryFactor(covariance, size))
                return null;

            // A step that began within the new fit's own bulk has measured the right place.
            var change = new AffineMap(shift, covariance);
            shape = shape.After(change);
            if (squaredShift < 1 + size / 4.0 && Math.Abs(change.LogDeterminant) < Math.Sqrt(size))
                return new Section(level, shape, height + shape.LogDeterminant);
        }

        return null;
    }

    /// <summary>Where the two points that move along a pair of axes lie in the stencil. An axis paired with itself moves once.</summary>
    private static int PairAt(int first, int second) => 1 + first * (first + 1) + 2 * second;

    private bool TryDifferentiate(double level, AffineMap shape, out double[] slopes, out double[] curvature)
    {
        PlaceStencil(level, shape);
        double[] values = stencil.Evaluate().ToArray();
        double Bend(int first, int second) => 2 * values[0] - values[PairAt(first, second)] - values[PairAt(first, second) + 1];

        (slopes, curvature) = (new double[size], new double[size * size]);
        for (int i = 0; i < size; i++)
        {
            slopes[i] = (values[PairAt(i, i)] - values[PairAt(i, i) + 1]) / 2;
            curvature[i * size + i] = Bend(i, i);
            for (int j = 0; j < i; j++)
                curvature[i * size + j] = curvature[j * size + i] = (Bend(i, j) - Bend(i, i) - Bend(j, j)) / 2;
        }

        return Array.TrueForAll(curvature, double.IsFinite);
    }

    private void PlaceStencil(double level, AffineMap shape)
    {
        stencil.Positions[coordinate].Fill(level);
        var row = new double[size];
        for (int other = 0; other < size; other++)
        {
            Array.Clear(row);
            shape.Row(other).CopyTo(row.AsSpan(other + 1 - shape.Row(other).Length));
            Span<double> column = stencil.Positions[Place(other, coordinate)];
            column.Fill(shape.Centre[other]);
            for (int i = 0; i < size; i++)
            {
                for (int j = 0; j <= i; j++)
                {
                    double offset = j == i ? row[i] : row[i] + row[j];
                    column[PairAt(i, j)] += offset;
                    column[PairAt(i, j) + 1] -= offset;
                }
            }
        }
    }

    /// <summary>Levenberg's damping, raised until the curvature is positive definite.</summary>
    private double[] InvertDamped(double[] curvature)
    {
        var factor = new double[curvature.Length];
        double damping = LeastDamping;
        do
        {
            curvature.CopyTo(factor, 0);
            for (int i = 0; i < size; i++)
                factor[i * size + i] += damping;
            damping *= 4;
        } while (!Cholesky.TryFactor(factor, size) && double.IsFinite(damping));

        double[] root = Cholesky.Invert(factor, size),
            inverse = new double[factor.Length];
        for (int k = 0; k < size; k++)
        {
            for (int i = 0; i <= k; i++)
                Matrices.AddScaled(root[k * size + i], root.AsSpan(k * size, k + 1), inverse.AsSpan(i * size));
        }

        return inverse;
    }

    /// <summary>Shortens a whitened shift to the best of its halvings, and returns the log density there.</summary>
    private double Backtrack(double level, AffineMap shape, double[] shift)
    {
        line.Positions[coordinate].Fill(level);
        var point = new double[size];
        for (int halvings = 0; halvings < line.Positions.Length; halvings++)
        {
            shift.CopyTo(point, 0);
            shape.Apply(point, Math.ScaleB(1, -halvings));
            for (int other = 0; other < size; other++)
                line.Positions[Place(other, coordinate)][halvings] = point[other];
        }

        Span<double> heights = line.Evaluate();
        int best = 0;
        for (int halvings = 1; halvings < heights.Length; halvings++)
            best = heights[halvings] > heights[best] || double.IsNaN(heights[best]) ? halvings : best;
        for (int other = 0; other < size; other++)
            shift[other] = Math.ScaleB(shift[other], -best);
        return heights[best];
    }
}

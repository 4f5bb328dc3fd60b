using FastSampling.Models;
using static System.FormattableString;

namespace FastSampling.MonteCarlo;

/// <summary>
/// Adapts a hull to a log-concave density. Gilks and Wild add each rejected draw as a knot. This adds knots where a rejection
/// is likeliest, before the first draw, so that the hull depends on no random number and threads can share it.
/// </summary>
internal sealed class HullBuilder(Line line)
{
    // The share of the envelope left above the squeeze: the chance that a proposal needs the density at all.
    private const double Gap = 0.005;
    private const int MostRounds = 60;

    private List<Knot> knots = [];
    private double lower = line.Unknown.Lower,
        upper = line.Unknown.Upper,
        peak;

    public Hull Build()
    {
        (double at, peak) = line.FindPeak(u => line.Evaluate(line.Constrain(u).X));
        double mode = line.Constrain([at]).X[0];
        Add(Array.FindAll(Line.Ladder(mode, -80, 80, 2), line.Contains));
        if (knots.Count == 0)
            throw new InvalidOperationException($"{line.Model.Name} has no finite derivative near {line.Describe(mode)}.");
        if ((double.IsInfinity(lower) && !(knots[0].Slope > 0)) || (double.IsInfinity(upper) && !(knots[^1].Slope < 0)))
            throw new InvalidOperationException($"The density of {line.Model.Name} does not fall in both tails, so it is improper.");

        // The ladder was for checking. The hull needs only the knots that see the density fall, and their neighbours.
        Knot top = knots.MaxBy(knot => knot.Height);
        int first = Math.Max(knots.FindIndex(knot => knot.Height > peak - 40) - 1, 0);
        int last = Math.Min(knots.FindLastIndex(knot => knot.Height > peak - 40) + 1, knots.Count - 1);
        knots = [.. knots[first..(last + 1)].Where((knot, i) => i == 0 || i == last - first || knot == top || knot.Height < peak - 0.01)];
        for (int round = 0; ; round++)
        {
            var hull = new Hull(Pieces(), peak);
            if (WidestGaps(hull) is not { Length: > 0 } points)
                return hull;
            if (round == MostRounds)
                throw new InvalidOperationException(
                    $"The tangents of {line.Model.Name} do not close in on it near {line.Describe(points[0])}. "
                        + "InverseCdf.FromDensity needs no derivative."
                );
            Add(points);
        }
    }

    private void Add(double[] points)
    {
        var slopes = new double[points.Length];
        double[] heights = line.Evaluate(points, slopes);
        for (int i = 0; i < points.Length; i++)
        {
            if (double.IsFinite(heights[i]) && double.IsFinite(slopes[i]) && !knots.Exists(knot => knot.X == points[i]))
                knots.Add(new Knot(points[i], heights[i], slopes[i]));
        }

        knots.Sort((left, right) => left.X.CompareTo(right.X));
        for (int i = 0; i < points.Length && knots.Count > 0; i++)
        {
            if (double.IsFinite(heights[i]))
                continue;

            // Where the density is long since negligible, overflow in the model is no fault.
            bool isBelow = points[i] < knots[0].X,
                isAbove = points[i] > knots[^1].X;
            Knot nearest =
                isBelow ? knots[0]
                : isAbove ? knots[^1]
                : knots.MinBy(knot => Math.Abs(knot.X - points[i]));
            if (!double.IsNegativeInfinity(heights[i]) && nearest.Height > peak - 100)
                throw Unknowns.NotADensity(line.Model, line.Point(points[i]), heights[i]);
            if (!isBelow && !isAbove && double.IsNegativeInfinity(heights[i]))
                throw Hull.NotConcave(line, points[i], "minus infinity, between points where it is not");
            (lower, upper) = (isBelow ? Math.Max(lower, points[i]) : lower, isAbove ? Math.Min(upper, points[i]) : upper);
        }

        for (int i = 1; i < knots.Count; i++)
        {
            CheckUnderTangent(knots[i], knots[i - 1]);
            CheckUnderTangent(knots[i - 1], knots[i]);
        }
    }

    private void CheckUnderTangent(Knot knot, Knot other)
    {
        // The log of a density that is about to underflow has few digits left.
        double drop = peak - Math.Min(knot.Height, other.Height),
            rise = other.Slope * (knot.X - other.X);
        double slack = (drop > 600 ? 1e-2 * drop : 0) + 1e-12 * Math.Abs(rise);
        if (Hull.IsAbove(knot.Height, other.Height + rise + slack))
            throw Hull.NotConcave(line, knot.X, Invariant($"above its tangent at {other.X}"));
    }

    /// <summary>Two pieces for each knot, from left to right.</summary>
    private HullPiece[] Pieces()
    {
        var pieces = new HullPiece[2 * knots.Count];
        pieces[0] = new HullPiece(knots[0], knots[0].Slope, lower, double.NaN);
        pieces[^1] = new HullPiece(knots[^1], knots[^1].Slope, upper, double.NaN);
        for (int i = 1; i < knots.Count; i++)
        {
            (Knot left, Knot right) = (knots[i - 1], knots[i]);
            double chord = (right.Height - left.Height) / (right.X - left.X),
                crossing = Crossing(left, right);
            pieces[2 * i - 1] = new HullPiece(left, left.Slope, crossing, chord);
            pieces[2 * i] = new HullPiece(right, right.Slope, crossing, chord);
        }

        return pieces;
    }

    /// <summary>Where two tangents meet. Each is an envelope everywhere, so rounding here costs only efficiency.</summary>
    private static double Crossing(Knot left, Knot right)
    {
        double width = right.X - left.X,
            share = ((right.Height - left.Height) / width - right.Slope) / (left.Slope - right.Slope);
        return Math.Min(left.X + width * (double.IsNaN(share) ? 0.5 : Math.Clamp(share, 0, 1)), right.X);
    }

    private double[] WidestGaps(Hull hull)
    {
        var gaps = new List<(double At, double Area)>();
        foreach (HullPiece outer in (ReadOnlySpan<HullPiece>)[hull.Pieces[0], hull.Pieces[^1]])
            gaps.Add((outer.Start - outer.Stride * Special.Log1p(-outer.Reach / 2), outer.Area(peak)));
        for (int i = 1; i < knots.Count; i++)
        {
            HullPiece left = hull.Pieces[2 * i - 1],
                squeeze = new(left.Knot, left.Chord, knots[i].X, double.NaN);
            gaps.Add((Crossing(knots[i - 1], knots[i]), left.Area(peak) + hull.Pieces[2 * i].Area(peak) - squeeze.Area(peak)));
        }

        double total = gaps.Sum(gap => gap.Area);
        return total <= Gap * hull.Table.Total ? [] : [.. gaps.Where(gap => !(gap.Area < total / gaps.Count)).Select(gap => gap.At)];
    }
}

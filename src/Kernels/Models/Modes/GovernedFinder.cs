using System.Runtime.Intrinsics;

namespace FastSampling.Models;

/// <summary>Finds the coordinates that a discrete unknown governs, by fitting each one's conditional under each of its values.</summary>
internal sealed class GovernedFinder(Climber climber, double[] position)
{
    // An unknown with more values is a count or a change point, whose neighbouring values differ little.
    private const int MostValues = 8;

    // Fitting so many coordinates for one unknown takes a quarter of the evaluations that a default run spends on it.
    private const int MostAffected = 200;

    // Plain Gibbs updates cross a ratio of scales, or a shift in standard deviations, of this size often enough.
    private const double NotableChange = 3;

    private const double FirstWidth = 1e-2;
    private const double LargestRescaling = 100;
    private const int MostFits = 12;

    private readonly int dimension = climber.Model.Dimension;
    private readonly double[] points = new double[3 * position.Length],
        values = new double[3];

    /// <summary>A coordinate that several unknowns govern alike is left alone, but a change of scale outranks a shift.</summary>
    public Governed[] Find()
    {
        int[] levels = Unknowns.Levels(climber.Model.Layout);
        var found = new List<Governed>();
        for (int site = 0; site < levels.Length; site++)
        {
            if (levels[site] is > 1 and <= MostValues)
                found.AddRange(
                    Affected(dimension + site, levels[site]).Select(i => Fit(i, dimension + site, levels[site])).OfType<Governed>()
                );
        }

        return
        [
            .. found
                .Where(one => IsRescaled(one) || IsShifted(one))
                .GroupBy(one => one.Coordinate)
                .Select(claims => claims.Any(IsRescaled) ? claims.Where(IsRescaled).ToList() : [.. claims])
                .Where(claims => claims.Count == 1)
                .Select(claims => claims[0]),
        ];
    }

    private static bool IsRescaled(Governed one) => one.Scales.Max() > NotableChange * one.Scales.Min();

    private static bool IsShifted(Governed one) => one.Centres.Max() - one.Centres.Min() > NotableChange * one.Scales.Max();

    /// <summary>
    /// The coordinates whose slope depends on the value, a little way off the summit, where a slope may be zero under all.
    /// </summary>
    private int[] Affected(int site, int count)
    {
        double[] trials = new double[count * position.Length],
            gradients = new double[count * dimension];
        for (int value = 0; value < count; value++)
        {
            for (int i = 0; i < position.Length; i++)
                trials[value * position.Length + i] = i == site ? value : position[i] + (i < dimension ? FirstWidth : 0);
        }

        climber.Evaluate(trials, new double[count], gradients);
        bool Differs(int i) =>
            Enumerable
                .Range(1, count - 1)
                .Any(value => Math.Abs(gradients[value * dimension + i] - gradients[i]) > 1e-6 * Math.Abs(gradients[i]));
        int[] affected = [.. Enumerable.Range(0, dimension).Where(Differs)];
        return affected.Length <= MostAffected ? affected : [];
    }

    private Governed? Fit(int coordinate, int site, int count)
    {
        var fitted = new Governed(coordinate, site, new double[count], new double[count]);
        for (int value = 0; value < count; value++)
        {
            if (!TryFit(coordinate, site, value, out fitted.Centres[value], out fitted.Scales[value]))
                return null;
        }

        return fitted;
    }

    /// <summary>
    /// Moves to the peak of the parabola through three points, until they are its mean and a standard deviation each way.
    /// </summary>
    private bool TryFit(int coordinate, int site, int value, out double centre, out double scale)
    {
        (centre, scale) = (position[coordinate], FirstWidth);
        for (int fit = 0; fit < MostFits; fit++)
        {
            for (int row = 0; row < 3; row++)
            {
                Span<double> point = points.AsSpan(row * position.Length, position.Length);
                position.CopyTo(point);
                (point[site], point[coordinate]) = (value, centre + (row - 1) * scale);
            }

            climber.Evaluate(points, values);
            double bend = 2 * values[1] - values[0] - values[2],
                rise = (values[2] - values[0]) / 2;
            if (!double.IsFinite(bend))
                return false;

            // Both are in units of the scale. A straight piece is followed uphill, in ever longer steps.
            double stretch = bend > 0 ? Math.Clamp(1 / Math.Sqrt(bend), 1 / LargestRescaling, LargestRescaling) : LargestRescaling;
            double move =
                bend > 0
                    ? Math.Clamp(rise / bend, -LargestRescaling * LargestRescaling, LargestRescaling * LargestRescaling)
                    : Math.Sign(rise);
            (centre, scale) = (centre + move * scale, stretch * scale);
            if (Math.Abs(move) < 0.5 && stretch is > 0.7 and < 1.4)
                return true;
        }

        return false;
    }
}

namespace FastSampling.MonteCarlo;

/// <summary>A point of a log density, with its slope.</summary>
internal readonly record struct Knot(double X, double Height, double Slope);

/// <summary>The envelope of a log-concave density on one side of one knot: an exponential that falls from one end.</summary>
internal readonly struct HullPiece
{
    /// <summary>The high end and the log envelope there.</summary>
    public readonly double Start,
        Top;

    /// <summary>The signed distance from <see cref="Start"/> over which the log envelope falls by 1.</summary>
    public readonly double Stride;

    /// <summary>The share of an endless exponential's mass that lies within the piece.</summary>
    public readonly double Reach;

    /// <summary>The squeeze is the line through the knot with this slope, or nothing if it is NaN.</summary>
    public readonly double Chord;

    public readonly Knot Knot;

    /// <summary>Follows the line of the given slope from the knot to an end, which may be infinite if the line falls that way.</summary>
    public HullPiece(Knot knot, double slope, double end, double chord)
    {
        double width = Math.Abs(end - knot.X),
            rise = width == 0 ? 0 : slope * (end - knot.X);
        (Knot, Chord) = (knot, chord);
        (Start, Top) = rise > 0 ? (end, knot.Height + rise) : (knot.X, knot.Height);

        // A flat piece gets a fall too slight to matter, so that one formula serves all.
        double fall = Math.Max(Math.Abs(rise), 1e-13);
        Reach = -Special.Expm1(-fall);
        Stride = Math.CopySign(double.IsInfinity(width) ? 1 / slope : width / fall, rise > 0 ? knot.X - end : end - knot.X);
    }

    public double Area(double logScale) => Math.Exp(Top - logScale) * Reach * Math.Abs(Stride);
}

/// <summary>Tangents above a log-concave density and chords below it.</summary>
internal sealed class Hull
{
    public Hull(HullPiece[] pieces, double peak)
    {
        (Pieces, Peak) = (pieces, peak);
        Table = new CumulativeTable(Array.ConvertAll(pieces, piece => piece.Area(peak)));
        Steepness = pieces.Max(piece => piece.Knot.Height > peak - 20 ? Math.Abs(piece.Knot.Slope) : 0);
    }

    public HullPiece[] Pieces { get; }

    public double Peak { get; }

    public CumulativeTable Table { get; }

    /// <summary>The steepest tangent where there is mass.</summary>
    public double Steepness { get; }

    public double LogArea => Peak + Math.Log(Table.Total);

    /// <summary>Whether one log density exceeds another by more than rounding explains.</summary>
    public static bool IsAbove(double value, double bound) =>
        value > bound && !(double.IsFinite(value - bound) && value - bound <= 1e-8 + 1e-12 * (Math.Abs(value) + Math.Abs(bound)));

    public static InvalidOperationException NotConcave(Line line, double x, string how) =>
        new(
            $"{line.Model.Name} is not log-concave: at {line.Describe(x)} its log density is {how}. "
                + "Adaptive rejection would give biased draws. InverseCdf.FromDensity takes any shape."
        );
}

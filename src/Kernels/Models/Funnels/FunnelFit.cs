using FastSampling.Numerics;

namespace FastSampling.Models;

/// <summary>Cuts a funnel into sections, from its bulk to both ends. Each fit starts from its neighbour's.</summary>
internal sealed class FunnelFit(Survey survey, Funnel funnel, CancellationToken cancellation)
{
    // A section costs the square of the dimension in evaluations.
    private const int MostCoordinates = 128;

    private const int MostSectionsEachWay = 500;

    // In logs below the highest section: about a millionth.
    private const double NegligibleDrop = 14;

    // The length of the change in the log widths between sections. It gives the log weights a variance of about 0.08.
    private const double WidthChange = 0.7;

    // In standard deviations of the funnel's coordinate, so that its density changes little within a section.
    private const double LongestStep = 0.25;

    // Where the sections have to stop early, they will do if they are this many logs down.
    private const double TolerableDrop = 8;

    // A probe goes six standard deviations out, where a normal has dropped by 18 logs. A neck that matters has dropped far less.
    private const double ProbeStride = 3;
    private const int ProbeStrides = 2;
    private const double ProbeDrop = 11;

    // Each is twice as long as the last, so they end twenty standard deviations down the neck.
    private const int TailStrides = 4;

    // In logs. Newton's method gets a nearly normal section this close within so many more fits.
    private const double SettledChange = 0.3;
    private const int MostRefits = 2;

    private readonly SectionFit fit = new(survey.OpenTarget(), funnel.Coordinate);
    private readonly double scale = survey.Spread.Scale(funnel.Coordinate);
    private readonly List<Section> sections = [];
    private double peak = double.NegativeInfinity;

    public static bool Suits(ModelLayout layout) => layout is { DiscreteCount: 0, Dimension: <= MostCoordinates };

    /// <summary>The sections in order, or null if they cannot follow the funnel to where its mass ends.</summary>
    public Section[]? Cut()
    {
        if (FitMiddle() is not { } middle)
            return null;

        Add(middle);
        Section low = Extend(middle, direction: -1),
            high = Extend(middle, direction: 1);
        bool isWhole = Math.Max(low.LogMarginal, high.LogMarginal) < peak - TolerableDrop;
        return isWhole ? [.. sections.OrderBy(section => section.Level)] : null;
    }

    /// <summary>
    /// Whether mass remains far beyond the draws, on the narrow side. Where groups differ a little more than noise explains, the
    /// likelihood of their scale levels off towards zero, and chains do not get there.
    /// </summary>
    public bool HasDistantNeck()
    {
        Section? middle = FitMiddle(),
            last = middle;
        for (int stride = 0; stride < ProbeStrides && last is not null; stride++)
        {
            last = fit.Fit(last.Level + funnel.Narrowing * ProbeStride * scale, last.Shape);
            if (last?.LogMarginal < middle!.LogMarginal - ProbeDrop)
                return false;
        }

        return last is not null;
    }

    /// <summary>
    /// The share of the mass that lies further down the neck than a level, or NaN if it cannot be told. A few sections give it as a ratio
    /// to the half of the mass that lies between the quartiles.
    /// </summary>
    public double ShareBeyond(double level, double nearQuartile, double farQuartile)
    {
        double width = Math.Abs(farQuartile - nearQuartile);
        if (FitMiddle() is not { } start || Settle((nearQuartile + farQuartile) / 2, start.Shape) is not { } middle)
            return double.NaN;

        // The density between the quartiles is nearly level. Down the neck its log is nearly straight from one section to the next.
        double Density(Section section) => Math.Exp(section.LogMarginal - middle.LogMarginal) / (2 * width);
        double share = 0;
        Section? last = Settle(level, middle.Shape);
        for (int stride = 0; stride < TailStrides && last is not null; stride++)
        {
            if (Settle(last.Level + funnel.Narrowing * width * (1 << stride), last.Shape) is not { } next)
                break;
            share += width * (1 << stride) * (Density(last) - Density(next)) / (last.LogMarginal - next.LogMarginal);
            last = next.LogMarginal > middle.LogMarginal - TolerableDrop ? next : null;
        }

        return share / (1 + share);
    }

    private static double ChangeInWidths(AffineMap from, AffineMap to) =>
        Math.Sqrt(Enumerable.Range(0, from.Size).Sum(i => Math.Pow(Math.Log(to.Row(i)[^1] / from.Row(i)[^1]), 2)));

    /// <summary>
    /// A section whose mass another fit confirms, or null. Where the others lie on a bent ridge, each fit gives a mass many logs from
    /// the last.
    /// </summary>
    private Section? Settle(double level, AffineMap shape)
    {
        Section? last = fit.Fit(level, shape);
        for (int refit = 0; refit < MostRefits && last is not null; refit++)
        {
            Section? next = fit.Fit(level, last.Shape);
            if (Math.Abs(next?.LogMarginal - last.LogMarginal ?? double.NaN) < SettledChange)
                return next;
            last = next;
        }

        return null;
    }

    /// <summary>The section through the median draw.</summary>
    private Section? FitMiddle()
    {
        double[] draw = survey.Draws.OrderBy(draw => draw[funnel.Coordinate]).ElementAt(survey.Draws.Length / 2);
        int[] others = [.. Enumerable.Range(0, survey.Spread.Size).Where(i => i != funnel.Coordinate)];
        var rough = new AffineMap(Array.ConvertAll(others, i => draw[i]), Array.ConvertAll(others, survey.Spread.Scale));
        return fit.Fit(draw[funnel.Coordinate], rough);
    }

    /// <summary>Adds the sections on one side, and returns the last.</summary>
    private Section Extend(Section last, int direction)
    {
        double step = scale * Math.Min(LongestStep, WidthChange / Math.Sqrt(funnel.Severity));
        for (int count = 0; count < MostSectionsEachWay && last.LogMarginal > peak - NegligibleDrop; count++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (fit.Fit(last.Level + direction * step, last.Shape) is not { } next)
                break;
            step = Math.Min(scale * LongestStep, step * Math.Clamp(WidthChange / ChangeInWidths(last.Shape, next.Shape), 0.5, 2));
            Add(last = next);
        }

        return last;
    }

    private void Add(Section section)
    {
        sections.Add(section);
        peak = Math.Max(peak, section.LogMarginal);
    }
}

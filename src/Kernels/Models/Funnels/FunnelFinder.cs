using System.Runtime.Intrinsics;
using FastSampling.Numerics;
using FastSampling.Simd;

namespace FastSampling.Models;

/// <summary>
/// Finds funnels from draws that need not have entered their necks. A width must follow the coordinate from draw to draw, and also
/// when that coordinate alone is moved. Modes of different widths pass only the first test, and a curved ridge fails one or the other.
/// </summary>
internal sealed class FunnelFinder
{
    // The search costs the square of the dimension.
    private const int MostCoordinates = 1000;
    private const int MostCandidates = 6;

    // Three standard errors of a correlation between unrelated values, over the draws of a survey.
    private const double LeastCorrelation = 0.375;

    // A nudge is a quarter of a standard deviation, but no more than this, which is local even for the log of a scale.
    private const double LargestNudge = 0.5;

    private readonly Survey survey;
    private readonly PositionBatch batch;
    private readonly int dimension;

    private FunnelFinder(Survey survey) =>
        (this.survey, batch, dimension) = (survey, new PositionBatch(survey.OpenTarget(), survey.Draws.Length), survey.Spread.Size);

    /// <summary>Those that are more than faint, the most severe first.</summary>
    public static Funnel[] Find(Survey survey) => survey.Spread.Size is < 2 or > MostCoordinates ? [] : new FunnelFinder(survey).Find();

    private static Funnel Summarise(int coordinate, double[] slopes)
    {
        double severity = Special.Dot(slopes, slopes);
        return new Funnel(coordinate, severity, severity * severity / slopes.Sum(slope => Math.Pow(slope, 4)), slopes.Sum() > 0 ? -1 : 1);
    }

    /// <summary>The change in a log width for each standard deviation of a coordinate, or zero if it may be chance.</summary>
    private static double Regress(double[] standardised, double[] logWidths)
    {
        double count = 0,
            sumX = 0,
            sumY = 0,
            sumXX = 0,
            sumXY = 0,
            sumYY = 0;
        for (int i = 0; i < logWidths.Length; i++)
        {
            (double x, double y) = (standardised[i], logWidths[i]);
            if (double.IsFinite(y))
                (count, sumX, sumY, sumXX, sumXY, sumYY) = (count + 1, sumX + x, sumY + y, sumXX + x * x, sumXY + x * y, sumYY + y * y);
        }

        double spreadX = sumXX - sumX * sumX / count,
            spreadY = sumYY - sumY * sumY / count,
            product = sumXY - sumX * sumY / count;
        bool isClear = 2 * count > logWidths.Length && spreadX > 0 && Math.Abs(product) > LeastCorrelation * Math.Sqrt(spreadX * spreadY);
        return isClear ? product / spreadX : 0;
    }

    private Funnel[] Find()
    {
        for (int draw = 0; draw < survey.Draws.Length; draw++)
            batch.Positions.SetPoint(draw, survey.Draws[draw]);
        double[][] logWidths = LogWidths();
        return
        [
            .. Enumerable
                .Range(0, dimension)
                .Select(coordinate => (Coordinate: coordinate, Slopes: ObservedSlopes(coordinate, logWidths)))
                .Where(candidate => Special.Dot(candidate.Slopes, candidate.Slopes) > Funnel.Faint)
                .OrderByDescending(candidate => Special.Dot(candidate.Slopes, candidate.Slopes))
                .Take(MostCandidates)
                .Select(candidate => Confirm(candidate.Coordinate, candidate.Slopes, logWidths))
                .Where(funnel => funnel.Severity > Funnel.Faint)
                .OrderByDescending(funnel => funnel.Severity),
        ];
    }

    private double[] ObservedSlopes(int coordinate, double[][] logWidths)
    {
        (double centre, double scale) = (survey.Spread.Centre[coordinate], survey.Spread.Scale(coordinate));
        double[] standardised = Array.ConvertAll(survey.Draws, draw => (draw[coordinate] - centre) / scale);
        return [.. logWidths.Select((widths, other) => other == coordinate ? 0 : Regress(standardised, widths))];
    }

    /// <summary>Keeps of each slope what a nudge of the coordinate bears out.</summary>
    private Funnel Confirm(int coordinate, double[] observed, double[][] before)
    {
        double scale = survey.Spread.Scale(coordinate),
            nudge = Math.Min(scale / 4, LargestNudge);
        Move(coordinate, nudge);
        double[][] after = LogWidths();
        Move(coordinate, 0);

        var slopes = new double[dimension];
        for (int other = 0; other < dimension; other++)
        {
            double[] changes = [.. after[other].Zip(before[other], (moved, still) => moved - still).Where(double.IsFinite).Order()];
            double caused = changes.Length == 0 ? 0 : OrderStatistics.QuantileOfSorted(changes, 0.5) * scale / nudge;
            slopes[other] = caused * observed[other] > 0 ? double.MinMagnitude(caused, observed[other]) : 0;
        }

        return Summarise(coordinate, slopes);
    }

    /// <summary>For each coordinate and draw, from a second difference with the others held. Not finite where it is not concave.</summary>
    private double[][] LogWidths()
    {
        double[] middle = batch.Evaluate().ToArray();
        var logWidths = new double[dimension][];
        for (int coordinate = 0; coordinate < dimension; coordinate++)
        {
            Span<double> column = batch.Positions[coordinate];
            double[] held = column.ToArray(),
                bend = logWidths[coordinate] = new double[middle.Length];
            for (int sign = -1; sign <= 1; sign += 2)
            {
                SpanMath.Affine(held, 1, sign * survey.Spread.Scale(coordinate), column);
                Span<double> values = batch.Evaluate();
                for (int i = 0; i < bend.Length; i++)
                    bend[i] += middle[i] - values[i];
            }

            held.CopyTo(column);
            for (int i = 0; i < bend.Length; i++)
                bend[i] = -0.5 * Math.Log(bend[i]);
        }

        return logWidths;
    }

    private void Move(int coordinate, double offset)
    {
        for (int draw = 0; draw < survey.Draws.Length; draw++)
            batch.Positions[coordinate][draw] = survey.Draws[draw][coordinate] + offset;
    }
}

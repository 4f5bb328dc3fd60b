using FastSampling.CompilerServices;

namespace FastSampling.Models;

/// <summary>A batch of starts, which it climbs from and files.</summary>
/// <param name="climber">Makes the climbs.</param>
/// <param name="summits">Receives the ends of those that finish.</param>
/// <param name="slopes">Receives the ends of those that do not, unless they are below a known summit.</param>
internal sealed class Climbs(Climber climber, Summits summits, Summits slopes)
{
    public const int Capacity = 32;

    // Enough for a smooth hill of any scale. A climb that needs more is most likely on its way down a funnel, which has no summit.
    private const int MostSteps = 120;

    // A logarithm or logit beyond this is a value within 1e-11 of its bound, where rounding makes false cliffs in careless formulas.
    private const double RoundingZone = 25;

    // With discrete unknowns, a climb is this many turns of updating them and then the continuous ones.
    private const int Turns = 2;

    private readonly ModelLayout layout = climber.Model.Layout;
    private readonly int width = climber.Model.Layout.PositionLength;
    private readonly double[] positions = new double[Capacity * climber.Model.Layout.PositionLength];
    private readonly double[] heights = new double[Capacity],
        trials = new double[Capacity],
        choices = new double[Capacity];
    private readonly ClimbEnd[] ends = new ClimbEnd[Capacity];
    private readonly int[] origins = new int[Capacity],
        reached = new int[Capacity];

    public int Count { get; private set; }

    public Span<double> Position(int climb) => positions.AsSpan(climb * width, width);

    /// <summary>After <see cref="Run"/>: the log density that a climb reached.</summary>
    public double Height(int climb) => heights[climb];

    /// <summary>After <see cref="Run"/>: the summit that a climb reached, or -1.</summary>
    public int Summit(int climb) => reached[climb];

    public void Clear() => Count = 0;

    /// <summary>Makes room for a start. If it is derived from a summit, going back there does not count as finding that again.</summary>
    public Span<double> Add(int origin = -1)
    {
        origins[Count] = origin;
        return Position(Count++);
    }

    /// <param name="patience">How many times the usual number of steps a climb may take.</param>
    public void Run(int patience = 1)
    {
        int known = layout.DiscreteCount == 0 ? summits.Highest : -1;
        Span<double> starts = positions.AsSpan(0, Count * width),
            found = heights.AsSpan(0, Count);
        for (int turn = 0; turn < (layout.DiscreteCount > 0 ? Turns : 1); turn++)
        {
            ChooseDiscreteValues();
            climber.Climb(
                starts,
                found,
                ends,
                patience * MostSteps,
                known < 0 ? [] : summits.Position(known),
                known < 0 ? 0 : summits.Height(known)
            );
        }

        for (int climb = 0; climb < Count; climb++)
        {
            // On a narrow hill beside the known one, a slope can point to that by chance.
            if (ends[climb] == ClimbEnd.KnownSummit && !summits.IsJoined(Position(climb), heights[climb], known))
                climber.Climb(Position(climb), heights.AsSpan(climb, 1), ends.AsSpan(climb, 1), patience * MostSteps);

            reached[climb] =
                ends[climb] == ClimbEnd.KnownSummit ? known
                : ends[climb] == ClimbEnd.Summit && !IsRoundingCliff(climb) ? summits.Add(Position(climb), heights[climb])
                : -1;
            if (reached[climb] >= 0 && reached[climb] != origins[climb])
                summits.Confirm(reached[climb]);
            bool isHigh = ends[climb] == ClimbEnd.Unfinished && heights[climb] > summits.Top - Summits.Valley;
            if (isHigh && patience == 1 && slopes.Add(Position(climb), heights[climb]) is >= 0 and var slope)
                slopes.Confirm(slope);
        }
    }

    /// <summary>Whether a climb ended beside a bound, on a point that a minute step falls steeply away from, or rises from.</summary>
    private bool IsRoundingCliff(int climb)
    {
        const double MinuteStep = 1e-3,
            Steep = 1e-3;
        Span<double> position = Position(climb);
        for (int i = 0; i < layout.Dimension; i++)
        {
            if (Math.Abs(position[i]) < RoundingZone || layout.IsLinear(i))
                continue;

            // On a smooth summit the two sides fall alike.
            double centre = position[i];
            for (int side = 0; side < 2; side++)
            {
                position[i] = centre + (side == 0 ? MinuteStep : -MinuteStep);
                climber.Evaluate(position, trials.AsSpan(side, 1));
            }

            position[i] = centre;
            if (!(Math.Abs(trials[0] - trials[1]) < Steep + 0.1 * Math.Abs(heights[climb] - trials[0])))
                return true;
        }

        return false;
    }

    /// <summary>Gives each discrete unknown in turn its most probable value: Besag's iterated conditional modes.</summary>
    private void ChooseDiscreteValues()
    {
        foreach (Parameter parameter in layout.Parameters)
        {
            for (int i = 0; parameter.Kind == ParameterKind.Discrete && i < parameter.Length; i++)
                ChooseValue(parameter.PositionOffset + i, (int)parameter.Upper);
        }
    }

    private void ChooseValue(int place, int values)
    {
        for (int value = 0; value < values; value++)
        {
            for (int climb = 0; climb < Count; climb++)
                Position(climb)[place] = value;
            climber.Evaluate(positions, trials.AsSpan(0, Count));
            for (int climb = 0; climb < Count; climb++)
            {
                if (value == 0 || trials[climb] > heights[climb])
                    (heights[climb], choices[climb]) = (trials[climb], value);
            }
        }

        for (int climb = 0; climb < Count; climb++)
            Position(climb)[place] = choices[climb];
    }
}

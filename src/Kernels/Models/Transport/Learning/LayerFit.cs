using FastSampling.CompilerServices;

namespace FastSampling.Models;

/// <summary>
/// Gaussian elimination done by regression. Once the lowest level's conditionals are fitted and divided out, what is left of the gradients
/// is that of the higher levels' marginal, whose conditionals are fitted in turn.
/// </summary>
internal sealed class LayerFit(ModelLayout layout, Couplings couplings, StopSignal stop)
{
    // A parameter longer than this takes seconds to fit, so it is given up if so many of its elements show no structure.
    private const int LongParameter = 500,
        PilotElements = 48;

    // Structure is a scale that explains twice what is left, or a mean that explains this many times as much, as in a random walk.
    private const double ExactEnough = 20;

    private readonly int[] order = couplings.EliminationOrder(layout);

    // A coordinate that sets a scale is not itself normal.
    private readonly bool[] mayDrive = Array.ConvertAll(couplings.IsNormal, isNormal => !isNormal);

    private readonly Dictionary<Parameter, (int Count, Divergences Sum)> pilots = [];

    /// <summary>An element of the lowest level.</summary>
    public int Lowest => order[0];

    /// <summary>At most so many coordinates that are not normal, from the top level down. Long parameters are left out.</summary>
    public int[] Highest(int count) =>
        [
            .. Enumerable
                .Reverse(order)
                .Take(4 * count)
                .Where(one => !couplings.IsNormal[one] && (layout.OwnerOf(one).Dimension <= count || one == order[^1]))
                .Take(count),
        ];

    /// <summary>Whether the last layer left a long parameter alone.</summary>
    public bool HasGivenUp(int coordinate) =>
        pilots.TryGetValue(layout.OwnerOf(coordinate), out var pilot)
        && pilot.Count == PilotElements
        && pilot.Sum.Linear < 3 * pilot.Sum.Left
        && pilot.Sum.Alone < ExactEnough * pilot.Sum.Left;

    /// <summary>Fits a layer's conditionals, and rewrites the draws in the coordinates before it.</summary>
    /// <param name="draws">The draws.</param>
    /// <param name="ofCorrelations">See <see cref="ConditionalSearch.OfCorrelations"/>.</param>
    /// <param name="curvedGain">By how much they lowered the divergence beyond what linear ones would have.</param>
    public Conditional[] Fit(TrainingDraws draws, bool ofCorrelations, out double curvedGain)
    {
        var search = new ConditionalSearch(draws, layout, mayDrive) { OfCorrelations = ofCorrelations };
        var fill = new Dictionary<int, double>?[layout.Dimension];
        bool[] isEliminated = new bool[layout.Dimension];
        List<Conditional> conditionals = [];
        pilots.Clear();
        curvedGain = 0;
        foreach (int coordinate in order)
        {
            stop.Check();
            (isEliminated[coordinate], Dictionary<int, double>? joined, fill[coordinate]) = (true, fill[coordinate], null);
            if (HasGivenUp(coordinate))
                continue;

            if (
                search.Eliminate(coordinate, Candidates(coordinate, joined, isEliminated), joined is not null, out Divergences fit) is
                { } conditional
            )
            {
                conditionals.Add(conditional);
                Join(conditional, draws.Spreads, fill);
            }

            curvedGain += fit.Linear - fit.Left;
            Parameter owner = layout.OwnerOf(coordinate);
            (int count, Divergences sum) = pilots.GetValueOrDefault(owner);
            if (owner.Dimension > LongParameter && count < PilotElements)
                pilots[owner] = (count + 1, new(sum.Alone + fit.Alone, sum.Linear + fit.Linear, sum.Left + fit.Left));
        }

        conditionals.Reverse();
        return [.. conditionals];
    }

    /// <summary>Eliminating a coordinate couples its parents to each other, in proportion to how far each moved it.</summary>
    private static void Join(Conditional conditional, double[] spreads, Dictionary<int, double>?[] fill)
    {
        Dictionary<int, double> parents = [];
        void Add(LinearForm form, double unit)
        {
            foreach ((int parent, double weight) in form.Terms)
                parents[parent] = Math.Max(parents.GetValueOrDefault(parent), Math.Min(Math.Abs(weight) * spreads[parent] / unit, 1));
        }

        Add(conditional.First.Mean, conditional.Unit);
        Add(conditional.Second.Mean, conditional.Unit);
        Add(conditional.SharedMean, conditional.Unit);
        Add(conditional.First.LogFactor, 1);
        Add(conditional.Second.LogFactor, 1);
        foreach ((int parent, double strength) in parents)
        {
            Dictionary<int, double> joined = fill[parent] ??= [];
            foreach ((int other, double otherStrength) in parents)
                joined[other] = joined.GetValueOrDefault(other) + strength * otherStrength;
        }
    }

    /// <summary>The coordinates still to come that are most strongly coupled to this one, directly or through eliminated ones.</summary>
    private int[] Candidates(int coordinate, Dictionary<int, double>? fill, bool[] isEliminated)
    {
        Dictionary<int, double> strengths = fill ?? [];
        double total = strengths.GetValueOrDefault(coordinate);
        foreach ((int neighbour, double weight) in couplings.Neighbours[coordinate])
            strengths[neighbour] = strengths.GetValueOrDefault(neighbour) + weight * Math.Max(total, 1);

        List<Term> candidates = [];
        foreach ((int other, double strength) in strengths)
        {
            if (!isEliminated[other])
                candidates.Add(new Term(other, strength));
        }

        Couplings.KeepStrongest(candidates, Couplings.MostParents);
        return [.. candidates.Select(one => one.Coordinate)];
    }
}

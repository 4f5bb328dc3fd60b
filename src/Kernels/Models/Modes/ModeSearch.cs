using FastSampling.CompilerServices;

namespace FastSampling.Models;

/// <summary>
/// Looks for a posterior's modes by climbing from many starts, and weighs them. While only one summit turns up it is soon done. Otherwise
/// it goes on until new ones stop appearing, or its budget ends. The result depends on the key alone, not on the vector width.
/// </summary>
internal sealed partial class ModeSearch
{
    /// <summary>The most modes that it reports.</summary>
    public const int MostModes = 32;

    /// <summary>Larger models are not searched: no number of starts would cover them.</summary>
    public const int LargestDimension = 20_000;

    /// <summary>The evaluations to spend before one summit is taken for the only one: about a tenth of the easiest default fit's.</summary>
    public const int FullEffort = 2000;

    // The most to spend on a posterior with several summits, as a multiple of the effort. In full, that is one fit of a hard model.
    private const int MostEfforts = 125;

    // Making and filing a start takes about as long as this many evaluations of a cheap model, which the budget should know.
    private const int CostOfStart = 10;

    // A blind start is the best of up to this many candidates, which spares most climbs from absurd places.
    private const int MostCandidates = 8;

    private const int StartsInRound = 16;

    // The search may end once so few climbs find a new summit, if the highest has been found so often.
    private const double SmallUnseenShare = 0.03;
    private const int FindsToEnd = 6;

    // With no notable rival it may also end once the highest has been found so often, however many low summits there are.
    private const int FindsToEndAlone = 40;

    // It is trusted on less: the highest was found a few times and new summits are uncommon, or it was found many times.
    private const double TolerableUnseenShare = 0.1;
    private const int FindsToTrust = 3;
    private const int FindsToTrustAnyway = 10;

    // Heights that differ by less are one height.
    private const double Level = 0.1;

    // A summit within this of the highest, and half a unit more for each dimension, may hold notable mass.
    private const double NotableDrop = 15;

    // So many of the highest unfinished climbs go on, for this many times as long, if there is more than one hill.
    private const int MostResumed = 4;
    private const int Patience = 8;

    private readonly ModelLayout layout;
    private readonly XoshiroRandom random = new(0);
    private readonly Landmarks landmarks;
    private readonly StartPoints starts;
    private readonly Climbs climbs;
    private readonly Summits slopes;
    private readonly double[] candidates,
        values = new double[MostCandidates],
        quantities;
    private long firstEvaluation;
    private int startsMade,
        landmarksUsed,
        modeCount;

    public ModeSearch(CompiledModel model)
    {
        (layout, Climber, landmarks) = (model.Layout, Climber.For(model), new Landmarks(model.Layout));
        (Summits, slopes) = (new Summits(Climber), new Summits(Climber));
        highest = new double[layout.PositionLength];
        (starts, climbs) = (new StartPoints(Climber, landmarks, random), new Climbs(Climber, Summits, slopes));
        (candidates, quantities) = (new double[MostCandidates * layout.PositionLength], new double[layout.QuantityCount]);
    }

    public Climber Climber { get; }

    public Summits Summits { get; }

    /// <summary>After <see cref="Weigh"/>: whether a higher summit than those found is unlikely, as far as the climbs can tell.</summary>
    public bool IsTrusted =>
        Summits.Count <= 1
        || modeCount == 0
        || BestFinds >= FindsToTrustAnyway
        || (BestFinds >= FindsToTrust && Summits.UnseenShare <= TolerableUnseenShare);

    /// <summary>How often the highest summit was found, or one that is level with it.</summary>
    public int BestFinds
    {
        get
        {
            int most = 0;
            for (int summit = 0; summit < Summits.Count; summit++)
                most = Summits.Height(summit) > Summits.Top - Level ? Math.Max(most, Summits.Finds(summit)) : most;
            return most;
        }
    }

    private long Spent => Climber.Evaluations - firstEvaluation + (long)CostOfStart * startsMade;

    public static bool Suits(ModelLayout layout) => layout.Dimension is > 0 and <= LargestDimension;

    /// <summary>Allocates all that a search could need.</summary>
    public void Reserve()
    {
        Summits.Reserve();
        slopes.Reserve();
        _ = Laplace;
        (order, ranks) = (new int[Summits.Capacity], new double[Summits.Capacity]);
        ModeAt(MostModes);

        // The first sort of each kind in a process makes its comparer.
        Array.Sort(ranks, order, 0, 2);
        ranks.AsSpan(0, 2).Sort();
    }

    /// <summary>Forgets the last search, and climbs from positions of the caller's, of which the first has a finite density.</summary>
    /// <param name="key">The seed of the search.</param>
    /// <param name="positions">From one to <see cref="Climbs.Capacity"/> of them.</param>
    /// <returns>Where each ended, until <see cref="Explore"/> is called.</returns>
    public Climbs Begin(long key, ReadOnlySpan<double> positions)
    {
        random.Reseed(key);
        Summits.Clear();
        slopes.Clear();
        highestHeight = double.NegativeInfinity;
        (firstEvaluation, startsMade, landmarksUsed, modeCount, HasTooManyModes) = (Climber.Evaluations, 0, 0, 0, false);
        Climber.Constrain(positions, quantities);
        landmarks.Read(Climber.Model, quantities, key);

        climbs.Clear();
        for (int first = 0; first < positions.Length; first += layout.PositionLength)
            positions.Slice(first, layout.PositionLength).CopyTo(climbs.Add());
        climbs.Run();
        return climbs;
    }

    /// <summary>Climbs from starts of its own.</summary>
    /// <param name="effort"><see cref="FullEffort"/>, or less where searches follow one another on much the same data.</param>
    public void Explore(int effort)
    {
        // Each notable discovery earns the search as much again as it has spent.
        long least = effort;
        do
        {
            int known = Summits.Count;
            RunRound(blind: Spent < least || landmarksUsed == landmarks.Most || startsMade == 0 ? StartsInRound : 0);
            for (int summit = Math.Max(known, 1); summit < Summits.Count; summit++)
                least = IsNotable(summit) ? 2 * Spent : least;
        } while (Spent < (long)MostEfforts * effort && (Spent < least || landmarksUsed < landmarks.Most || !IsSaturated()));

        if (effort >= FullEffort && slopes.Top > Summits.Top - NotableDrop && slopes.Count + Summits.Count > 1)
            Resume();
    }

    private bool IsNotable(int summit) => Summits.Height(summit) > Summits.Top - NotableDrop - 0.5 * layout.Dimension;

    private bool IsSaturated()
    {
        int notable = 0;
        for (int summit = 0; summit < Summits.Count; summit++)
            notable += IsNotable(summit) ? 1 : 0;
        return Summits.Count <= 1
            || (BestFinds >= FindsToEnd && Summits.UnseenShare <= SmallUnseenShare)
            || (BestFinds >= FindsToEndAlone && notable == 1);
    }

    /// <summary>A long narrow hill takes more steps than a climb is given. If it is the only one, its summit need not be known.</summary>
    private void Resume()
    {
        int[] resumed = [.. Enumerable.Range(0, slopes.Count).OrderByDescending(slopes.Height).Take(MostResumed)];
        climbs.Clear();
        foreach (int slope in resumed)
            slopes.Position(slope).CopyTo(climbs.Add());
        climbs.Run(Patience);
        for (int climb = 0; climb < resumed.Length; climb++)
        {
            if (climbs.Summit(climb) >= 0)
                Summits.Confirm(climbs.Summit(climb), slopes.Finds(resumed[climb]) - 1);
        }
    }

    private void RunRound(int blind)
    {
        climbs.Clear();
        while (climbs.Count < Climbs.Capacity - blind && landmarksUsed < landmarks.Most)
        {
            // Unknowns that have no landmark, such as a scale, come in turn from the highest summit and from near the origin.
            Span<double> start = climbs.Add();
            starts.AtScale(start, 0);
            if (Summits.Highest >= 0 && landmarksUsed % 2 == 0)
                Summits.Position(Summits.Highest).CopyTo(start);
            starts.AtLandmark(start, landmarksUsed++);
        }

        for (int i = 0; i < blind; i++)
            AddBlindStart(startsMade + i);
        startsMade += blind;
        climbs.Run();
    }

    /// <summary>The kinds of start take turns: half at many scales, a quarter from the priors, and a quarter beside a summit.</summary>
    private void AddBlindStart(int number)
    {
        int width = layout.PositionLength,
            count = 1 << random.Next(int.Log2(MostCandidates) + 1);
        int origin = number % 4 == 3 && Summits.Count > 0 ? PickSummit() : -1,
            coordinate = random.Next(layout.Dimension);
        double size = random.NextDouble();
        for (int i = 0; i < count; i++)
        {
            Span<double> candidate = candidates.AsSpan(i * width, width);
            if (origin >= 0)
            {
                Summits.Position(origin).CopyTo(candidate);
                starts.Vary(candidate, number / 4, coordinate, size);
                continue;
            }

            starts.AtScale(candidate, size);
            if (number % 4 == 2)
                starts.AroundLandmarks(candidate);
        }

        int best = 0;
        Climber.Evaluate(candidates, values.AsSpan(0, count > 1 ? count : 0));
        for (int i = 1; i < count; i++)
            best = values[i] > values[best] ? i : best;
        candidates.AsSpan(best * width, width).CopyTo(climbs.Add(origin));
    }

    private int PickSummit() => random.Next(Summits.Count) is var any && IsNotable(any) ? any : Summits.Highest;
}

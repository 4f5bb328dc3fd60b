using FastSampling.Models;
using FastSampling.Randomness;
using static System.FormattableString;

namespace FastSampling.Mcmc;

/// <summary>Runs a sampler's searches for modes, and acts on them: it moves the chains, gives them jumps, or says why it cannot.</summary>
internal sealed class ModeTracker
{
    // The chains' own starts are random, so a few stand for all. Given ones are each climbed from, up to a batch.
    private const int OwnClimbs = 8;

    // A refit comes after many others on much the same data, each with new starts.
    private const int RefitEffort = ModeSearch.FullEffort / 10;
    private const int RefitOwnClimbs = 2;

    // Mass below this share moves a mean by less than its usual error, unless it lies very far off.
    private const double NotableShare = 0.001;

    // In more dimensions a jump succeeds only between modes that are nearly normal. Others may be bumps on one hill, which charts would cut
    // up.
    private const int LargestIrregular = 20;

    private const string MassElsewhereOnRefit =
        "With the new data the posterior has notable mass in a mode that these chains do not visit, so the estimates are wrong. "
        + "Create a new sampler, with no Starts, to cover all the modes.";
    private const string UntrustedOnRefit =
        "With the new data the posterior has many local modes, and a better one than the chains are in may exist. "
        + "Create a new sampler, which searches for longer.";

    private readonly ModeSearch search;
    private readonly XoshiroRandom random = new(0);
    private readonly ModelLayout layout;
    private readonly double[] starts,
        position,
        value = new double[1],
        ownHeights = new double[Climbs.Capacity];
    private readonly int[] ownSummits = new int[Climbs.Capacity];
    private Ensemble ensemble;
    private ChainPositions chains;
    private int ownCount;
    private bool isHeldByStarts,
        hasNewCharts;

    public ModeTracker(Ensemble ensemble)
    {
        (this.ensemble, layout, search) = (ensemble, ensemble.Target.Layout, new ModeSearch(ensemble.Target));
        (chains, position) = (new ChainPositions(ensemble, search.Climber), new double[layout.PositionLength]);
        starts = new double[Climbs.Capacity * layout.PositionLength];
    }

    private bool IsOn => ensemble.Options is { SearchForModes: true, Warmup: not 0 };

    /// <summary>A user's kernel, or a step size that the user gave, has a meaning only in the model's own coordinates.</summary>
    private bool MayReparameterise => !ensemble.IsOnNaturalScale && ensemble.Options.StepSize is null;

    public static bool Suits(Ensemble ensemble) => ensemble.Model is not FlatModel && ModeSearch.Suits(ensemble.Target.Layout);

    /// <summary>Searches before warm-up. Returns the chains to go on with, which may be new ones in other coordinates.</summary>
    public Ensemble Explore()
    {
        if (!IsOn)
            return ensemble;

        bool hasStarts = ensemble.Options.Starts is not null;
        Search(RandomStreams.Key(ensemble.Seed, RandomStreams.Preparation), hasStarts ? Climbs.Capacity : OwnClimbs, ModeSearch.FullEffort);
        search.Weigh();

        Mode[] modes = hasStarts ? KeepStarts() : PlaceChains();
        if (layout.DiscreteCount > 0)
            ScaleGovernedCoordinates(modes);
        else if (search.Modes.Length > 0)
            JoinModes(modes);
        return ensemble;
    }

    /// <summary>Makes every allocation that <see cref="Follow"/> needs.</summary>
    public void Reserve()
    {
        if (!IsOn)
            return;

        search.Reserve();
        if (search.Climber.Evaluations == 0)
            Search(ensemble.Seed, 1, 1);
    }

    /// <summary>Notes the coordinates for <see cref="Undo"/>.</summary>
    public void Mark() => hasNewCharts = false;

    /// <summary>After new data: moves the chains to where the mass now is, or adds a warning. It allocates nothing.</summary>
    public void Follow()
    {
        if (!IsOn)
            return;

        Search(RandomStreams.Key(~ensemble.Seed, -ensemble.Transitions - 1), RefitOwnClimbs, RefitEffort);
        if (search.Summits.Count > 1 || (search.Summits.Count == 1 && ensemble.Model is ModeCharts))
            search.Weigh();

        ReadOnlySpan<Mode> modes = search.Modes;
        if (modes.IsEmpty)
            return;

        int covered = 1;
        if (isHeldByStarts)
        {
            covered = 0;
        }
        else if (ensemble.Model is ModeCharts charts)
        {
            charts.Use(modes);
            (covered, hasNewCharts) = (charts.Count, true);
            Spread(modes[..covered], keepsRunOff: false);
        }
        else if (!IsReachedByAll(modes[0]))
        {
            Spread(modes[..1], keepsRunOff: false);
        }

        // Discrete unknowns make many summits, which their Gibbs updates move between.
        if (layout.DiscreteCount == 0 && (isHeldByStarts ? ShareNotReached(modes) : ShareAfter(modes, covered)) > NotableShare)
            ensemble.Warnings.Add(MassElsewhereOnRefit);
        else if (layout.DiscreteCount == 0 && !search.IsTrusted)
            ensemble.Warnings.Add(UntrustedOnRefit);
    }

    /// <summary>Takes back what <see cref="Follow"/> did to the coordinates since the last <see cref="Mark"/>.</summary>
    public void Undo()
    {
        if (hasNewCharts)
            ((ModeCharts)ensemble.Model).Undo();
    }

    /// <summary>The modes that the kept draws were in, if there were several.</summary>
    public PosteriorMode[] Visited()
    {
        if (ensemble.Model is not ModeCharts charts)
            return [];

        // A shoulder has a chart of its own, but shares its summit.
        IEnumerable<int> all = Enumerable.Range(0, charts.Count);
        double Visits(int chart) => ensemble.Groups.Sum(group => group.Tally.ChartVisits[chart]);
        PosteriorMode[] visited =
        [
            .. all.GroupBy(chart => all.First(other => charts[other].Shape.Centre.SequenceEqual(charts[chart].Shape.Centre)))
                .Select(same => new PosteriorMode(same.Sum(Visits) / all.Sum(Visits), PeakOf(charts[same.Key])))
                .Where(mode => mode.Share > 0)
                .OrderByDescending(mode => mode.Share),
        ];
        return visited.Length > 1 ? visited : [];
    }

    /// <summary>A warning if a discrete unknown kept one value in so many draws of each chain, though the data do not settle it.</summary>
    public string[] CheckDiscreteUnknowns(long draws)
    {
        if (layout.DiscreteCount == 0 || draws == 0)
            return [];

        Attend();
        chains.Read(0, position);
        return new FrozenDiscretes(ensemble, search, position).Check(draws);
    }

    private static double ShareAfter(ReadOnlySpan<Mode> modes, int count)
    {
        double share = 0;
        for (int i = count; i < modes.Length; i++)
            share += ShareOf(modes, i);
        return share;
    }

    private static double ShareOf(ReadOnlySpan<Mode> modes, int index)
    {
        double total = 0;
        foreach (Mode mode in modes)
            total += Math.Exp(mode.LogMass - modes[0].LogMass);
        return Math.Exp(modes[index].LogMass - modes[0].LogMass) / total;
    }

    private void Attend() =>
        (search.Climber.Model, search.Climber.Cancellation, search.Climber.Deadline) = (
            ensemble.Target,
            ensemble.Options.CancellationToken,
            ensemble.Deadline
        );

    private void Search(long key, int own, int effort)
    {
        Attend();
        random.Reseed(~key);
        ownCount = Math.Min(own, ensemble.Chains);
        for (int chain = 0; chain < ownCount; chain++)
            chains.Read(chain, starts.AsSpan(chain * position.Length, position.Length));

        Climbs climbs = search.Begin(key, starts.AsSpan(0, ownCount * position.Length));
        for (int chain = 0; chain < ownCount; chain++)
            (ownSummits[chain], ownHeights[chain]) = (climbs.Summit(chain), climbs.Height(chain));
        search.Explore(effort);
    }

    /// <summary>
    /// Whether a chain's climb passed every summit and found none, as in a funnel. There may be mass that no mode stands for.
    /// </summary>
    private bool HasRunOff(int chain) =>
        !search.Summits.Stands(ownSummits[chain % ownCount]) && ownHeights[chain % ownCount] > search.Summits.Top + Summits.Valley;

    private bool IsReached(Mode mode) => ownSummits.AsSpan(0, ownCount).Contains(mode.Summit);

    private bool IsReachedByAll(Mode mode) => !ownSummits.AsSpan(0, ownCount).ContainsAnyExcept(mode.Summit, -1);

    private double ShareNotReached(ReadOnlySpan<Mode> modes)
    {
        double share = 0;
        for (int i = 0; i < modes.Length; i++)
            share += IsReached(modes[i]) ? 0 : ShareOf(modes, i);
        return share;
    }

    /// <summary>Leaves the chains where the user put them, and returns the modes that they lead to.</summary>
    private Mode[] KeepStarts()
    {
        Mode[] modes = search.Modes.ToArray();
        bool areLocated = !ownSummits.AsSpan(0, ownCount).Contains(-1) && layout.DiscreteCount == 0;
        isHeldByStarts = areLocated && ShareNotReached(modes) > NotableShare;
        if (isHeldByStarts)
        {
            ensemble.Warnings.Add(
                Invariant($"The Starts do not lead to about {100 * ShareNotReached(modes):F1}% of the posterior's mass, ")
                    + Invariant($"such as the mode at {Describe(modes.First(mode => !IsReached(mode)))}. The estimates leave that ")
                    + "out. Remove the Starts to cover it, or set SearchForModes to false if you mean to."
            );
        }

        return Array.FindAll(modes, IsReached);
    }

    private Mode[] PlaceChains()
    {
        Mode[] modes = search.Modes.ToArray();

        // Where the chains lead to the only mode anyway, a poor shape would be a worse start than their own.
        if (modes.Length > 1 || (modes.Length == 1 && (modes[0].IsRegular || !IsReachedByAll(modes[0]))))
            Spread([.. modes.Where((_, i) => i == 0 || ShareOf(modes, i) > NotableShare)], keepsRunOff: true);
        return modes;
    }

    /// <summary>Deals the chains out over the modes, so that R-hat shows it if they cannot move between them.</summary>
    private void Spread(ReadOnlySpan<Mode> modes, bool keepsRunOff)
    {
        // R-hat needs starts that are more spread out than the posterior. This is about one more unit of distance from the summit.
        double overdispersion = 1 + 1 / Math.Sqrt(layout.Dimension);
        for (int chain = 0; chain < ensemble.Chains; chain++)
        {
            if (keepsRunOff && HasRunOff(chain))
                continue;

            Mode mode = modes[chain % modes.Length];
            mode.Position.CopyTo(position, 0);
            for (int i = 0; i < layout.Dimension; i++)
                position[i] = overdispersion * random.NextNormal();
            mode.Shape.Apply(position.AsSpan(0, layout.Dimension));
            search.Climber.Evaluate(position, value);

            // A draw from a poor shape may be far below any typical point, whose drop is about half the dimension.
            chains.Write(chain, value[0] > mode.Height - ChainRestarts.Margin(ensemble) - layout.Dimension ? position : mode.Position);
        }

        ensemble.Refresh();
    }

    private void JoinModes(Mode[] modes)
    {
        if (
            modes.Length > 1
            && MayReparameterise
            && (layout.Dimension <= LargestIrregular || Array.TrueForAll(modes, mode => mode.IsRegular))
        )
        {
            var charts = new ModeCharts(ensemble.Target, modes.Length);
            charts.Use(modes);
            Reparameterise(charts);
        }
        else if (modes.Length > ensemble.Chains && ShareAfter(modes, ensemble.Chains) > NotableShare)
        {
            ensemble.Warnings.Add(
                Invariant($"The posterior has {modes.Length} modes, which is more than there are chains, and the chains ")
                    + "have no jumps between them. Use more Chains. A kernel or a StepSize of your own rules out jumps."
            );
        }

        if (search.HasTooManyModes && ShareOf(search.Modes, search.Modes.Length - 1) > NotableShare)
            ensemble.Warnings.Add(
                Invariant($"More than {ModeSearch.MostModes} modes hold mass, and the chains cover only that many. If they are ")
                    + "copies of one another, constrain the model to one, as [Ordered] does for a mixture's components."
            );
        else if (!search.IsTrusted)
            ensemble.Warnings.Add(
                Invariant($"The posterior has many local modes. The search met {search.Summits.Count:N0} and was still finding ")
                    + Invariant($"new ones, and only {search.BestFinds} of its climbs reached the best, so a better one may exist. ")
                    + "Narrow the priors or the bounds, or compare several seeds."
            );
    }

    private void ScaleGovernedCoordinates(Mode[] modes)
    {
        if (!MayReparameterise || search.Summits.Count == 0)
            return;

        double[] summit = modes.Length > 0 ? modes[0].Position : search.Summits.Position(search.Summits.Highest).ToArray();
        if (new GovernedFinder(search.Climber, summit).Find() is { Length: > 0 } governed)
            Reparameterise(new GovernedScales(ensemble.Target, governed));
    }

    /// <summary>Replaces the chains by ones at the same points, in other coordinates.</summary>
    private void Reparameterise(ReparameterisedModel model)
    {
        Ensemble next = Methods.Create(model, ensemble.Options);
        (next.Seed, next.Deadline) = (ensemble.Seed, ensemble.Deadline);
        next.Warnings.AddRange(ensemble.Warnings);
        next.CreateGroups(ensemble.Chains);
        var nextChains = new ChainPositions(next, search.Climber);
        for (int chain = 0; chain < ensemble.Chains; chain++)
        {
            next.SetStream(chain, ensemble.GetStream(chain));
            chains.Read(chain, position);
            nextChains.Write(chain, position);
        }

        next.Refresh();
        (ensemble, chains) = (next, nextChains);
    }

    private double[] QuantitiesOf(Mode mode)
    {
        double[] quantities = new double[layout.QuantityCount];
        search.Climber.Constrain(mode.Position, quantities);
        return quantities;
    }

    private string Describe(Mode mode) => Unknowns.Describe(layout, QuantitiesOf(mode), "G4");

    private OrderedDictionary<string, double> PeakOf(Mode mode)
    {
        double[] quantities = QuantitiesOf(mode);
        return new(
            Unknowns.ColumnsOf(layout, derived: false).Select(column => KeyValuePair.Create(layout.Names[column], quantities[column]))
        );
    }
}

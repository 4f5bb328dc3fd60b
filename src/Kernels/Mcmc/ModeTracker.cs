using FastSampling.Models;
using FastSampling.Randomness;
using static System.FormattableString;

namespace FastSampling.Mcmc;

/// <summary>Runs a sampler's searches for modes, and acts on them: it moves the chains, gives them jumps, or says why it cannot.</summary>
internal sealed partial class ModeTracker
{
    // The chains' own starts are random, so a few stand for all. Given ones are each climbed from, up to a batch.
    private const int OwnClimbs = 8;

    // Beside a funnel, whose mass the search cannot weigh, at least one chain in so many tries the best mode.
    private const int ChainsToScout = 4;

    // Mass below this share moves a mean by less than its usual error, unless it lies very far off.
    private const double NotableShare = 0.001;

    // In more dimensions a jump succeeds only between modes that are nearly normal. Others may be bumps on one hill, which charts would cut
    // up.
    private const int LargestIrregular = 20;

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
    private bool isHeldByStarts;

    public ModeTracker(Ensemble ensemble)
    {
        (this.ensemble, layout, search) = (ensemble, ensemble.Target.Layout, new ModeSearch(ensemble.Target));
        (chains, position) = (new ChainPositions(ensemble, search.Climber), new double[layout.PositionLength]);
        starts = new double[Climbs.Capacity * layout.PositionLength];
    }

    /// <summary>What the search before warm-up found. Its modes last until a refit.</summary>
    public SearchOutcome Outcome { get; private set; } = SearchOutcome.None;

    /// <summary>Where the search found the density rising past every mode, or nothing.</summary>
    public ReadOnlySpan<double> Neck => IsOn ? search.Neck : [];

    private bool IsOn => ensemble.Options is { SearchForModes: true, Warmup: not 0 };

    /// <summary>A user's kernel, or a step size that the user gave, has a meaning only in the model's own coordinates.</summary>
    private bool MayReparameterise => !ensemble.IsOnNaturalScale && ensemble.Options.StepSize is null;

    private bool AreStartsLocated => !ownSummits.AsSpan(0, ownCount).Contains(-1) && layout.DiscreteCount == 0;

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

        bool areApart = modes.Length > 1 || ensemble.Scouts > 0;
        Outcome = new(areApart ? modes : [], ensemble.Model is GovernedScales, layout.DiscreteCount == 0 ? Doubt() : null);
        if (Outcome.Doubt is { } doubt)
            ensemble.Findings.Add(doubt);

        // The search cannot weigh a neck or the values of discrete unknowns, and any finding so far is of mass that is not covered.
        bool isConclusive = search.IsTrusted && search.Neck.IsEmpty && layout.DiscreteCount == 0 && ensemble.Findings.Count == 0;
        ensemble.CoversModes = isConclusive && modes.Length > 0 && (!hasStarts || AreStartsLocated);
        return ensemble;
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

    private void Attend() => (search.Climber.Model, search.Climber.Stop) = (ensemble.Target, ensemble.Stop);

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
    /// Whether a chain's climb rose past the best mode and reached none, as in a funnel. There may be mass that no mode stands for.
    /// </summary>
    private bool HasRunOff(int chain, ReadOnlySpan<Mode> modes)
    {
        foreach (Mode mode in modes)
        {
            if (mode.Summit == ownSummits[chain % ownCount])
                return false;
        }

        return ownHeights[chain % ownCount] > modes[0].Height + Summits.Valley;
    }

    /// <summary>Whether a chain's own start is as good a way to a mode as a draw from its poor shape.</summary>
    private bool LeadsTo(int chain, Mode mode) =>
        !mode.IsNearlyNormal && (ownSummits[chain % ownCount] == mode.Summit || !search.Summits.Stands(ownSummits[chain % ownCount]));

    private bool IsReached(Mode mode) => ownSummits.AsSpan(0, ownCount).Contains(mode.Summit);

    private bool IsReachedByAll(Mode mode)
    {
        foreach (int summit in ownSummits.AsSpan(0, ownCount))
        {
            if (summit != mode.Summit && search.Summits.Stands(summit))
                return false;
        }

        return true;
    }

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
        isHeldByStarts = AreStartsLocated && ShareNotReached(modes) > NotableShare;
        if (isHeldByStarts)
        {
            ensemble.Findings.Add(
                Finding.Of(
                    FindingCodes.ModeMissed,
                    Invariant($"The Starts do not lead to about {100 * ShareNotReached(modes):F1}% of the posterior's mass, ")
                        + Invariant($"such as the mode at {Describe(modes.First(mode => !IsReached(mode)))}. The estimates leave that ")
                        + "out. Remove the Starts to cover it, or set SearchForModes to false if you mean to."
                )
            );
        }

        return Array.FindAll(modes, IsReached);
    }

    private Mode[] PlaceChains()
    {
        Mode[] modes = search.Modes.ToArray();

        if (modes.Length == 0)
            return modes;

        if (modes[0].IsNearlyNormal && Enumerable.Range(0, ownCount).Any(chain => HasRunOff(chain, modes)))
            ensemble.Scouts = ensemble.Chains / ChainsToScout;
        else if (modes is [{ IsNearlyNormal: true, IsRegular: true }] && layout.DiscreteCount == 0)
            ensemble.StartingShape = modes[0].Shape;
        Spread([.. modes.Where((_, i) => i == 0 || ShareOf(modes, i) > NotableShare)], keepsStarts: true);
        return modes;
    }

    /// <summary>Deals the chains out over the modes, so that R-hat shows it if they cannot move between them.</summary>
    private void Spread(ReadOnlySpan<Mode> modes, bool keepsStarts)
    {
        // R-hat needs starts that are more spread out than the posterior. This is about one more unit of distance from the summit.
        double overdispersion = 1 + 1 / Math.Sqrt(layout.Dimension);
        for (int chain = 0; chain < ensemble.Chains; chain++)
        {
            Mode mode = modes[chain % modes.Length];
            if (
                keepsStarts
                && chain < ensemble.Chains - ensemble.Scouts
                && (HasRunOff(chain, search.Modes) || (modes.Length == 1 && LeadsTo(chain, mode)))
            )
                continue;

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
            ensemble.Findings.Add(
                Finding.Of(
                    FindingCodes.TooManyModes,
                    Invariant($"The posterior has {modes.Length} modes, which is more than there are chains, and the chains ")
                        + "have no jumps between them. Use more Chains. A kernel or a StepSize of your own rules out jumps."
                )
            );
        }
    }

    private void ScaleGovernedCoordinates(Mode[] modes)
    {
        if (!MayReparameterise || search.Summits.Highest < 0)
            return;

        double[] summit = modes.Length > 0 ? modes[0].Position : search.Summits.Position(search.Summits.Highest).ToArray();
        if (new GovernedFinder(search.Climber, summit).Find() is { Length: > 0 } governed)
            Reparameterise(new GovernedScales(ensemble.Target, governed));
    }

    /// <summary>Replaces the chains by ones at the same points, in other coordinates.</summary>
    private void Reparameterise(ReparameterisedModel model)
    {
        Ensemble next = Methods.Create(model, ensemble.Options);
        (next.Seed, next.Stop.Deadline) = (ensemble.Seed, ensemble.Stop.Deadline);
        next.Findings.AddRange(ensemble.Findings);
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
}

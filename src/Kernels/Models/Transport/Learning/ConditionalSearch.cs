using FastSampling.CompilerServices;
using static FastSampling.Models.ConditionalGuess;

namespace FastSampling.Models;

/// <summary>A coordinate's Fisher divergence with no conditional, with a linear one, and with the one that was chosen.</summary>
internal readonly record struct Divergences(double Alone, double Linear, double Left);

/// <summary>
/// Finds the conditionals of coordinates one after another. The elements of a level have the same form, so each starts from the last one's.
/// </summary>
/// <remarks>
/// A map must hold much deeper in a funnel's neck than any draw it was fitted to. There the slightest error in an exponent, or in the mean
/// of the expert that takes over, is a new funnel. In models as people write them those are round numbers, so a guess is rounded wherever
/// the draws allow.
/// </remarks>
internal sealed class ConditionalSearch
{
    private const int WarmSteps = 8,
        ColdSteps = 24;

    // A start from a sibling has failed if it leaves this many times the sibling's share of the linear guess's loss.
    private const double WorseThanSibling = 4;

    // That share is an average over the siblings, which keeps this much of itself at each.
    private const double Memory = 0.7;

    // An element that gains so many times more than any before it shows the form better, so it is also fitted from scratch.
    private const double MoreTelling = 3;

    // At the start of a series the scale levels off, which over a window's draws can pass for a neck. A false neck keeps the chains out,
    // so no later draw shows it up. There a neck must explain this share of what the other form leaves.
    private const double DecisiveAtEdge = 0.6;

    // A parameter this long is more likely a level, with a neck of its own, than the means of one. The likelier form is tried first.
    private const int ShortestLevel = 8;

    // The experts choose from the parents of the linear guess, and from so many of the most strongly coupled.
    private const int LikelyParents = 3;

    // Two experts cost a root and a division in every gradient, which is as much as this many terms.
    private const double TermsPerScale = 4;

    private readonly TrainingDraws draws;
    private readonly ModelLayout layout;
    private readonly bool[] mayDrive;
    private readonly ConditionalResiduals residuals;
    private readonly ConditionalDescent descent;

    private readonly Dictionary<Family, Sibling> siblings = [];
    private readonly Dictionary<Family, (int Pause, int Waited)> freshStarts = [];

    public ConditionalSearch(TrainingDraws draws, ModelLayout layout, bool[] mayDrive)
    {
        (this.draws, this.layout, this.mayDrive, residuals) = (draws, layout, mayDrive, new ConditionalResiduals(draws));
        descent = new ConditionalDescent(draws, residuals);
    }

    /// <summary>
    /// Whether to look for unknown correlations and not for scales. That takes a layer of its own, on coordinates that are standardised.
    /// </summary>
    public bool OfCorrelations { get; init; }

    /// <summary>Fits a coordinate, and rewrites the draws with it eliminated. Null if it depends on none of the parents.</summary>
    /// <param name="coordinate">The coordinate.</param>
    /// <param name="parents">The candidates, the most strongly coupled first.</param>
    /// <param name="hasChildren">Whether coordinates that depend on it have been eliminated.</param>
    /// <param name="fit">How well it fits.</param>
    public Conditional? Eliminate(int coordinate, int[] parents, bool hasChildren, out Divergences fit)
    {
        fit = default;
        if (parents.Length == 0 || !residuals.Begin(coordinate))
            return null;

        var alone = new ConditionalGuess(coordinate, residuals.Unit, parents, []);
        residuals.Evaluate(alone);
        (descent.Chance, descent.IsExact) = (draws.Chance(residuals.Residuals), false);
        ConditionalGuess linear = descent.Solve(alone);
        residuals.LimitOutliers();
        descent.Chance = draws.Chance(residuals.Residuals);
        residuals.Evaluate(alone);
        residuals.Evaluate(linear);

        fit = new(alone.Loss / draws.Count, alone.Loss / draws.Count, alone.Loss / draws.Count);
        int[] likely = parents[..Math.Min(parents.Length, LikelyParents)];
        ConditionalGuess? curved = OfCorrelations ? Correlated(linear) : TwoExperts(linear, likely, hasChildren);
        foreach (ConditionalGuess? guess in (ReadOnlySpan<ConditionalGuess?>)[curved, linear])
        {
            if (guess is null || (guess.IsLinear && !guess.Mean(0)[..^1].ContainsAnyExcept(0.0)))
                continue;

            var conditional = guess.ToConditional(draws.Centres);
            residuals.Evaluate(guess);
            if (!residuals.TryEliminate(guess, (alone.Loss - guess.Loss) / draws.Count))
                continue;
            fit = fit with { Linear = linear.Loss / draws.Count, Left = guess.Loss / draws.Count };
            return conditional;
        }

        return null;
    }

    private ConditionalGuess? TwoExperts(ConditionalGuess linear, int[] likely, bool hasChildren)
    {
        if (descent.FindDrivers(linear, Array.FindAll(linear.Parents, parent => mayDrive[parent])) is not { Length: > 0 } drivers)
            return null;

        // Elements that follow different scales of a higher level, as the columns of a matrix do, are different families.
        Parameter owner = layout.OwnerOf(linear.Coordinate),
            ofDriver = layout.OwnerOf(drivers[0].Coordinate);
        var family = new Family(owner, ofDriver.Dimension > 1 && ofDriver.Dimension < owner.Dimension ? drivers[0].Coordinate : -1);

        // The start of a series has no prior of the others' form. Given one, it would have a funnel that the posterior lacks.
        if (siblings.GetValueOrDefault(family)?.EndsAt(linear, layout) == true)
            family = family with { IsAtEdge = true };
        Sibling? sibling = siblings.GetValueOrDefault(family)?.MovedTo(linear, layout);
        linear = linear.WithFewerParents([.. likely, .. drivers.Select(one => one.Coordinate), .. sibling?.Parents ?? []]);

        // A round mean is exact already.
        descent.IsExact = sibling is not { IsRound: true };
        ConditionalGuess? best = sibling?.Suggest(linear, drivers, draws.Centres) is { } start ? Fit(start, WarmSteps) : null;
        double gain = (linear.Loss - best?.Loss ?? 0) / draws.Count;
        bool isNew =
            best is null
            || best.Loss > WorseThanSibling * sibling!.LeftOver * linear.Loss + TermsPerScale * draws.Floor
            || (gain > MoreTelling * sibling.Gain && best.Loss > draws.Floor);
        isNew = isNew && MayStartAfresh(family);
        if (best is null && !isNew)
            return null;

        ConditionalGuess? suggested = best;
        if (isNew)
        {
            descent.IsExact = true;
            double share = family.IsAtEdge ? DecisiveAtEdge : ConditionalDescent.Decisive;
            bool isLevel = !family.IsAtEdge && owner.Dimension >= ShortestLevel;
            ConditionalGuess OrFresh(ConditionalGuess? old, bool together, bool addsVariances) =>
                Better(old, Fit(FromScratch(linear, drivers, together, addsVariances), ColdSteps), share);

            if (hasChildren && !isLevel)
                best = OrFresh(best, together: false, addsVariances: true);
            best = OrFresh(best, together: false, addsVariances: false);
            if (drivers.Length > 1 && best.Loss > draws.Floor)
                best = OrFresh(best, together: true, addsVariances: false);
            if (hasChildren && isLevel)
                best = OrFresh(best, together: false, addsVariances: true);
        }

        isNew = best != suggested;
        (double leftOver, bool isRound, bool hasSpareTerms) = (best!.Loss / linear.Loss, best.IsRound, descent.IsExact);
        descent.IsExact = false;
        best = hasSpareTerms ? descent.Prune(best) : best;
        double byChance = Math.Max(
            descent.Price(best) * Math.Max(best.Size - linear.Size, 1) / 2,
            isNew ? ConditionalDescent.Decisive * linear.Loss : 0
        );
        if (!(linear.Loss - best.Loss > TermsPerScale * draws.Floor + byChance))
            return null;
        if (isNew)
            freshStarts[family] = default;

        // One element's departure from a round form is more likely chance than the rule for the rest.
        var conditional = best.ToConditional(draws.Centres);
        gain = Math.Max((linear.Loss - best.Loss) / draws.Count, sibling?.Gain ?? 0);
        siblings[family] =
            sibling is not { IsRound: true } || (isNew && isRound)
                ? new Sibling(conditional, isRound, leftOver, gain)
                : new Sibling(sibling.WithRootsOf(conditional), IsRound: true, double.Lerp(leftOver, sibling.LeftOver, Memory), gain);
        return best;
    }

    /// <summary>
    /// Given a standard normal z, another with correlation tanh t has the mean z tanh t and the precision cosh^2 t. Those are two experts
    /// with roots e^t and e^-t, an overlap of two, and the means z and -z.
    /// </summary>
    private ConditionalGuess? Correlated(ConditionalGuess linear)
    {
        int size = layout.OwnerOf(linear.Coordinate).Dimension;
        int[] peers = [.. linear.Parents.Where(parent => layout.OwnerOf(parent).Dimension == size).Take(LikelyParents)];
        ConditionalGuess? best = null;
        foreach (int parent in linear.Parents.Where(one => layout.OwnerOf(one).Kind == ParameterKind.CholeskyCorrelation).Take(MostDrivers))
        {
            if (peers.Length == 0 || linear.Loss < TermsPerScale * draws.Floor)
                break;

            double centre = Math.Exp(draws.Centres[parent]);
            ConditionalGuess guess = linear
                .WithFewerParents([parent, .. peers])
                .WithDrivers([parent], centre, 1 / centre, 2, addsVariances: false);
            (guess.Exponent(0, 0), guess.Exponent(0, 1)) = (1, -1);
            guess = descent.Descend(guess, WarmSteps, mayFree: false);
            best =
                guess.Loss < Math.Min(best?.Loss ?? double.PositiveInfinity, (1 - ConditionalDescent.Decisive) * linear.Loss)
                    ? guess
                    : best;
        }

        return best;
    }

    /// <summary>A fit from scratch is slow, so each that comes to nothing doubles the number of elements before the next.</summary>
    private bool MayStartAfresh(Family family)
    {
        (int pause, int waited) = freshStarts.GetValueOrDefault(family);
        freshStarts[family] = waited < pause ? (pause, waited + 1) : (2 * pause + 1, 0);
        return waited >= pause;
    }

    private ConditionalGuess Better(ConditionalGuess? old, ConditionalGuess other, double share) =>
        old is null || old.Loss - other.Loss > Math.Max(descent.Price(other) * (1 + Math.Max(other.Size - old.Size, 0)), share * old.Loss)
            ? other
            : old;

    private ConditionalGuess Fit(ConditionalGuess start, int mostSteps)
    {
        ConditionalGuess guess = descent.Descend(start, mostSteps);
        guess = Preferred(guess, guess.WithRoundExponents(draws.Spreads));
        guess = Preferred(guess, guess.WithRoundMean(draws.Centres));
        return Preferred(guess, guess.WithoutSecond());
    }

    /// <summary>Fits what is still free in a simpler guess, and returns that unless it is significantly worse.</summary>
    private ConditionalGuess Preferred(ConditionalGuess guess, ConditionalGuess? simpler)
    {
        if (simpler is null)
            return guess;

        simpler = descent.Descend(simpler, WarmSteps, mayFree: false);
        double allowed = Math.Max(
            descent.Price(guess) * (1 + Math.Max(guess.Size - simpler.Size, 0)),
            ConditionalDescent.Decisive * simpler.Loss
        );
        return simpler.Loss < guess.Loss + allowed ? simpler : guess;
    }

    /// <summary>
    /// Two equal experts, of which the first alone follows the main driver. The other drivers go with it, or scale both. The coordinate of
    /// a constrained driver is a logarithm, most often of a standard deviation.
    /// </summary>
    private ConditionalGuess FromScratch(ConditionalGuess linear, Term[] drivers, bool together, bool addsVariances)
    {
        ConditionalGuess guess = linear.WithDrivers([.. drivers.Select(one => one.Coordinate)], 1, 1, 0, addsVariances);
        for (int driver = 0; driver < drivers.Length; driver++)
        {
            (int coordinate, double exponent) = (drivers[driver].Coordinate, (addsVariances ? -1 : 1) * drivers[driver].Weight);
            bool isFirsts = driver == 0 || together,
                isLog = isFirsts && !layout.OwnerOf(coordinate).IsUnconstrained;
            guess.Exponent(driver, 0) =
                isLog ? Math.CopySign(1, exponent)
                : isFirsts ? 2 * exponent
                : exponent;
            guess.Exponent(driver, 1) = isFirsts ? 0 : exponent;
            (guess.IsFree[Exponents + 2 * driver], guess.IsFree[Exponents + 2 * driver + 1]) = (!isLog, !isFirsts);
        }

        return guess;
    }

    /// <summary>Elements of a parameter that share a form. The driver is the scale that they follow if there is a choice, or -1.</summary>
    private sealed record Family(Parameter Owner, int Driver, bool IsAtEdge = false);
}

namespace FastSampling.Models;

/// <summary>An element of a parameter whose conditional suggests those of the others.</summary>
/// <param name="Conditional">Its conditional.</param>
/// <param name="IsRound">Whether the first expert's mean is in round numbers.</param>
/// <param name="LeftOver">The share of the linear guess's loss that it left.</param>
/// <param name="Gain">The most by which two experts have lowered the divergence of any element so far.</param>
internal sealed record Sibling(Conditional Conditional, bool IsRound, double LeftOver, double Gain)
{
    /// <summary>The coordinates that decide its form.</summary>
    public IEnumerable<int> Parents =>
        Conditional
            .First.Mean.Terms.Concat(Conditional.First.LogFactor.Terms)
            .Concat(Conditional.Second.LogFactor.Terms)
            .Select(term => term.Coordinate);

    /// <summary>Whether another element lacks a neighbour that the prior's mean needs, as the first ones of a series do.</summary>
    public bool EndsAt(ConditionalGuess other, ModelLayout layout)
    {
        int[] neighbours =
        [
            .. MovedTo(other, layout)
                .Conditional.First.Mean.Terms.Select(term => term.Coordinate)
                .Where(one => layout.OwnerOf(one) == layout.OwnerOf(other.Coordinate)),
        ];
        return IsRound && neighbours.Intersect(other.Parents).Count() < neighbours.Length;
    }

    /// <summary>The same form for another element. A coordinate of a parameter as long as their own moves along.</summary>
    public Sibling MovedTo(ConditionalGuess other, ModelLayout layout)
    {
        Term Move(Term term)
        {
            int moved = term.Coordinate + other.Coordinate - Conditional.Coordinate;
            bool isLocal = layout.OwnerOf(term.Coordinate).Dimension == layout.OwnerOf(other.Coordinate).Dimension;
            return isLocal && other.Parents.Contains(moved) ? term with { Coordinate = moved } : term;
        }

        LinearForm MoveAll(LinearForm form) => new(form.Constant, Array.ConvertAll(form.Terms, Move));
        Expert Moved(Expert expert) => new(expert.Root, MoveAll(expert.LogFactor), MoveAll(expert.Mean));
        return this with
        {
            Conditional = Conditional with
            {
                Coordinate = other.Coordinate,
                First = Moved(Conditional.First),
                Second = Moved(Conditional.Second),
            },
        };
    }

    /// <summary>This form with the balance of experts that a neighbour was found to have, unless that has other exponents.</summary>
    public Conditional WithRootsOf(Conditional other) =>
        other.First.LogFactor.Terms.AsSpan().SequenceEqual(Conditional.First.LogFactor.Terms)
            ? other with
            {
                First = other.First with { Mean = Conditional.First.Mean },
            }
            : Conditional;

    /// <summary>A guess of this form, or null if that lacks the main one of the drivers.</summary>
    public ConditionalGuess? Suggest(ConditionalGuess linear, Term[] drivers, double[] centres)
    {
        Term[][] exponents = [Conditional.First.LogFactor.Terms, Conditional.Second.LogFactor.Terms];
        List<int> used = [];
        foreach (Term term in (Term[])[.. exponents[0], .. exponents[1], .. drivers])
        {
            if (used.Count < ConditionalGuess.MostDrivers && linear.Parents.Contains(term.Coordinate) && !used.Contains(term.Coordinate))
                used.Add(term.Coordinate);
        }

        if (!exponents.Any(terms => terms.Any(term => term.Coordinate == drivers[0].Coordinate)))
            return null;

        ConditionalGuess guess = linear.WithDrivers(
            [.. used],
            Conditional.First.Root,
            Conditional.Second.Root,
            Conditional.Overlap,
            Conditional.AddsVariances
        );
        for (int expert = 0; expert < exponents.Length; expert++)
        {
            foreach ((int driver, double exponent) in exponents[expert])
            {
                if (used.Contains(driver))
                    guess.Exponent(used.IndexOf(driver), expert) = exponent;
            }
        }

        if (IsRound)
            guess.FixFirstMean(Conditional.First.Mean, centres);
        return guess;
    }
}

namespace FastSampling.Models;

/// <summary>The parameters of a <see cref="Conditional"/> while it is being fitted, in terms of its candidate parents.</summary>
internal sealed class ConditionalGuess
{
    /// <summary>The most coordinates that a scale may depend on: a global and a local scale, a correlation and the noise.</summary>
    public const int MostDrivers = 4;

    // The places in Shape. The exponents of each driver follow, for the first expert and the second.
    public const int FirstLogRoot = 0,
        SecondLogRoot = 1,
        Overlap = 2,
        Exponents = 3;

    /// <summary>
    /// The second expert's exponent of the first driver, which is always zero. Two experts that both follow it could mimic the overlap.
    /// </summary>
    public const int Unused = Exponents + 1;

    /// <summary>The first expert's mean, the second's, and the shared one.</summary>
    public const int Means = 3;

    // Standard deviations, variances and precisions all give exponents that are multiples of this.
    private const double RoundExponent = 0.5;

    // An exponent is rounded if that changes its expert by less than so many e-folds over the driver's spread.
    private const double LargestRounding = 0.3;

    // Any large weight is close to a whole number.
    private const double LargestRoundWeight = 10;

    // An expert that a sibling all but lacks starts with this share of the other's root, from which it can still grow.
    private const double WeakestStart = 0.05;

    private readonly double unit;
    private LinearForm? roundMean;

    /// <param name="coordinate">The coordinate.</param>
    /// <param name="unit">What its values and weights are in.</param>
    /// <param name="parents">The coordinates that the means may use.</param>
    /// <param name="drivers">The coordinates that the precisions may use. With none there is one expert.</param>
    public ConditionalGuess(int coordinate, double unit, int[] parents, int[] drivers)
    {
        (Coordinate, this.unit, Parents, Drivers) = (coordinate, unit, parents, drivers);
        Shape = new double[IsLinear ? 1 : Exponents + 2 * drivers.Length];
        Weights = new double[(IsLinear ? 1 : Means) * (parents.Length + 1)];
        IsFree = new bool[Shape.Length];
        IsFree[FirstLogRoot] = IsFree[IsLinear ? FirstLogRoot : SecondLogRoot] = true;
    }

    public int Coordinate { get; }

    public int[] Parents { get; }

    public int[] Drivers { get; }

    public bool IsLinear => Drivers.Length == 0;

    /// <inheritdoc cref="Conditional.AddsVariances"/>
    public bool AddsVariances { get; private init; }

    /// <summary>The parameters on which the divergence does not depend quadratically.</summary>
    public double[] Shape { get; }

    /// <summary>Which of those are fitted. The others keep a round value, or a sibling's, until the draws speak against it.</summary>
    public bool[] IsFree { get; }

    /// <summary>For each mean, the weight of each parent and then the constant. A term that is left out has none.</summary>
    public double[] Weights { get; }

    /// <summary>How many of the first weights are not fitted: none, or those of the first expert.</summary>
    public int FixedWeights { get; set; }

    /// <summary>Whether the first expert's mean is fixed at round numbers.</summary>
    public bool IsRound => FixedWeights > 0 && roundMean is not null;

    /// <summary>Whether the second expert is fixed at the least weight that it may have, as where there are no data.</summary>
    public bool LacksSecond => !IsLinear && !IsFree[SecondLogRoot];

    /// <summary>The sum over the draws of the squared residual, with outliers counted less.</summary>
    public double Loss { get; set; } = double.PositiveInfinity;

    /// <summary>The number of fitted parameters.</summary>
    public int Size => Weights.Length - FixedWeights - Weights.AsSpan(FixedWeights).Count(0.0) + IsFree.AsSpan().Count(true);

    public ref double Exponent(int driver, int expert) => ref Shape[Exponents + 2 * driver + expert];

    public Span<double> Mean(int mean) => Weights.AsSpan(mean * (Parents.Length + 1), Parents.Length + 1);

    public ConditionalGuess Copy()
    {
        var copy = new ConditionalGuess(Coordinate, unit, Parents, Drivers)
        {
            AddsVariances = AddsVariances,
            FixedWeights = FixedWeights,
            Loss = Loss,
        };
        copy.roundMean = FixedWeights > 0 ? roundMean : null;
        Shape.CopyTo(copy.Shape, 0);
        IsFree.CopyTo(copy.IsFree, 0);
        Weights.CopyTo(copy.Weights, 0);
        return copy;
    }

    /// <summary>A linear guess with only the parents that it uses, and the given ones.</summary>
    public ConditionalGuess WithFewerParents(int[] kept)
    {
        int[] places = [.. Enumerable.Range(0, Parents.Length).Where(place => Weights[place] != 0 || kept.Contains(Parents[place]))];
        var guess = new ConditionalGuess(Coordinate, unit, Array.ConvertAll(places, place => Parents[place]), []) { Loss = Loss };
        (guess.Shape[FirstLogRoot], guess.Weights[^1]) = (Shape[FirstLogRoot], Weights[^1]);
        for (int parent = 0; parent < places.Length; parent++)
            guess.Weights[parent] = Weights[places[parent]];
        return guess;
    }

    /// <summary>Splits a linear guess into two experts with roots in this ratio, which changes nothing while no exponent is set.</summary>
    public ConditionalGuess WithDrivers(int[] drivers, double first, double second, double overlap, bool addsVariances)
    {
        (first, second) = (Math.Max(first, WeakestStart * second), Math.Max(second, WeakestStart * first));
        var guess = new ConditionalGuess(Coordinate, unit, Parents, drivers) { AddsVariances = addsVariances };
        double shift =
            (addsVariances ? -1 : 1) * Shape[FirstLogRoot] - 0.5 * Math.Log(first * first + second * second + overlap * first * second);
        guess.Shape[FirstLogRoot] = Math.Clamp(Math.Log(first) + shift, -Conditional.LargestLogRoot, Conditional.LargestLogRoot);
        guess.Shape[SecondLogRoot] = Math.Clamp(Math.Log(second) + shift, -Conditional.LargestLogRoot, Conditional.LargestLogRoot);
        guess.Shape[Overlap] = overlap;
        for (int index = 0; index < Weights.Length; index++)
            (guess.Mean(0)[index], guess.Mean(1)[index], guess.Mean(2)[index]) = (Weights[index], Weights[index], overlap * Weights[index]);
        return guess;
    }

    /// <summary>Fixes the first expert's mean at a round one in the coordinates' own origins and units, if it uses only parents.</summary>
    public void FixFirstMean(LinearForm mean, double[] centres)
    {
        if (Parents.Count(parent => Array.Exists(mean.Terms, term => term.Coordinate == parent)) < mean.Terms.Length)
            return;

        double atCentres = mean.Constant - centres[Coordinate];
        Mean(0).Clear();
        foreach ((int parent, double weight) in mean.Terms)
            (Mean(0)[Array.IndexOf(Parents, parent)], atCentres) = (weight / unit, atCentres + weight * centres[parent]);
        (Mean(0)[^1], FixedWeights, roundMean) = (atCentres / unit, Parents.Length + 1, mean);
    }

    /// <summary>A copy whose first expert's mean has whole numbers for weights and no constant, or null if this has.</summary>
    public ConditionalGuess? WithRoundMean(double[] centres)
    {
        Term[] terms = Form(Parents, parent => Math.Round(unit * Mean(0)[parent]), 0, centres).Terms;
        if (IsRound || AddsVariances || Array.Exists(terms, term => Math.Abs(term.Weight) > LargestRoundWeight))
            return null;

        ConditionalGuess copy = Copy();
        copy.FixFirstMean(new LinearForm(0, terms), centres);
        return copy;
    }

    /// <summary>A copy with the fitted exponents and overlap that are nearly round fixed there, or null if there are none.</summary>
    public ConditionalGuess? WithRoundExponents(double[] spreads)
    {
        ConditionalGuess? copy = null;
        for (int index = Overlap; index < Shape.Length; index++)
        {
            double round = index == Overlap ? 0 : RoundExponent * Math.Round(Shape[index] / RoundExponent),
                change = (round - Shape[index]) * (index == Overlap ? 1 : spreads[Drivers[(index - Exponents) / 2]]);
            if (IsFree[index] && Math.Abs(change) < LargestRounding)
                ((copy ??= Copy()).Shape[index], copy.IsFree[index]) = (round, false);
        }

        return copy;
    }

    /// <summary>A copy that lacks the second expert, or null if that is not slight.</summary>
    public ConditionalGuess? WithoutSecond()
    {
        if (Shape[SecondLogRoot] - Shape[FirstLogRoot] > Math.Log(WeakestStart))
            return null;

        ConditionalGuess copy = Copy();
        (copy.Shape[SecondLogRoot], copy.IsFree[SecondLogRoot]) = (-Conditional.LargestLogRoot, false);
        copy.Weights.AsSpan(Parents.Length + 1).Clear();
        return copy;
    }

    /// <summary>The conditional in the coordinates' own origins and units.</summary>
    public Conditional ToConditional(double[] centres)
    {
        // The shares of the three means sum to one when the last is counted with the overlap.
        LinearForm MeanOf(int mean, double shareOfCentre) =>
            Form(Parents, parent => unit * Mean(mean)[parent], unit * Mean(mean)[^1] + shareOfCentre * centres[Coordinate], centres);
        Expert ExpertOf(int expert, LinearForm mean) =>
            new(Math.Exp(Shape[expert]), Form(Drivers, driver => Exponent(driver, expert), 0, centres), mean);

        if (IsLinear)
            return Conditional.Linear(Coordinate, unit * Math.Exp(-Shape[FirstLogRoot]), MeanOf(0, 1));
        Expert first = ExpertOf(0, IsRound ? roundMean!.Value : MeanOf(0, 1));
        return new Conditional(Coordinate, unit, first, ExpertOf(1, MeanOf(1, 1)), Shape[Overlap], MeanOf(2, Shape[Overlap]))
        {
            AddsVariances = AddsVariances,
        };
    }

    private static LinearForm Form(int[] coordinates, Func<int, double> weightOf, double atCentres, double[] centres)
    {
        List<Term> terms = [];
        for (int k = 0; k < coordinates.Length; k++)
        {
            if (weightOf(k) is not 0 and var weight)
            {
                terms.Add(new Term(coordinates[k], weight));
                atCentres -= weight * centres[coordinates[k]];
            }
        }

        return new LinearForm(atCentres, [.. terms]);
    }
}

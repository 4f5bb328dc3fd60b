using FastSampling.Numerics;
using FastSampling.Simd;
using static FastSampling.Models.ConditionalGuess;

namespace FastSampling.Models;

/// <summary>Improves guesses by Levenberg and Marquardt's method, in which a step may also choose the terms anew.</summary>
internal sealed class ConditionalDescent(TrainingDraws draws, ConditionalResiduals residuals)
{
    /// <summary>
    /// The share of the loss that the draws must gain to overrule a round form. Any form misses a little of a posterior that is not normal,
    /// and bending to that would spoil it in the tails.
    /// </summary>
    public const double Decisive = 0.3;

    // In steps that would change the residuals by one at every draw. The damping rises by the factor until a step succeeds.
    private const double LeastDamping = 1e-6,
        DampingFactor = 30,
        MostDamping = 100;

    // In e-folds of an expert's root over the driver's spread.
    private const double LargestEffect = 10;

    // A descent has ended when a step gains less than this share of what a term must be worth.
    private const double Settled = 0.2;

    // A driver costs an exponential in every gradient, and a round value is worth keeping. Each counts as this many terms.
    private const double TermsPerDriver = 4,
        TermsToFree = 2;

    // An exact fit follows gains down to this share of the draws' floor.
    private const double ExactShare = 1e-3;

    // Columns beyond the need of the moment.
    private const int Spare = 12;

    // Choosing looks at every candidate, so it is done once in so many steps.
    private const int StepsPerChoice = 3;

    // They grow to the largest guess. Most are far smaller than the largest possible, and clearing memory would take longer than a fit.
    private Columns columns = new(0, draws.Count);
    private StepwiseRegression regression = new(0);
    private int[] sources = [];

    /// <summary>The share of a loss that one term may explain by chance.</summary>
    public double Chance { get; set; }

    /// <summary>Whether a term need only be real, and not also worth its cost. Only then does each expert get its own true terms.</summary>
    public bool IsExact { get; set; }

    private double Floor => IsExact ? ExactShare * draws.Floor : draws.Floor;

    /// <summary>What a term must take off a guess's loss.</summary>
    public double Price(ConditionalGuess guess) => Floor + Chance * guess.Loss;

    /// <summary>
    /// The best linear guess, if no residual is an outlier. All the parents enter before any leaves, since in a seasonal sum or a
    /// second difference none explains much alone.
    /// </summary>
    public ConditionalGuess Solve(ConditionalGuess alone)
    {
        residuals.Evaluate(alone);
        (_, int weights, int response) = Linearise(alone, chooses: true, mayFree: false);
        for (int column = weights - 1; column >= 0; column--)
            regression.Enter(column);

        // The response is g + u, and the column after the weights is g - u. The best scale makes what is left of g and u equally long.
        double sum = regression.Product(response, response) + regression.Product(weights, weights),
            cross = 2 * regression.Product(weights, response),
            ratio = Math.Sqrt(Math.Sqrt((sum + cross) / (sum - cross)));
        ConditionalGuess guess = alone.Copy();
        if (!(ratio > 0 && double.IsFinite(ratio)))
            return alone;

        ratio = Math.Exp(guess.Shape[FirstLogRoot] = Math.Clamp(Math.Log(ratio), -Conditional.LargestLogRoot, Conditional.LargestLogRoot));
        regression.Combine(weights, 0.5 * (1 / ratio + ratio), 0.5 * (1 / ratio - ratio));
        regression.Select(0, weights - 1, Floor, Chance, most: 0);
        for (int column = 0; column < weights; column++)
            guess.Weights[column] = regression.Coefficient(column) / ratio;
        residuals.Evaluate(guess);
        return guess;
    }

    /// <summary>Chooses the terms, improves them, and chooses again. The result is the residuals' present guess.</summary>
    /// <param name="guess">The start.</param>
    /// <param name="mostSteps">The limit on the work.</param>
    /// <param name="mayFree">Whether what is fixed may be freed, once the rest has settled.</param>
    public ConditionalGuess Descend(ConditionalGuess guess, int mostSteps, bool mayFree = true)
    {
        residuals.Evaluate(guess);
        bool chooses = true,
            hasSettled = false;
        for (int step = 0; step < mostSteps; step++)
        {
            ConditionalGuess next = Step(guess, chooses, mayFree && hasSettled);
            bool hadSettled = hasSettled;
            hasSettled = !(guess.Loss - next.Loss > Settled * Price(next));
            guess = next;
            if ((guess.Loss < Floor && chooses) || (hasSettled && hadSettled))
                break;
            chooses = hasSettled || step == mostSteps - 2 || step % StepsPerChoice == StepsPerChoice - 1;
        }

        return guess;
    }

    /// <summary>Drops the terms that are not worth their cost, but leaves the first expert as it is.</summary>
    public ConditionalGuess Prune(ConditionalGuess guess)
    {
        guess = guess.Copy();
        guess.FixedWeights = guess.Parents.Length + 1;
        guess.IsFree.AsSpan(Overlap).Clear();
        residuals.Evaluate(guess);
        return Step(guess, chooses: true, mayFree: false);
    }

    /// <summary>
    /// The candidates whose value most changes the scale, by a score test of the present linear guess, with their exponents.
    /// </summary>
    public Term[] FindDrivers(ConditionalGuess linear, int[] candidates)
    {
        int count = candidates.Length;
        Reserve(count + 1);
        for (int parent = 0; parent < count; parent++)
            residuals.WriteByExponent(candidates[parent], 0, columns[parent]);
        residuals.WriteByShape(linear, FirstLogRoot, columns[count]);
        residuals.WriteWeighted(columns[count + 1]);
        regression.Load(columns, count + 1);
        regression.Enter(count);
        regression.Select(0, count, TermsPerDriver * draws.Floor, Chance, MostDrivers);

        List<Term> found = [];
        for (int parent = 0; parent < count; parent++)
        {
            if (regression.IsIn(parent))
                found.Add(new Term(parent, regression.Worth(parent)));
        }

        Couplings.KeepStrongest(found, MostDrivers);
        return [.. found.Select(one => new Term(candidates[one.Coordinate], regression.Coefficient(one.Coordinate)))];
    }

    private ConditionalGuess Step(ConditionalGuess guess, bool chooses, bool mayFree)
    {
        (int fixedWeights, int weights, int count) = Linearise(guess, chooses, mayFree);
        for (double damping = LeastDamping; damping < MostDamping * DampingFactor; damping *= DampingFactor)
        {
            for (int column = weights; column < count; column++)
            {
                double spread = sources[column] < Exponents ? 1 : Spread(guess, sources[column]);
                regression.Penalise(column, damping * (draws.Count + guess.Loss) * spread * spread);
            }

            // The constants cost nothing, but they could bring back a missing expert.
            for (int column = fixedWeights; column < count; column++)
            {
                bool isConstant = sources[column] % (guess.Parents.Length + 1) == guess.Parents.Length && !guess.LacksSecond;
                if (
                    column >= weights
                        ? guess.IsFree[sources[column]]
                        : isConstant || guess.Weights[sources[column]] != 0 || (IsExact && mayFree)
                )
                    regression.Enter(column);
            }

            if (chooses)
                regression.Select(fixedWeights, weights, Floor, Chance);
            if (mayFree)
            {
                Free(0, fixedWeights, Decisive);
                Free(weights, count, Decisive);
                Free(Math.Min(weights + Unused, count), count, 0);
            }

            ConditionalGuess next = Read(guess, fixedWeights, weights, count);
            residuals.Evaluate(next);
            if (next.Loss <= guess.Loss + Price(guess) * Math.Max(guess.Size - next.Size, 0))
                return next;
            regression.Reset();
        }

        residuals.Evaluate(guess);
        return guess;
    }

    private void Reserve(int predictors)
    {
        if (predictors > sources.Length)
            (columns, regression, sources) = (
                new(predictors + Spare + 1, draws.Count),
                new(predictors + Spare),
                new int[predictors + Spare]
            );
    }

    private double Spread(ConditionalGuess guess, int exponent) => draws.Spreads[guess.Drivers[(exponent - Exponents) / 2]];

    /// <summary>Frees the fixed parameters that the draws speak against, the worst first.</summary>
    private void Free(int first, int end, double share)
    {
        while (regression.Best(first, end) is >= 0 and var best)
        {
            if (!(regression.Worth(best) > TermsToFree * Floor + Math.Max(share, TermsToFree * Chance) * regression.Squares))
                return;
            regression.Enter(best);
        }
    }

    /// <summary>
    /// Loads a regression for changes to fixed weights, for the other weights, and for changes of shape. Returns where each kind ends.
    /// </summary>
    private (int FixedWeights, int Weights, int Count) Linearise(ConditionalGuess guess, bool chooses, bool mayFree)
    {
        Reserve(guess.Weights.Length + guess.Shape.Length);
        Span<double> response = columns[columns.Count - 1];
        residuals.WriteWeighted(response);
        int count = 0;
        for (int index = mayFree ? 0 : guess.FixedWeights; index < guess.Weights.Length; index++)
        {
            if (!chooses && guess.Weights[index] == 0)
                continue;
            residuals.WriteByWeight(guess, sources[count] = index, columns[count]);
            if (guess.Weights[index] != 0 && index >= guess.FixedWeights)
                Matrices.AddScaled(guess.Weights[index], columns[count], response);
            count++;
        }

        int weights = count;
        for (int index = 0; index < guess.Shape.Length; index++)
        {
            if ((mayFree && index != Unused) || guess.IsFree[index])
                residuals.WriteByShape(guess, sources[count] = index, columns[count++]);
        }

        response.CopyTo(columns[count]);
        regression.Load(columns, count);
        return (mayFree ? guess.FixedWeights : 0, weights, count);
    }

    private ConditionalGuess Read(ConditionalGuess guess, int fixedWeights, int weights, int count)
    {
        ConditionalGuess next = guess.Copy();
        for (int column = 0; column < weights; column++)
        {
            next.Weights[sources[column]] = regression.Coefficient(column) + (column < fixedWeights ? guess.Weights[column] : 0);
            if (column < fixedWeights && regression.IsIn(column))
                next.FixedWeights = 0;
        }

        for (int column = weights; column < count; column++)
        {
            int index = sources[column];
            (double least, double most) =
                index == Overlap ? (Conditional.LeastOverlap, Conditional.LargestOverlap)
                : index < Overlap ? (-Conditional.LargestLogRoot, Conditional.LargestLogRoot)
                : (-LargestEffect / Spread(guess, index), LargestEffect / Spread(guess, index));
            next.Shape[index] = Math.Clamp(next.Shape[index] + regression.Coefficient(column), least, most);
            next.IsFree[index] |= regression.IsIn(column);
        }

        return next;
    }
}

using static System.FormattableString;

namespace FastSampling.Graphical;

/// <summary>Turns weighted tallies into estimates, with errors that allow for the samples that were not drawn.</summary>
/// <remarks>
/// The danger is a rare explanation of the evidence that would carry a huge weight: if it is never drawn, the run looks perfect.
/// No weight exceeds 1 on the tally's scale, so once the weights sum to far more than 1 the errors can simply allow for a few such samples.
/// Short of that, the weight found is compared with the exact probability of the evidence, where elimination can afford it.
/// </remarks>
internal sealed class WeightedEstimator(NetworkQuery query)
{
    private const double AmpleWeight = 1000,
        TolerableError = 0.02,
        FewSamples = 100,
        LongRun = 1e9;
    private const string Advice = "Use more samples or QueryMethod.Gibbs.";

    private readonly Lazy<double?> exactLogEvidence = new(() => new ReducedNetwork(query).TryExactLogEvidence());

    public void RefuseImpossibleBeforeLongRun()
    {
        if ((double)query.Options.Draws * query.Graph.Count > LongRun)
            _ = exactLogEvidence.Value;
    }

    /// <param name="tally">The query's cells, then the total.</param>
    /// <param name="logBound">The log of the largest possible weight, by which the tally's weights were divided.</param>
    /// <param name="factors">How many rounded factors make up a weight.</param>
    public QueryResult Estimate(WeightedTally tally, double logBound, int factors)
    {
        long samples = query.Options.Draws;
        double total = tally.Sums[^1],
            squares = tally.Squares[^1];
        if (total == 0)
        {
            throw new InvalidOperationException(
                Invariant($"None of the {samples:N0} samples agreed with the evidence, which ")
                    + (
                        exactLogEvidence.Value is { } log
                            ? Invariant($"has probability {Math.Exp(log):G2}. {Advice}")
                            : $"is impossible or very unlikely. {Advice}"
                    )
            );
        }

        double effective = total * total / squares,
            weight = Math.ScaleB(total, tally.Scale);
        double logEvidence = Math.Log(total / samples) + tally.Scale * Math.Log(2) + logBound;
        bool uniform = factors == 0 && weight == samples;
        var warnings = new List<string>();
        double spread = Math.Sqrt(Math.Max(0, 1 / effective - 1.0 / samples)),
            rounding = factors == 0 ? 0 : 1e-6 + factors * 6e-8;

        // The error to allow in any probability for the samples that were not drawn.
        double unseen = Math.Sqrt(ChainTally.UnseenVisits) / weight;
        if (weight < AmpleWeight && factors > 0)
            unseen = Math.Max(
                Math.Min(unseen, Math.Sqrt(ChainTally.UnseenVisits) / effective),
                Hidden(unseen, logEvidence, spread + rounding, warnings)
            );
        double relativeError = Math.Sqrt(spread * spread + unseen * unseen + rounding * rounding);
        if (effective < FewSamples)
            warnings.Add(
                Invariant($"The run is worth only {effective:F0} independent samples, ")
                    + Invariant($"so the estimates and their errors are rough. {(uniform ? "Use more samples." : Advice)}")
            );
        (double[] probabilities, double[] errors) = Ratios(tally, unseen * unseen);
        bool certain = uniform && (query.Options.Method == QueryMethod.LikelihoodWeighting || query.Observed.All(state => state < 0));
        return new QueryResult(query, probabilities, errors)
        {
            Draws = samples,
            Ess = effective,
            LogEvidence = logEvidence,
            RelativeEvidenceError = certain ? 0 : relativeError,
            Warnings = warnings.AsReadOnly(),
        };
    }

    /// <summary>
    /// An error that covers the share of the posterior which the samples may have missed, given the one that follows from the bound alone.
    /// </summary>
    private double Hidden(double fromBound, double logEvidence, double spread, List<string> warnings)
    {
        if (exactLogEvidence.Value is not { } exact)
        {
            if (fromBound <= TolerableError)
                return fromBound;
            warnings.Add(
                "The weights are small beside the largest possible, so an explanation of the evidence may have been missed. "
                    + "Compare with QueryMethod.Gibbs."
            );
            return spread / 2;
        }

        // A shortfall within the noise may still be real, so half of each is allowed for.
        double found = Math.Exp(logEvidence - exact),
            missed = Math.Max(0, 1 - found);
        if (missed <= 4 * spread * found)
            return Math.Min(fromBound, (missed + spread) / 2);
        string finding =
            Invariant($"The samples account for only {100 * found:G3}% of the probability of the evidence: ")
            + "its likeliest explanations are rarely drawn from the prior.";
        if (found < 0.5)
            throw new InvalidOperationException($"{finding} {Advice}");
        warnings.Add($"{finding} The errors were widened to allow for that. {Advice}");
        return missed;
    }

    /// <summary>The delta method for a ratio: the variance is the sum of w^2 (indicator - p)^2 over the square of the sum of w.</summary>
    private (double[] Probabilities, double[] Errors) Ratios(WeightedTally tally, double unseenVariance)
    {
        double[] probabilities = new double[query.Cells],
            errors = new double[query.Cells];
        int[] bounds = [.. query.Graph.FirstCell, query.Cells];
        for (int group = 0; group + 1 < bounds.Length; group++)
        {
            double total = 0,
                squares = 0;
            for (int cell = bounds[group]; cell < bounds[group + 1]; cell++)
                (total, squares) = (total + tally.Sums[cell], squares + tally.Squares[cell]);
            for (int cell = bounds[group]; cell < bounds[group + 1] && total > 0; cell++)
            {
                double p = probabilities[cell] = tally.Sums[cell] / total,
                    inside = tally.Squares[cell];
                errors[cell] = Math.Min(
                    0.5,
                    Math.Sqrt((inside * (1 - p) * (1 - p) + (squares - inside) * p * p) / (total * total) + unseenVariance)
                );
            }
        }

        return (probabilities, errors);
    }
}

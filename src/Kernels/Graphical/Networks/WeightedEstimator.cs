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
    /// <summary>Sums of weights, in units of their bound, at which the unseen samples add 0.002 and 0.02 to an error.</summary>
    public const double AmpleWeight = 1000,
        SufficientWeight = 100;

    public const double FewSamples = 100;
    private const double TolerableError = 2 / SufficientWeight,
        LongRun = 1e9;

    private readonly Lazy<double?> exactLogEvidence = new(() => query.Reduced.TryExactLogEvidence());

    private string Advice => query.Advise("More samples may help.");

    public void RefuseImpossibleBeforeLongRun()
    {
        if ((double)query.Options.Draws * query.Graph.Count > LongRun)
            _ = exactLogEvidence.Value;
    }

    /// <param name="tally">The query's cells, then the total.</param>
    /// <param name="proposal">What drew them. The tally's weights were divided by its bound.</param>
    public QueryResult Estimate(WeightedTally tally, Proposal proposal)
    {
        int factors = proposal.Factors;
        long samples = query.Options.Draws;
        double total = tally.Sums[^1];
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

        double effective = tally.EffectiveGroups,
            weight = tally.Weight!.Value;
        double logEvidence = Math.Log(total / samples) + tally.Scale * Math.Log(2) + proposal.LogBound;
        bool uniform = factors == 0 && weight == samples;
        var findings = new List<Finding>();
        double spread = Math.Sqrt(Math.Max(0, 1 / effective - (double)proposal.GroupSize / samples)),
            rounding = factors == 0 ? 0 : 1e-6 + factors * 6e-8;

        // The error to allow in any probability for the samples that were not drawn.
        double unseen = Math.Sqrt(ChainTally.UnseenVisits) / weight;
        if (weight < AmpleWeight && factors > 0)
            unseen = Math.Max(
                Math.Min(unseen, Math.Sqrt(ChainTally.UnseenVisits) / effective),
                Hidden(unseen, logEvidence, spread + rounding, findings)
            );
        double relativeError = Math.Sqrt(spread * spread + unseen * unseen + rounding * rounding);
        if (effective < FewSamples)
            findings.Add(
                Finding.Of(
                    FindingCodes.FewEffectiveDraws,
                    Invariant($"The run is worth only {effective:F0} independent samples, ")
                        + Invariant($"so the estimates and their errors are rough. {(uniform ? "Use more samples." : Advice)}")
                )
            );
        (double[] probabilities, double[] variances) = Ratios(tally);
        double[] errors = Array.ConvertAll(variances, variance => Math.Min(0.5, Math.Sqrt(variance + unseen * unseen)));
        bool certain = uniform && (proposal.Method == QueryMethod.LikelihoodWeighting || !query.HasEvidence);
        return new QueryResult(query, probabilities, errors)
        {
            Method = proposal.Method,
            Draws = samples,
            Ess =
                proposal.GroupSize == 1 || effective < FewSamples
                    ? effective
                    : LeastEss(probabilities, variances, effective * proposal.GroupSize),
            LogEvidence = logEvidence,
            RelativeEvidenceError = certain ? 0 : relativeError,
            Found = new FindingList(findings),
        };
    }

    /// <summary>
    /// The independent draws that would estimate the worst cell as well, up to a ceiling. Rounding alone moves a sure cell.
    /// </summary>
    private static double LeastEss(double[] probabilities, double[] variances, double ceiling)
    {
        double least = ceiling;
        foreach ((double p, double variance) in probabilities.Zip(variances))
        {
            if (Math.Min(p, 1 - p) * ceiling >= 1)
                least = Math.Min(least, p * (1 - p) / variance);
        }

        return least;
    }

    /// <summary>
    /// An error that covers the share of the posterior which the samples may have missed, given the one that follows from the bound alone.
    /// </summary>
    private double Hidden(double fromBound, double logEvidence, double spread, List<Finding> findings)
    {
        if (exactLogEvidence.Value is not { } exact)
        {
            if (fromBound <= TolerableError)
                return fromBound;
            findings.Add(
                Finding.Of(
                    FindingCodes.ExplanationMissed,
                    "The weights are small beside the largest possible, so an explanation of the evidence may have been missed. " + Advice
                )
            );
            return spread / 2;
        }

        // A shortfall within the noise may still be real, so half of each is allowed for.
        double found = Math.Exp(logEvidence - exact),
            missed = Math.Max(0, 1 - found);
        if (missed <= 4 * spread * found)
            return Math.Min(fromBound, (missed + spread) / 2);
        string shortfall =
            Invariant($"The samples account for only {100 * found:G3}% of the probability of the evidence: ")
            + "its likeliest explanations are rarely drawn.";
        if (found < 0.5)
            throw new InvalidOperationException($"{shortfall} {Advice}");
        findings.Add(Finding.Of(FindingCodes.ExplanationMissed, $"{shortfall} The errors were widened to allow for that. {Advice}"));
        return missed;
    }

    /// <summary>The delta method for a ratio: a variance sums (a group's weight in the cell - p times its whole weight)^2.</summary>
    private (double[] Probabilities, double[] Variances) Ratios(WeightedTally tally)
    {
        double[] probabilities = new double[query.Cells],
            variances = new double[query.Cells];
        int[] bounds = [.. query.Graph.FirstCell, query.Cells];
        for (int node = 0; node + 1 < bounds.Length; node++)
        {
            double total = 0,
                squares = 0;
            for (int cell = bounds[node]; cell < bounds[node + 1]; cell++)
                (total, squares) = (total + tally.Sums[cell], squares + tally.Products[cell]);
            for (int cell = bounds[node]; cell < bounds[node + 1] && total > 0; cell++)
            {
                double p = probabilities[cell] = tally.Sums[cell] / total;
                double deviations = tally.Squares[cell] - 2 * p * tally.Products[cell] + p * p * squares;
                variances[cell] = Math.Max(0, deviations) / (total * total);
            }
        }

        return (probabilities, variances);
    }
}

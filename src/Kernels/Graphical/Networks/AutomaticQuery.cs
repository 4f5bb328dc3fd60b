using static System.FormattableString;

namespace FastSampling.Graphical;

/// <summary>
/// Answers a query by the first method that can be trusted with it. Its messages name no other method: it has tried them.
/// </summary>
/// <remarks>
/// Exact inference comes first, then importance sampling, whose bounded weights can prove that nothing was missed. Short of that proof
/// Gibbs chains are run too, half of them started from mini-bucket draws, and the two methods check each other.
/// </remarks>
internal static class AutomaticQuery
{
    /// <summary>With a mean weight of this share of its bound, likelihood weighting is too good to repay building mini-buckets.</summary>
    private const double EasyMeanWeight = 0.1;

    /// <summary>
    /// A proposal with this mean weight is sound, and at worst the run was short. It gives ample weight at the default length.
    /// </summary>
    private const double SoundMeanWeight = 0.01;

    /// <summary>A weighted run that is worth fewer independent draws is no answer, even with a warning.</summary>
    private const double LeastUsefulEss = 20;

    /// <summary>Two sound estimates lie this many errors apart once in 500 million comparisons.</summary>
    private const double DisagreementInErrors = 6;

    /// <summary>
    /// Where one node halves the mean weight, the mini-buckets see little of how its tables act together. Both methods can then miss the
    /// same narrow mode, as under many noisy parity checks, and their agreement shows nothing.
    /// </summary>
    private static readonly double MostTrustedLoss = Math.Log(2);

    public static QueryResult Run(NetworkQuery query)
    {
        if (ExactInference.TryPlan(query) is { } exact)
            return exact.Run();

        var prior = new PriorProposal(query, QueryMethod.LikelihoodWeighting);
        double priorWeight = WeightedSampling.PilotMeanWeight(query, prior);
        if (priorWeight >= EasyMeanWeight)
            return WeightedSampling.Run(query, prior);

        // Both proposals have the same mean weight, so the lower bound is the nearer to it.
        var miniBuckets = new MiniBucketProposal(query);
        bool priorSuffices = priorWeight * query.Options.Draws >= WeightedEstimator.SufficientWeight;
        Proposal proposal = priorSuffices && prior.LogBound < miniBuckets.LogBound ? prior : miniBuckets;
        WeightedTally tally = WeightedSampling.Tally(query, proposal);
        QueryResult? weighted = tally.Weight is null ? null : new WeightedEstimator(query).Estimate(tally, proposal);
        if (tally.Weight >= Math.Min(WeightedEstimator.AmpleWeight, SoundMeanWeight * query.Options.Draws))
            return weighted!;

        try
        {
            return Reconcile(query, GibbsSampling.RunOrTrap(query, miniBuckets), weighted, miniBuckets);
        }
        catch (TrappedException trapped)
        {
            bool usable = weighted?.Ess >= LeastUsefulEss;
            return usable ? weighted! : throw NoMethod(query, weighted, trapped);
        }
    }

    /// <summary>Gibbs gives the marginals, and importance sampling the probability of the evidence.</summary>
    private static QueryResult Reconcile(NetworkQuery query, QueryResult gibbs, QueryResult? weighted, MiniBucketProposal miniBuckets)
    {
        if (weighted is null || weighted.Ess < WeightedEstimator.FewSamples)
            return Warn(
                FindingCodes.ExplanationMissed,
                "The Gibbs chains agree, "
                    + "but importance sampling was too uneven to confirm that they missed no explanation of the evidence. "
                    + Invariant($"Its probability is not reliably estimated; the log is at most {Math.Min(miniBuckets.LogBound, 0):G6}.")
            );

        // A weighted run without a warning has errors that hold whatever it missed.
        string? disputed = gibbs.FindDisagreement(weighted, DisagreementInErrors);
        if (weighted.IsReliable)
            return disputed is null ? gibbs.WithEvidenceOf(weighted, warning: null) : weighted;
        if (disputed is not null)
            return Warn(
                FindingCodes.MethodsDisagree,
                $"Gibbs sampling and importance sampling disagree about node {NameIndex.Quote(disputed)}, "
                    + "so one has missed an explanation of the evidence. "
                    + "These are the Gibbs estimates, and they may be wrong by more than their errors.",
                disputed
            );
        if (miniBuckets.WorstLoss(query) > MostTrustedLoss)
            return Warn(
                FindingCodes.ExplanationMissed,
                "Gibbs sampling and importance sampling agree, but the network is so entangled that both may have missed "
                    + "an explanation of the evidence."
            );
        return gibbs.WithEvidenceOf(weighted, warning: null);

        QueryResult Warn(string code, string doubt, params string[] nodes) =>
            gibbs.WithEvidenceOf(weighted, Finding.Of(code, query.Advise(doubt), nodes));
    }

    private static InvalidOperationException NoMethod(NetworkQuery query, QueryResult? weighted, TrappedException trapped)
    {
        string weights = weighted is null
            ? Invariant($"None of {query.Options.Draws:N0} importance samples agreed with the evidence, which may be impossible.")
            : Invariant($"Importance sampling's {weighted.Draws:N0} draws are worth only {weighted.Ess:F0}; far more Draws may help.");
        return new($"No method here can answer this query as it is set. {query.ExactNeed} {weights} {trapped.Message}");
    }
}

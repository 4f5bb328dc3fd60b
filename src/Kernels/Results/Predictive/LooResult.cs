using System.Text.Json.Serialization;
using FastSampling.Diagnostics;
using FastSampling.Results;
using FastSampling.Text;
using FastSampling.Threading;
using static FastSampling.Results.SummaryTable;

namespace FastSampling;

/// <summary>Leave-one-out cross-validation by Pareto smoothed importance sampling (Vehtari, Gelman and Gabry 2017).</summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class LooResult
{
    private readonly double[] elpds,
        penalties,
        shapes;
    private readonly FindingList findings;

    internal LooResult(Posterior posterior, QuantitySummary[] observations)
    {
        (elpds, penalties, shapes) = (new double[observations.Length], new double[observations.Length], new double[observations.Length]);
        Team.For(
            observations.Length,
            posterior.Run.Threads,
            () => new SplitChains(posterior.Chains, posterior.DrawsPerChain),
            (chains, i) => LeaveOut(i, posterior.Draws(observations[i].Name), observations[i].Moments.Max, chains)
        );

        double limit = ParetoSmoothing.Threshold(posterior.Chains * posterior.DrawsPerChain);
        int[] unreliable = [.. Enumerable.Range(0, shapes.Length).Where(i => shapes[i] > limit).OrderByDescending(i => shapes[i])];
        findings = unreliable.Length == 0 ? FindingList.None : new FindingList(HighParetoK(observations, unreliable, limit));
    }

    /// <summary>The expected log predictive density of new data like the observed, summed over observations. Higher is better.</summary>
    public double Elpd => elpds.Sum();

    /// <summary>The standard error of <see cref="Elpd"/>, from its spread over observations. NaN for a single one.</summary>
    public double ElpdStandardError => StandardErrorOfSum(elpds);

    /// <summary>
    /// How much better the model predicts the data it was fitted to: loo's <c>p_loo</c>. Far above the number of unknowns, it suggests a
    /// poor model.
    /// </summary>
    public double EffectiveParameters => penalties.Sum();

    /// <summary>Each observation's share of <see cref="Elpd"/>.</summary>
    public IReadOnlyList<double> PointwiseElpd => Array.AsReadOnly(elpds);

    /// <summary>
    /// Each observation's Pareto shape. Above 0.7 its estimate is unreliable. It is infinite with too few distinct draws to fit it,
    /// and minus infinity when the largest weights are all equal.
    /// </summary>
    public IReadOnlyList<double> ParetoK => Array.AsReadOnly(shapes);

    /// <summary>What the method found out about this result, each with what to do about it. Empty after a healthy run.</summary>
    public IReadOnlyList<Finding> Findings => findings;

    /// <summary>Whether none of the <see cref="Findings"/> has the severity <see cref="FindingSeverity.Warning"/>.</summary>
    public bool IsReliable => findings.IsReliable;

    /// <summary>The messages of the <see cref="Findings"/>, notices included.</summary>
    public IReadOnlyList<string> Warnings => findings.Messages;

    /// <summary>Ranks models of the same observations by <see cref="Elpd"/>.</summary>
    /// <exception cref="ArgumentException">
    /// There are fewer than two, a name is blank or repeated, or their numbers of observations differ.
    /// </exception>
    public static LooComparison Compare(params (string Name, LooResult Result)[] models) => new(models);

    /// <summary>The estimates with their standard errors, then the findings.</summary>
    public override string ToString() =>
        TextTable.Align([
            [Count(elpds.Length, "observation"), "estimate", "se"],
            ["elpd", Fixed(Elpd, 1), Fixed(ElpdStandardError, 1)],
            ["effective parameters", Fixed(EffectiveParameters, 1), Fixed(StandardErrorOfSum(penalties), 1)],
        ]) + TextTable.Paragraphs(Findings);

    internal static double StandardErrorOfSum(double[] terms) => Math.Sqrt(terms.Length) * new Moments(terms).StandardDeviation;

    private Finding HighParetoK(QuantitySummary[] observations, int[] unreliable, double limit)
    {
        string listed = PosteriorChecks.List([.. unreliable.Select(i => $"{observations[i].Name} ({Fixed(shapes[i], 2)})")]);
        string message =
            $"Pareto k is above {Fixed(limit, 2)} for {listed}. "
            + "Leaving out such an observation changes the posterior too much "
            + "for these draws to show it, so the elpd is probably too high. "
            + "Refit without each of them, or use a likelihood with heavier tails"
            + (limit < 0.7 ? ". More draws may be enough." : ".");
        return Finding.Of(FindingCodes.HighParetoK, message, Array.ConvertAll(unreliable, i => observations[i].Name));
    }

    private void LeaveOut(int observation, ReadOnlySpan<double> logLikelihoods, double max, SplitChains chains)
    {
        double[] values = chains.Values;
        double total = 0;
        for (int i = 0; i < values.Length; i++)
            total += values[i] = Math.Exp(logLikelihoods[i] - max);

        // Correlated draws get a longer tail. As in loo, the chains are not split for this.
        chains.Prepare();
        double efficiency = chains.Ess() / values.Length;
        for (int i = 0; i < values.Length; i++)
            values[i] = -logLikelihoods[i];
        shapes[observation] = ParetoSmoothing.Smooth(values, efficiency > 0 ? efficiency : 1);

        double logTotalWeight = Special.LogSumExp(values);
        for (int i = 0; i < values.Length; i++)
            values[i] += logLikelihoods[i];
        elpds[observation] = Special.LogSumExp(values) - logTotalWeight;
        penalties[observation] = max + Math.Log(total / values.Length) - elpds[observation];
    }
}

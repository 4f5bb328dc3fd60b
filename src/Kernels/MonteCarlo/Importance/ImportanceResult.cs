using System.Text.Json.Serialization;
using FastSampling.CompilerServices;
using FastSampling.Diagnostics;
using FastSampling.MonteCarlo;
using FastSampling.Simd;
using static System.FormattableString;

namespace FastSampling;

/// <summary>
/// Draws from a proposal, weighted by a model. If the proposal's density lacks its constant,
/// <see cref="EvidenceResult.LogEvidence"/> is the log ratio of the model's normalising constant to the proposal's.
/// </summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class ImportanceResult : WeightedDraws
{
    private readonly string modelName;
    private readonly int undefined;
    private readonly ImportancePlan plan;
    private readonly Lazy<(double[] LogWeights, double Shape)> smoothed;
    private FindingList? findings;

    internal ImportanceResult(
        CompiledModel model,
        double[][] columns,
        double[] logWeights,
        int count,
        long seed,
        int undefined,
        ImportancePlan plan
    )
        : base(model.Layout.Names, columns, logWeights, count, seed)
    {
        WeightedSums sums = Sum(logWeights, []);
        if (sums.Weight == 0)
            throw IndependentSampler.NoWeight(count);
        (modelName, this.undefined, this.plan) = (model.Name, undefined, plan);
        (LogEvidence, LogEvidenceMcse, WeightEss) = (sums.LogTotal - Math.Log(count), sums.LogTotalError(count), sums.EffectiveSize);
        smoothed = new(Smooth);
    }

    /// <summary>The effective sample size of the weights: their sum squared, over their sum of squares.</summary>
    public double WeightEss { get; }

    /// <summary>
    /// The estimated chi-squared divergence of the model from the proposal: the variance of weights scaled to a mean of 1.
    /// </summary>
    public double ChiSquaredDivergence => Math.Max(Count / WeightEss - 1, 0);

    /// <summary>
    /// The shape of a generalised Pareto distribution fitted to the largest weights, as in R's loo. Above 0.5 their variance is infinite,
    /// and above 0.7 estimates are unreliable. It is minus infinity if the largest weights are equal, and plus infinity if too few are
    /// above zero.
    /// </summary>
    public double ParetoK => smoothed.Value.Shape;

    /// <summary>The log weights with the largest replaced by quantiles of the fitted Pareto tail, on the same scale.</summary>
    [JsonIgnore]
    public ReadOnlySpan<double> SmoothedLogWeights => smoothed.Value.LogWeights.AsSpan(0, Count);

    /// <inheritdoc/>
    public override IReadOnlyList<string> Warnings => Found.Messages;

    private protected override FindingList Found => findings ??= Check();

    /// <summary>A quantity's mean under the smoothed weights, which trade a little bias for less variance.</summary>
    /// <exception cref="KeyNotFoundException">There is no quantity of that name.</exception>
    public MonteCarloEstimate SmoothedMean(string name)
    {
        WeightedSums sums = Sum(smoothed.Value.LogWeights, PaddedDraws(name));
        return new MonteCarloEstimate(sums.Mean, sums.MeanError, Count);
    }

    /// <summary>
    /// The plain, unbiased estimate of the integral of a quantity times the model's density. It is the quantity's mean if
    /// that density is normalised, and otherwise its mean times the evidence, which may overflow.
    /// </summary>
    /// <exception cref="KeyNotFoundException">There is no quantity of that name.</exception>
    public MonteCarloEstimate Integral(string name) => Sum(PaddedLogWeights, PaddedDraws(name)).Integral(Count);

    private protected override string Describe() =>
        Invariant($"{modelName}: {Count:N0} draws by importance sampling, seed {Seed}, weight ESS {WeightEss:N0}, Pareto k {ParetoK:F2}");

    private (double[] LogWeights, double Shape) Smooth()
    {
        double[] logWeights = PaddedLogWeights.ToArray();

        // With a proposal equal to the target, all that a fit could see is rounding.
        double largest = SpanMath.Max(logWeights),
            level = largest - 1e-9 - 1e-14 * Math.Abs(largest);
        int atLargest = 0;
        foreach (double logWeight in LogWeights)
            atLargest += logWeight >= level ? 1 : 0;
        bool isFlat = Count > 20 && atLargest > Math.Min(0.2 * Count, 3 * Math.Sqrt(Count));
        return (logWeights, isFlat ? double.NegativeInfinity : ParetoSmoothing.Smooth(logWeights.AsSpan(0, Count)));
    }

    private FindingList Check()
    {
        var found = new List<Finding>();
        double threshold = ParetoSmoothing.Threshold(Count);
        if (double.IsPositiveInfinity(ParetoK))
            found.Add(
                Finding.Of(
                    FindingCodes.HighParetoK,
                    "Pareto k cannot be estimated, since too few draws have distinct weights above zero. "
                        + "Nothing vouches for the standard errors. Take more draws, or use a proposal closer to the model."
                )
            );
        else if (ParetoK > threshold)
            found.Add(
                Finding.Of(
                    FindingCodes.HighParetoK,
                    Invariant($"Pareto k is {ParetoK:F2}, above {threshold:F2}: a few draws carry the weight, ")
                        + "so the estimates and their standard errors are unreliable. Use a wider or heavier-tailed proposal, "
                        + "SequentialMonteCarlo for the evidence, or Sample for the posterior."
                )
            );
        if (WeightEss < MonteCarloEstimate.FewestEffective)
            found.Add(
                Finding.Of(
                    FindingCodes.FewEffectiveDraws,
                    Invariant($"The weights are worth only {WeightEss:F0} independent draws. ")
                        + "Take more draws, or use a proposal closer to the model."
                )
            );
        if (undefined > Count / 1000)
            found.Add(
                Finding.Of(
                    FindingCodes.UndefinedDensity,
                    Invariant($"The log density was NaN at {undefined:N0} of {Count:N0} draws, which got no weight. ")
                        + "If they are outside the support, declare the constraint or return double.NegativeInfinity there."
                )
            );
        plan.Warn(this, found);
        WarnOfUndefinedQuantities(found);
        return new FindingList(found);
    }
}

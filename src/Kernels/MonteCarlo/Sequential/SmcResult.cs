using System.Text.Json.Serialization;
using FastSampling.MonteCarlo;
using static System.FormattableString;

namespace FastSampling;

/// <summary>
/// The final particles of sequential Monte Carlo, one replicate after another. Each is weighted by its replicate's estimate of the
/// evidence. Standard errors come from the spread of the replicates, so they have one degree of freedom fewer than there are replicates.
/// None is less than independent particles would give.
/// </summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class SmcResult : WeightedDraws
{
    private readonly string modelName;
    private readonly int replicates;
    private FindingList found;

    internal SmcResult(
        CompilerServices.CompiledModel model,
        double[][] columns,
        double[] logWeights,
        int replicates,
        double idealError,
        long seed,
        List<double> temperatures,
        List<Finding> findings
    )
        : base(model.Layout.Names, columns, logWeights, logWeights.Length, seed)
    {
        (modelName, this.replicates, Temperatures) = (model.Name, replicates, temperatures.AsReadOnly());
        WeightedSums sums = Sum(logWeights, []);
        if (sums.Weight == 0)
            throw IndependentSampler.NoWeight(Count);

        double effective = sums.EffectiveSize / Count * replicates;
        LogEvidence = sums.LogTotal - Math.Log(Count);

        // A few replicates can agree by chance, but no run does better than independent particles would.
        LogEvidenceMcse = Math.Max(Math.Sqrt(Math.Max(replicates / effective - 1, 0) / (replicates - 1)), idealError);
        if (effective < 0.5 * replicates + 0.1)
            findings.Add(
                Finding.Of(
                    FindingCodes.ReplicatesDisagree,
                    Invariant($"The replicates disagree on the evidence, so {effective:F1} of {replicates} carry the weight and ")
                        + "the standard errors are unreliable. Raise Particles, MaxSweeps or EssFraction."
                )
            );
        WarnOfUndefinedQuantities(findings);
        found = new FindingList(findings);
    }

    /// <summary>The schedule that was found: the power of the model at each stage, ending at 1.</summary>
    public IReadOnlyList<double> Temperatures { get; }

    /// <inheritdoc/>
    public override IReadOnlyList<string> Warnings => found.Messages;

    private protected override FindingList Found => found;

    internal void Warn(Finding? finding) => found = found.With(finding);

    private protected override string Describe() =>
        Invariant($"{modelName}: {replicates} replicates of {Count / replicates:N0} particles by sequential Monte Carlo, ")
        + Invariant($"{Temperatures.Count} stages, seed {Seed}");

    /// <summary>Particles of one replicate share ancestors, so each replicate counts as a single weighted draw.</summary>
    private protected override double MeanError(in WeightedSums sums, ReadOnlySpan<double> values)
    {
        WeightedSums overReplicates = default;
        for (int size = Count / replicates, start = 0; start < Count; start += size)
        {
            WeightedSums one = Sum(PaddedLogWeights.Slice(start, size), values[start..]);
            if (one.Weight > 0)
                overReplicates.Merge(
                    new WeightedSums
                    {
                        LogScale = one.LogTotal,
                        Weight = 1,
                        SquaredWeight = 1,
                        Mean = one.Mean,
                    }
                );
        }

        return Math.Max(overReplicates.MeanError, sums.MeanError);
    }
}

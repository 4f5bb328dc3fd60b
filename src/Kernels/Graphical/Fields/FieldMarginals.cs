using System.ComponentModel;
using System.Text.Json.Serialization;
using static System.FormattableString;

namespace FastSampling.Graphical;

/// <summary>
/// The estimated distribution of each node of a <see cref="MarkovRandomField"/>, with standard errors from the spread between chains.
/// </summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class FieldMarginals
{
    private readonly MarkovRandomField model;
    private readonly double[] probabilities,
        errors;
    private readonly FindingList findings;

    internal FieldMarginals(MarkovRandomField model, int[] observed, ChainTally tally, FieldOptions options)
    {
        (this.model, Seed) = (model, options.Seed!.Value);
        (int cell, double time) = tally.Slowest();
        (probabilities, errors) = tally.Estimate(time);
        for (int node = 0; node < observed.Length; node++)
        {
            if (observed[node] >= 0)
                Array.Clear(errors, model.FirstCell[node], model.StateCounts[node]);
        }

        int slowest = Array.FindLastIndex(model.FirstCell, first => first <= cell);
        Ess = tally.Samples / time;
        findings = FindingList.None.With(CheckMixing(Invariant($"{slowest}"), time, options));
    }

    /// <summary>The seed that repeats this query.</summary>
    public long Seed { get; }

    /// <summary>About how many independent samples the run is worth, for the state that mixes most slowly.</summary>
    public double Ess { get; }

    /// <summary>Another name for <see cref="Ess"/>.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public double EffectiveSamples => Ess;

    /// <summary>What the method found out about this result, each with what to do about it. Empty after a healthy run.</summary>
    public IReadOnlyList<Finding> Findings => findings;

    /// <summary>Whether none of the <see cref="Findings"/> has the severity <see cref="FindingSeverity.Warning"/>.</summary>
    public bool IsReliable => findings.IsReliable;

    /// <summary>The messages of the <see cref="Findings"/>, notices included.</summary>
    public IReadOnlyList<string> Warnings => findings.Messages;

    /// <summary>The probability that a node is in a state.</summary>
    /// <exception cref="ArgumentOutOfRangeException">There is no such node or state.</exception>
    public double Probability(int node, int state) => probabilities[Cell(node, state)];

    /// <summary>The standard error of <see cref="Probability"/>. It is zero only for an observed node.</summary>
    /// <exception cref="ArgumentOutOfRangeException">There is no such node or state.</exception>
    public double Mcse(int node, int state) => errors[Cell(node, state)];

    /// <summary>Another name for <see cref="Mcse"/>.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public double StandardError(int node, int state) => Mcse(node, state);

    private static Finding? CheckMixing(string slowest, double time, FieldOptions options)
    {
        // A tenth of the run is where R-hat passes 1.05.
        if (time > options.Draws / 10.0)
            return Finding.Of(
                FindingCodes.ChainsDisagree,
                $"The chains disagree about node {slowest}, so the estimates may be wrong by more than their errors. "
                    + "Raise Warmup and Draws; if that does not help, the chains are trapped in different modes.",
                slowest
            );
        if (time > options.Warmup / 5.0)
            return Finding.Of(
                FindingCodes.ShortWarmup,
                Invariant($"Node {slowest} takes about {time:F0} sweeps to forget its state, so the random starts may bias ")
                    + Invariant($"the estimates. Raise Warmup to at least {Math.Ceiling(10 * time)}."),
                slowest
            );
        return null;
    }

    private int Cell(int node, int state)
    {
        Require.Index(node, model.Count);
        Require.Index(state, model.StateCounts[node]);
        return model.FirstCell[node] + state;
    }
}

using System.ComponentModel;
using static System.FormattableString;

namespace FastSampling.Graphical;

/// <summary>
/// The estimated distribution of each node of a <see cref="MarkovRandomField"/>, with standard errors from the spread between chains.
/// </summary>
public sealed class FieldMarginals
{
    private readonly MarkovRandomField model;
    private readonly double[] probabilities,
        errors;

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

        // A tenth of the run is where R-hat passes 1.05.
        int slowest = Array.FindLastIndex(model.FirstCell, first => first <= cell);
        Ess = tally.Samples / time;
        Warnings =
            time > options.Draws / 10.0
                ?
                [
                    Invariant($"The chains disagree about node {slowest}, so the estimates may be wrong by more than their ")
                        + "errors. Raise Warmup and Draws; if that does not help, "
                        + "the chains are trapped in different modes.",
                ]
            : time > options.Warmup / 5.0
                ?
                [
                    Invariant($"Node {slowest} takes about {time:F0} sweeps to forget its state, so the random starts may bias ")
                        + Invariant($"the estimates. Raise Warmup to at least {Math.Ceiling(10 * time)}."),
                ]
            : [];
    }

    /// <summary>The seed that repeats this query.</summary>
    public long Seed { get; }

    /// <summary>About how many independent samples the run is worth, for the state that mixes most slowly.</summary>
    public double Ess { get; }

    /// <summary>Another name for <see cref="Ess"/>.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public double EffectiveSamples => Ess;

    /// <summary>Reasons to distrust the estimates, in plain words. Empty if the chains agree.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The probability that a node is in a state.</summary>
    /// <exception cref="ArgumentOutOfRangeException">There is no such node or state.</exception>
    public double Probability(int node, int state) => probabilities[Cell(node, state)];

    /// <summary>The standard error of <see cref="Probability"/>. It is zero only for an observed node.</summary>
    /// <exception cref="ArgumentOutOfRangeException">There is no such node or state.</exception>
    public double Mcse(int node, int state) => errors[Cell(node, state)];

    /// <summary>Another name for <see cref="Mcse"/>.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public double StandardError(int node, int state) => Mcse(node, state);

    private int Cell(int node, int state)
    {
        Require.Index(node, model.Count);
        Require.Index(state, model.StateCounts[node]);
        return model.FirstCell[node] + state;
    }
}

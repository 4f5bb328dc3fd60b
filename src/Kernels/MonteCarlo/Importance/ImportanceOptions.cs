using FastSampling.Distributions;

namespace FastSampling;

/// <summary>How to run importance sampling.</summary>
public sealed record ImportanceOptions : MonteCarloOptions
{
    /// <summary>The number of draws in a result. The default is 20,000. A streaming sampler has no end, and ignores it.</summary>
    public int Draws { get; init; } = 20_000;

    /// <summary>
    /// The distribution to draw from, on the natural scale. A univariate one is used for every element of every unknown.
    /// It must cover the model's support. Null fits one on the unconstrained scale: a skewed multivariate t, or a t for each mode.
    /// </summary>
    public IDistribution? Proposal { get; init; }

    /// <summary>Whether the pilot chains that place the proposal begin with a search for modes. The default is true.</summary>
    public bool SearchForModes { get; init; } = true;

    private protected override void Validate() => Require.That(Draws >= 1, Draws, "at least 1");
}

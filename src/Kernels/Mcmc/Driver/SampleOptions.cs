using static System.FormattableString;

namespace FastSampling;

/// <summary>
/// How to sample. No default but <see cref="MonteCarloOptions.Threads"/> depends on the hardware, and that changes no draw.
/// </summary>
public sealed record SampleOptions : MonteCarloOptions
{
    internal const int DefaultChains = 16;
    internal const int MostChains = 1 << 20;

    private readonly int? draws;

    /// <summary>The number of chains, from 1 to 1,048,576. The default is 16.</summary>
    public int Chains { get; init; } = DefaultChains;

    /// <summary>The transitions each chain makes before its first kept draw. Null lets the method decide.</summary>
    public int? Warmup { get; init; }

    /// <summary>
    /// The draws kept from each chain. The default is 500, taken from a longer run if those have not converged. With
    /// <see cref="TargetEss"/> or <see cref="TimeLimit"/> it is an upper limit, and only if it is set.
    /// </summary>
    public int Draws
    {
        get => draws ?? 500;
        init => draws = value;
    }

    /// <summary>Keeps one draw in this many. The default is 1.</summary>
    public int Thin { get; init; } = 1;

    /// <summary>The kernel. The default is <see cref="SamplingMethod.Auto"/>.</summary>
    public SamplingMethod Method { get; init; }

    /// <summary>
    /// A fixed step on the unconstrained scale: the leapfrog step of HMC and NUTS, or the scale of a proposal. Neither it
    /// nor the metric is then adapted. Null learns both in warm-up.
    /// </summary>
    public double? StepSize { get; init; }

    /// <summary>A fixed number of leapfrog steps for each HMC transition. Null learns a jittered length in warm-up.</summary>
    public int? LeapfrogSteps { get; init; }

    /// <summary>
    /// The mean acceptance that warm-up aims at, strictly between 0 and 1. Higher means smaller steps. Null takes the method's own.
    /// </summary>
    public double? TargetAcceptance { get; init; }

    /// <summary>The most doublings of a NUTS trajectory, from 1 to 20. The default is 10.</summary>
    public int MaxTreeDepth { get; init; } = 10;

    /// <summary>
    /// Starting values on the natural scale, by quantity name (<c>"tau"</c>, <c>"z[0]"</c>): one set for each chain, or a
    /// single set for all. A parameter that is left out starts at random; one that is given needs all its elements.
    /// </summary>
    public IReadOnlyList<IReadOnlyDictionary<string, double>>? Starts { get; init; }

    /// <summary>
    /// Whether warm-up begins with a search for the posterior's modes, so that the chains start where the mass is and jump between modes
    /// that share it. The default is true. Given <see cref="Starts"/> are kept, and mass that they do not lead to brings a warning.
    /// </summary>
    public bool SearchForModes { get; init; } = true;

    /// <summary>
    /// The quantities to record, by their own name (<c>"z[0]"</c>) or their parameter's (<c>"z"</c>), in this order. Null records all.
    /// </summary>
    public IReadOnlyList<string>? Keep { get; init; }

    /// <summary>Draws until every recorded quantity has at least this bulk and tail ESS, and an R-hat of at most 1.01.</summary>
    public double? TargetEss { get; init; }

    /// <summary>Draws until this much time has passed, warm-up included. The number of draws then varies from run to run.</summary>
    public TimeSpan? TimeLimit { get; init; }

    /// <summary>Receives reports, at most about twenty a second, on the thread that called the sampler.</summary>
    public IProgress<SampleProgress>? Progress { get; init; }

    /// <summary>The most draws for each chain, or null if only the ESS or the clock ends the run.</summary>
    internal int? DrawLimit => IsFixedLength ? Draws : draws;

    internal bool IsFixedLength => TargetEss is null && TimeLimit is null;

    /// <summary>Whether the user has left the run's length and tuning to the library, which then goes on if it has not converged.</summary>
    internal bool MayGoOn =>
        IsFixedLength
        && this is { draws: null, Thin: 1, Warmup: null, StepSize: null, LeapfrogSteps: null }
        && Method is SamplingMethod.Auto or SamplingMethod.Hmc or SamplingMethod.Nuts;

    private protected override void Validate()
    {
        Require.That(Chains is >= 1 and <= MostChains, Chains, "from 1 to 1,048,576");
        Require.That(Warmup is null or >= 0, Warmup, "zero or more");
        Require.That(Draws >= 1, Draws, "at least 1");
        Require.That(Thin >= 1, Thin, "at least 1");

        Require.That(Method is >= SamplingMethod.Auto and <= SamplingMethod.Slice, Method, "a named SamplingMethod");
        Require.That(StepSize is null or (> 0 and < double.PositiveInfinity), StepSize, "positive and finite");
        Require.That(LeapfrogSteps is null or (>= 1 and <= 1 << 20), LeapfrogSteps, "from 1 to 1,048,576");
        Require.That(TargetAcceptance is null or (> 0 and < 1), TargetAcceptance, "strictly between 0 and 1");
        Require.That(MaxTreeDepth is >= 1 and <= 20, MaxTreeDepth, "from 1 to 20");
        Require.That(TargetEss is null or (> 0 and < double.PositiveInfinity), TargetEss, "positive and finite");
        Require.That(TimeLimit is null || TimeLimit.Value.Ticks > 0, TimeLimit, "positive");
        if (LeapfrogSteps is not null && Method is not (SamplingMethod.Auto or SamplingMethod.Hmc))
            throw new ArgumentException($"LeapfrogSteps applies to HMC only, but Method is {Method}.", nameof(LeapfrogSteps));
        if (Starts is not null && Starts.Count != 1 && Starts.Count != Chains)
            throw new ArgumentException(
                Invariant($"Starts has {Starts.Count} sets of values for {Chains} chains. Give one for each chain, or one for all."),
                nameof(Starts)
            );
    }
}

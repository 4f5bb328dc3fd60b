namespace FastSampling.Mcmc;

/// <summary>How many transitions a warm-up has made, and how many it may make.</summary>
internal sealed class WarmupBudget(Ensemble ensemble)
{
    // A single chain would otherwise warm up for longer than it samples.
    private const double LargestLengthening = 12;

    private readonly int start = ensemble.WarmupTransitions;

    /// <summary>The factor on every default length. Fewer chains need longer windows for the same evidence.</summary>
    public double Lengthening { get; } = Math.Clamp((double)SampleOptions.DefaultChains / ensemble.Chains, 1, LargestLengthening);

    public int Done => ensemble.WarmupTransitions - start;

    /// <summary>The length that the user gave, or null if each phase takes what it needs.</summary>
    public int? Total => ensemble.Options.Warmup;

    public int? Left => Total - Done;

    public int Lengthen(int transitions) => (int)(transitions * Lengthening);

    /// <summary>Tells progress reports about how many transitions are still to come.</summary>
    public void Expect(long transitions) => ensemble.ExpectedWarmup = ensemble.WarmupTransitions + (int)Math.Min(transitions, 1 << 30);
}

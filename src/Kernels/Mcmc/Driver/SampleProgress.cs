namespace FastSampling;

/// <summary>A part of a run.</summary>
public enum SamplePhase
{
    /// <summary>The chains are finding the posterior and the kernel is being tuned.</summary>
    Warmup,

    /// <summary>Draws are being kept.</summary>
    Sampling,
}

/// <summary>How far a run has come.</summary>
/// <param name="Phase">What it is doing.</param>
/// <param name="Fraction">The share of this phase that is done, from 0 to 1. It is an estimate where the length is not fixed.</param>
/// <param name="Divergences">The kept draws so far that followed a divergent transition.</param>
/// <param name="TimeLeft">An estimate of the time left in this phase, or null before there is one.</param>
public readonly record struct SampleProgress(SamplePhase Phase, double Fraction, long Divergences, TimeSpan? TimeLeft);

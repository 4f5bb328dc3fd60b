using System.Diagnostics;

namespace FastSampling.Mcmc;

/// <summary>Turns a run's rounds into <see cref="SampleProgress"/> reports at a pace that a display can take.</summary>
internal sealed class ProgressReporter(Ensemble ensemble)
{
    private static readonly long Interval = Stopwatch.Frequency / 20;

    private SamplePhase phase;
    private long began,
        reported,
        earlierDivergences;
    private double furthest;

    public void Begin(SamplePhase next)
    {
        if (ensemble.Options.Progress is null)
            return;
        (phase, furthest, earlierDivergences) = (next, 0, ensemble.Divergences);
        began = reported = Stopwatch.GetTimestamp();
        Send(null);
    }

    /// <summary>Takes over a phase that another reporter began.</summary>
    public void Continue(ProgressReporter other) =>
        (phase, began, reported, furthest) = (other.phase, other.began, other.reported, other.furthest);

    public void Report(double fraction)
    {
        if (ensemble.Options.Progress is null || Stopwatch.GetTimestamp() - reported < Interval)
            return;

        reported = Stopwatch.GetTimestamp();
        if (phase == SamplePhase.Sampling && ensemble.Stop.Deadline != long.MaxValue)
            fraction = Math.Max(fraction, Math.Min(0.999, (reported - began) / Math.Max(1.0, ensemble.Stop.Deadline - began)));
        furthest = Math.Max(furthest, fraction);
        Send(furthest > 1e-9 ? Stopwatch.GetElapsedTime(began, reported) * ((1 - furthest) / furthest) : null);
    }

    public void Finish()
    {
        furthest = 1;
        Send(TimeSpan.Zero);
    }

    private void Send(TimeSpan? left) =>
        ensemble.Options.Progress?.Report(new SampleProgress(phase, furthest, ensemble.Divergences - earlierDivergences, left));
}

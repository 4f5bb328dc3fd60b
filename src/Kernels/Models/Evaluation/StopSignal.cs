using System.Diagnostics;

namespace FastSampling.Models;

/// <summary>Ends work between two evaluations of a model, once a run is cancelled or out of time.</summary>
internal sealed class StopSignal(CancellationToken cancellation)
{
    /// <summary>The <see cref="Stopwatch"/> timestamp at which to stop.</summary>
    public long Deadline { get; set; } = long.MaxValue;

    public bool CanBeRaised => cancellation.CanBeCanceled || Deadline != long.MaxValue;

    public bool IsRaised => cancellation.IsCancellationRequested || (Deadline != long.MaxValue && Stopwatch.GetTimestamp() >= Deadline);

    /// <exception cref="OperationCanceledException">It is raised.</exception>
    public void Check()
    {
        if (IsRaised)
            throw new OperationCanceledException(cancellation);
    }
}

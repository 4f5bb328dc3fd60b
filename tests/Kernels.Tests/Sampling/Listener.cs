namespace FastSampling.Tests.Sampling;

/// <summary>Unlike <see cref="Progress{T}"/>, it reports at once and on the run's own thread.</summary>
internal sealed class Listener(Action<SampleProgress> listen) : IProgress<SampleProgress>
{
    public void Report(SampleProgress value) => listen(value);
}

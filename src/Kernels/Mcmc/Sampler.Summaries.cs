using FastSampling.Mcmc;

namespace FastSampling;

/// <content>Runs too long to keep.</content>
public partial class Sampler
{
    /// <summary>
    /// Makes the next draws and keeps only their summaries, in memory that does not grow with their number. It ends sooner if it
    /// is cancelled, or reaches the options' <see cref="SampleOptions.TimeLimit"/> or, for every mean,
    /// <see cref="SampleOptions.TargetEss"/>.
    /// </summary>
    /// <param name="drawsPerChain">The number of draws that each chain makes.</param>
    /// <exception cref="ArgumentOutOfRangeException"><paramref name="drawsPerChain"/> is less than 1.</exception>
    public StreamSummary Summarize(long drawsPerChain)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(drawsPerChain, 1);
        return Exclusively(_ =>
        {
            bool isWarm = StartTimedRun();
            var collector = new SummaryCollector(ensemble, kept, KeptNames());
            long made = isWarm ? collector.Collect(drawsPerChain) : 0;
            DrawsPerChain += made;
            return collector.Finish(modes?.CheckDiscreteUnknowns(made) ?? []);
        });
    }
}

using System.Diagnostics;
using FastSampling.Threading;

namespace FastSampling.Mcmc;

/// <content>
/// Runs the groups in rounds. Between rounds every chain has made the same number of draws, so that is where a run reports
/// progress and can stop. The clock sets the length of a round, which changes no draw.
/// </content>
internal abstract partial class Ensemble : IParallelWork
{
    private static readonly long RoundTicks = Stopwatch.Frequency / 50;

    private (int Count, int Thin, DrawSink? Sink, long FirstDraw) round;
    private double ticksPerTransition = double.PositiveInfinity;

    /// <summary>The transitions that each chain has made.</summary>
    public long Transitions { get; set; }

    /// <summary>The transitions that each chain made in warm-up.</summary>
    public int WarmupTransitions { get; set; }

    /// <summary>The method's estimate of the length of its warm-up, for progress reports.</summary>
    public int ExpectedWarmup { get; set; } = 1000;

    public bool IsWarm { get; set; }

    /// <summary>Whether a round is running, or one ended in an exception.</summary>
    public bool IsMidRound { get; set; }

    /// <summary>Whether an <see cref="OperationCanceledException"/> came from <see cref="Burn"/>, and not from the user's code.</summary>
    public bool WasInterrupted => ShouldStop && !IsMidRound;

    /// <summary>The <see cref="Stopwatch"/> timestamp at which to stop.</summary>
    public long Deadline { get; set; } = long.MaxValue;

    public bool ShouldStop =>
        Options.CancellationToken.IsCancellationRequested || (Deadline != long.MaxValue && Stopwatch.GetTimestamp() >= Deadline);

    public long Divergences
    {
        get
        {
            long sum = 0;
            foreach (ChainGroup group in Groups)
                sum += group.Divergences;
            return sum;
        }
    }

    public void StartThreads() => team.StartThreads();

    /// <summary>Makes transitions that are not kept.</summary>
    /// <exception cref="OperationCanceledException">The run was cancelled, or its time ran out.</exception>
    public void Burn(int transitions)
    {
        int done = 0;
        while (done < transitions)
        {
            if (ShouldStop)
                throw new OperationCanceledException(Options.CancellationToken);

            int count = RunRound(transitions - done, 1, IsWarm ? null : Trace, WarmupTransitions);
            done += count;
            if (IsWarm)
                continue;
            WarmupTransitions += count;
            Progress.Report(Math.Min(0.99, WarmupTransitions / (double)(Options.Warmup ?? ExpectedWarmup)));
        }
    }

    /// <summary>
    /// Makes the sink's draws from number <paramref name="first"/> to below <paramref name="end"/>, and returns where it stopped.
    /// </summary>
    /// <param name="sink">Where the draws go.</param>
    /// <param name="first">The number of draws that the sink has.</param>
    /// <param name="end">The number that it should have.</param>
    /// <param name="expected">The number of draws that the whole run is likely to have, for progress reports.</param>
    public long Draw(DrawSink sink, long first, long end, double expected)
    {
        while (first < end && !ShouldStop)
        {
            first += RunRound(end - first, Options.Thin, sink, first);
            Progress.Report(Math.Min(0.999, first / expected));
        }

        return first;
    }

    void IParallelWork.Run(int part) => Groups[part].Run(Transitions, round.Count, round.Thin, round.Sink, round.FirstDraw);

    private int RunRound(long wanted, int thin, DrawSink? sink, long firstDraw)
    {
        // The last round's pace may not last, so a round is at most eight times as long.
        // Threads wait for each other at its end, so it is longer if nothing needs to hear from the run.
        long ticks = Options is { CancellationToken.CanBeCanceled: false, Progress: null, TimeLimit: null } ? 5 * RoundTicks : RoundTicks;
        int count = (int)Math.Clamp(ticks / (ticksPerTransition * thin), 1, Math.Min(wanted, Math.Clamp(8L * round.Count, 8, 1 << 24)));
        sink?.Reserve(firstDraw + count);
        round = (count, thin, sink, firstDraw);

        long start = Stopwatch.GetTimestamp();
        IsMidRound = true;
        team.Run(this, Groups.Length, isLong: Transitions > 8 && ticksPerTransition * count * thin > RoundTicks / 8);
        ticksPerTransition = (Stopwatch.GetTimestamp() - start + 1.0) / ((double)count * thin);
        Transitions += (long)count * thin;
        (round.Sink, IsMidRound) = (null, false);
        return count;
    }
}

using System.Diagnostics;
using FastSampling.Models;
using FastSampling.Threading;

namespace FastSampling.Mcmc;

/// <content>
/// Runs the groups in rounds. Between rounds every chain has made the same number of draws, so that is where a run reports
/// progress and can stop. The clock sets the length of a round, which changes no draw. A round of slow transitions can also
/// be given up halfway, and taken back.
/// </content>
internal abstract partial class Ensemble : IParallelWork
{
    private static readonly long RoundTicks = Stopwatch.Frequency / 50;

    // From a millisecond a transition, a check of the clock for each evaluation and a copy of the state for each round cost nothing.
    private static readonly long SlowTicks = Stopwatch.Frequency / 1000;

    // What such a warm-up is taken to have ahead of it at least, in units of what it has done.
    private const double StillToCome = 3;

    private EnsembleSnapshot? beforeRound;
    private RoundPart roundPart;
    private double warmupProgress;
    private (int Count, int Thin, DrawSink? Sink, long FirstDraw) round;
    private double ticksPerTransition = double.PositiveInfinity;

    private enum RoundPart
    {
        Whole,
        Advance,
        Record,
    }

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
    public bool WasInterrupted => Stop.IsRaised && !IsMidRound;

    public StopSignal Stop { get; }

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

    /// <summary>Makes the allocations that a round would otherwise make on first need.</summary>
    public void StartThreads()
    {
        team.StartThreads();
        if (Stop.CanBeRaised)
            beforeRound ??= new EnsembleSnapshot(this);
    }

    /// <summary>Makes transitions that are not kept.</summary>
    /// <exception cref="OperationCanceledException">The run was cancelled, or its time ran out.</exception>
    public void Burn(int transitions)
    {
        int done = 0;
        while (done < transitions)
        {
            Stop.Check();

            int count = RunRound(transitions - done, 1, IsWarm ? null : Trace, WarmupTransitions);
            done += count;
            if (IsWarm)
                continue;
            WarmupTransitions += count;

            // A warm-up that takes what it needs may always go on, with longer trajectories. So its progress slows down, and never stalls.
            double left =
                Options.Warmup - WarmupTransitions ?? Math.Max(ExpectedWarmup - WarmupTransitions, StillToCome * WarmupTransitions);
            warmupProgress += (1 - warmupProgress) * count / (count + Math.Max(left, 1));
            Progress.Report(warmupProgress);
        }
    }

    /// <summary>
    /// Makes the sink's draws from number <paramref name="first"/> to below <paramref name="end"/>, and returns where it stopped.
    /// </summary>
    /// <param name="sink">Where the draws go.</param>
    /// <param name="first">The number of draws that the sink has.</param>
    /// <param name="end">The number that it should have.</param>
    /// <param name="expected">The number of draws that the whole run is likely to have, for progress reports.</param>
    /// <param name="spacing">A factor on the options' thinning.</param>
    public long Draw(DrawSink sink, long first, long end, double expected, int spacing = 1)
    {
        while (first < end && !Stop.IsRaised)
        {
            first += RunRound(end - first, Options.Thin * spacing, sink, first);
            Progress.Report(Math.Min(0.999, first / expected));
        }

        return first;
    }

    void IParallelWork.Run(int part)
    {
        if (roundPart == RoundPart.Whole)
            Groups[part].Run(Transitions, round.Count, round.Thin, round.Sink, round.FirstDraw);
        else if (roundPart == RoundPart.Advance)
            Groups[part].Advance(Transitions, round.Count, round.Thin, Stop);
        else
            Groups[part].Record(round.Count, round.Sink, round.FirstDraw);
    }

    private int RunRound(long wanted, int thin, DrawSink? sink, long firstDraw)
    {
        // The last round's pace may not last, so a round is at most eight times as long.
        // Threads wait for each other at its end, so it is longer if nothing needs to hear from the run.
        long ticks = Options is { CancellationToken.CanBeCanceled: false, Progress: null, TimeLimit: null } ? 5 * RoundTicks : RoundTicks;
        int count = (int)Math.Clamp(ticks / (ticksPerTransition * thin), 1, Math.Min(wanted, Math.Clamp(8L * round.Count, 8, 1 << 24)));

        // A user's kernel may have a state of its own, which cannot be taken back.
        bool mayGiveUp = Stop.CanBeRaised && ticksPerTransition * thin > SlowTicks && !IsOnNaturalScale;
        count = mayGiveUp ? Math.Min(count, Groups[0].BlockLength) : count;
        round = (count, thin, sink, firstDraw);

        long start = Stopwatch.GetTimestamp();
        IsMidRound = true;
        bool isLong = Transitions > 8 && ticksPerTransition * count * thin > RoundTicks / 8;
        if (mayGiveUp && !TryAdvance(isLong))
            return 0;

        sink?.Reserve(firstDraw + count);
        roundPart = mayGiveUp ? RoundPart.Record : RoundPart.Whole;
        team.Run(this, Groups.Length, isLong);
        ticksPerTransition = (Stopwatch.GetTimestamp() - start + 1.0) / ((double)count * thin);
        Transitions += (long)count * thin;
        (round.Sink, IsMidRound) = (null, false);
        return count;
    }

    /// <summary>Makes the round's transitions, or leaves the chains as they were if the run stops meanwhile.</summary>
    private bool TryAdvance(bool isLong)
    {
        (beforeRound ??= new EnsembleSnapshot(this)).Take();
        try
        {
            roundPart = RoundPart.Advance;
            team.Run(this, Groups.Length, isLong);
            return true;
        }
        catch (OperationCanceledException) when (Stop.IsRaised)
        {
            beforeRound.Restore();
            round.Sink = null;
            return false;
        }
    }
}

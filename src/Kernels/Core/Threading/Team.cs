using System.Collections.Concurrent;
using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;

namespace FastSampling.Threading;

/// <summary>Work in numbered parts that may run at the same time.</summary>
internal interface IParallelWork
{
    void Run(int part);
}

/// <summary>
/// Runs rounds of work on the calling thread and on <see cref="Helper"/>s. Parts are claimed, never assigned, so a round
/// does not wait for a helper that is late or busy elsewhere. A round allocates nothing and there is nothing to dispose.
/// </summary>
/// <param name="threads">The most threads to use, the caller included.</param>
internal sealed class Team(int threads)
{
    // Handing a part over costs a few cache misses, and starting a thread about a tenth of a millisecond.
    private static readonly long SmallestSharedRound = Stopwatch.Frequency / 300_000;
    private static readonly long WorkBeforeStartingThreads = Stopwatch.Frequency / 200;

    private readonly Lock gate = new();
    private IParallelWork? work;
    private ExceptionDispatchInfo? failure;
    private int failedPart;
    private int parts,
        unclaimed,
        unfinished,
        helpers;
    private long worked;
    private long lastRound;
    private bool threadsStarted;

    /// <summary>Runs numbered pieces of work once, as a <see cref="Run"/> of one round does.</summary>
    public static void For(int count, int threads, Action<int> run) =>
        For<object?>(count, threads, static () => null, (_, piece) => run(piece));

    /// <summary>As <see cref="For(int, int, Action{int})"/>, and lends each piece a workspace that no other is using.</summary>
    public static void For<TWorkspace>(int count, int threads, Func<TWorkspace> createWorkspace, Action<TWorkspace, int> run) =>
        new Team(Math.Clamp(count, 1, threads)).Run(new Pieces<TWorkspace>(createWorkspace, run), count, isLong: true);

    /// <summary>
    /// Starts the helper threads now. Otherwise that happens, and allocates, once there has been work enough to repay it.
    /// </summary>
    public void StartThreads()
    {
        threadsStarted = true;
        if (Helper.Count < threads - 1)
            Helper.Start(threads - 1);
    }

    /// <summary>
    /// Runs parts 0 to <paramref name="count"/> - 1. An exception cancels the later parts, and that of the lowest-numbered part is rethrown
    /// here, as it would be on one thread.
    /// </summary>
    /// <param name="job">The work.</param>
    /// <param name="count">The number of parts.</param>
    /// <param name="isLong">Whether the round is known to be worth sharing. If not, the previous round's time decides.</param>
    public void Run(IParallelWork job, int count, bool isLong = false)
    {
        if (threads == 1 || count == 1)
        {
            for (int part = 0; part < count; part++)
                job.Run(part);
            return;
        }

        if (!threadsStarted && (isLong || worked > WorkBeforeStartingThreads || Helper.Count >= threads - 1))
            StartThreads();

        long start = Stopwatch.GetTimestamp();
        if (threadsStarted && (isLong || lastRound > SmallestSharedRound))
        {
            Share(job, count);
        }
        else
        {
            for (int part = 0; part < count; part++)
                job.Run(part);
        }

        // One long round among short ones is the JIT at work, and no reason to start a thread.
        long elapsed = Stopwatch.GetTimestamp() - start;
        worked += Math.Min(elapsed, 2 * lastRound);
        lastRound = elapsed;
    }

    /// <summary>Runs one unclaimed part, if there is one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal bool TryRunPart()
    {
        if (Volatile.Read(ref unclaimed) <= 0)
            return false;
        int left = Interlocked.Decrement(ref unclaimed);
        if (left < 0)
            return false;

        int part = parts - 1 - left;
        try
        {
            if (part < Volatile.Read(ref failedPart))
                work!.Run(part);
        }
        catch (Exception exception)
        {
            lock (gate)
            {
                if (part < failedPart)
                    (failedPart, failure) = (part, ExceptionDispatchInfo.Capture(exception));
            }
        }

        Interlocked.Decrement(ref unfinished);
        return true;
    }

    internal void Leave() => Interlocked.Decrement(ref helpers);

    private void Share(IParallelWork job, int count)
    {
        (work, parts, unfinished, failedPart) = (job, count, count, count);
        Interlocked.Exchange(ref unclaimed, count);
        int missing = Math.Min(threads, count) - 1 - Volatile.Read(ref helpers);
        if (missing > 0)
            Interlocked.Add(ref helpers, Helper.Recruit(this, missing));

        while (TryRunPart()) { }

        var patience = new Patience();
        while (Volatile.Read(ref unfinished) > 0)
        {
            if (!patience.Spin())
                Thread.Sleep(1);
        }

        work = null;
        Interlocked.Exchange(ref failure, null)?.Throw();
    }

    private sealed class Pieces<TWorkspace>(Func<TWorkspace> createWorkspace, Action<TWorkspace, int> run) : IParallelWork
    {
        private readonly ConcurrentStack<TWorkspace> idle = new();

        public void Run(int part)
        {
            TWorkspace workspace = idle.TryPop(out TWorkspace? spare) ? spare : createWorkspace();
            run(workspace, part);
            idle.Push(workspace);
        }
    }
}

using System.Runtime.ExceptionServices;
using FastSampling.Randomness;

namespace FastSampling.Graphical;

/// <summary>Runs numbered, independent pieces of work on several threads. A piece's stream depends on its number alone.</summary>
internal static class Replicates
{
    public static XoshiroState[] Streams(long seed, int count)
    {
        var streams = new XoshiroState[count];
        XoshiroState next = XoshiroState.FromSeed(seed);
        for (int i = 0; i < count; i++)
        {
            streams[i] = next;
            next.LongJump();
        }

        return streams;
    }

    /// <summary>Gives each thread one workspace, and throws what the lowest-numbered failing piece threw.</summary>
    public static void Run<TWorkspace>(int count, int threads, Func<TWorkspace> createWorkspace, Action<TWorkspace, int> run)
    {
        threads = Math.Min(threads, count);
        if (threads <= 1)
        {
            TWorkspace workspace = createWorkspace();
            for (int piece = 0; piece < count; piece++)
                run(workspace, piece);
            return;
        }

        var failures = new ExceptionDispatchInfo?[count];
        int taken = -1;
        Parallel.For(0, threads, _ =>
        {
            TWorkspace workspace = createWorkspace();
            for (int piece; (piece = Interlocked.Increment(ref taken)) < count; )
            {
                try
                {
                    run(workspace, piece);
                }
                catch (Exception exception)
                {
                    failures[piece] = ExceptionDispatchInfo.Capture(exception);
                    Volatile.Write(ref taken, count);
                }
            }
        });
        Array.Find(failures, failure => failure is not null)?.Throw();
    }
}

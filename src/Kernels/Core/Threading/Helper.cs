using System.Diagnostics.CodeAnalysis;

namespace FastSampling.Threading;

/// <summary>
/// A background thread that serves one <see cref="Team"/> at a time and sleeps between them. The process shares these.
/// The thread pool would not do: it may allocate whenever work is queued, and spinning on it starves the application.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "A helper lives as long as the process.")]
internal sealed class Helper
{
    private const int MostHelpers = 255;
    private static readonly Lock Gate = new();
    private static Helper[] all = [];

    private readonly AutoResetEvent wake = new(false);
    private Team? team;

    public static int Count => Volatile.Read(ref all).Length;

    /// <summary>Makes sure that the process has this many helpers.</summary>
    public static void Start(int count)
    {
        lock (Gate)
        {
            while (all.Length < Math.Min(count, MostHelpers))
            {
                var helper = new Helper();
                new Thread(helper.Serve) { IsBackground = true, Name = "FastSampling worker" }.UnsafeStart();
                Volatile.Write(ref all, [.. all, helper]);
            }
        }
    }

    /// <summary>Sends up to <paramref name="wanted"/> idle helpers to a team, and returns how many went.</summary>
    public static int Recruit(Team team, int wanted)
    {
        int sent = 0;
        foreach (Helper helper in Volatile.Read(ref all))
        {
            if (sent < wanted && Interlocked.CompareExchange(ref helper.team, team, null) is null)
            {
                helper.wake.Set();
                sent++;
            }
        }

        return sent;
    }

    private void Serve()
    {
        while (wake.WaitOne())
            ServeUntilIdle();
    }

    private void ServeUntilIdle()
    {
        Team served = Volatile.Read(ref team)!;
        var patience = new Patience();
        do
        {
            while (served.TryRunPart())
                patience = default;
        } while (patience.Spin());

        served.Leave();
        Volatile.Write(ref team, null);
    }
}

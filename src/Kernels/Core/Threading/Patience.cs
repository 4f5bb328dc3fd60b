using System.Diagnostics;

namespace FastSampling.Threading;

/// <summary>A short busy wait. <see cref="SpinWait"/> sleeps too soon for rounds that last microseconds.</summary>
internal struct Patience
{
    private const int SpinsBeforeYielding = 100;
    private int spins;
    private long deadline;

    /// <summary>Waits a moment. Returns false after two milliseconds of that, when the caller should block instead.</summary>
    public bool Spin()
    {
        if (spins < SpinsBeforeYielding)
        {
            spins++;
            Thread.SpinWait(2);
            return true;
        }

        long now = Stopwatch.GetTimestamp();
        if (deadline == 0)
            deadline = now + Stopwatch.Frequency / 500;
        Thread.Yield();
        return now < deadline;
    }
}

using System.Diagnostics;
using FastSampling.Distributions;

namespace FastSampling.Posteriors;

/// <summary>GARCH on a window of 200 returns that slides by one at each tick: a refit and 1,024 new draws, on one thread.</summary>
internal static class RefitLatency
{
    private const int Window = 200;
    private const int Untimed = 500;
    private const int Refits = 10_000;

    public static bool Run()
    {
        double[] returns = Simulate(Window + Untimed + Refits),
            window = returns[..Window],
            milliseconds = new double[Refits];
        var sampler = new ReferenceModels.GarchModel(window, 1).CreateSampler(new() { Seed = 1, Threads = 1 });
        double[] draws = new double[64 * sampler.Chains * sampler.Names.Count];
        sampler.Warmup();

        (long bytes, int collections) = (0, 0);
        for (int tick = 0; tick < Untimed + Refits; tick++)
        {
            if (tick == Untimed)
                (bytes, collections) = (GC.GetAllocatedBytesForCurrentThread(), GC.CollectionCount(0));
            returns.AsSpan(tick + 1, Window).CopyTo(window);
            long start = Stopwatch.GetTimestamp();
            sampler.Refit(window, 1);
            sampler.Fill(draws);
            milliseconds[Math.Max(tick - Untimed, 0)] = Stopwatch.GetElapsedTime(start).TotalMilliseconds;
        }

        (bytes, collections) = (GC.GetAllocatedBytesForCurrentThread() - bytes, GC.CollectionCount(0) - collections);
        Console.WriteLine(
            $"{Refits:N0} refits: median {Timing.Median(milliseconds):F2} ms, "
                + $"99th percentile {Timing.Percentile(milliseconds, 0.99):F2} ms, "
                + $"{bytes} bytes allocated, {collections} garbage collections."
        );
        return bytes == 0 && collections == 0;
    }

    private static double[] Simulate(int length)
    {
        var random = new XoshiroRandom(1);
        double[] returns = new double[length];
        double variance = 1;
        for (int t = 0; t < length; t++)
        {
            returns[t] = new Normal(0, Math.Sqrt(variance)).Sample(random);
            variance = 0.3 + 0.35 * returns[t] * returns[t] + 0.35 * variance;
        }

        return returns;
    }
}

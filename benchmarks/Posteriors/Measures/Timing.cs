using System.Diagnostics;

namespace FastSampling.Posteriors;

/// <summary>What the measures share.</summary>
internal static class Timing
{
    private static readonly TimeSpan WarmingTime = TimeSpan.FromSeconds(2);

    /// <summary>Times the model's constructor, warm-up and sampling. Summaries are not timed, for us or for Stan.</summary>
    public static (Posterior Posterior, double Seconds) Fit(Func<IModel> create, SampleOptions options)
    {
        long start = Stopwatch.GetTimestamp();
        Posterior posterior = create().Sample(options);
        return (posterior, Stopwatch.GetElapsedTime(start).TotalSeconds);
    }

    /// <summary>Runs fits for long enough that the JIT has compiled what they use.</summary>
    public static void WarmJit(Func<IModel> create, int threads = 1)
    {
        // The runtime optimises a method only after thirty calls and a pause, and a warm-up calls many just once or twice.
        var clock = Stopwatch.StartNew();
        for (int seed = -1; clock.Elapsed < WarmingTime; seed--)
        {
            using var cancellation = new CancellationTokenSource(WarmingTime);
            create()
                .Sample(
                    new()
                    {
                        Seed = seed,
                        Threads = threads,
                        CancellationToken = cancellation.Token,
                    }
                );
        }
    }

    public static double Median(IEnumerable<double> values) => Percentile(values, 0.5);

    public static double Percentile(IEnumerable<double> values, double share)
    {
        double[] sorted = [.. values.Order()];
        double place = share * (sorted.Length - 1);
        return double.Lerp(sorted[(int)place], sorted[(int)Math.Ceiling(place)], place % 1);
    }

    public static double GeometricMean(IEnumerable<double> values) => Math.Exp(values.Average(Math.Log));

    /// <summary>Runs a program to its end and returns the lines it printed.</summary>
    /// <exception cref="InvalidOperationException">It failed.</exception>
    public static string[] Output(ProcessStartInfo program)
    {
        program.RedirectStandardOutput = true;
        using Process process = Process.Start(program)!;
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0
            ? output.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
            : throw new InvalidOperationException($"{program.FileName} ended with code {process.ExitCode}.");
    }
}

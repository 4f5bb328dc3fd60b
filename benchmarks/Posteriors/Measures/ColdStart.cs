using System.Diagnostics;
using FastSampling.Tests.Support;

namespace FastSampling.Posteriors;

/// <summary>Eight schools from process start to printed summary, against the console template's program.</summary>
internal static class ColdStart
{
    private const int Runs = 15;

    public static bool Run()
    {
        var times = Enumerable
            .Range(0, Runs)
            .Select(_ => (Empty: Milliseconds("Empty", "Empty"), Fit: Milliseconds("EightSchools", "ColdEightSchools")))
            .ToList();
        double empty = Timing.Median(times.Select(time => time.Empty)),
            fit = Timing.Median(times.Select(time => time.Fit));
        Console.WriteLine($"Empty program {empty:F0} ms, eight schools {fit:F0} ms: {fit / empty:F1} times (medians of {Runs} runs).");
        return true;
    }

    private static double Milliseconds(string folder, string assembly)
    {
        string benchmarks = Path.Combine(ReferenceData.RepositoryRoot, "benchmarks");
        string output = Path.GetRelativePath(Path.Combine(benchmarks, "Posteriors"), AppContext.BaseDirectory);
        long start = Stopwatch.GetTimestamp();
        Timing.Output(new ProcessStartInfo("dotnet", [Path.Combine(benchmarks, "ColdStart", folder, output, assembly + ".dll")]));
        return Stopwatch.GetElapsedTime(start).TotalMilliseconds;
    }
}

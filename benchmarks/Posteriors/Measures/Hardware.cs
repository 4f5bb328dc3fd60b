using System.Diagnostics;
using System.Globalization;
using System.Runtime.Intrinsics;

namespace FastSampling.Posteriors;

/// <summary>What vector width and threads are worth. The draws are the same either way, so only the time differs.</summary>
internal static class Hardware
{
    public static bool Rates(Arguments arguments)
    {
        foreach (string name in arguments.Posteriors)
        {
            var fits = StanComparison.Measure(new ReferencePosterior(name), arguments.Seeds ?? 3);
            Console.WriteLine($"{name},{Timing.Median(fits.Select(fit => fit.Rate)):F2}");
        }

        return true;
    }

    /// <summary>The runtime fixes the width when it starts, so each is measured in a process of its own.</summary>
    public static bool Widths(Arguments arguments)
    {
        if (!Vector512.IsHardwareAccelerated)
        {
            Console.Error.WriteLine("This processor has no 512-bit vectors to compare with.");
            return false;
        }

        double[] wide = RatesAt(512, arguments),
            narrow = RatesAt(256, arguments);
        var table = new MarkdownTable("Posterior", "256-bit rate over 512-bit");
        for (int i = 0; i < wide.Length; i++)
            table.Row(arguments.Posteriors[i], $"{narrow[i] / wide[i]:F2}");
        return true;
    }

    public static bool Threads(Arguments arguments)
    {
        var table = new MarkdownTable("Posterior", "One thread, ms", "Two threads, ms", "Speed-up", "Two separate fits at once");
        foreach (ReferencePosterior reference in arguments.Posteriors.Select(name => new ReferencePosterior(name)))
        {
            double Milliseconds(int seed, int threads) =>
                1000 * Timing.Fit(reference.CreateModel, new() { Seed = seed, Threads = threads }).Seconds;

            // Fits that share nothing show how much a second processor can give on this machine.
            double SideBySide(int seed)
            {
                Task<double> other = Task.Run(() => Milliseconds(seed, 1));
                return Math.Max(Milliseconds(seed, 1), other.Result);
            }

            Timing.WarmJit(reference.CreateModel, threads: 2);
            var times = Enumerable
                .Range(1, arguments.Seeds ?? 7)
                .Select(seed => (One: Milliseconds(seed, 1), Two: Milliseconds(seed, 2), Pair: SideBySide(seed)))
                .ToList();
            table.Row(
                reference.Name,
                $"{Timing.Median(times.Select(time => time.One)):F1}",
                $"{Timing.Median(times.Select(time => time.Two)):F1}",
                $"{Timing.Median(times.Select(time => time.One / time.Two)):F2}",
                $"{Timing.Median(times.Select(time => 2 * time.One / time.Pair)):F2}"
            );
        }

        return true;
    }

    private static double[] RatesAt(int bits, Arguments arguments)
    {
        var program = new ProcessStartInfo(
            "dotnet",
            [
                typeof(Hardware).Assembly.Location,
                "rates",
                "--only",
                string.Join(',', arguments.Posteriors),
                "--seeds",
                $"{arguments.Seeds ?? 3}",
            ]
        );
        program.Environment["DOTNET_PreferredVectorBitWidth"] = $"{bits}";
        return [.. Timing.Output(program).Select(line => double.Parse(line.Split(',')[1], CultureInfo.InvariantCulture))];
    }
}

// Follows the level of a noisy stream with outliers. Each tick slides a window, refits and draws, and allocates nothing.
using System.Globalization;
using FastSampling;
using FastSampling.Distributions;

var random = new XoshiroRandom(1);
double[] window = new double[50];
new StudentT(4, Level(0), 0.5).Fill(random, window);

var sampler = new Models.LevelModel(window).CreateSampler(
    new()
    {
        Seed = 1,
        Threads = 1,
        Keep = ["level"],
    }
);
double[] draws = new double[64 * sampler.Chains];
sampler.Warmup();

for (int tick = 1; tick <= 1000; tick++)
{
    window[tick % window.Length] = new StudentT(4, Level(tick), 0.5).Sample(random);
    sampler.Refit(window);
    sampler.Fill(draws);

    if (tick % 100 == 0)
    {
        Array.Sort(draws);
        Console.WriteLine(
            string.Create(
                CultureInfo.InvariantCulture,
                $"Tick {tick}: level {Level(tick):F2}, estimate {draws.Average():F2}, 90% within {draws[draws.Length / 20]:F2} to "
                    + $"{draws[^(draws.Length / 20)]:F2}"
            )
        );
    }
}

static double Level(int tick) =>
    tick < 350 ? 10
    : tick < 750 ? 14
    : 9;

internal static partial class Models
{
    [LogDensity]
    public static double Level([Data] double[] y, double level, [Positive] double scale)
    {
        double lp = Normal.LogPdf(level, 10, 10) + Exponential.LogPdf(scale, 1);
        foreach (double value in y)
            lp += StudentT.LogPdf(value, 4, level, scale);
        return lp;
    }
}

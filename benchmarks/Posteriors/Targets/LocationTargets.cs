using FastSampling.Distributions;
using static FastSampling.Posteriors.KnownTarget;
using static FastSampling.Posteriors.MadeUp;

namespace FastSampling.Posteriors;

/// <summary>Robust locations with a far cluster, and priors that conflict with the data.</summary>
internal static partial class LocationTargets
{
    public static IEnumerable<KnownTarget> All()
    {
        double[] window = Window(28, 8, 0);
        yield return Sampled("28 at 8, 12 at 0", new LevelModel(window), () =>
            [("mu", new Quadrature(mu => Level(window, mu), -10, 20).MeanX)]
        );
        foreach (
            KnownTarget target in Integrated("28 at 8, 12 at 0", new LevelModel(window), () =>
                new Quadrature(mu => Level(window, mu), -10, 20).LogIntegral
            )
        )
            yield return target;
        yield return new("level moves on refit", Refitted);

        foreach (
            (string name, double[] y) in new[]
            {
                ("far cluster at 140", Clusters((9, 0), (14, 140))),
                ("three clusters", Clusters((6, -25), (6, 1), (6, 25))),
            }
        )
            yield return Sampled(name, new LevelModel(y), () => [("mu", new Quadrature(mu => Level(y, mu), -400, 400).MeanX)]);

        double[] two = Clusters((5, 0), (5, 60));
        yield return Sampled("Cauchy errors, two clusters", new ConflictModel(two, 1, 100), () =>
            [("mu", new Quadrature(mu => Conflict(two, 1, 100, mu), -300, 300).MeanX)]
        );
        foreach (
            (double[] y, double freedom, double sd) in new (double[], double, double)[]
            {
                ([20], 4, 1),
                ([700, 701], 2, 0.5),
                ([-15, -15.5, -14], 3, 0.01),
            }
        )
            yield return Sampled(FormattableString.Invariant($"prior against data at {y[0]}"), new ConflictModel(y, freedom, sd), () =>
                [("mu", new Quadrature(mu => Conflict(y, freedom, sd, mu), -1000, 1000, 1_000_000).MeanX)]
            );

        double[] spread = Clusters((8, 0), (12, 45));
        yield return Sampled("unknown scale, far cluster", new ScaledLevelModel(spread), () =>
            Both("mu", "sigma", new((mu, sigma) => ScaledLevel(spread, mu, sigma), (-20, 60, 1600), (0, 6, 200)))
        );

        double[] x = [.. Enumerable.Range(0, 30).Select(i => i / 3.0)],
            lines = [.. Noise(30, 1).Select((error, i) => (i % 5 < 3 ? 40 - 3 * x[i] : 0.5 * x[i]) + error)];
        yield return Sampled("robust line, far from the origin", new LineModel(x, lines), () =>
            Both("a", "b", new((a, b) => Line(x, lines, a, b), (-5, 45, 800), (-4, 1.5, 400)))
        );
    }

    private static (string, double)[] Both(string x, string y, Quadrature exact) => [(x, exact.MeanX), (y, exact.MeanY)];

    private static double[] Window(int fresh, double now, double before) =>
        [.. Enumerable.Range(0, 40).Select(i => (i < fresh ? now : before) + (i % 2 == 0 ? 0.8 : -0.8))];

    private static Outcome Refitted(int seed)
    {
        var sampler = new LevelModel(Window(0, 58, 50)).CreateSampler(
            new()
            {
                Seed = seed,
                Threads = 1,
                Starts = [new Dictionary<string, double> { ["mu"] = 50 }],
            }
        );
        for (int fresh = 2; fresh <= 30; fresh += 2)
            sampler.Refit(Window(fresh, 58, 50));
        double[] last = Window(30, 58, 50);
        return Outcome.Of(sampler.Sample(), ("mu", new Quadrature(mu => Level(last, mu), 45, 65, 2000).MeanX));
    }

    [LogDensity]
    public static double Level([Data] double[] y, double mu)
    {
        double lp = Normal.LogPdf(mu, 0, 100);
        foreach (double value in y)
            lp += Contaminated(value, mu, 1);
        return lp;
    }

    [LogDensity]
    public static double ScaledLevel([Data] double[] y, double mu, [Positive] double sigma)
    {
        double lp = Normal.LogPdf(mu, 0, 100) + Gamma.LogPdf(sigma, 8, 8);
        foreach (double value in y)
            lp += Contaminated(value, mu, sigma);
        return lp;
    }

    [LogDensity]
    public static double Line([Data] double[] x, [Data] double[] y, double a, double b)
    {
        double lp = Normal.LogPdf(a, 0, 50) + Normal.LogPdf(b, 0, 10);
        for (int i = 0; i < y.Length; i++)
            lp += Contaminated(y[i], a + b * x[i], 1);
        return lp;
    }

    [LogDensity]
    public static double Conflict([Data] double[] y, [Data] double freedom, [Data] double sd, double mu)
    {
        double lp = StudentT.LogPdf(mu, 4, 0, sd);
        foreach (double value in y)
            lp += StudentT.LogPdf(value, freedom, mu, 1);
        return lp;
    }

    private static double Contaminated(double y, double mean, double sd) =>
        Special.LogSumExp(Math.Log(0.95) + Normal.LogPdf(y, mean, sd), Math.Log(0.05) + Normal.LogPdf(y, 0, 100));
}

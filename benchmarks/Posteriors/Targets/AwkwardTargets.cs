using FastSampling.Distributions;
using static FastSampling.Posteriors.KnownTarget;
using static FastSampling.Posteriors.MadeUp;

namespace FastSampling.Posteriors;

/// <summary>Posteriors with one mode and another difficulty: a jump, a curve, a neck, mass at a bound, or rounding.</summary>
internal static partial class AwkwardTargets
{
    private static readonly double[] Effects = [28, 8, -3, 7, -1, 1, 18, 12],
        Errors = [15, 10, 16, 11, 9, 11, 10, 18];

    public static IEnumerable<KnownTarget> All()
    {
        yield return Sampled("a jump in the density", new JumpModel(), () => [("x", new Quadrature(Jump, -9, 9, 18_000).MeanX)]);
        yield return Sampled("stairs in two dimensions", new StairsModel(), () =>
            [("x", new Quadrature((x, y) => Stairs(x, y), (-8, 8, 1600), (-8, 8, 160)).MeanX)]
        );
        double[] shifted = Clusters((25, 0), (35, 2));
        double Stretch(double[] part) => LinearEvidence(part, 1, ([.. part.Select(_ => 1.0)], 10));
        yield return Sampled("a continuous change point", new ChangeModel(shifted), () =>
            [
                (
                    "at",
                    new Quadrature(
                        at => Stretch(shifted[..(int)Math.Ceiling(at)]) + Stretch(shifted[(int)Math.Ceiling(at)..]),
                        0,
                        59,
                        59
                    ).MeanX
                ),
            ]
        );
        yield return Sampled("banana, to an ESS of 400", new BananaModel(), () => [("y", 1)], new() { TargetEss = 400 });

        double[] walk = Noise(100, 7),
            series = [.. Noise(100, 8).Select((error, t) => 0.5 * walk.Take(t + 1).Sum() + error)];
        yield return Sampled("Kalman likelihood", new LocalLevelModel(series), () =>
            [("drift", new Quadrature((drift, noise) => LocalLevel(series, drift, noise), (0, 2, 200), (0, 2, 200)).MeanX)]
        );

        var random = new XoshiroRandom(1);
        double[] sizes = [.. Enumerable.Range(0, 10_000).Select(_ => new Gamma(3, 1).Sample(random)).Where(size => size >= 1).Take(300)];
        yield return Sampled("a false spike from rounding", new TruncatedModel(sizes), () =>
            [("shape", new Quadrature((shape, rate) => Truncated(sizes, shape, rate), (0.5, 6, 110), (0.3, 2, 100)).MeanX)]
        );

        foreach (KnownTarget target in Integrated("Gamma(0.001, 0.001)", new CountsModel(), () => 0.001 * Math.Log(0.001 / 5.001)))
            yield return target;
        foreach (
            KnownTarget target in Integrated("Beta(0.1, 0.1)", new CoinModel(), () =>
                Special.LogGamma(20.1) - Special.LogGamma(20.2) - Special.LogGamma(0.1) + Special.LogGamma(0.2)
            )
        )
            yield return target;
        yield return Sampled("Gamma(0.001, 0.001)", new CountsModel(), () => [("logRate", Special.Digamma(0.001) - Math.Log(5.001))]);
        yield return Sampled("Beta(0.1, 0.1), Slice", new CoinModel(), () => [("p", 20.1 / 20.2)], new() { Method = SamplingMethod.Slice });

        var schools = new GroupsModel(Effects, Errors);
        yield return Sampled("centred eight schools", schools, () => [("tau", Scale(Effects, Errors, 300).MeanX)]);
        foreach (KnownTarget target in Integrated("centred eight schools", schools, () => Scale(Effects, Errors, 300).LogIntegral))
            yield return target;

        double[] y = [.. Enumerable.Range(0, 100).Select(i => (i % 2 == 0 ? 1 : -1) * Math.Sqrt(1.49 * 0.99))],
            ones = [.. y.Select(_ => 1.0)];
        yield return Sampled("100 centred groups", new GroupsModel(y, ones), () => [("tau", Scale(y, ones, 5).MeanX)]);
    }

    /// <summary>The marginal of a hierarchy's scale. Dividing each row by its total sd leaves a regression on one column.</summary>
    private static Quadrature Scale(double[] y, double[] sigma, double most) =>
        new(
            tau =>
            {
                double[] sds = [.. sigma.Select(sd => double.Hypot(sd, tau))];
                return Cauchy.LogPdf(tau, 0, 5)
                    - sds.Sum(Math.Log)
                    + LinearEvidence([.. y.Zip(sds, (value, sd) => value / sd)], 1, ([.. sds.Select(sd => 1 / sd)], 5));
            },
            0,
            most,
            10_000
        );

    [LogDensity]
    public static double Jump(double x) => -0.5 * x * x + (x > 1 ? 3 : 0);

    [LogDensity]
    public static double Stairs(double x, double y) =>
        Normal.LogPdf(x, 0, 1) + Normal.LogPdf(y, x, 1) + 0.7 * Math.Floor(x) - (y > 0.5 ? 1 : 0);

    [LogDensity]
    public static double Change([Data] double[] y, [Bounded(0, 59)] double at, double before, double after)
    {
        double lp = Normal.LogPdf(before, 0, 10) + Normal.LogPdf(after, 0, 10);
        for (int i = 0; i < y.Length; i++)
            lp += Normal.LogPdf(y[i], i < at ? before : after, 1);
        return lp;
    }

    [LogDensity]
    public static double Banana(double x, double y) => Normal.LogPdf(x, 0, 1) + Normal.LogPdf(y, x * x, 0.3);

    [LogDensity]
    public static double LocalLevel([Data] double[] y, [Positive] double drift, [Positive] double noise)
    {
        double lp = Normal.LogPdf(drift, 0, 1) + Normal.LogPdf(noise, 0, 1),
            level = 0,
            variance = 100;
        foreach (double value in y)
        {
            variance += drift * drift;
            double total = variance + noise * noise;
            lp += Normal.LogPdf(value, level, Math.Sqrt(total));
            level += variance / total * (value - level);
            variance *= noise * noise / total;
        }

        return lp;
    }

    [LogDensity]
    public static double Counts([Positive] double rate, out double logRate)
    {
        logRate = Math.Log(rate);
        return Gamma.LogPdf(rate, 0.001, 0.001) + 5 * Poisson.LogPmf(0, rate);
    }

    [LogDensity]
    public static double Coin([Bounded(0, 1)] double p) => Beta.LogPdf(p, 0.1, 0.1) + Binomial.LogPmf(20, 20, p);

    [LogDensity]
    public static double Groups(
        [Data] double[] y,
        [Data] double[] sigma,
        double mu,
        [Positive] double tau,
        [Size(nameof(y))] ReadOnlySpan<double> theta
    )
    {
        double lp = Normal.LogPdf(mu, 0, 5) + Cauchy.LogPdf(tau, 0, 5);
        for (int j = 0; j < y.Length; j++)
            lp += Normal.LogPdf(theta[j], mu, tau) + Normal.LogPdf(y[j], theta[j], sigma[j]);
        return lp;
    }

#pragma warning disable FSM012 // Release 0.1.0 cannot differentiate the CDF. Its rounding is the point.
    [LogDensity]
    public static double Truncated([Data] double[] y, [Positive] double shape, [Positive] double rate)
    {
        double lp = Exponential.LogPdf(shape, 0.2) + Exponential.LogPdf(rate, 0.2);
        foreach (double value in y)
            lp += Gamma.LogPdf(value, shape, rate);
        return lp - y.Length * Math.Log(1 - new Gamma(shape, rate).Cdf(1));
    }
#pragma warning restore FSM012
}

using FastSampling.Distributions;
using static FastSampling.Posteriors.KnownTarget;
using static FastSampling.Posteriors.MadeUp;

namespace FastSampling.Posteriors;

/// <summary>Frequencies and periods, which have dozens of local modes. The amplitudes integrate out in closed form.</summary>
internal static partial class PeriodicTargets
{
    public static IEnumerable<KnownTarget> All()
    {
        foreach (int data in (int[])[5, 6])
        {
            var random = new Random(data);
            double[] t = [.. Enumerable.Range(0, 40).Select(_ => 30 * random.NextDouble())],
                y = [.. t.Select(u => 3 * Math.Sin(9.3 * u) + 3 * (random.NextDouble() - 0.5))];
            Quadrature Exact() => new(f => Marginal(t, y, f, 1), 0, 10);
            yield return Sampled($"frequency 9.3, data {data}", new WaveModel(t, y), () => [("f", Exact().MeanX)]);
            foreach (
                KnownTarget target in Integrated("frequency 9.3", new WaveModel(t, y), () => Exact().LogIntegral).Where(_ => data == 5)
            )
                yield return target;
        }

        // Whole-numbered times cannot tell f from 2 pi - f or 2 pi + f.
        double[] days = [.. Enumerable.Range(0, 24).Select(day => (double)day)],
            aliased = [.. Noise(24, 2).Select((error, day) => 2 * Math.Cos(1.1 * day) + error)];
        yield return Sampled("three aliases", new WaveModel(days, aliased), () =>
            [("f", new Quadrature(f => Marginal(days, aliased, f, 1), 0, 10).MeanX)]
        );

        double[] nights = [.. Noise(35, 3).Select((error, i) => 6 * i + 3 * error)],
            light = [.. Noise(35, 4).Select((error, i) => 2.5 * Math.Sin(Math.Tau * nights[i] / 3.7 + 1) + error)];
        yield return Sampled("period 3.7 in 2 to 100", new OrbitModel(nights, light), () =>
            [("period", new Quadrature(period => Marginal(nights, light, Math.Tau / period, 3) - Math.Log(period), 2, 100, 200_000).MeanX)]
        );

        double[] times = [.. Noise(25, 5).Select((error, i) => 0.8 * i + 0.3 * error)],
            signal = [.. Noise(25, 6).Select((error, i) => 2 * Math.Sin(23 * times[i]) + error)];
        yield return Sampled("frequency with no upper bound", new ToneModel(times, signal), () =>
            [("f", new Quadrature(f => Tone(times, signal, f), 0, 200, 200_000).MeanX)]
        );
    }

    private static double Marginal(double[] t, double[] y, double f, double sd) =>
        LinearEvidence(y, 1, ([.. t.Select(u => Math.Cos(f * u))], sd), ([.. t.Select(u => Math.Sin(f * u))], sd));

    [LogDensity]
    public static double Wave([Data] double[] t, [Data] double[] y, [Bounded(0, 10)] double f, double a, double b) =>
        Normal.LogPdf(a, 0, 1) + Normal.LogPdf(b, 0, 1) + Likelihood(t, y, f, a, b);

    [LogDensity]
    public static double Orbit([Data] double[] t, [Data] double[] y, [Bounded(2, 100)] double period, double a, double b) =>
        Normal.LogPdf(a, 0, 3) + Normal.LogPdf(b, 0, 3) - Math.Log(period) + Likelihood(t, y, Math.Tau / period, a, b);

    [LogDensity]
    public static double Tone([Data] double[] t, [Data] double[] y, [Positive] double f) =>
        Exponential.LogPdf(f, 0.1) + Likelihood(t, y, f, 0, 2);

    private static double Likelihood(double[] t, double[] y, double f, double a, double b)
    {
        double lp = 0;
        for (int i = 0; i < t.Length; i++)
            lp += Normal.LogPdf(y[i], a * Math.Cos(f * t[i]) + b * Math.Sin(f * t[i]), 1);
        return lp;
    }
}

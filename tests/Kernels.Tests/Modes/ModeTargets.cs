using FastSampling.Distributions;

namespace FastSampling.Tests.Modes;

internal static partial class ModeTargets
{
    /// <summary>A standard normal at the origin, and one of sd 0.2 at (far, -far) that has the given weight.</summary>
    [LogDensity]
    public static double Pair([Data] double weight, [Data] double far, double x, double y) =>
        Special.LogSumExp(
            Math.Log(1 - weight) + Normal.LogPdf(x, 0, 1) + Normal.LogPdf(y, 0, 1),
            Math.Log(weight) + Normal.LogPdf(x, far, 0.2) + Normal.LogPdf(y, -far, 0.2)
        );

    [LogDensity]
    public static double Level([Data] double[] y, double mu)
    {
        double lp = Normal.LogPdf(mu, 0, 100);
        foreach (double value in y)
            lp += Special.LogSumExp(Math.Log(0.95) + Normal.LogPdf(value, mu, 1), Math.Log(0.05) + Normal.LogPdf(value, 0, 100));
        return lp;
    }

    /// <summary>P(g = 1) is N(y; 0, 101) / (N(y; 0, 101) + N(y; 0, 1)), in variances.</summary>
    [LogDensity]
    public static double Select([Data] double y, [Discrete(2)] int g, double b) =>
        Normal.LogPdf(b, 0, g == 1 ? 10 : 1e-4) + Normal.LogPdf(y, b, 1);

    /// <summary>The two values are equally likely, and b is far apart under them.</summary>
    [LogDensity]
    public static double Shift([Discrete(2)] int g, double b) => Normal.LogPdf(b, g == 1 ? 6 : -6, 0.1);

    /// <summary>A funnel whose summit is deep in its neck, beside a mode with a ten-thousandth of its mass.</summary>
    [LogDensity]
    public static double DeepSummit(double v, [Size(6)] ReadOnlySpan<double> x)
    {
        double funnel = Normal.LogPdf(v, 0, 1),
            other = Math.Log(1e-4) + Normal.LogPdf(v, 30, 1);
        foreach (double value in x)
            (funnel, other) = (funnel + Normal.LogPdf(value, 0, Math.Exp(1.3 * v)), other + Normal.LogPdf(value, 0, 1));
        return Special.LogSumExp(funnel, other);
    }

    /// <summary>Equally high peaks at every pair of whole numbers from 1 to 19.</summary>
    [LogDensity]
    public static double EggBox([Bounded(0.5, 19.5)] double x, [Bounded(0.5, 19.5)] double y) =>
        30 * (Math.Cos(Math.Tau * x) + Math.Cos(Math.Tau * y));

    /// <summary>Thousands of peaks of unrelated heights.</summary>
    [LogDensity]
    public static double Rugged([Size(6)] ReadOnlySpan<double> x)
    {
        double lp = 0;
        for (int i = 0; i < x.Length; i++)
            lp += 15 * Math.Sin(7 * x[i] + 3 * Math.Sin(5 * x[(i + 1) % 6])) - x[i] * x[i] / 50;
        return lp;
    }

    [LogDensity]
    public static double Ring(double x, double y) => Normal.LogPdf(Math.Sqrt(x * x + y * y), 3, 0.5);

    [LogDensity]
    public static double Walk([Data] int steps, double logScale, [Size(nameof(steps))] ReadOnlySpan<double> x)
    {
        double lp = Normal.LogPdf(logScale, 0, 1);
        for (int t = 0; t < steps; t++)
            lp += Normal.LogPdf(x[t], t == 0 ? 0 : x[t - 1], Math.Exp(logScale));
        return lp;
    }

    /// <summary>It throws far from its mass, as a table lookup would.</summary>
    [LogDensity]
    public static double Touchy(double x) => Math.Abs(x) < 40 ? -0.5 * x * x : throw new InvalidOperationException("Off the table.");

    [LogDensity]
    public static double Step([Data] double height, double x) => -0.5 * x * x + (x > 1 ? height : 0);

    /// <summary>Forty points, of which the first so many are near 58 and the rest near 50.</summary>
    public static double[] Window(int fresh) => [.. Enumerable.Range(0, 40).Select(i => (i < fresh ? 58 : 50) + (i % 2 == 0 ? 0.8 : -0.8))];
}

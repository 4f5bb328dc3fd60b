using FastSampling.Distributions;

namespace FastSampling.Tests.MonteCarlo;

/// <summary>Models whose answers are known in closed form.</summary>
internal static partial class Targets
{
    public static readonly double LogRootTwoPi = 0.5 * Math.Log(2 * Math.PI);

    [LogDensity]
    public static double Disc(double x, double y, out double squaredRadius)
    {
        squaredRadius = x * x + y * y;
        return squaredRadius < 1 ? 0 : double.NegativeInfinity;
    }

    [LogDensity]
    public static double InDisc(double x, double y) => x * x + y * y < 1 ? 1.0 : 0.0;

    [LogDensity]
    public static double BetaKernel([Data] double a, [Data] double b, [Bounded(0, 1)] double t) =>
        (a - 1) * Math.Log(t) + (b - 1) * Math.Log(1 - t);

    [LogDensity]
    public static double GammaKernel([Data] double shape, [Positive] double x) => (shape - 1) * Math.Log(x) - x;

    [LogDensity]
    public static double UndeclaredGamma(double x) => 2 * Math.Log(x) - x;

    [LogDensity]
    public static double Gaussian([Data] int size, [Size(nameof(size))] ReadOnlySpan<double> x)
    {
        double sum = 0;
        for (int i = 0; i < size; i++)
            sum += x[i] * x[i];
        return -0.5 * sum;
    }

    [LogDensity]
    public static double Bell([Data] double mean, [Data] double sd, [Data] double shift, double x) => Normal.LogPdf(x, mean, sd) + shift;

    [LogDensity]
    public static double Heavy([Data] double freedom, double x) => StudentT.LogPdf(x, freedom, 0, 1);

    [LogDensity]
    public static double Ramp([Bounded(0, 1)] double x, out double rest)
    {
        rest = 1 - x;
        return Math.Log(x);
    }

    [LogDensity]
    public static double BeyondSix([Bounded(6, double.PositiveInfinity)] double z) => Normal.LogPdf(z, 0, 1);

    [LogDensity]
    public static double Truncated([Data] double least, double x) => x > least ? Normal.LogPdf(x, 0, 1) : double.NegativeInfinity;

    [LogDensity]
    public static double Kink(double x) => -Math.Abs(x - 3);

    [LogDensity]
    public static double Slope(double x) => 0.5 * x;

    [LogDensity]
    public static double Square(double x) => x * x;

    [LogDensity]
    public static double ExponentialQuantile([Bounded(0, 1)] double u) => -Math.Log(1 - u) / 2;

    /// <summary>Uniform on (0, 1) with mass 0.25, nothing until 2, an atom of 0.5 there, then uniform on (2, 3).</summary>
    [LogDensity]
    public static double SteppedCdf(double x) => x < 2 ? 0.25 * Math.Min(Math.Max(x, 0), 1) : 0.75 + 0.25 * Math.Min(x - 2, 1);

    [LogDensity]
    public static double TwoBumps([Data] double second, [Data] double width, double x) =>
        Special.LogSumExp(Math.Log(0.3) + Normal.LogPdf(x, 0, 1), Math.Log(0.7) + Normal.LogPdf(x, second, width));

    /// <summary>The modes differ in width, so neither their heights nor their basins give the weights.</summary>
    [LogDensity]
    public static double TwoModes([Size(10)] ReadOnlySpan<double> x, out double right)
    {
        double low = Math.Log(0.3),
            high = Math.Log(0.7);
        for (int i = 0; i < 10; i++)
        {
            low += Normal.LogPdf(x[i], -4, 0.8);
            high += Normal.LogPdf(x[i], 4, 1);
        }

        right = x[0] + x[1] + x[2] > 0 ? 1.0 : 0.0;
        return Special.LogSumExp(low, high);
    }

    /// <summary>
    /// Normalised. From far off, a large noise explains the distance better than the mean does, and tempering settles for that.
    /// </summary>
    [LogDensity]
    public static double UnknownNoise([Size(10)] ReadOnlySpan<double> mean, [Positive] double precision)
    {
        double sd = 1 / Math.Sqrt(precision),
            lp = Gamma.LogPdf(precision, 200, 0.02);
        for (int i = 0; i < 10; i++)
            lp += Normal.LogPdf(mean[i], 1, sd);
        return lp;
    }

    [LogDensity]
    public static double Coin([Data] int heads, [Data] int tosses, [Data] double a, [Data] double b, [Bounded(0, 1)] double p) =>
        Beta.LogPdf(p, a, b) + heads * Math.Log(p) + (tosses - heads) * Math.Log(1 - p);

    [LogDensity]
    public static double NormalWithPrecision([Data] double[] y, double mean, [Positive] double precision)
    {
        double sd = 1 / Math.Sqrt(precision),
            lp = Gamma.LogPdf(precision, 2, 3) + Normal.LogPdf(mean, 0, 2 * sd);
        for (int i = 0; i < y.Length; i++)
            lp += Normal.LogPdf(y[i], mean, sd);
        return lp;
    }

    /// <summary>Normalised; far from the origin, with scales a million apart and a correlation of 0.99995.</summary>
    [LogDensity]
    public static double Awkward(double a, double b, [Positive] double c) =>
        Normal.LogPdf(a, 5000, 0.01) + Normal.LogPdf(b, -300 + 1e6 * (a - 5000), 100) + Gamma.LogPdf(c, 3, 1e4);

    [LogDensity]
    public static double Shares([Simplex, Size(3)] ReadOnlySpan<double> p) => Math.Log(p[0]) + 2 * Math.Log(p[1]) + 4 * Math.Log(p[2]);

    [LogDensity]
    public static double Sorted([Ordered, Size(2)] ReadOnlySpan<double> x) => Normal.LogPdf(x[0], 0, 1) + Normal.LogPdf(x[1], 0, 1);

    /// <summary>The evidence is 1 + 2 + 3, and both unknowns have the mean 4/3.</summary>
    [LogDensity]
    public static double Labelled([Discrete(3)] int k, double x) => Math.Log(k + 1.0) + Normal.LogPdf(x, k, 1);

    [LogDensity]
    public static double Die([Discrete(6)] int face) => Math.Log(face + 1.0);

    /// <summary>
    /// The normal-gamma marginal likelihood of <see cref="NormalWithPrecision"/> at y = (1, 2, 6), where Gamma(3.5) = 15 sqrt(pi) / 8.
    /// </summary>
    public static double NormalWithPrecisionEvidence() =>
        Math.Log(15 * Math.Sqrt(Math.PI) / 8)
        + 2 * Math.Log(3)
        - 3.5 * Math.Log(3 + 7 + 0.25 * 3 * 9 / (2 * 3.25))
        + 0.5 * Math.Log(0.25 / 3.25)
        - 3 * LogRootTwoPi;
}

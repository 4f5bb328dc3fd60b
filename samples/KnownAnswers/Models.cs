using FastSampling;
using FastSampling.Distributions;

namespace KnownAnswers;

internal static partial class Models
{
    [LogDensity]
    public static double Disc(double x, double y) => x * x + y * y < 1 ? 0 : double.NegativeInfinity;

    [LogDensity]
    public static double Beta32([Bounded(0, 1)] double t) => Math.Log(t * t * (1 - t));

    [LogDensity]
    public static double GammaKernel([Data] double shape, [Positive] double x) => (shape - 1) * Math.Log(x) - x;

    [LogDensity]
    public static double Gaussian([Data] int size, [Size(nameof(size))] ReadOnlySpan<double> x) => -0.5 * Special.Dot(x, x);

    [LogDensity]
    public static double Ramp([Bounded(0, 1)] double x, out double rest)
    {
        rest = 1 - x;
        return Math.Log(x);
    }

    [LogDensity]
    public static double BeyondSix([Bounded(6, double.PositiveInfinity)] double z) => Normal.LogPdf(z, 0, 1);

    [LogDensity]
    public static double Coin([Data] int heads, [Data] int tosses, [Bounded(0, 1)] double p) => Binomial.LogPmf(heads, tosses, p);

    [LogDensity]
    public static double TwoModes([Size(10)] ReadOnlySpan<double> x, out double right)
    {
        double low = Math.Log(0.3),
            high = Math.Log(0.7);
        for (int i = 0; i < x.Length; i++)
        {
            low += Normal.LogPdf(x[i], -4, 1);
            high += Normal.LogPdf(x[i], 4, 1);
        }

        right = high > low ? 1 : 0;
        return Special.LogSumExp(low, high);
    }
}

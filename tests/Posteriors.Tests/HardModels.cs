using FastSampling.Distributions;

namespace FastSampling.Posteriors;

internal static partial class HardModels
{
    /// <summary>Flat in the coefficients and in log sigma, so that the posterior has a closed form.</summary>
    [LogDensity]
    public static double TwoSlopes([Data] double[] u, [Data] double[] v, [Data] double[] y, double a, double b, [Positive] double sigma)
    {
        double lp = -Math.Log(sigma);
        for (int i = 0; i < y.Length; i++)
            lp += Normal.LogPdf(y[i], a * u[i] + b * v[i], sigma);
        return lp;
    }

    /// <summary>Logistic growth, integrated by the classical Runge-Kutta method with four steps between observations.</summary>
    [LogDensity]
    public static double Growth([Data] double[] y, [Positive] double rate, [Positive] double capacity)
    {
        const double step = 0.25;
        double lp = LogNormal.LogPdf(rate, 0, 1) + LogNormal.LogPdf(capacity, 2, 1),
            size = 0.5;
        foreach (double observed in y)
        {
            for (int i = 0; i < 4; i++)
            {
                double k1 = Slope(size),
                    k2 = Slope(size + step / 2 * k1),
                    k3 = Slope(size + step / 2 * k2),
                    k4 = Slope(size + step * k3);
                size += step / 6 * (k1 + 2 * k2 + 2 * k3 + k4);
            }

            lp += Normal.LogPdf(observed, size, 0.3);
        }

        return lp;

        double Slope(double x) => rate * x * (1 - x / capacity);
    }

    [LogDensity]
    public static double Funnel(double v, [Size(9)] ReadOnlySpan<double> x)
    {
        double lp = Normal.LogPdf(v, 0, 3);
        foreach (double value in x)
            lp += Normal.LogPdf(value, 0, Math.Exp(v / 2));
        return lp;
    }

    [LogDensity]
    public static double TwoModes([Data] double leftWeight, [Data] double leftScale, [Size(1)] ReadOnlySpan<double> x) =>
        Special.LogSumExp(
            Math.Log(leftWeight) + Normal.LogPdf(x[0], -12 * leftScale, leftScale),
            Math.Log(1 - leftWeight) + Normal.LogPdf(x[0], 12, 1)
        );

    /// <summary>A moving average. Where |theta| is above 1 its recursion explodes, and about half of the random starts are there.</summary>
    [LogDensity]
    public static double MovingAverage([Data] double[] y, double theta, [Positive] double sigma)
    {
        double lp = Normal.LogPdf(theta, 0, 2) + Cauchy.LogPdf(sigma, 0, 2.5),
            error = 0;
        foreach (double observed in y)
        {
            error = observed - theta * error;
            lp += Normal.LogPdf(error, 0, sigma);
        }

        return lp;
    }

    [LogDensity]
    public static double ManyScales([Data] int size, [Size(nameof(size))] ReadOnlySpan<double> x)
    {
        double lp = 0;
        for (int i = 0; i < size; i++)
            lp += Normal.LogPdf(x[i], i % 7, 1 + i % 10);
        return lp;
    }
}

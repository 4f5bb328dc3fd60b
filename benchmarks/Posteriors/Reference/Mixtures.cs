using FastSampling.Distributions;

namespace FastSampling.Posteriors;

internal static partial class ReferenceModels
{
    [LogDensity]
    public static double GaussianMixture(
        [Data] double[] y,
        [Ordered, Size(2)] ReadOnlySpan<double> mu,
        [Positive, Size(2)] ReadOnlySpan<double> sigma,
        [Bounded(0, 1)] double theta
    )
    {
        double lp = Beta.LogPdf(theta, 5, 5);
        for (int k = 0; k < 2; k++)
            lp += Normal.LogPdf(mu[k], 0, 2) + Normal.LogPdf(sigma[k], 0, 2);
        foreach (double value in y)
            lp += Special.LogSumExp(
                Math.Log(theta) + Normal.LogPdf(value, mu[0], sigma[0]),
                Math.Log(1 - theta) + Normal.LogPdf(value, mu[1], sigma[1])
            );
        return lp;
    }

    [LogDensity]
    public static double HiddenMarkov(
        [Data] double[] y,
        [Simplex, Size(2)] ReadOnlySpan<double> theta1,
        [Simplex, Size(2)] ReadOnlySpan<double> theta2,
        [Positive, Ordered, Size(2)] ReadOnlySpan<double> mu
    )
    {
        double first = Normal.LogPdf(y[0], mu[0], 1);
        double second = Normal.LogPdf(y[0], mu[1], 1);
        for (int t = 1; t < y.Length; t++)
        {
            double toFirst = Special.LogSumExp(first + Math.Log(theta1[0]), second + Math.Log(theta2[0]));
            double toSecond = Special.LogSumExp(first + Math.Log(theta1[1]), second + Math.Log(theta2[1]));
            first = toFirst + Normal.LogPdf(y[t], mu[0], 1);
            second = toSecond + Normal.LogPdf(y[t], mu[1], 1);
        }

        return Special.LogSumExp(first, second) + Normal.LogPdf(mu[0], 3, 1) + Normal.LogPdf(mu[1], 10, 1);
    }
}

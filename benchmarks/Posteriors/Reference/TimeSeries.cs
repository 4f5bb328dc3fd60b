using FastSampling.Distributions;

namespace FastSampling.Posteriors;

internal static partial class ReferenceModels
{
    [LogDensity]
    public static double Autoregression(
        [Data] int lags,
        [Data] double[] y,
        double alpha,
        [Size(nameof(lags))] ReadOnlySpan<double> beta,
        [Positive] double sigma
    )
    {
        double lp = Normal.LogPdf(alpha, 0, 10) + Cauchy.LogPdf(sigma, 0, 2.5);
        for (int k = 0; k < lags; k++)
            lp += Normal.LogPdf(beta[k], 0, 10);
        for (int t = lags; t < y.Length; t++)
        {
            double mean = alpha;
            for (int k = 0; k < lags; k++)
                mean += beta[k] * y[t - k - 1];
            lp += Normal.LogPdf(y[t], mean, sigma);
        }

        return lp;
    }

    [LogDensity]
    public static double Garch(
        [Data] double[] y,
        [Data] double sigma1,
        double mu,
        [Positive] double alpha0,
        [Bounded(0, 1)] double alpha1,
        [Bounded(0, 1)] double share,
        out double beta1
    )
    {
        // beta1 is uniform below 1 - alpha1, so its share of that range brings a Jacobian.
        beta1 = share * (1 - alpha1);
        double lp = Math.Log(1 - alpha1);
        double sigma = sigma1;
        for (int t = 0; t < y.Length; t++)
        {
            lp += Normal.LogPdf(y[t], mu, sigma);
            sigma = Math.Sqrt(alpha0 + alpha1 * (y[t] - mu) * (y[t] - mu) + beta1 * sigma * sigma);
        }

        return lp;
    }
}

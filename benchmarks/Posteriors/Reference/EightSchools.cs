using FastSampling.Distributions;

namespace FastSampling.Posteriors;

internal static partial class ReferenceModels
{
    [LogDensity]
    public static double EightSchools(
        [Data] double[] y,
        [Data] double[] sigma,
        double mu,
        [Positive] double tau,
        [Size(nameof(y))] ReadOnlySpan<double> z,
        [Size(nameof(y))] Span<double> theta
    )
    {
        double lp = Normal.LogPdf(mu, 0, 5) + Cauchy.LogPdf(tau, 0, 5);
        for (int j = 0; j < y.Length; j++)
        {
            theta[j] = mu + tau * z[j];
            lp += Normal.LogPdf(z[j], 0, 1) + Normal.LogPdf(y[j], theta[j], sigma[j]);
        }

        return lp;
    }
}

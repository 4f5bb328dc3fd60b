using FastSampling.Distributions;

namespace FastSampling.Posteriors;

internal static partial class ReferenceModels
{
    [LogDensity]
    public static double GaussianProcess(
        [Data] double[] x,
        [Data] int[] k,
        [Positive] double rho,
        [Positive] double alpha,
        [Size(nameof(x))] ReadOnlySpan<double> z,
        [Size(nameof(x))] Span<double> f
    )
    {
        int n = x.Length;
        var covariance = new double[n, n];
        for (int i = 0; i < n; i++)
        {
            for (int j = 0; j < n; j++)
            {
                double distance = (x[i] - x[j]) / rho;
                covariance[i, j] = alpha * alpha * Math.Exp(-0.5 * distance * distance);
            }

            covariance[i, i] += 1e-10;
        }

        var lower = new double[n, n];
        Special.Cholesky(covariance, lower);

        double lp = Gamma.LogPdf(rho, 25, 4) + Normal.LogPdf(alpha, 0, 2);
        for (int i = 0; i < n; i++)
        {
            f[i] = 0;
            for (int j = 0; j <= i; j++)
                f[i] += lower[i, j] * z[j];
            lp += Normal.LogPdf(z[i], 0, 1) + Poisson.LogPmf(k[i], Math.Exp(f[i]));
        }

        return lp;
    }
}

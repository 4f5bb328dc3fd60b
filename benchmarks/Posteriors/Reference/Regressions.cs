using FastSampling.Distributions;

namespace FastSampling.Posteriors;

internal static partial class ReferenceModels
{
    [LogDensity]
    public static double KidIq(
        [Data] double[] score,
        [Data] double[] hs,
        [Data] double[] iq,
        [Size(4)] ReadOnlySpan<double> beta,
        [Positive] double sigma
    )
    {
        double lp = Cauchy.LogPdf(sigma, 0, 2.5);
        for (int i = 0; i < score.Length; i++)
            lp += Normal.LogPdf(score[i], beta[0] + beta[1] * hs[i] + beta[2] * iq[i] + beta[3] * hs[i] * iq[i], sigma);
        return lp;
    }

    [LogDensity]
    public static double Diamonds(
        [Data] double[,] x,
        [Data] double[] y,
        [Size(nameof(x), Axis = 1)] ReadOnlySpan<double> b,
        double intercept,
        [Positive] double sigma
    )
    {
        double lp = StudentT.LogPdf(intercept, 3, 8, 10) + StudentT.LogPdf(sigma, 3, 0, 10);
        foreach (double slope in b)
            lp += Normal.LogPdf(slope, 0, 1);
        for (int i = 0; i < y.Length; i++)
        {
            double mean = intercept;
            for (int k = 0; k < b.Length; k++)
                mean += x[i, k] * b[k];
            lp += Normal.LogPdf(y[i], mean, sigma);
        }

        return lp;
    }

    [LogDensity]
    public static double Wells(
        [Data] double[,] x,
        [Data] int[] switched,
        double alpha,
        [Size(nameof(x), Axis = 1)] ReadOnlySpan<double> beta
    )
    {
        double lp = Normal.LogPdf(alpha, 0, 5);
        foreach (double slope in beta)
            lp += Normal.LogPdf(slope, 0, 2.5);
        for (int i = 0; i < switched.Length; i++)
        {
            double logit = alpha;
            for (int k = 0; k < beta.Length; k++)
                logit += x[i, k] * beta[k];
            lp += Bernoulli.LogitLogPmf(switched[i], logit);
        }

        return lp;
    }

    [LogDensity]
    public static double Radon(
        [Data] int counties,
        [Data] int[] county,
        [Data] double[] floored,
        [Data] double[] y,
        double mu,
        double beta,
        [Positive] double tau,
        [Positive] double sigma,
        [Size(nameof(counties))] ReadOnlySpan<double> z
    )
    {
        double lp = Normal.LogPdf(mu, 0, 10) + Normal.LogPdf(beta, 0, 10) + Normal.LogPdf(tau, 0, 1) + Normal.LogPdf(sigma, 0, 1);
        for (int j = 0; j < counties; j++)
            lp += Normal.LogPdf(z[j], 0, 1);
        for (int i = 0; i < y.Length; i++)
            lp += Normal.LogPdf(y[i], mu + tau * z[county[i]] + beta * floored[i], sigma);
        return lp;
    }
}

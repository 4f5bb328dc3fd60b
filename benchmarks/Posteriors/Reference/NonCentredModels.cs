using FastSampling.Distributions;

namespace FastSampling.Posteriors;

/// <summary>Four of the hard posteriors as an expert would rewrite them. Each derives the quantities that the original has.</summary>
internal static partial class NonCentredModels
{
    [LogDensity]
    public static double Seeds(
        [Data] int[] germinated,
        [Data] int[] sown,
        [Data] double[] x1,
        [Data] double[] x2,
        double alpha0,
        double alpha1,
        double alpha12,
        double alpha2,
        [Size(nameof(sown))] ReadOnlySpan<double> z,
        [Positive] double sigma,
        [Size(nameof(sown))] Span<double> c,
        [Size(nameof(sown))] Span<double> b
    )
    {
        double lp = Standard([alpha0, alpha1, alpha2, alpha12]) + Cauchy.LogPdf(sigma, 0, 1) + Level(z, 0, sigma, c),
            mean = 0;
        foreach (double effect in c)
            mean += effect / c.Length;
        for (int i = 0; i < sown.Length; i++)
        {
            b[i] = c[i] - mean;
            lp += Binomial.LogitLogPmf(germinated[i], sown[i], alpha0 + alpha1 * x1[i] + alpha2 * x2[i] + alpha12 * x1[i] * x2[i] + b[i]);
        }

        return lp;
    }

    [LogDensity]
    public static double RadonSlopes(
        [Data] int counties,
        [Data] int[] county,
        [Data] double[] floor,
        [Data] double[] y,
        [Positive] double sigma_y,
        [Positive] double sigma_alpha,
        [Positive] double sigma_beta,
        [Size(nameof(counties))] ReadOnlySpan<double> z_alpha,
        [Size(nameof(counties))] ReadOnlySpan<double> z_beta,
        double mu_alpha,
        double mu_beta,
        [Size(nameof(counties))] Span<double> alpha,
        [Size(nameof(counties))] Span<double> beta
    )
    {
        double lp = Standard([sigma_y, sigma_alpha, sigma_beta, mu_alpha / 10, mu_beta / 10]);
        lp += Level(z_alpha, mu_alpha, sigma_alpha, alpha) + Level(z_beta, mu_beta, sigma_beta, beta);
        for (int i = 0; i < y.Length; i++)
            lp += Normal.LogPdf(y[i], alpha[county[i]] + floor[i] * beta[county[i]], sigma_y);
        return lp;
    }

    [LogDensity]
    public static double Pilots(
        [Data] int groups,
        [Data] int scenarios,
        [Data] int[] group,
        [Data] int[] scenario,
        [Data] double[] y,
        [Size(nameof(groups))] ReadOnlySpan<double> z_a,
        [Size(nameof(scenarios))] ReadOnlySpan<double> z_b,
        double mu_a,
        double mu_b,
        [Bounded(0, 100)] double sigma_a,
        [Bounded(0, 100)] double sigma_b,
        [Bounded(0, 100)] double sigma_y,
        [Size(nameof(groups))] Span<double> a,
        [Size(nameof(scenarios))] Span<double> b,
        [Size(nameof(y))] Span<double> y_hat
    )
    {
        double lp = Standard([mu_a, mu_b]) + Level(z_a, 10 * mu_a, sigma_a, a) + Level(z_b, 10 * mu_b, sigma_b, b);
        for (int i = 0; i < y.Length; i++)
        {
            y_hat[i] = a[group[i]] + b[scenario[i]];
            lp += Normal.LogPdf(y[i], y_hat[i], sigma_y);
        }

        return lp;
    }

    [LogDensity]
    public static double Irt(
        [Data] int items,
        [Data] int people,
        [Data] int[][] y,
        [Positive] double sigma_theta,
        [Size(nameof(people))] ReadOnlySpan<double> z_theta,
        [Positive] double sigma_a,
        [Size(nameof(items))] ReadOnlySpan<double> z_a,
        double mu_b,
        [Positive] double sigma_b,
        [Size(nameof(items))] ReadOnlySpan<double> z_b,
        [Size(nameof(people))] Span<double> theta,
        [Size(nameof(items))] Span<double> a,
        [Size(nameof(items))] Span<double> b
    )
    {
        double lp = Cauchy.LogPdf(sigma_theta, 0, 2) + Cauchy.LogPdf(sigma_a, 0, 2) + Cauchy.LogPdf(sigma_b, 0, 2);
        lp += Normal.LogPdf(mu_b, 0, 5) + Level(z_theta, 0, sigma_theta, theta) + Standard(z_a) + Level(z_b, mu_b, sigma_b, b);
        for (int i = 0; i < items; i++)
        {
            a[i] = Math.Exp(sigma_a * z_a[i]);
            for (int j = 0; j < people; j++)
                lp += Bernoulli.LogitLogPmf(y[i][j], a[i] * (theta[j] - b[i]));
        }

        return lp;
    }

    private static double Level(ReadOnlySpan<double> z, double mean, double sd, Span<double> effects)
    {
        for (int i = 0; i < z.Length; i++)
            effects[i] = mean + sd * z[i];
        return Standard(z);
    }

    private static double Standard(ReadOnlySpan<double> values)
    {
        double lp = 0;
        foreach (double value in values)
            lp -= 0.5 * value * value;
        return lp;
    }
}

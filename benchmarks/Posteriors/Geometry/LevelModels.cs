using FastSampling.Distributions;

namespace FastSampling.Posteriors;

/// <summary>Hierarchies that one flag spells centred or non-centred. The posterior of all but <c>raw</c> is the same either way.</summary>
internal static partial class LevelModels
{
    [LogDensity]
    public static double NormalLevels(
        [Data] bool centred,
        [Data] double[] y,
        [Data] double noise,
        double mu,
        [Positive] double tau,
        [Size(nameof(y))] ReadOnlySpan<double> raw
    )
    {
        double lp = Normal.LogPdf(mu, 0, 5) + Normal.LogPdf(tau, 0, 2);
        for (int j = 0; j < y.Length; j++)
            lp += Prior(centred, raw[j], mu, tau) + Normal.LogPdf(y[j], Effect(centred, raw[j], mu, tau), noise);
        return lp;
    }

    [LogDensity]
    public static double LogNormalLevels(
        [Data] bool centred,
        [Data] int[] counts,
        [Data] double exposure,
        double mu,
        [Positive] double tau,
        [Positive, Size(nameof(counts))] ReadOnlySpan<double> raw
    )
    {
        double lp = Normal.LogPdf(mu, 0, 5) + Normal.LogPdf(tau, 0, 2);
        for (int j = 0; j < counts.Length; j++)
        {
            lp += centred ? LogNormal.LogPdf(raw[j], mu, tau) : LogNormal.LogPdf(raw[j], 0, 1);
            lp += Poisson.LogMeanLogPmf(counts[j], Math.Log(exposure) + Effect(centred, Math.Log(raw[j]), mu, tau));
        }

        return lp;
    }

    [LogDensity]
    public static double StudentLevels(
        [Data] bool centred,
        [Data] double[] y,
        [Data] double noise,
        double mu,
        [Positive] double tau,
        [Size(nameof(y))] ReadOnlySpan<double> raw
    )
    {
        double lp = Normal.LogPdf(mu, 0, 5) + Normal.LogPdf(tau, 0, 2);
        for (int j = 0; j < y.Length; j++)
        {
            lp += centred ? StudentT.LogPdf(raw[j], 4, mu, tau) : StudentT.LogPdf(raw[j], 4, 0, 1);
            lp += Normal.LogPdf(y[j], Effect(centred, raw[j], mu, tau), noise);
        }

        return lp;
    }

    [LogDensity]
    public static double MultivariateLevels(
        [Data] bool centred,
        [Data] double[] y,
        [Data] double noise,
        [Size(2)] ReadOnlySpan<double> mu,
        [Positive, Size(2)] ReadOnlySpan<double> tau,
        [CholeskyCorrelation, Size(2)] ReadOnlySpan<double> correlation,
        [Size(nameof(y))] ReadOnlySpan<double> raw
    )
    {
        double lp = Lkj.CholeskyLogPdf(correlation, 2);
        for (int k = 0; k < 2; k++)
            lp += Normal.LogPdf(mu[k], 0, 5) + Normal.LogPdf(tau[k], 0, 2);

        ReadOnlySpan<double> lower = [tau[0], 0, tau[1] * correlation[2], tau[1] * correlation[3]];
        for (int j = 0; j < y.Length; j += 2)
        {
            lp += centred
                ? MultivariateNormal.CholeskyLogPdf(raw.Slice(j, 2), mu, lower)
                : Normal.LogPdf(raw[j], 0, 1) + Normal.LogPdf(raw[j + 1], 0, 1);
            lp += Normal.LogPdf(y[j], Effect(centred, raw[j], mu[0], lower[0]), noise);
            lp += Normal.LogPdf(y[j + 1], Effect(centred, raw[j + 1], mu[1] + lower[2] * raw[j], lower[3]), noise);
        }

        return lp;
    }

    [LogDensity]
    public static double NestedLevels(
        [Data] bool centred,
        [Data] double[] y,
        [Data] double noise,
        [Data] int regions,
        double mu,
        [Positive, Size(2)] ReadOnlySpan<double> tau,
        [Size(nameof(regions))] ReadOnlySpan<double> rawRegion,
        [Size(nameof(y))] ReadOnlySpan<double> raw
    )
    {
        double lp = Normal.LogPdf(mu, 0, 5) + Normal.LogPdf(tau[0], 0, 2) + Normal.LogPdf(tau[1], 0, 2);
        foreach (double value in rawRegion)
            lp += Prior(centred, value, mu, tau[0]);
        for (int j = 0; j < y.Length; j++)
        {
            double region = Effect(centred, rawRegion[j % regions], mu, tau[0]);
            lp += Prior(centred, raw[j], region, tau[1]) + Normal.LogPdf(y[j], Effect(centred, raw[j], region, tau[1]), noise);
        }

        return lp;
    }

    [LogDensity]
    public static double RandomWalk(
        [Data] bool centred,
        [Data] double[] y,
        [Data] double noise,
        double mu,
        [Positive] double tau,
        [Size(nameof(y))] ReadOnlySpan<double> raw
    )
    {
        double lp = Normal.LogPdf(mu, 0, 5) + Normal.LogPdf(tau, 0, 2),
            level = mu;
        for (int t = 0; t < y.Length; t++)
        {
            lp += Prior(centred, raw[t], level, tau);
            level = Effect(centred, raw[t], level, tau);
            lp += Normal.LogPdf(y[t], level, noise);
        }

        return lp;
    }

    /// <summary>Neal's funnel as bare arithmetic. The last element, which is normal with a standard deviation of 3, is the neck.</summary>
    [LogDensity]
    public static double BareFunnel([Data] int size, [Size(nameof(size))] ReadOnlySpan<double> x, out double v)
    {
        v = x[^1];
        double lp = -v * v / 18;
        for (int i = 0; i < size - 1; i++)
            lp -= 0.5 * (x[i] * x[i] * Math.Exp(-v) + v);
        return lp;
    }

    private static double Prior(bool centred, double raw, double mean, double sd) =>
        centred ? Normal.LogPdf(raw, mean, sd) : Normal.LogPdf(raw, 0, 1);

    private static double Effect(bool centred, double raw, double mean, double sd) => centred ? raw : mean + sd * raw;
}

using FastSampling.Distributions;

namespace FastSampling.Tests.MonteCarlo;

/// <summary>Funnels with known evidence, and models that only resemble them.</summary>
public static partial class FunnelTargets
{
    public static readonly double[] SchoolEffects = [28, 8, -3, 7, -1, 1, 18, 12],
        SchoolErrors = [15, 10, 16, 11, 9, 11, 10, 18];

    [LogDensity]
    public static double Centred(
        [Data] double[] y,
        [Data] double[] sigma,
        double mu,
        [Positive] double tau,
        [Size(nameof(y))] ReadOnlySpan<double> theta
    )
    {
        double sum = Normal.LogPdf(mu, 0, 5) + Cauchy.LogPdf(tau, 0, 5);
        for (int j = 0; j < y.Length; j++)
            sum += Normal.LogPdf(theta[j], mu, tau) + Normal.LogPdf(y[j], theta[j], sigma[j]);
        return sum;
    }

    [LogDensity]
    public static double NonCentred(
        [Data] double[] y,
        [Data] double[] sigma,
        double mu,
        [Positive] double tau,
        [Size(nameof(y))] ReadOnlySpan<double> eta
    )
    {
        double sum = Normal.LogPdf(mu, 0, 5) + Cauchy.LogPdf(tau, 0, 5);
        for (int j = 0; j < y.Length; j++)
            sum += Normal.LogPdf(eta[j], 0, 1) + Normal.LogPdf(y[j], mu + tau * eta[j], sigma[j]);
        return sum;
    }

    /// <summary>Neal's funnel. It is normalised, and v has a mean of 0.</summary>
    [LogDensity]
    public static double Neal([Data] int size, [Size(nameof(size))] ReadOnlySpan<double> x, double v)
    {
        double sum = Normal.LogPdf(v, 0, 3);
        foreach (double element in x)
            sum += Normal.LogPdf(element, 0, Math.Exp(v / 2));
        return sum;
    }

    /// <summary>Two funnels side by side, normalised.</summary>
    [LogDensity]
    public static double Twin(double v, double w, [Size(5)] ReadOnlySpan<double> x, [Size(5)] ReadOnlySpan<double> y)
    {
        double sum = Normal.LogPdf(v, 0, 3) + Normal.LogPdf(w, 0, 3);
        for (int i = 0; i < x.Length; i++)
            sum += Normal.LogPdf(x[i], 0, Math.Exp(v / 2)) + Normal.LogPdf(y[i], 0, Math.Exp(w / 2));
        return sum;
    }

    /// <summary>A gentle funnel at the origin with 0.8 of the mass, and a second mode beyond where chains start.</summary>
    [LogDensity]
    public static double FunnelAndMode(double v, double x, out double far)
    {
        far = v > 7 ? 1 : 0;
        double funnel = Math.Log(0.8) + Normal.LogPdf(v, 0, 0.7) + Normal.LogPdf(x, 0, Math.Exp(v));
        return Special.LogSumExp(funnel, Math.Log(0.2) + Normal.LogPdf(v, 11, 0.2) + Normal.LogPdf(x, 0, 0.5));
    }

    /// <summary>A sharply curved ridge, whose width in x changes along it.</summary>
    [LogDensity]
    public static double Ridge(double x, double y) => Normal.LogPdf(x, 0, 1) + Normal.LogPdf(y, x * x, 0.5);

    /// <summary>Group means that lie on the quantiles of a normal distribution with the given spread.</summary>
    public static double[] GroupMeans(int groups, double spread) =>
        [.. Enumerable.Range(0, groups).Select(j => new Normal(1, spread).Quantile((j + 0.5) / groups))];

    /// <summary>
    /// The log evidence and the mean of tau in either hierarchy. With the other unknowns integrated out, y is normal with covariance
    /// diag(sigma^2 + tau^2) + 25, which leaves a midpoint rule in log tau.
    /// </summary>
    public static (double LogEvidence, double Tau) Exact(double[] y, double[] sigma)
    {
        const double Step = 0.01;
        double total = 0,
            moment = 0;
        for (double logTau = -25; logTau < 12; logTau += Step)
        {
            double tau = Math.Exp(logTau),
                precision = 1 / 25.0,
                pull = 0,
                logDensity = Cauchy.LogPdf(tau, 0, 5);
            for (int j = 0; j < y.Length; j++)
            {
                double variance = sigma[j] * sigma[j] + tau * tau;
                (precision, pull) = (precision + 1 / variance, pull + y[j] / variance);
                logDensity += Normal.LogPdf(y[j], 0, Math.Sqrt(variance));
            }

            double mass = Step * tau * Math.Exp(logDensity + 0.5 * pull * pull / precision) / Math.Sqrt(25 * precision);
            (total, moment) = (total + mass, moment + mass * tau);
        }

        return (Math.Log(total), moment / total);
    }
}

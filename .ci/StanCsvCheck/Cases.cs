using FastSampling;
using FastSampling.Distributions;

internal static partial class Cases
{
    public static Posterior Sample(string name)
    {
        var model = new SmoothingModel([1.5, -0.5, 0.25]);
        var options = new SampleOptions { Seed = 1, Draws = 201 };
        return name switch
        {
            "nuts" => model.Sample(options),
            "hmc" => model.Sample(options with { Method = SamplingMethod.Hmc, Chains = 3, Thin = 2 }),
            "slice" => model.Sample(options with { Method = SamplingMethod.Slice, Chains = 1 }),
            "part" => model.Sample(options with { Keep = ["tau", "theta[2]", "factor[1,0]"] }),
            _ => Foreign(),
        };
    }

    /// <summary>A funnel, so that there are divergences, and a matrix with constant elements.</summary>
    [LogDensity]
    public static double Smoothing(
        [Data] double[] y,
        [Positive] double tau,
        [Size(nameof(y))] ReadOnlySpan<double> theta,
        [CholeskyCorrelation, Size(3)] ReadOnlySpan<double> factor
    )
    {
        double lp = Cauchy.LogPdf(tau, 0, 1) + Lkj.CholeskyLogPdf(factor, 2);
        for (int j = 0; j < y.Length; j++)
            lp += Normal.LogPdf(theta[j], 0, tau) + Normal.LogPdf(y[j], theta[j], 2);
        return lp;
    }

    /// <summary>Draws with no sampler columns, some of them infinite or with an exponent.</summary>
    private static Posterior Foreign()
    {
        var random = new XoshiroRandom(1);
        double[] draws =
        [
            .. Enumerable
                .Range(0, 400)
                .SelectMany(i => new[] { random.NextDouble() * 1e-7, random.Next(3), i == 9 ? double.NegativeInfinity : i }),
        ];
        return Posterior.FromDraws(["small", "count[0]", "count[1]"], draws, chains: 2);
    }
}

using FastSampling.Distributions;
using static FastSampling.Posteriors.KnownTarget;
using static FastSampling.Posteriors.MadeUp;

namespace FastSampling.Posteriors;

/// <summary>Discrete unknowns that the continuous ones hold in place.</summary>
internal static partial class DiscreteTargets
{
    public static IEnumerable<KnownTarget> All()
    {
        yield return Sampled("narrow spike and slab", new SelectModel(), () =>
            [("g", Special.Logistic(Normal.LogPdf(2, 0, Math.Sqrt(101)) - Normal.LogPdf(2, 0, 1)))]
        );

        foreach (
            KnownTarget target in Integrated("narrow spike and slab", new SelectModel(), () =>
                Special.LogSumExp(Normal.LogPdf(2, 0, Math.Sqrt(101)), Normal.LogPdf(2, 0, Math.Sqrt(1 + 1e-8)))
            )
        )
            yield return target;

        double[][] x = [.. Enumerable.Range(0, 5).Select(column => Noise(40, 10 + column))];
        double[] y = [.. Noise(40, 20).Select((error, i) => 1.5 * x[0][i] + 0.35 * x[1][i] - 0.4 * x[2][i] + error)];
        yield return Sampled("selection of five predictors", new RegressionModel(x, y), () => Inclusion(x, y, spike: 1e-3));
        yield return Sampled("the same, with switched terms", new SwitchedModel(x, y), () => Inclusion(x, y, spike: 0));
        yield return Sampled("an indicator that moves a mean", new ShiftModel(), () =>
            [("g", Special.Logistic(Normal.LogPdf(1, 6, Math.Sqrt(16.01)) - Normal.LogPdf(1, -6, Math.Sqrt(16.01))))]
        );

        double[] level = Clusters((4, 0), (9, 12));
        yield return Sampled("outliers as indicators", new FlaggedModel(level), () =>
            [("mu", new Quadrature(mu => LocationTargets.Level(level, mu), -300, 300).MeanX)]
        );
    }

    /// <summary>Each predictor's probability, from the evidence of every subset.</summary>
    private static (string, double)[] Inclusion(double[][] x, double[] y, double spike)
    {
        double[] logs =
        [
            .. Enumerable
                .Range(0, 1 << x.Length)
                .Select(set => LinearEvidence(y, 1, [.. x.Select((column, j) => (column, (set >> j & 1) == 1 ? 2 : spike))])),
        ];
        double[] weights = [.. logs.Select(log => Math.Exp(log - logs.Max()))];
        return
        [
            .. Enumerable.Range(0, x.Length).Select(j => ($"g[{j}]", weights.Where((_, set) => (set >> j & 1) == 1).Sum() / weights.Sum())),
        ];
    }

    [LogDensity]
    public static double Select([Discrete(2)] int g, double b) => Normal.LogPdf(b, 0, g == 1 ? 10 : 1e-4) + Normal.LogPdf(2, b, 1);

    [LogDensity]
    public static double Shift([Discrete(2)] int g, double b) => Normal.LogPdf(b, g == 1 ? 6 : -6, 0.1) + Normal.LogPdf(1, b, 4);

    [LogDensity]
    public static double Regression(
        [Data] double[][] x,
        [Data] double[] y,
        [Discrete(2), Size(nameof(x))] ReadOnlySpan<int> g,
        [Size(nameof(x))] ReadOnlySpan<double> b
    )
    {
        double lp = 0;
        for (int j = 0; j < x.Length; j++)
            lp += Normal.LogPdf(b[j], 0, g[j] == 1 ? 2 : 1e-3);
        for (int i = 0; i < y.Length; i++)
        {
            double mean = 0;
            for (int j = 0; j < x.Length; j++)
                mean += b[j] * x[j][i];
            lp += Normal.LogPdf(y[i], mean, 1);
        }

        return lp;
    }

    [LogDensity]
    public static double Switched(
        [Data] double[][] x,
        [Data] double[] y,
        [Discrete(2), Size(nameof(x))] ReadOnlySpan<int> g,
        [Size(nameof(x))] ReadOnlySpan<double> b
    )
    {
        double lp = 0;
        foreach (double slope in b)
            lp += Normal.LogPdf(slope, 0, 2);
        for (int i = 0; i < y.Length; i++)
        {
            double mean = 0;
            for (int j = 0; j < x.Length; j++)
                mean += g[j] * b[j] * x[j][i];
            lp += Normal.LogPdf(y[i], mean, 1);
        }

        return lp;
    }

    [LogDensity]
    public static double Flagged([Data] double[] y, double mu, [Discrete(2), Size(nameof(y))] ReadOnlySpan<int> isOutlier)
    {
        double lp = Normal.LogPdf(mu, 0, 100);
        for (int i = 0; i < y.Length; i++)
            lp += isOutlier[i] == 1 ? Math.Log(0.05) + Normal.LogPdf(y[i], 0, 100) : Math.Log(0.95) + Normal.LogPdf(y[i], mu, 1);
        return lp;
    }
}

using FastSampling.Distributions;
using static FastSampling.Posteriors.KnownTarget;
using static FastSampling.Posteriors.MadeUp;

namespace FastSampling.Posteriors;

/// <summary>Mixtures of unequal weight and width, and other posteriors with a few modes that all matter.</summary>
internal static partial class MixtureTargets
{
    public static IEnumerable<KnownTarget> All()
    {
        foreach (
            (int size, double distance, double weight, double sd) in new[]
            {
                (1, 30, 0.3, 0.1),
                (1, 4.0, 0.5, 0.3),
                (2, 12, 0.9, 3),
                (3, 30, 0.02, 1),
                (5, 30, 0.7, 0.2),
                (10, 30, 0.25, 0.1),
                (10, 30, 0.6, 4),
                (10, 8, 0.4, 0.5),
                (6, 0, 0.4, 0.03),
                (10, 2, 0.5, 5),
            }
        )
        {
            NormalsModel model = Pair(size, distance, weight, sd);
            string name = FormattableString
                .Invariant($"{size}-d, {distance} apart, {weight:P0} of sd {sd}")
                .Replace(" %", "%", StringComparison.Ordinal);
            (string, double)[] Exact() =>
                [
                    ("x[0]", weight * distance / Math.Sqrt(size)),
                    ("squares", size * (1 - weight + weight * sd * sd) + weight * distance * distance),
                ];
            yield return Sampled(name, model, Exact);
            foreach (SamplingMethod method in size == 3 ? [SamplingMethod.Slice, SamplingMethod.Nuts] : (SamplingMethod[])[])
                yield return Sampled($"{name}, {method}", model, Exact, new() { Method = method });
            foreach (KnownTarget target in size is 2 or 5 or 6 ? Integrated(name, model, () => 0) : [])
                yield return target;
        }

        double[][] corners =
        [
            [0, 0, 0, 0],
            [20, 0, 0, 0],
            [0, -15, 10, 0],
            [-9, 9, -9, 9],
            [5, 5, 5, 25],
        ];
        yield return Sampled("five modes in 4-d", new NormalsModel([0.1, 0.3, 0.2, 0.15, 0.25], corners, [1, 0.3, 2, 0.1, 0.7], 4), () =>
            [("x[0]", 5.9), ("x[1]", -0.4), ("x[3]", 7.6)]
        );
        yield return Sampled("crossed ridges, as bare arithmetic", new RidgesModel(), () => [("x", 0.75 * 14), ("y", 0.75 * -22)]);
        foreach (
            KnownTarget target in Integrated("two narrow peaks", Pair(2, 30, 0.6, 0.02), () => 0)
                .Concat(Integrated("a funnel and a mode", new FunnelAndModeModel(), () => 0))
        )
            yield return target;
        yield return Sampled("two Student t, 25 apart", new HeavyModel(), () => [("x", 0.35 * 25), ("y", 0.35 * 5)]);
        yield return Sampled("two log-normals", new TwoScalesModel(), () => [("logSize", 0.4 * -6 + 0.6 * 7)]);
        yield return Sampled(
            "a delegate, with no gradient",
            FunctionModel.From(x => Special.LogSumExp(Math.Log(0.2) + Normal.LogPdf(x, 0, 1), Math.Log(0.8) + Normal.LogPdf(x, -27, 0.5))),
            () => [("x", 0.8 * -27)]
        );
        yield return Sampled("a square of unknown sign", new SquareModel(), () => [("x", new Quadrature(Square, -10, 10).MeanX)]);

        double[] y = Clusters((25, -3), (35, 4));
        yield return Sampled("labels that switch", new LabelsModel(y), () =>
            [("mu[0]", new Quadrature((first, second) => Labels(y, [first, second]), (-5, 6, 300), (-5, 6, 300)).MeanX)]
        );
    }

    /// <summary>A standard normal, and another some way along the diagonal that has the given weight.</summary>
    public static NormalsModel Pair(int size, double distance, double weight, double sd) =>
        new([1 - weight, weight], [new double[size], [.. Enumerable.Repeat(distance / Math.Sqrt(size), size)]], [1, sd], size);

    [LogDensity]
    public static double Normals(
        [Data] double[] weights,
        [Data] double[][] centres,
        [Data] double[] sds,
        [Data] int size,
        [Size(nameof(size))] ReadOnlySpan<double> x,
        out double squares
    )
    {
        double total = double.NegativeInfinity;
        for (int k = 0; k < weights.Length; k++)
        {
            double lp = Math.Log(weights[k]);
            for (int i = 0; i < size; i++)
                lp += Normal.LogPdf(x[i], centres[k][i], sds[k]);
            total = Special.LogSumExp(total, lp);
        }

        squares = Special.Dot(x, x);
        return total;
    }

    /// <summary>The first ridge has a mass of 0.05 and the second of 0.15, in the same units.</summary>
    [LogDensity]
    public static double Ridges(double x, double y)
    {
        double u = x - 14,
            v = y + 22;
        return Special.LogSumExp(
            -0.5 * ((x + y) * (x + y) + (x - y) * (x - y) / 0.0025),
            -0.5 * ((u - v) * (u - v) / 9 + (u + v) * (u + v) / 0.0025)
        );
    }

    [LogDensity]
    public static double Heavy(double x, double y) =>
        Special.LogSumExp(
            Math.Log(0.65) + StudentT.LogPdf(x, 4, 0, 1) + StudentT.LogPdf(y, 4, 0, 1),
            Math.Log(0.35) + StudentT.LogPdf(x, 5, 25, 0.3) + StudentT.LogPdf(y, 5, 5, 0.3)
        );

    [LogDensity]
    public static double FunnelAndMode(double v, [Size(2)] ReadOnlySpan<double> x) =>
        Special.LogSumExp(
            Math.Log(0.8) + Normal.LogPdf(v, 0, 0.7) + Normal.LogPdf(x[0], 0, Math.Exp(v)) + Normal.LogPdf(x[1], 0, Math.Exp(v)),
            Math.Log(0.2) + Normal.LogPdf(v, 11, 0.2) + Normal.LogPdf(x[0], 0, 0.5) + Normal.LogPdf(x[1], 0, 0.5)
        );

    [LogDensity]
    public static double TwoScales([Positive] double size, out double logSize)
    {
        logSize = Math.Log(size);
        return Special.LogSumExp(Math.Log(0.4) + LogNormal.LogPdf(size, -6, 0.5), Math.Log(0.6) + LogNormal.LogPdf(size, 7, 0.1));
    }

    [LogDensity]
    public static double Square(double x) => Normal.LogPdf(x, 2, 5) + Normal.LogPdf(49, x * x, 1);

    [LogDensity]
    public static double Labels([Data] double[] y, [Size(2)] ReadOnlySpan<double> mu)
    {
        double lp = Normal.LogPdf(mu[0], 0, 10) + Normal.LogPdf(mu[1], 0, 10);
        foreach (double value in y)
            lp += Special.LogSumExp(Math.Log(0.49) + Normal.LogPdf(value, mu[0], 1), Math.Log(0.51) + Normal.LogPdf(value, mu[1], 1));
        return lp;
    }
}

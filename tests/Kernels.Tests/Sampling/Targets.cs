using FastSampling.Distributions;

namespace FastSampling.Tests.Sampling;

internal static partial class Targets
{
    public static readonly double[] Heights = [1.2, 0.4, 2.1, 1.7, 0.9, 1.4, 0.2, 1.9];

    [LogDensity]
    public static double Location([Data] double[] y, double mu, [Positive] double sigma, [Size(nameof(y))] Span<double> residual)
    {
        double lp = Normal.LogPdf(mu, 0, 10) + Exponential.LogPdf(sigma, 1);
        for (int i = 0; i < y.Length; i++)
        {
            residual[i] = y[i] - mu;
            lp += Normal.LogPdf(y[i], mu, sigma);
        }

        return lp;
    }

    /// <summary>Independent normals, so that every posterior moment is a datum.</summary>
    [LogDensity]
    public static double Normals([Data] double[] means, [Data] double sd, [Size(nameof(means))] ReadOnlySpan<double> x)
    {
        double lp = 0;
        for (int i = 0; i < x.Length; i++)
            lp += Normal.LogPdf(x[i], means[i], sd);
        return lp;
    }

    /// <summary>Far from normal on the unconstrained scale: a wall on one side of log(wait), and a kink in gap.</summary>
    [LogDensity]
    public static double Skewed([Positive] double wait, double gap) => -wait - Math.Abs(gap - wait);

    [LogDensity]
    public static double FarLaplace(double x) => -Math.Abs(x - 5000);

    [LogDensity]
    public static double Plateau(double x) => -Special.Softplus(-x);

    [LogDensity]
    public static double FlatScale(double x, [Positive] double scale) => -x * x;

    [LogDensity]
    public static double Ridge(double a, double b) => -(a + b) * (a + b);

    [LogDensity]
    public static double Waits([Data] double[] y, [Positive] double rate)
    {
        double lp = 0;
        for (int i = 0; i < y.Length; i++)
            lp += Exponential.LogPdf(y[i], rate);
        return lp;
    }

    /// <summary>An exponential whose support is not declared.</summary>
    [LogDensity]
    public static double Above([Data] double floor, double x) => x > floor ? floor - x : double.NegativeInfinity;

    [LogDensity]
    public static double Fragile([Data] double limit, double x)
    {
        if (x > limit)
            throw new TimeoutException("Out of range.");
        return -0.5 * x * x;
    }

    public static Dictionary<string, double>[] At(string name, params double[] values) =>
        [.. values.Select(value => new Dictionary<string, double> { [name] = value })];

    public static double[] All(this Posterior posterior) => [.. posterior.Names.SelectMany(name => posterior.Draws(name).ToArray())];

    /// <summary>A funnel whose log scale has a skewed distribution, with a mean of zero.</summary>
    [LogDensity]
    public static double Neck([Data] int size, double v, [Size(nameof(size))] ReadOnlySpan<double> x)
    {
        const double EulerGamma = 0.5772156649015329;
        double lp = v - Math.Exp(v - EulerGamma);
        foreach (double value in x)
            lp -= 0.5 * value * value * Math.Exp(-2 * v) + v;
        return lp;
    }

    public static double[] Next(this Sampler sampler, int draws)
    {
        double[] values = new double[draws * sampler.Chains * sampler.Names.Count];
        Assert.Equal(draws, sampler.Fill(values));
        return values;
    }

    /// <summary>Null: the quantity has this mean. Five standard errors give a false alarm once in 1.7 million.</summary>
    public static void AssertMean(double expected, QuantitySummary summary) =>
        Assert.InRange(summary.Mean, expected - 5 * summary.MeanMcse, expected + 5 * summary.MeanMcse);
}

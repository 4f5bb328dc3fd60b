using FastSampling.Distributions;

namespace FastSampling.Tests.MonteCarlo;

/// <summary>Models with mass where a value rounds to its bound.</summary>
public static partial class BoundTargets
{
    /// <summary>After five zero counts the rate is Gamma(0.001, 5.001).</summary>
    [LogDensity]
    public static double Counts([Positive] double rate, out double deep)
    {
        deep = rate < 1e-100 ? 1 : 0;
        return Gamma.LogPdf(rate, 0.001, 0.001) + 5 * Poisson.LogPmf(0, rate);
    }

    /// <summary>After 20 heads the chance is Beta(20.1, 0.1).</summary>
    [LogDensity]
    public static double Coin([Bounded(0, 1)] double p, out double deep)
    {
        deep = Math.Log(1 - p) < -40 ? 1 : 0;
        return Beta.LogPdf(p, 0.1, 0.1) + Binomial.LogPmf(20, 20, p);
    }

    /// <summary>(x - 2) / 3 is Beta(0.05, 0.1), written by hand behind a guard.</summary>
    [LogDensity]
    public static double Shifted([Bounded(2, 5)] double x, out double deep)
    {
        deep = Math.Log(x - 2) < -50 ? 1 : 0;
        if (x <= 2 || x >= 5)
            return double.NegativeInfinity;
        return Math.Log(Math.Pow(x - 2, -0.95) * Math.Pow(5 - x, -0.9));
    }

    /// <summary>Independent rates, each Gamma(0.002 + count, 0.002 + exposure).</summary>
    [LogDensity]
    public static double Rates(
        [Data] int[] counts,
        [Data] double[] exposures,
        [Positive, Size(nameof(counts))] ReadOnlySpan<double> rates,
        out double deep
    )
    {
        deep = rates[0] < 1e-100 ? 1 : 0;
        double sum = 0;
        for (int i = 0; i < counts.Length; i++)
            sum += Gamma.LogPdf(rates[i], 0.002, 0.002) + Poisson.LogPmf(counts[i], rates[i] * exposures[i]);
        return sum;
    }

    /// <summary>The shares are Dirichlet(0.002, 3.002, 0.002).</summary>
    [LogDensity]
    public static double Shares([Simplex, Size(3)] ReadOnlySpan<double> shares, out double deep)
    {
        deep = Math.Log(shares[2]) < -800 ? 1 : 0;
        return Dirichlet.LogPdf(shares, [0.002, 0.002, 0.002]) + 3 * Math.Log(shares[1]);
    }

    /// <summary>Half of this prior lies above the largest double.</summary>
    [LogDensity]
    public static double Variance([Positive] double variance, out double deep)
    {
        deep = Math.Log(variance) > 800 ? 1 : 0;
        return InverseGamma.LogPdf(variance, 0.001, 0.001);
    }

    /// <summary>Beta(0.005, 0.005), with a constant that lifts the log density as a large data set would.</summary>
    [LogDensity]
    public static double Lifted([Bounded(0, 1)] double p, out double deep)
    {
        deep = Special.Log1p(-p) < -100 ? 1 : 0;
        return 1000 + Beta.LogPdf(p, 0.005, 0.005);
    }

    /// <summary>The shape is 0.001 or 0.002 with equal chances, so the discrete update needs the log too.</summary>
    [LogDensity]
    public static double Switched([Positive] double rate, [Discrete(2)] int which, out double deep)
    {
        deep = Math.Log(rate) < -1000 ? 1 : 0;
        return Math.Log(0.5) + Gamma.LogPdf(rate, which == 0 ? 0.001 : 0.002, 1);
    }

    /// <summary>A sum of powers has no log to carry.</summary>
    [LogDensity]
    public static double SumOfPowers(double other, [Positive] double rate) =>
        Math.Log(Math.Pow(rate, -0.999) + Math.Pow(rate, -0.5)) - rate - other * other;

    /// <summary>Beta(2, b), called lane by lane.</summary>
    public static IModel Opaque(double b) => FunctionModel.From(x => Math.Log(x) + (b - 1) * Math.Log(1 - x), 0, 1);

    /// <summary>The mean of the odds is finite, though they are infinite where the chance rounds to 1.</summary>
    [LogDensity]
    public static double NearlyCertain([Bounded(0, 1)] double p, out double odds)
    {
        odds = p / (1 - p);
        return Beta.LogPdf(p, 400, 3);
    }

    /// <summary>The prior 1 / rate is flat in the log, and zero counts leave it so.</summary>
    [LogDensity]
    public static double Improper([Positive] double rate) => -Math.Log(rate) - 5 * rate;
}

using System.Numerics;
using FastSampling.Numerics;
using FastSampling.Simd;

namespace FastSampling.Distributions;

/// <summary>The absolute value of a Student's t variate with location 0. With 1 degree of freedom it is the half-Cauchy.</summary>
public readonly struct HalfStudentT : IContinuousDistribution
{
    private readonly StudentT whole;

    /// <summary>Makes the distribution from its degrees of freedom and scale.</summary>
    /// <exception cref="ArgumentOutOfRangeException">A parameter is not positive and finite.</exception>
    public HalfStudentT(double df, double scale) => whole = new StudentT(df, 0, scale);

    /// <summary>The degrees of freedom.</summary>
    public double DegreesOfFreedom => whole.DegreesOfFreedom;

    /// <summary>The scale.</summary>
    public double Scale => whole.Scale;

    /// <summary>The mean: infinite up to 1 degree of freedom.</summary>
    public double Mean =>
        DegreesOfFreedom > 1
            ? StandardNormal.RootTwoOverPi
                * Scale
                * (DegreesOfFreedom / (DegreesOfFreedom - 1))
                * Math.Exp(LogTerms.LogGammaRatio(0.5 * DegreesOfFreedom, 0.5))
            : double.PositiveInfinity;

    /// <summary>The variance: infinite up to 2 degrees of freedom.</summary>
    public double Variance => DegreesOfFreedom > 2 ? whole.Variance - Mean * Mean : double.PositiveInfinity;

    /// <summary>The square root of the variance.</summary>
    public double StandardDeviation => Math.Sqrt(Variance);

    /// <summary>The log density, constants included, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogPdf(double x, double df, double scale) =>
        StudentT.LogPdf(x, df, 0, scale) + LogTerms.LogTwo + (x < 0 ? double.NegativeInfinity : 0);

    /// <summary>The sum of the log densities of independent values. It has a gradient inside a model.</summary>
    public static double LogPdf<T>(ReadOnlySpan<T> values, double df, double scale)
        where T : INumber<T> => LogTerms.Sum(values, new Term(df, scale));

    /// <summary>The log probability of a value at most x, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogCdf(double x, double df, double scale) => TailsAt(x, df, scale).LogLower;

    /// <summary>The log probability of a value above x, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogComplementaryCdf(double x, double df, double scale) => TailsAt(x, df, scale).LogUpper;

    /// <summary>The probability of a value at most x, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double Cdf(double x, double df, double scale) => Math.Exp(LogCdf(x, df, scale));

    /// <inheritdoc/>
    public double LogPdf(double x) => x < 0 ? double.NegativeInfinity : whole.LogPdf(x) + LogTerms.LogTwo;

    /// <summary>The probability of a value at most <paramref name="x"/>.</summary>
    public double Cdf(double x) => Cdf(x, DegreesOfFreedom, Scale);

    /// <summary>The log probability of a value at most <paramref name="x"/>.</summary>
    public double LogCdf(double x) => LogCdf(x, DegreesOfFreedom, Scale);

    /// <summary>The log probability of a value above <paramref name="x"/>.</summary>
    public double LogComplementaryCdf(double x) => LogComplementaryCdf(x, DegreesOfFreedom, Scale);

    /// <summary>The value whose CDF is <paramref name="p"/>.</summary>
    /// <exception cref="ArgumentOutOfRangeException"><paramref name="p"/> is not in [0, 1].</exception>
    public double Quantile(double p) => Scale * StudentT.QuantileOfSize(Require.Probability(p), 1 - p, DegreesOfFreedom);

    /// <inheritdoc/>
    public double Sample(XoshiroRandom random) => Math.Abs(whole.Sample(random));

    /// <inheritdoc/>
    public void Fill(XoshiroRandom random, Span<double> destination)
    {
        whole.Fill(random, destination);
        LaneMap.Apply(default(Folding), destination, destination);
    }

    /// <inheritdoc/>
    public void FillLogPdf(ReadOnlySpan<double> points, Span<double> destination) => OneByOne.FillLogPdf(this, points, destination);

    private static Tails TailsAt(double x, double df, double scale) =>
        StudentT.TailsOfSize((x < 0 ? 0 : x) / scale + LogTerms.NaNUnless(scale > 0), df);

    private readonly struct Term(double df, double scale) : ILogTerm<double>
    {
        public double At(double x) => LogPdf(x, df, scale);
    }
}

using System.Numerics;
using System.Runtime.CompilerServices;
using FastSampling.Numerics;
using FastSampling.Randomness;
using FastSampling.Simd;

namespace FastSampling.Distributions;

/// <summary>The distribution of exp(X) for a normal X with mean mu and standard deviation sigma.</summary>
public readonly struct LogNormal : IContinuousDistribution
{
    /// <summary>Makes the distribution from the mean and standard deviation of its logarithm.</summary>
    /// <exception cref="ArgumentOutOfRangeException">A parameter is not finite, or <paramref name="sigma"/> is not positive.</exception>
    public LogNormal(double mu, double sigma)
    {
        Mu = Require.Finite(mu);
        Sigma = Require.Positive(sigma);
    }

    /// <summary>The mean of the logarithm.</summary>
    public double Mu { get; }

    /// <summary>The standard deviation of the logarithm.</summary>
    public double Sigma { get; }

    /// <summary>The mean.</summary>
    public double Mean => Math.Exp(Mu + 0.5 * Sigma * Sigma);

    /// <summary>The variance.</summary>
    public double Variance => -Special.Expm1(-Sigma * Sigma) * Math.Exp(2 * (Mu + Sigma * Sigma));

    /// <summary>The square root of the variance.</summary>
    public double StandardDeviation => Math.Sqrt(Variance);

    /// <summary>The log density, constants included, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogPdf(double x, double mu, double sigma)
    {
        double logX = Math.Log(x <= 0 ? 1 : x);
        return Normal.LogPdf(logX, mu, sigma) - logX + (x <= 0 ? double.NegativeInfinity : 0);
    }

    /// <summary>The sum of the log densities of independent values. It has a gradient inside a model.</summary>
    public static double LogPdf<T>(ReadOnlySpan<T> values, double mu, double sigma)
        where T : INumber<T> => LogTerms.Sum(values, new Term(mu, sigma));

    /// <summary>The log probability of a value at most x, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogCdf(double x, double mu, double sigma) => Normal.LogCdf(LogOf(x), mu, sigma);

    /// <summary>The log probability of a value above x, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogComplementaryCdf(double x, double mu, double sigma) => Normal.LogComplementaryCdf(LogOf(x), mu, sigma);

    /// <summary>The probability of a value at most x, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double Cdf(double x, double mu, double sigma) => Normal.Cdf(LogOf(x), mu, sigma);

    /// <inheritdoc/>
    public double LogPdf(double x) => LogPdf(x, Mu, Sigma);

    /// <summary>The probability of a value at most <paramref name="x"/>.</summary>
    public double Cdf(double x) => Cdf(x, Mu, Sigma);

    /// <summary>The log probability of a value at most <paramref name="x"/>.</summary>
    public double LogCdf(double x) => LogCdf(x, Mu, Sigma);

    /// <summary>The log probability of a value above <paramref name="x"/>.</summary>
    public double LogComplementaryCdf(double x) => LogComplementaryCdf(x, Mu, Sigma);

    /// <summary>The value whose CDF is <paramref name="p"/>.</summary>
    /// <exception cref="ArgumentOutOfRangeException"><paramref name="p"/> is not in [0, 1].</exception>
    public double Quantile(double p) => Math.Exp(Mu + Sigma * StandardNormal.Quantile(Require.Probability(p)));

    /// <inheritdoc/>
    public double Sample(XoshiroRandom random) => Math.Exp(Mu + Sigma * Require.Ready(random, Sigma > 0).NextNormal());

    /// <inheritdoc/>
    public void Fill(XoshiroRandom random, Span<double> destination)
    {
        Require.Ready(random, Sigma > 0);
        while (!destination.IsEmpty)
        {
            Span<double> block = Blocks.Take(ref destination);
            random.FillNormal(block, Mu, Sigma);
            SpanMath.Exp(block, 0, block);
        }
    }

    /// <inheritdoc/>
    public void FillLogPdf(ReadOnlySpan<double> points, Span<double> destination)
    {
        Require.OneForEach(points, destination);
        LaneMap.Apply(new Density(Mu, Sigma, Normal.LogPdf(0, 0, Sigma)), points, destination);
    }

    private static double LogOf(double x) => x <= 0 ? double.NegativeInfinity : Math.Log(x);

    private readonly struct Density(double mu, double sigma, double constant) : ILaneFunction
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Apply<T>(T x)
            where T : unmanaged, ILanes<T>
        {
            T logX = T.Log(x);
            T z = (logX - mu) / sigma;
            return T.Where(x <= 0.0, double.NegativeInfinity, T.MultiplyAdd(-0.5 * z, z, constant - logX));
        }
    }

    private readonly struct Term(double mu, double sigma) : ILogTerm<double>
    {
        public double At(double x) => LogPdf(x, mu, sigma);
    }
}

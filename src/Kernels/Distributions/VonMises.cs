using System.Numerics;
using FastSampling.Numerics;

namespace FastSampling.Distributions;

/// <summary>The von Mises distribution, in radians: the density is proportional to exp(concentration cos(x - location)).</summary>
/// <remarks>
/// <c>LogPdf</c> repeats with each turn, so angles need no wrapping. All else concerns the turn from location - pi to location + pi,
/// where the draws lie. That includes <see cref="FillLogPdf"/> and the density seen through <see cref="IContinuousDistribution"/>.
/// </remarks>
public readonly struct VonMises : IContinuousDistribution, ILogCdf
{
    // Below this a uniform envelope accepts more than a normal one.
    private const double LeastPeakedConcentration = 0.4;

    private readonly double total;

    /// <summary>Makes the distribution from its location and concentration. A concentration of 0 gives a uniform angle.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The location is not finite, or the concentration is not from 0 to 1e300.</exception>
    public VonMises(double location, double concentration)
    {
        Location = Require.Finite(location);
        Concentration = concentration is >= 0 and <= 1e300
            ? concentration
            : Require.OutOfRange(nameof(concentration), concentration, "be from 0 to 1e300");
        total = Total(Concentration);
    }

    /// <summary>The mean direction.</summary>
    public double Location { get; }

    /// <summary>The concentration, which for a narrow distribution is 1 / variance.</summary>
    public double Concentration { get; }

    /// <summary>The mean of the draws.</summary>
    public double Mean => Location;

    /// <summary>The variance of the draws as numbers, which is not the circular variance.</summary>
    public double Variance => Beyond(0, Concentration).MeanSquare;

    /// <summary>The square root of the variance.</summary>
    public double StandardDeviation => Math.Sqrt(Variance);

    /// <summary>The log density, constants included, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogPdf(double x, double location, double concentration) =>
        LogHeight(x - location, concentration) - Math.Log(Total(concentration)) + LogTerms.NaNUnless(concentration >= 0);

    /// <summary>The sum of the log densities of independent values. It has a gradient inside a model.</summary>
    public static double LogPdf<T>(ReadOnlySpan<T> values, double location, double concentration)
        where T : INumber<T> => LogTerms.Sum(values, new Term(location, concentration));

    /// <summary>The log probability of a value at most x, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogCdf(double x, double location, double concentration)
    {
        double size = LogTerms.Size(x - location);
        double logTail =
            size >= Math.PI
                ? double.NegativeInfinity
                : LogHeight(size, concentration) + Math.Log(Beyond(size, concentration).Mass / Total(concentration));
        return LogTerms.SymmetricLogCdf(x - location, logTail) + LogTerms.NaNUnless(concentration >= 0);
    }

    /// <summary>The log probability of a value above x, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogComplementaryCdf(double x, double location, double concentration) => LogCdf(location, x, concentration);

    /// <summary>The probability of a value at most x, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double Cdf(double x, double location, double concentration) => Math.Exp(LogCdf(x, location, concentration));

    /// <inheritdoc/>
    public double LogPdf(double x) => LogHeight(x - Location, Concentration) - Math.Log(total);

    /// <summary>The probability of a value at most <paramref name="x"/>.</summary>
    public double Cdf(double x) => Cdf(x, Location, Concentration);

    /// <summary>The log probability of a value at most <paramref name="x"/>.</summary>
    public double LogCdf(double x) => LogCdf(x, Location, Concentration);

    /// <summary>The log probability of a value above <paramref name="x"/>.</summary>
    public double LogComplementaryCdf(double x) => LogComplementaryCdf(x, Location, Concentration);

    /// <summary>The value whose CDF is <paramref name="p"/>.</summary>
    /// <exception cref="ArgumentOutOfRangeException"><paramref name="p"/> is not in [0, 1].</exception>
    public double Quantile(double p) => Quantiles.OfReal(this, p, Location - Math.PI, Location + Math.PI);

    /// <inheritdoc/>
    public double Sample(XoshiroRandom random)
    {
        // Within a turn, sin(t / 2) >= t / pi, so a normal curve lies above the density. Either envelope accepts over 60% of its draws.
        Require.Ready(random, total > 0);
        bool isFlat = Concentration < LeastPeakedConcentration;
        while (true)
        {
            double z = isFlat ? 0 : random.NextNormal();
            double angle = isFlat ? Math.PI * (2 * random.NextOpenUniform() - 1) : z * Math.PI / (2 * Math.Sqrt(Concentration));
            if (Math.Abs(angle) < Math.PI && Math.Log(random.NextOpenUniform()) < LogHeight(angle, Concentration) + 0.5 * z * z)
                return Location + angle;
        }
    }

    /// <inheritdoc/>
    public void Fill(XoshiroRandom random, Span<double> destination) => OneByOne.Fill(this, Require.Ready(random, total > 0), destination);

    /// <inheritdoc/>
    public void FillLogPdf(ReadOnlySpan<double> points, Span<double> destination) => OneByOne.FillLogPdf(this, points, destination);

    /// <inheritdoc/>
    double IContinuousDistribution.LogPdf(double x) =>
        x < Location - Math.PI || x > Location + Math.PI ? double.NegativeInfinity : LogPdf(x);

    /// <summary>concentration (cos(angle) - 1), in a form that keeps its digits for a small angle.</summary>
    private static double LogHeight(double angle, double concentration)
    {
        double sine = Math.Sin(0.5 * angle);
        return -2 * concentration * sine * sine;
    }

    /// <summary>The integral of the height over a turn: 2 pi exp(-concentration) I0(concentration).</summary>
    private static double Total(double concentration) => 2 * Beyond(0, concentration).Mass;

    /// <summary>The integral of the height from an angle to pi, over the height there, and the mean squared step past the angle.</summary>
    private static (double Mass, double MeanSquare) Beyond(double angle, double concentration)
    {
        // The height is negligible once the squared sine of the half angle has grown by this much.
        double growth = GaussLegendre.Drop / (2 * concentration);
        double sine = Math.Sin(0.5 * angle);
        double start = sine * sine,
            end = start + growth;
        double reach =
            end < 1
                ? LogTerms.Detach(2 * Math.Asin(growth / (Math.Sqrt(end * (1 - start)) + Math.Sqrt(start * (1 - end)))))
                : Math.PI - angle;

        ReadOnlySpan<double> nodes = GaussLegendre.Nodes,
            weights = GaussLegendre.Weights;
        double mass = 0,
            second = 0;
        for (int i = 0; i < nodes.Length; i++)
        {
            double half = 0.5 * reach * nodes[i];
            double piece = weights[i] * Math.Exp(-2 * concentration * Math.Sin(half) * Math.Sin(angle + half));
            (mass, second) = (mass + piece, second + piece * nodes[i] * nodes[i]);
        }

        return (reach * mass, reach * reach * second / mass);
    }

    private readonly struct Term(double location, double concentration) : ILogTerm<double>
    {
        public double At(double x) => LogPdf(x, location, concentration);
    }
}

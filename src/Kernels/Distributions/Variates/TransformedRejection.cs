using System.Runtime.CompilerServices;

namespace FastSampling.Distributions;

/// <summary>
/// Hörmann's (1993) transformed rejection with a squeeze, PTRS and BTRS, for a mean of 10 or more. A uniform u in (-1/2, 1/2) maps to
/// floor((2 A / (1/2 - |u|) + B) u + Centre), and the reciprocal of that map's slope, times Height, lies above the mass function.
/// </summary>
internal readonly record struct TransformedRejection(double A, double B, double Centre, double Squeeze, double Height)
{
    public const double SmallestMean = 10;

    /// <summary>The squeeze holds where u is at least this far from both ends.</summary>
    public const double SqueezeMargin = 0.07;

    public static TransformedRejection ForPoisson(double mean)
    {
        // With the usual constants the hat dips 0.6% below the mass near mean 14, and the squeeze rises 0.6% above it near 31.
        // The factors 1.01 and 0.98 make the method exact.
        double b = 0.931 + 2.53 * Math.Sqrt(mean);
        return new(-0.059 + 0.02483 * b, b, mean + 0.43, 0.98 * (0.9277 - 3.6224 / (b - 2)), 1.01 * (1.1239 + 1.1328 / (b - 3.4)));
    }

    /// <summary>For a probability of at most a half.</summary>
    public static TransformedRejection ForBinomial(Binomial binomial)
    {
        double sd = binomial.StandardDeviation,
            p = binomial.Probability;
        double b = 1.15 + 2.53 * sd;
        double modeMass = Math.Exp(binomial.LogPmf((int)((binomial.Trials + 1.0) * p)));
        return new(-0.0873 + 0.0248 * b + 0.01 * p, b, binomial.Mean + 0.5, 0.92 - 4.2 / b, (2.83 + 5.1 / b) * sd * modeMass);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Candidate(double u) => Math.Floor((2 * A / (0.5 - Math.Abs(u)) + B) * u + Centre);

    public double Hat(double u) => Height / (A / ((0.5 - Math.Abs(u)) * (0.5 - Math.Abs(u))) + B);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Next<TCounts>(XoshiroRandom random, TCounts distribution)
        where TCounts : struct, IDiscreteDistribution
    {
        while (true)
        {
            double u = random.NextOpenUniform() - 0.5;
            double v = random.NextOpenUniform();
            double k = Candidate(u);
            if (Math.Abs(u) <= 0.5 - SqueezeMargin && v <= Squeeze)
                return double.ConvertToIntegerNative<int>(k);
            if (k is >= 0 and <= int.MaxValue && Math.Log(v * Hat(u)) <= distribution.LogPmf((int)k))
                return (int)k;
        }
    }
}

namespace FastSampling.Numerics;

/// <summary>A distribution on the positive numbers whose logarithm has a log-concave density.</summary>
internal interface ITails
{
    Tails At(double point);
}

/// <summary>A distribution of real numbers, as <see cref="Quantiles.OfReal"/> needs it.</summary>
internal interface ILogCdf
{
    double LogCdf(double x);

    double LogComplementaryCdf(double x);
}

/// <summary>A distribution of whole numbers, as <see cref="Quantiles.OfCount"/> needs it.</summary>
internal interface ICountCdf
{
    double Mean { get; }

    double StandardDeviation { get; }

    double Cdf(int k);
}

/// <summary>Inverts distribution functions, in a bounded number of steps.</summary>
internal static class Quantiles
{
    private const int NewtonSteps = 24;

    /// <summary>
    /// Newton's method on the log of the smaller tail against the log of the point, which is concave. It falls back on bisection.
    /// </summary>
    public static double OfPositive<TTails>(TTails distribution, double lower, double upper, double guess)
        where TTails : struct, ITails
    {
        if (lower == 0 || upper == 0)
            return lower == 0 ? 0 : double.PositiveInfinity;

        double target = Math.Log(Math.Min(lower, upper));
        double low = 0,
            high = double.PositiveInfinity;
        double point = double.IsNaN(guess) ? 1 : Math.Clamp(guess, 1e-300, 1e300);
        for (int step = 0; ; step++)
        {
            Tails tails = distribution.At(point);
            double logTail = lower < upper ? tails.LogLower : tails.LogUpper;
            double excess = lower < upper ? logTail - target : target - logTail;
            double move = -excess * Math.Exp(logTail - tails.LogSlope);
            double next = point * Math.Exp(move);
            if (Math.Abs(excess) < 1e-8 && Math.Abs(move) < 1e-8)
                return next;

            (low, high) = excess > 0 ? (low, point) : (point, high);
            point = step < NewtonSteps && next > low && next < high ? next : MiddleDouble(low, high);
            if (point == low)
                return low == 0 ? 0 : high;
        }
    }

    /// <summary>Bisection on the log of the smaller tail, over the doubles of the support in their order.</summary>
    public static double OfReal<TDistribution>(TDistribution distribution, double p, double low, double high)
        where TDistribution : struct, ILogCdf
    {
        if (Require.Probability(p) is 0 or 1)
            return p == 0 ? low : high;

        double target = Math.Log(Math.Min(p, 1 - p));
        while (true)
        {
            double middle =
                low >= 0 ? MiddleDouble(Math.Abs(low), Math.Abs(high))
                : high <= 0 ? -MiddleDouble(Math.Abs(high), -low)
                : 0;
            if (!(middle > low && middle < high))
                return high;

            bool reaches = p <= 0.5 ? distribution.LogCdf(middle) >= target : distribution.LogComplementaryCdf(middle) <= target;
            (low, high) = reaches ? (low, middle) : (middle, high);
        }
    }

    /// <summary>The smallest k in the range whose CDF reaches p. It gallops from a normal guess and then bisects.</summary>
    public static int OfCount<TCounts>(TCounts distribution, double p, int lowest, int highest)
        where TCounts : struct, ICountCdf
    {
        Require.Probability(p);
        if (distribution.StandardDeviation == 0)
            return p == 0 ? lowest : (int)distribution.Mean;
        if (p is 0 or 1)
            return p == 0 ? lowest : highest;

        long below = lowest - 1L,
            reached = highest;
        long probe = (long)Math.Clamp(distribution.Mean + distribution.StandardDeviation * StandardNormal.Quantile(p), lowest, highest - 1);
        for (long stride = 1; reached - below > 1; stride = Math.Min(2 * stride, int.MaxValue))
        {
            if (distribution.Cdf((int)probe) >= p)
                (reached, probe) = (probe, probe - stride);
            else
                (below, probe) = (probe, probe + stride);
            if (probe <= below || probe >= reached)
                probe = below + (reached - below) / 2;
        }

        return (int)reached;
    }

    /// <summary>Halves the number of doubles between two that are not negative, so 63 steps always suffice.</summary>
    private static double MiddleDouble(double low, double high) =>
        BitConverter.UInt64BitsToDouble((BitConverter.DoubleToUInt64Bits(low) + BitConverter.DoubleToUInt64Bits(high)) / 2);
}

namespace FastSampling.Numerics;

/// <summary>
/// Integrals of a normal density over an interval. Everything is measured from the interval's densest point, where the density
/// at t standard deviations is proportional to exp(-depth |t| - t^2 / 2), so an interval far out in a tail loses nothing.
/// </summary>
internal readonly struct NormalInterval(double mean, double sd, double lower, double upper)
{
    /// <summary>The densest point.</summary>
    public double Peak { get; } = Math.Clamp(mean, lower, upper);

    /// <summary>How many standard deviations that point is from the mean.</summary>
    public double Depth => Math.Abs(Peak - mean) / sd;

    /// <summary>The log density at the peak.</summary>
    public double LogPeakDensity => -LogMass(lower, upper) - Math.Log(sd);

    /// <summary>The log density at a point, less that at the peak.</summary>
    public double LogHeight(double x)
    {
        double t = Math.Abs(x - Peak) / sd;
        return -t * (Depth + 0.5 * t);
    }

    public double Cdf(double x) =>
        x <= lower ? 0
        : x >= upper ? 1
        : Math.Min(1, Math.Exp(LogMass(lower, x) - LogMass(lower, upper)));

    /// <summary>Newton's method on the log CDF, which is concave.</summary>
    public double Quantile(double p)
    {
        if (p > 0.5)
            return 0 - new NormalInterval(-mean, sd, -upper, -lower).Quantile(1 - p);
        if (p == 0)
            return lower;

        double target = Math.Log(p) + LogMass(lower, upper);
        double x = FirstGuess(p, target);
        for (int step = 0; step < 100 && x > lower; step++)
        {
            double logMass = LogMass(lower, x);
            double next = x - sd * (logMass - target) * Math.Exp(logMass - LogHeight(x));
            next = next > lower ? Math.Min(next, upper) : lower + (x - lower) / 8;
            if (next == x || Math.Abs(logMass - target) < 1e-9 || double.IsNaN(next))
                return double.IsNaN(next) ? x : next;
            x = next;
        }

        return x;
    }

    public (double Mean, double Variance) Moments()
    {
        double left = Math.Min((Peak - lower) / sd, GaussLegendre.Reach(Depth, 1));
        double right = Math.Min((upper - Peak) / sd, GaussLegendre.Reach(Depth, 1));
        double unit = Math.Max(left, right);
        double mass = 0,
            first = 0,
            second = 0;
        foreach (double side in (ReadOnlySpan<double>)[-left, right])
        {
            double share = Math.Abs(side) / unit,
                sideFirst = 0;
            foreach ((double node, double weight) in GaussLegendre.Rule)
            {
                double t = Math.Abs(side) * node;
                double piece = share * weight * Math.Exp(-t * (Depth + 0.5 * t));
                mass += piece;
                sideFirst += piece * (share * node);
                second += piece * (share * node) * (share * node);
            }

            first += Math.CopySign(sideFirst, side);
        }

        double shift = first / mass,
            scale = sd * unit;
        return (Peak + scale * shift, scale * scale * (second / mass - shift * shift));
    }

    /// <summary>The integral of exp(-slope t - t^2 / 2) from 0 to the width.</summary>
    private static double Integral(double slope, double width)
    {
        if (slope < 5 && width * (slope + 0.5 * width) > 1)
            return Math.Exp(0.5 * slope * slope + LogTerms.HalfLogTwoPi)
                * (StandardNormal.Cdf(-slope) - StandardNormal.Cdf(-slope - width));

        double reach = Math.Min(width, GaussLegendre.Reach(slope, 1));
        double sum = 0;
        foreach ((double node, double weight) in GaussLegendre.Rule)
            sum += weight * Math.Exp(-reach * node * (slope + 0.5 * reach * node));
        return reach * sum;
    }

    private double FirstGuess(double p, double target)
    {
        // Close to the lower end the density is almost flat.
        double offset = Math.Exp(target - LogHeight(lower));
        if (offset * (1 + Math.Abs(lower - mean) / sd) < 0.01)
            return lower + sd * offset;

        // Far out in a tail it is almost exponential.
        double a = (lower - mean) / sd,
            b = (upper - mean) / sd;
        double guess;
        if (Depth > 30)
        {
            double kept = -Special.Expm1(-Depth * (upper - lower) / sd);
            guess = mean < lower ? lower - sd / Depth * Special.Log1p(-p * kept) : upper + sd / Depth * Math.Log(1 - kept + p * kept);
        }
        else
        {
            double side = a > 0 ? -1 : 1;
            double tail = (1 - p) * StandardNormal.Cdf(side * a) + p * StandardNormal.Cdf(side * b);
            guess = mean + side * sd * StandardNormal.Quantile(Math.Max(tail, double.Epsilon));
        }

        return Math.Clamp(guess, lower, upper);
    }

    private double LogMass(double from, double to)
    {
        if (from < Peak && Peak < to)
            return Math.Log(Integral(0, (Peak - from) / sd) + Integral(0, (to - Peak) / sd));

        double nearer = from >= Peak ? from : to;
        return LogHeight(nearer) + Math.Log(Integral(Depth + Math.Abs(nearer - Peak) / sd, (to - from) / sd));
    }
}

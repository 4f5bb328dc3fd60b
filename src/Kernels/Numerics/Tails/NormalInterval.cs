namespace FastSampling.Numerics;

/// <summary>
/// Integrals of a normal density over an interval. Everything is measured from the interval's densest point, where the density
/// at t standard deviations is proportional to exp(-depth |t| - t^2 / 2), so an interval far out in a tail loses nothing.
/// </summary>
internal readonly record struct NormalInterval(double Mean, double Sd, double Lower, double Upper)
{
    /// <summary>The densest point.</summary>
    public double Peak => Math.Clamp(Mean, Lower, Upper);

    /// <summary>How many standard deviations that point is from the mean.</summary>
    public double Depth => Math.Abs(Peak - Mean) / Sd;

    /// <summary>The log density at the peak.</summary>
    public double LogPeakDensity => -LogMass(Lower, Upper) - Math.Log(Sd);

    /// <summary>The log density at a point, less that at the peak.</summary>
    public double LogHeight(double x)
    {
        double t = Math.Abs(x - Peak) / Sd;
        return -t * (Depth + 0.5 * t);
    }

    public double Cdf(double x) =>
        x <= Lower ? 0
        : x >= Upper ? 1
        : Math.Min(1, Math.Exp(LogMass(Lower, x) - LogMass(Lower, Upper)));

    /// <summary>Newton's method on the log CDF, which is concave.</summary>
    public double Quantile(double p)
    {
        if (p > 0.5)
            return 0 - new NormalInterval(-Mean, Sd, -Upper, -Lower).Quantile(1 - p);
        if (p == 0)
            return Lower;

        double target = Math.Log(p) + LogMass(Lower, Upper);
        double x = FirstGuess(p, target);
        for (int step = 0; step < 100 && x > Lower; step++)
        {
            double logMass = LogMass(Lower, x);
            double next = x - Sd * (logMass - target) * Math.Exp(logMass - LogHeight(x));
            next = next > Lower ? Math.Min(next, Upper) : Lower + (x - Lower) / 8;
            if (next == x || Math.Abs(logMass - target) < 1e-9 || double.IsNaN(next))
                return double.IsNaN(next) ? x : next;
            x = next;
        }

        return x;
    }

    public (double Mean, double Variance) Moments()
    {
        double reach = GaussLegendre.Reach(Depth, 1);
        double left = Math.Min((Peak - Lower) / Sd, reach);
        double right = Math.Min((Upper - Peak) / Sd, reach);
        double unit = LogTerms.Detach(Math.Max(left, right));
        (double Mass, double First, double Second) below = SideMoments(left, unit),
            above = SideMoments(right, unit);
        double mass = below.Mass + above.Mass,
            first = above.First - below.First,
            second = below.Second + above.Second;
        double shift = first / mass,
            scale = Sd * unit;
        return (Peak + scale * shift, scale * scale * (second / mass - shift * shift));
    }

    /// <summary>The integral of exp(-slope t - t^2 / 2) from 0 to the width.</summary>
    private static double Integral(double slope, double width)
    {
        if (slope < 5 && width * (slope + 0.5 * width) > 1)
            return Math.Exp(0.5 * slope * slope + LogTerms.HalfLogTwoPi)
                * (StandardNormal.Cdf(-slope) - StandardNormal.Cdf(-slope - width));

        double reach = Math.Min(width, GaussLegendre.Reach(slope, 1));
        ReadOnlySpan<double> nodes = GaussLegendre.Nodes,
            weights = GaussLegendre.Weights;
        double sum = 0;
        for (int i = 0; i < nodes.Length; i++)
            sum += weights[i] * Math.Exp(-reach * nodes[i] * (slope + 0.5 * reach * nodes[i]));
        return reach * sum;
    }

    /// <summary>The integrals of 1, t and t^2 over one side of the peak, with t in a unit that keeps them from underflowing.</summary>
    private (double Mass, double First, double Second) SideMoments(double width, double unit)
    {
        ReadOnlySpan<double> nodes = GaussLegendre.Nodes,
            weights = GaussLegendre.Weights;
        double share = width / unit;
        (double mass, double first, double second) = (0.0, 0.0, 0.0);
        for (int i = 0; i < nodes.Length; i++)
        {
            double t = width * nodes[i],
                scaled = share * nodes[i];
            double piece = share * weights[i] * Math.Exp(-t * (Depth + 0.5 * t));
            (mass, first, second) = (mass + piece, first + piece * scaled, second + piece * scaled * scaled);
        }

        return (mass, first, second);
    }

    private double FirstGuess(double p, double target)
    {
        // Close to the lower end the density is almost flat.
        double offset = Math.Exp(target - LogHeight(Lower));
        if (offset * (1 + Math.Abs(Lower - Mean) / Sd) < 0.01)
            return Lower + Sd * offset;

        // Far out in a tail it is almost exponential.
        double a = (Lower - Mean) / Sd,
            b = (Upper - Mean) / Sd;
        double guess;
        if (Depth > 30)
        {
            double kept = -Special.Expm1(-Depth * (Upper - Lower) / Sd);
            guess = Mean < Lower ? Lower - Sd / Depth * Special.Log1p(-p * kept) : Upper + Sd / Depth * Math.Log(1 - kept + p * kept);
        }
        else
        {
            double side = a > 0 ? -1 : 1;
            double tail = (1 - p) * StandardNormal.Cdf(side * a) + p * StandardNormal.Cdf(side * b);
            guess = Mean + side * Sd * StandardNormal.Quantile(Math.Max(tail, double.Epsilon));
        }

        return Math.Clamp(guess, Lower, Upper);
    }

    private double LogMass(double from, double to)
    {
        if (from < Peak && Peak < to)
            return Math.Log(Integral(0, (Peak - from) / Sd) + Integral(0, (to - Peak) / Sd));

        double nearer = from >= Peak ? from : to;
        return LogHeight(nearer) + Math.Log(Integral(Depth + Math.Abs(nearer - Peak) / Sd, (to - from) / Sd));
    }
}

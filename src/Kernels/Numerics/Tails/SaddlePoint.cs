namespace FastSampling.Numerics;

/// <summary>
/// The gamma and beta kernels in the saddle-point form of Loader (2000). Written as plain sums of logarithms, their terms grow
/// with the shapes and cancel; in this form every term is as small as the result.
/// </summary>
internal static class SaddlePoint
{
    /// <summary>Below this shape the plain sums are as accurate.</summary>
    public const double SmallestShape = 15;

    /// <summary>Up to this shape the plain sums keep about 12 decimals, so vector code uses them.</summary>
    public const double LargestPlainShape = 1000;

    private const double SmallestNormal = 2.2250738585072014e-308;

    /// <summary>log(x^a exp(-x) / Gamma(a)) for a finite x.</summary>
    public static double LogGammaKernel(double a, double x) =>
        a < SmallestShape
            ? a * Math.Log(x) - x - Special.LogGamma(a)
            : 0.5 * Math.Log(a) - LogTerms.HalfLogTwoPi - LogTerms.StirlingSeries(a) - Deviance(a, x, x - a);

    /// <summary>log(x^a y^b / B(a, b)), where x + y is 1 and the smaller of the two is the accurate one.</summary>
    public static double LogBetaKernel(double a, double b, double x, double y)
    {
        if (a < SmallestShape || b < SmallestShape)
        {
            double powers = x < y ? a * Math.Log(x) + b * Special.Log1p(-x) : a * Special.Log1p(-y) + b * Math.Log(y);
            return powers - LogTerms.LogBeta(a, b);
        }

        double total = a + b;
        double excess = b * x - a * y;
        double series = LogTerms.StirlingSeries(total) - LogTerms.StirlingSeries(a) - LogTerms.StirlingSeries(b);
        return 0.5 * Math.Log((a < b ? b : a) / total * (a < b ? a : b))
            - LogTerms.HalfLogTwoPi
            + series
            - Deviance(a, total * x, excess)
            - Deviance(b, total * y, -excess);
    }

    /// <summary>log(1 + x) - x, accurate for small x.</summary>
    public static double Log1pMinusX(double x)
    {
        if (!(Math.Abs(x) < 0.25))
            return Special.Log1p(x) - x;

        // log(1 + x) = 2 atanh(s), and 2 s - x = -x s.
        double s = x / (2 + x);
        double w = s * s;
        double high = 1.0 / 13 + w * (1.0 / 15 + w * (1.0 / 17 + w * (1.0 / 19 + w * (1.0 / 21))));
        double sum = w * (1.0 / 3 + w * (1.0 / 5 + w * (1.0 / 7 + w * (1.0 / 9 + w * (1.0 / 11 + w * high)))));
        return s * (2 * sum - x);
    }

    /// <summary>a log(a / x) + x - a, given an accurate x - a.</summary>
    private static double Deviance(double a, double x, double excess)
    {
        if (Math.Abs(excess) < 0.5 * a)
            return -a * Log1pMinusX(excess / a);
        double ratio = x / a;
        return excess - a * (ratio >= SmallestNormal && ratio < double.PositiveInfinity ? Math.Log(ratio) : Math.Log(x) - Math.Log(a));
    }
}

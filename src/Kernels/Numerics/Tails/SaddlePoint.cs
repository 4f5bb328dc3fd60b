using System.Numerics;
using System.Runtime.Intrinsics;
using FastSampling.CompilerServices;
using FastSampling.Simd;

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

    private static ReadOnlySpan<double> AtanhSeries =>
        [1.0 / 21, 1.0 / 19, 1.0 / 17, 1.0 / 15, 1.0 / 13, 1.0 / 11, 1.0 / 9, 1.0 / 7, 1.0 / 5, 1.0 / 3];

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
        return 0.5 * Math.Log(Math.Max(a, b) / total * Math.Min(a, b))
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
        double square = s * s,
            sum = 0;
        foreach (double coefficient in AtanhSeries)
            sum = (sum + coefficient) * square;
        return s * (2 * sum - x);
    }

    /// <summary>log Gamma(1 + a) for a from 0, without rounding 1 + a.</summary>
    public static double LogGamma1p(double a) =>
        a < 1
            ? a * (a - 1) * Math128.Ratio(Vector128.Create(a), Coefficients.LogGammaTop, Coefficients.LogGammaBottom).ToScalar()
            : Special.LogGamma(1 + a);

    /// <summary>a log(a / x) + x - a, given an accurate x - a.</summary>
    private static double Deviance(double a, double x, double excess)
    {
        if (Math.Abs(excess) < 0.5 * a)
            return -a * Log1pMinusX(excess / a);
        double ratio = x / a;
        return excess - a * (double.IsNormal(ratio) ? Math.Log(ratio) : Math.Log(x) - Math.Log(a));
    }
}

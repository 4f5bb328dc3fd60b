using System.Numerics;
using System.Runtime.Intrinsics;
using FastSampling.CompilerServices;
using FastSampling.Simd;

namespace FastSampling.Numerics;

/// <summary>The distribution function of the standard normal, and its inverse.</summary>
internal static class StandardNormal
{
    public static double Cdf(double z) => 0.5 * Special.Erfc(-z * LogTerms.RootHalf);

    /// <summary>Two rational functions, in the variables that Wichura (1988) chose.</summary>
    public static double Quantile(double p)
    {
        double offset = p - 0.5;
        if (Math.Abs(offset) <= 0.425)
            return offset * Ratio(0.180625 - offset * offset, Coefficients.CentreQuantileTop, Coefficients.CentreQuantileBottom);

        double tail = Math.Min(p, 1 - p);
        double size =
            tail == 0
                ? double.PositiveInfinity
                : Ratio(Math.Sqrt(-Math.Log(tail)) - 1.5, Coefficients.TailQuantileTop, Coefficients.TailQuantileBottom);
        return Math.CopySign(size, offset);
    }

    private static double Ratio(double x, ReadOnlySpan<double> top, ReadOnlySpan<double> bottom) =>
        Math128.Ratio(Vector128.Create(x), top, bottom).ToScalar();
}

using System.Numerics;
using System.Runtime.Intrinsics;
using FastSampling.CompilerServices;
using FastSampling.Simd;

namespace FastSampling.Numerics;

/// <summary>The distribution function of the standard normal, and its inverse.</summary>
internal static class StandardNormal
{
    /// <summary>The mean of the absolute value.</summary>
    public const double RootTwoOverPi = 0.7978845608028654;

    // Up to here six terms of the series of erf are exact to rounding; from here 1 - erfc loses at most one digit.
    private const double SeriesEnd = 0.1;

    // How far from 1/2 the central rational function of the quantile was fitted.
    private const double CentreEnd = 0.425;

    public static double Cdf(double z) => 0.5 * Special.Erfc(-z * LogTerms.RootHalf);

    /// <summary>The probability of a value within z of 0, with a small relative error.</summary>
    public static double CentralMass(double z)
    {
        if (z >= SeriesEnd)
            return 1 - 2 * Cdf(-z);

        double w = z * z;
        return RootTwoOverPi * z * (1 - w * (1.0 / 6 - w * (1.0 / 40 - w * (1.0 / 336 - w * (1.0 / 3456 - w * (1.0 / 42240))))));
    }

    /// <summary>The inverse of <see cref="CentralMass"/>.</summary>
    public static double CentralQuantile(double mass) => mass <= 2 * CentreEnd ? FromOffset(0.5 * mass) : -Quantile(0.5 * (1 - mass));

    /// <summary>Two rational functions, in the variables that Wichura (1988) chose.</summary>
    public static double Quantile(double p)
    {
        double offset = p - 0.5;
        if (Math.Abs(offset) <= CentreEnd)
            return FromOffset(offset);

        double tail = Math.Min(p, 1 - p);
        double size =
            tail == 0
                ? double.PositiveInfinity
                : Ratio(Math.Sqrt(-Math.Log(tail)) - 1.5, Coefficients.TailQuantileTop, Coefficients.TailQuantileBottom);
        return Math.CopySign(size, offset);
    }

    private static double FromOffset(double offset) =>
        offset * Ratio(0.180625 - offset * offset, Coefficients.CentreQuantileTop, Coefficients.CentreQuantileBottom);

    private static double Ratio(double x, ReadOnlySpan<double> top, ReadOnlySpan<double> bottom) =>
        Math128.Ratio(Vector128.Create(x), top, bottom).ToScalar();
}

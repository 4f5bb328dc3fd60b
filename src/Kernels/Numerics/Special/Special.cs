using System.Numerics;
using System.Runtime.Intrinsics;
using FastSampling.CompilerServices;

namespace FastSampling;

/// <summary>Special functions and small linear algebra. Each works in plain C#, and with gradients inside a model.</summary>
public static partial class Special
{
    /// <summary>log(1 + x), accurate for small x.</summary>
    public static double Log1p(double x) => Math128.Log1p(Vector128.Create(x)).ToScalar();

    /// <summary>exp(x) - 1, accurate for small x.</summary>
    public static double Expm1(double x) => Math128.Expm1(Vector128.Create(x)).ToScalar();

    /// <summary>log(1 + exp(x)), without overflow.</summary>
    public static double Softplus(double x) => Math.Max(x, 0) + Math128.Log1pUnit(ExpOfMinusSize(x)).ToScalar();

    /// <summary>1 / (1 + exp(-x)), accurate in both tails.</summary>
    public static double Logistic(double x)
    {
        double odds = ExpOfMinusSize(x).ToScalar();
        return (x < 0 ? odds : 1) / (1 + odds);
    }

    /// <summary>log(exp(a) + exp(b)), without overflow. It is minus infinity when both are.</summary>
    public static double LogSumExp(double a, double b) => Math.Max(a, b) + Math128.Log1pUnit(ExpOfMinusSize(a == b ? 0 : a - b)).ToScalar();

    /// <summary>The logarithm of the absolute value of the gamma function: infinity at 0, -1, -2 and so on.</summary>
    public static double LogGamma(double x) => Math128.LogGamma(Vector128.Create(x)).ToScalar();

    /// <summary>The derivative of <see cref="LogGamma"/>: minus infinity at 0, and NaN at -1, -2 and so on.</summary>
    public static double Digamma(double x) => Math128.Digamma(Vector128.Create(x)).ToScalar();

    /// <summary>The complementary error function, 1 - erf(x), accurate in the upper tail.</summary>
    public static double Erfc(double x) => Math128.Erfc(Vector128.Create(x)).ToScalar();

    /// <summary>log(p / (1 - p)), the inverse of <see cref="Logistic"/>. It is NaN outside [0, 1].</summary>
    public static double Logit(double p) => p < 0.25 ? Math.Log(p / (1 - p)) : Log1p((2 * p - 1) / (1 - p));

    /// <summary>The logarithm of <see cref="Logistic"/>, accurate in both tails.</summary>
    public static double LogLogistic(double x) => -Softplus(-x);

    /// <summary>log(1 - exp(x)), accurate for any x up to 0, and NaN above.</summary>
    public static double Log1mExp(double x) => x > -LogTerms.LogTwo ? Math.Log(-Expm1(x)) : Log1p(-Math.Exp(x));

    /// <summary>log(exp(a) - exp(b)), without overflow. It is minus infinity when the two are equal, and NaN when b is larger.</summary>
    public static double LogDiffExp(double a, double b) => b == double.NegativeInfinity ? a : a + Log1mExp(b - a);

    /// <summary>The logarithm of the beta function, also where one argument dwarfs the other. It is NaN unless both are positive.</summary>
    public static double LogBeta(double a, double b) => LogTerms.LogBeta(a, b) + LogTerms.NaNUnless(a > 0 && b > 0);

    /// <summary>
    /// The log density of a mixture of two components, log(weight exp(first) + (1 - weight) exp(second)), from their log densities.
    /// It is NaN unless the weight is in [0, 1].
    /// </summary>
    public static double LogMix(double weight, double first, double second) => LogSumExp(Math.Log(weight) + first, Log1p(-weight) + second);

    private static Vector128<double> ExpOfMinusSize(double x) => Math128.ExpBounded(Vector128.Create(-Math.Abs(x)));
}

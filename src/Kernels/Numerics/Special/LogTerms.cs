using System.Numerics;
using System.Runtime.Intrinsics;
using FastSampling.CompilerServices;

namespace FastSampling;

/// <summary>
/// Pieces that log densities share. The generator inlines them, so each branch has the right slope as well as the right value.
/// </summary>
internal static class LogTerms
{
    public const double HalfLogTwoPi = 0.9189385332046728;
    public const double LogPi = 1.1447298858494002;
    public const double LogTwo = 0.6931471805599453;
    public const double RootHalf = 0.7071067811865476;

    /// <summary>How far given probabilities' sum, or a correlation's diagonal, may be from 1. It admits seven typed digits.</summary>
    public const double SumTolerance = 1e-6;

    /// <summary>The value itself, which the generator treats as having no derivative. It is for a shift that cancels.</summary>
    public static double Detach(double x) => x;

    /// <summary>log Gamma(1 + a) for a from 0, without rounding 1 + a. The generator knows this method, and does not read it.</summary>
    public static double LogGamma1p(double a) => Math128.LogGamma1p(Vector128.Create(a)).ToScalar();

    /// <summary>A guard as a term of a sum, which the generator can lift out of a loop.</summary>
    public static double NaNUnless(bool isValid) => isValid ? 0 : double.NaN;

    /// <summary>
    /// The sum of a log density over values. Its public callers are generic in the values too, since a second overload that was not
    /// would leave <c>var f = Normal.LogPdf;</c> without a type.
    /// </summary>
    public static double Sum<T, TTerm>(ReadOnlySpan<T> values, TTerm term)
        where T : INumber<T>
        where TTerm : struct, ILogTerm<double>
    {
        double sum = 0;
        for (int i = 0; i < values.Length; i++)
            sum += term.At(double.CreateChecked(values[i]));
        return sum;
    }

    /// <summary>The same for a log probability. A value that is too large for an int overflows, as in a checked cast.</summary>
    public static double SumOverCounts<T, TTerm>(ReadOnlySpan<T> values, TTerm term)
        where T : IBinaryInteger<T>
        where TTerm : struct, ILogTerm<int>, allows ref struct
    {
        double sum = 0;
        for (int i = 0; i < values.Length; i++)
            sum += term.At(int.CreateChecked(values[i]));
        return sum;
    }

    /// <summary>log(1 - exp(-exp(x))), which is x itself where the inner exponential is below rounding and may underflow.</summary>
    public static double Log1mExpOfMinusExp(double x) => x < -40 ? x : Special.Log1mExp(-Math.Exp(x));

    /// <summary>The log CDF at z of a distribution that is symmetric about 0, from the log of the tail beyond z.</summary>
    public static double SymmetricLogCdf(double z, double logTail) => z > 0 ? Special.Log1p(-Math.Exp(logTail)) : logTail;

    /// <summary>|x|, but with a slope of -1 at 0, where <see cref="SymmetricLogCdf"/> takes the lower side.</summary>
    public static double Size(double x) => x > 0 ? x : -x;

    /// <summary>x log y, where 0 log 0 is 0.</summary>
    public static double TimesLog(double x, double y) => x == 0 && y == 0 ? 0 : x * Math.Log(y);

    /// <summary>x log(1 - y), where 0 log 0 is 0.</summary>
    public static double TimesLogComplement(double x, double y) => x == 0 && y == 1 ? 0 : x * Special.Log1p(-y);

    /// <summary>log(Gamma(a + step) / (Gamma(a) a^step)). It tends to 0 as a grows, where two log-gammas would cancel.</summary>
    public static double LogGammaRatio(double a, double step)
    {
        if (a < 100)
            return Special.LogGamma(a + step) - Special.LogGamma(a) - step * Math.Log(a);
        return (a + step - 0.5) * Special.Log1p(step / a) - step + (StirlingSeries(a + step) - StirlingSeries(a));
    }

    /// <summary>log(Gamma(a + step) / Gamma(a)), accurate however large a is.</summary>
    public static double LogRising(double a, double step) => LogGammaRatio(a, step) + step * Math.Log(a);

    /// <summary>The logarithm of the beta function, accurate when one argument dwarfs the other.</summary>
    public static double LogBeta(double a, double b)
    {
        if (a + b < 1000)
            return Special.LogGamma(a) + Special.LogGamma(b) - Special.LogGamma(a + b);

        double small = a < b ? a : b;
        double large = a < b ? b : a;
        return Special.LogGamma(small) - small * Math.Log(large) - LogGammaRatio(large, small);
    }

    /// <summary>The logarithm of the number of ways to order so many successes and failures.</summary>
    public static double LogOrderings(double successes, double failures) =>
        successes == 0 || failures == 0 ? 0 : -Math.Log(successes + failures + 1) - LogBeta(successes + 1, failures + 1);

    /// <summary>What Stirling's formula leaves out of log Gamma(a), for a from 15.</summary>
    public static double StirlingSeries(double a)
    {
        double inverse = 1 / a;
        double square = inverse * inverse;
        return inverse * (1.0 / 12 - square * (1.0 / 360 - square * (1.0 / 1260 - square * (1.0 / 1680 - square * (1.0 / 1188)))));
    }
}

using FastSampling.Numerics;

namespace FastSampling.Distributions;

/// <summary>
/// What zero-inflated and hurdle counts share, in the C# that the generator inlines. Either is 0 with probability p. Otherwise the
/// first is a plain count, and the second is that count given that it is positive. <c>logZero</c> is the plain count's log mass at 0.
/// </summary>
internal static class ExtraZeros
{
    public static double InflatedLogPmf(int k, double p, double plain) =>
        k == 0 ? Special.LogMix(p, 0, plain) : Special.Log1p(-p) + plain + LogTerms.NaNUnless(p >= 0);

    public static double HurdleLogPmf(int k, double p, double plain, double logZero) =>
        (k == 0 ? Math.Log(p) : Special.Log1p(-p) + plain - Special.Log1mExp(logZero))
        + LogTerms.NaNUnless(p >= 0 && p <= 1 && logZero < 0);

    public static Tails InflatedTails(int k, double p, Tails plain) =>
        !(p >= 0 && p <= 1 && plain.LogLower <= 0) ? Tails.Undefined
        : k < 0 ? Tails.AtStart
        : Tails.FromSmaller(Special.LogMix(p, 0, plain.LogLower), Special.Log1p(-p) + plain.LogUpper);

    public static Tails HurdleTails(int k, double p, Tails plain, double logZero)
    {
        if (!(logZero < 0))
            return Tails.Undefined;

        double logPositive = Special.Log1mExp(logZero);
        Tails positive =
            k < 1
                ? Tails.AtStart
                : Tails.FromSmaller(Special.LogDiffExp(plain.LogLower, logZero) - logPositive, plain.LogUpper - logPositive);
        return InflatedTails(k, p, positive);
    }

    public static (double Mean, double Variance) InflatedMoments(double p, double mean, double variance) =>
        ((1 - p) * mean, (1 - p) * (variance + p * mean * mean));

    public static (double Mean, double Variance) HurdleMoments(double p, double mean, double variance, double logZero)
    {
        // The limits only undo rounding, where the count is almost surely 1.
        double positive = -Special.Expm1(logZero);
        double given = Math.Max(mean / positive, 1);
        return InflatedMoments(p, given, Math.Max(variance / positive - given * given * Math.Exp(logZero), 0));
    }
}

namespace FastSampling.Numerics;

/// <summary>The logarithms of both tail probabilities at a point r, and of the lower one's derivative by log r.</summary>
internal readonly record struct Tails(double LogLower, double LogUpper, double LogSlope)
{
    public static Tails AtStart => new(double.NegativeInfinity, 0, double.NegativeInfinity);

    public static Tails AtEnd => AtStart.Swapped;

    public static Tails Undefined => new(double.NaN, double.NaN, double.NaN);

    public double Lower => Math.Exp(LogLower);

    public double Upper => Math.Exp(LogUpper);

    public Tails Swapped => new(LogUpper, LogLower, LogSlope);

    public static Tails FromLower(double logLower, double logSlope)
    {
        logLower = Math.Min(logLower, 0);
        double logUpper = logLower > -LogTerms.LogTwo ? Math.Log(-Special.Expm1(logLower)) : Special.Log1p(-Math.Exp(logLower));
        return new(logLower, logUpper, logSlope);
    }
}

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
        logLower = logLower > 0 ? 0 : logLower;
        return new(logLower, Special.Log1mExp(logLower), logSlope);
    }

    /// <summary>From an upper tail, and a lower one that is used only where it is the smaller. The slope is not known.</summary>
    public static Tails FromSmaller(double logLower, double logUpper)
    {
        bool isUpper = logUpper < -LogTerms.LogTwo;
        return FromLower(isUpper ? logUpper : logLower, double.NaN).SwappedIf(isUpper);
    }

    /// <summary>From the logarithms of any common multiple of the two probabilities. The slope is not known.</summary>
    public static Tails FromMasses(double logBelow, double logAbove) =>
        new(Special.LogLogistic(logBelow - logAbove), Special.LogLogistic(logAbove - logBelow), double.NaN);

    public Tails SwappedIf(bool swaps) => swaps ? Swapped : this;
}

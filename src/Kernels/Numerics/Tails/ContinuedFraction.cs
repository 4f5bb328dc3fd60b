namespace FastSampling.Numerics;

/// <summary>Evaluates b0 + a1 / (b1 + a2 / (b2 + ...)) as a series, by Steed's method. No partial denominator may be zero.</summary>
/// <remarks>
/// A whole shape makes one numerator zero. That ends the fraction but not its derivative by the shape, so the test for the end follows
/// a second series, in which the factor that can vanish is at least 1.
/// </remarks>
internal struct ContinuedFraction
{
    /// <summary>Far more terms than any caller's fraction needs; it only bounds the loop.</summary>
    public const int MostTerms = 5000;

    private const double Negligible = 1e-16;

    private double ratio;
    private double carried;
    private double carriedBound;

    public ContinuedFraction(double first) => (Value, carried, carriedBound) = (first, -1.0, 1.0);

    public double Value { get; private set; }

    /// <summary>Takes in the term whose numerator is a positive weight times a factor, and says whether it still mattered.</summary>
    public bool Add(double weight, double factor, double denominator)
    {
        double numerator = weight * factor;
        ratio = 1 / (denominator + numerator * ratio);
        double change = -numerator * ratio * carried;
        carried = change * ratio;
        Value += change;

        double bound = weight * Math.Max(Math.Abs(factor), 1) * ratio * carriedBound;
        carriedBound = LogTerms.Detach(bound * ratio);
        return Math.Abs(bound) > Negligible * Math.Abs(Value);
    }
}

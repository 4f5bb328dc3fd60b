namespace FastSampling.Numerics;

/// <summary>Evaluates b0 + a1 / (b1 + a2 / (b2 + ...)) from the front, by Lentz's method. No partial denominator may be zero.</summary>
internal struct ContinuedFraction(double first)
{
    /// <summary>Far more terms than any caller's fraction needs; it only bounds the loop.</summary>
    public const int MostTerms = 5000;

    private double forward = first;
    private double backward;

    public double Value { get; private set; } = first;

    /// <summary>Takes in the next term, and says whether it still mattered.</summary>
    public bool Add(double numerator, double denominator)
    {
        backward = 1 / (denominator + numerator * backward);
        forward = denominator + numerator / forward;
        double change = forward * backward;
        Value *= change;
        return Math.Abs(change - 1) > 3e-16;
    }
}

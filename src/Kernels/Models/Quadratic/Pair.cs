namespace FastSampling.Models;

/// <summary>A number as the sum of two doubles (Dekker 1971).</summary>
internal readonly record struct Pair(double High, double Low)
{
    public static Pair Sum(double x, double y)
    {
        double sum = x + y,
            part = sum - x;
        return new(sum, x - (sum - part) + (y - part));
    }

    public Pair Minus(Pair other)
    {
        Pair leading = Sum(High, -other.High);
        return Sum(leading.High, leading.Low + (Low - other.Low));
    }

    public Pair Times(Pair other)
    {
        double product = High * other.High;
        return Sum(product, Math.FusedMultiplyAdd(High, other.High, -product) + (High * other.Low + Low * other.High));
    }

    public Pair Over(Pair other)
    {
        double quotient = High / other.High;
        return Sum(quotient, Minus(other.Times(new(quotient, 0))).High / other.High);
    }
}

namespace FastSampling.Numerics;

/// <summary>
/// The tails of the gamma distribution with rate 1, each with a small relative error, in time that does not grow with the shape.
/// </summary>
internal readonly struct IncompleteGamma(double a) : ITails
{
    // Above this shape a series or a fraction near the mean is longer than the quadrature.
    private const double LargestSummedShape = 1000;

    /// <summary>Below this shape the lower tail is so near 1 that the upper one needs a series of its own.</summary>
    internal const double SmallShape = 0.1;

    /// <summary>The generator inlines and differentiates this, so each branch has the right slopes as well as the right value.</summary>
    public static Tails At(double a, double x)
    {
        if (!(a > 0 && a < double.PositiveInfinity && x > 0 && x < double.PositiveInfinity))
            return !(a > 0 && a < double.PositiveInfinity) ? Tails.Undefined
                : x <= 0 ? Tails.AtStart
                : x > 0 ? Tails.AtEnd
                : Tails.Undefined;

        double kernel = SaddlePoint.LogGammaKernel(a, x);
        bool integrates = a > LargestSummedShape && x > 0.5 * a && x < 2 * a;
        bool isBelow = x < (integrates ? a : a + 1);
        double logTail =
            integrates ? kernel + Math.Log(TailIntegral(a, x))
            : !isBelow ? kernel - Math.Log(Fraction(a, x))
            : a < SmallShape ? LogLowerOfSmallShape(a, x)
            : kernel + Math.Log(Series(a, x) / a);
        return Tails.FromLower(logTail, kernel).SwappedIf(!isBelow);
    }

    public Tails At(double x) => At(a, x);

    /// <summary>The point with these tail probabilities, which sum to 1.</summary>
    public double Quantile(double lower, double upper)
    {
        // Wilson and Hilferty's cube, or the leading term of the series where that is larger.
        double z = lower < upper ? StandardNormal.Quantile(lower) : -StandardNormal.Quantile(upper);
        double root = 1 - 1 / (9 * a) + z / (3 * Math.Sqrt(a));
        double guess = Math.Max(a * root * root * root, Math.Exp((Math.Log(lower) + LogTerms.LogGamma1p(a)) / a));
        return Quantiles.OfPositive(this, lower, upper, guess);
    }

    private static double Fraction(double a, double x)
    {
        var fraction = new ContinuedFraction(x - a + 1);
        for (int n = 1; n < ContinuedFraction.MostTerms; n++)
        {
            if (!fraction.Add(n, a - n, x - a + 2 * n + 1))
                break;
        }

        return fraction.Value;
    }

    private static double Series(double a, double x)
    {
        double term = 1,
            sum = 1;
        for (int n = 1; n < ContinuedFraction.MostTerms && term > 1e-17 * sum; n++)
            sum += term *= x / (a + n);
        return sum;
    }

    /// <summary>Every term is proportional to the shape, so the upper tail keeps its digits although the lower one is almost 1.</summary>
    private static double LogLowerOfSmallShape(double a, double x)
    {
        double term = 1,
            sum = 0;
        for (int n = 1; n < ContinuedFraction.MostTerms && Math.Abs(term) > 1e-18; n++)
            sum += (term *= -x / n) / (a + n);
        return a * Math.Log(x) - LogTerms.LogGamma1p(a) + Special.Log1p(a * sum);
    }

    /// <summary>
    /// The tail away from the mean, over the kernel at x, integrated in log x. Series and fractions need sqrt(a) terms here.
    /// </summary>
    private static double TailIntegral(double a, double x)
    {
        double direction = x < a ? -1 : 1;
        double slope = direction * (x - a);
        double reach = GaussLegendre.Reach(slope, x);
        ReadOnlySpan<double> nodes = GaussLegendre.Nodes,
            weights = GaussLegendre.Weights;
        double sum = 0;
        for (int i = 0; i < nodes.Length; i++)
        {
            double step = reach * nodes[i];
            sum += weights[i] * Math.Exp(x * SaddlePoint.Log1pMinusX(Special.Expm1(direction * step)) - slope * step);
        }

        return reach * sum;
    }
}

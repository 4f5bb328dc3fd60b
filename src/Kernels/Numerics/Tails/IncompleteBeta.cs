namespace FastSampling.Numerics;

/// <summary>The tails of the beta distribution, each with a small relative error, in time that does not grow with the shapes.</summary>
internal readonly struct IncompleteBeta(double a, double b) : ITails
{
    // When both shapes are above this, the fraction near the mean is longer than the quadrature.
    private const double LargestSummedShape = 1000;

    // From here three terms of Stirling's series give a ratio of gamma functions to rounding error.
    private const double StirlingStart = 60;

    /// <summary>
    /// At x, where x + y is 1 and the smaller of the two is the accurate one. The generator inlines and differentiates this, so each
    /// branch has the right slopes as well as the right value.
    /// </summary>
    public static Tails At(double a, double b, double x, double y)
    {
        bool isValid = a > 0 && b > 0 && a + b < double.PositiveInfinity;
        if (!(isValid && x > 0 && y > 0))
            return !isValid ? Tails.Undefined
                : x <= 0 ? Tails.AtStart
                : y <= 0 ? Tails.AtEnd
                : Tails.Undefined;

        double kernel = SaddlePoint.LogBetaKernel(a, b, x, y);
        bool swaps = (b + 1) * x > (a + 1) * y;
        double logTail = LogLower(swaps ? b : a, swaps ? a : b, swaps ? y : x, swaps ? x : y, kernel);
        return Tails.FromLower(logTail, kernel).SwappedIf(swaps);
    }

    /// <summary>At the odds x / (1 - x), which keep the digits of both ends.</summary>
    public Tails At(double odds) => odds == double.PositiveInfinity ? Tails.AtEnd : At(a, b, odds / (1 + odds), 1 / (1 + odds));

    /// <summary>The odds of the point with these tail probabilities, which sum to 1.</summary>
    public double QuantileOdds(double lower, double upper)
    {
        double z = lower < upper ? StandardNormal.Quantile(lower) : -StandardNormal.Quantile(upper);
        return Quantiles.OfPositive(this, lower, upper, a / b * Math.Exp(z * Math.Sqrt(1 / (a + 0.5) + 1 / (b + 0.5))));
    }

    private static double LogLower(double a, double b, double x, double y, double kernel)
    {
        if (a < IncompleteGamma.SmallShape)
            return LogLowerOfSmallShape(a, b, x);

        double gap = a * y - b * x;
        double smaller = Math.Min(a, b);
        return smaller > LargestSummedShape && gap < 0.25 * smaller
            ? kernel + Math.Log(TailIntegral(a + b, x, y, gap))
            : kernel - Math.Log(Fraction(a, b, x, y, gap));
    }

    /// <summary>
    /// The form of DiDonato and Morris (1992). It is written in the gap to the mean, so nothing cancels when a is huge and x is almost 1.
    /// </summary>
    private static double Fraction(double a, double b, double x, double y, double gap)
    {
        var fraction = new ContinuedFraction(a / (a + 1) * (gap + 1));
        for (int m = 1; m < ContinuedFraction.MostTerms; m++)
        {
            double odd = a + (2 * m - 1);
            double share = x / odd * m;
            double weight = (a + (m - 1)) / odd * ((a + b + (m - 1)) * x) * share;
            if (!fraction.Add(weight, b - m, m + (b - m) * share + (a + m) / (odd + 2) * (gap + 1 + m * (1 + y))))
                break;
        }

        return fraction.Value;
    }

    /// <summary>Every term is proportional to a, so the upper tail keeps its digits although the lower one is almost 1.</summary>
    private static double LogLowerOfSmallShape(double a, double b, double x)
    {
        // A whole b ends the series but not its derivative, so the test for the end follows a bound that cannot vanish.
        double term = 1,
            bound = 1,
            sum = 0;
        for (int n = 1; n < ContinuedFraction.MostTerms && bound > 1e-18; n++)
        {
            sum += (term *= (n - b) * x / n) / (a + n);
            bound = LogTerms.Detach(bound * Math.Max(Math.Abs(n - b), 1) * x / n);
        }

        // log(Gamma(b + a) / Gamma(b)), by the recurrence up to where Stirling's series holds.
        double shifted = b,
            logRatio = 0;
        for (; shifted < StirlingStart; shifted++)
            logRatio -= Special.Log1p(a / shifted);
        double logStep = Special.Log1p(a / shifted);
        double inverse = 1 / shifted,
            square = inverse * inverse;
        logRatio +=
            shifted * SaddlePoint.Log1pMinusX(a / shifted)
            + (a - 0.5) * logStep
            + inverse
                * (
                    Special.Expm1(-logStep) / 12
                    - square * (Special.Expm1(-3 * logStep) / 360 - square * Special.Expm1(-5 * logStep) / 1260)
                );
        return a * Math.Log(x * shifted) + logRatio - LogTerms.LogGamma1p(a) + Special.Log1p(a * sum);
    }

    /// <summary>
    /// The lower tail over the kernel at x, integrated in the log odds. The fraction needs about sqrt(min(a, b)) terms here.
    /// </summary>
    private static double TailIntegral(double total, double x, double y, double gap)
    {
        double smaller = x < y ? x : y;
        double reach = GaussLegendre.Reach(gap, total * x * y);
        ReadOnlySpan<double> nodes = GaussLegendre.Nodes,
            weights = GaussLegendre.Weights;
        double sum = 0;
        for (int i = 0; i < nodes.Length; i++)
        {
            double step = reach * nodes[i];
            double growth = Special.Expm1(x < y ? -step : step);
            double bend = SaddlePoint.Log1pMinusX(smaller * growth) - smaller * SaddlePoint.Log1pMinusX(growth);
            sum += weights[i] * Math.Exp(-gap * step - total * bend);
        }

        return reach * sum;
    }
}

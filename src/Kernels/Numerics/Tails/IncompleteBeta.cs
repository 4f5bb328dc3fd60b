namespace FastSampling.Numerics;

/// <summary>The tails of the beta distribution, each with a small relative error, in time that does not grow with the shapes.</summary>
internal readonly struct IncompleteBeta(double a, double b) : ITails
{
    /// <summary>At the odds x / (1 - x), which keep the digits of both ends.</summary>
    public Tails At(double odds) => odds == double.PositiveInfinity ? Tails.AtEnd : At(odds / (1 + odds), 1 / (1 + odds));

    /// <summary>At x, where x + y is 1 and the smaller of the two is the accurate one.</summary>
    public Tails At(double x, double y)
    {
        if (!(x > 0 && y > 0))
            return x <= 0 ? Tails.AtStart
                : y <= 0 ? Tails.AtEnd
                : Tails.Undefined;

        double kernel = SaddlePoint.LogBetaKernel(a, b, x, y);
        return (b + 1) * x <= (a + 1) * y
            ? Tails.FromLower(LogLower(x, y, kernel), kernel)
            : Tails.FromLower(new IncompleteBeta(b, a).LogLower(y, x, kernel), kernel).Swapped;
    }

    /// <summary>The odds of the point with these tail probabilities, which sum to 1.</summary>
    public double QuantileOdds(double lower, double upper)
    {
        double z = lower < upper ? StandardNormal.Quantile(lower) : -StandardNormal.Quantile(upper);
        return Quantiles.OfPositive(this, lower, upper, a / b * Math.Exp(z * Math.Sqrt(1 / (a + 0.5) + 1 / (b + 0.5))));
    }

    private double LogLower(double x, double y, double kernel)
    {
        if (a < 0.1)
            return LogLowerOfSmallShape(x);

        double gap = a * y - b * x;
        double smaller = Math.Min(a, b);
        return smaller > 1000 && gap < 0.25 * smaller ? kernel + Math.Log(TailIntegral(x, y, gap)) : kernel - Math.Log(Fraction(x, y, gap));
    }

    /// <summary>
    /// The form of DiDonato and Morris (1992). It is written in the gap to the mean, so nothing cancels when a is huge and x is almost 1.
    /// </summary>
    private double Fraction(double x, double y, double gap)
    {
        var fraction = new ContinuedFraction(a / (a + 1) * (gap + 1));
        for (int m = 1; m < ContinuedFraction.MostTerms; m++)
        {
            double odd = a + (2 * m - 1);
            double shared = (b - m) * x / odd * m;
            double numerator = (a + (m - 1)) / odd * ((a + b + (m - 1)) * x) * shared;
            if (!fraction.Add(numerator, m + shared + (a + m) / (odd + 2) * (gap + 1 + m * (1 + y))))
                break;
        }

        return fraction.Value;
    }

    /// <summary>Every term is proportional to a, so the upper tail keeps its digits although the lower one is almost 1.</summary>
    private double LogLowerOfSmallShape(double x)
    {
        double term = 1,
            sum = 0;
        for (int n = 1; Math.Abs(term) > 1e-18; n++)
            sum += (term *= (n - b) * x / n) / (a + n);

        // log(Gamma(b + a) / Gamma(b)), by the recurrence up to where Stirling's series holds.
        double shifted = b,
            logRatio = 0;
        for (; shifted < 60; shifted++)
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
        return a * Math.Log(x * shifted) + logRatio - SaddlePoint.LogGamma1p(a) + Special.Log1p(a * sum);
    }

    /// <summary>
    /// The lower tail over the kernel at x, integrated in the log odds. The fraction needs about sqrt(min(a, b)) terms here.
    /// </summary>
    private double TailIntegral(double x, double y, double gap)
    {
        double total = a + b,
            smaller = Math.Min(x, y);
        double reach = GaussLegendre.Reach(gap, total * x * y);
        double sum = 0;
        foreach ((double node, double weight) in GaussLegendre.Rule)
        {
            double step = reach * node;
            double growth = Special.Expm1(x < y ? -step : step);
            double bend = SaddlePoint.Log1pMinusX(smaller * growth) - smaller * SaddlePoint.Log1pMinusX(growth);
            sum += weight * Math.Exp(-gap * step - total * bend);
        }

        return reach * sum;
    }
}

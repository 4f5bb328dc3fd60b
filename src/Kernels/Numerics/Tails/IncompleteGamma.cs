namespace FastSampling.Numerics;

/// <summary>
/// The tails of the gamma distribution with rate 1, each with a small relative error, in time that does not grow with the shape.
/// </summary>
internal readonly struct IncompleteGamma(double a) : ITails
{
    public Tails At(double x)
    {
        if (!(x > 0 && x < double.PositiveInfinity))
            return x <= 0 ? Tails.AtStart
                : x > 0 ? Tails.AtEnd
                : Tails.Undefined;

        double kernel = SaddlePoint.LogGammaKernel(a, x);
        if (a > 1000 && x > 0.5 * a && x < 2 * a)
        {
            Tails nearer = Tails.FromLower(kernel + Math.Log(TailIntegral(x)), kernel);
            return x < a ? nearer : nearer.Swapped;
        }

        if (x < a + 1)
            return Tails.FromLower(a < 0.1 ? LogLowerOfSmallShape(x) : kernel + Math.Log(Series(x) / a), kernel);

        var fraction = new ContinuedFraction(x - a + 1);
        for (int n = 1; n < ContinuedFraction.MostTerms; n++)
        {
            if (!fraction.Add(n * (a - n), x - a + 2 * n + 1))
                break;
        }

        return Tails.FromLower(kernel - Math.Log(fraction.Value), kernel).Swapped;
    }

    /// <summary>The point with these tail probabilities, which sum to 1.</summary>
    public double Quantile(double lower, double upper)
    {
        // Wilson and Hilferty's cube, or the leading term of the series where that is larger.
        double z = lower < upper ? StandardNormal.Quantile(lower) : -StandardNormal.Quantile(upper);
        double root = 1 - 1 / (9 * a) + z / (3 * Math.Sqrt(a));
        double guess = Math.Max(a * root * root * root, Math.Exp((Math.Log(lower) + SaddlePoint.LogGamma1p(a)) / a));
        return Quantiles.OfPositive(this, lower, upper, guess);
    }

    private double Series(double x)
    {
        double term = 1,
            sum = 1;
        for (int n = 1; term > 1e-17 * sum; n++)
            sum += term *= x / (a + n);
        return sum;
    }

    /// <summary>Every term is proportional to the shape, so the upper tail keeps its digits although the lower one is almost 1.</summary>
    private double LogLowerOfSmallShape(double x)
    {
        double term = 1,
            sum = 0;
        for (int n = 1; Math.Abs(term) > 1e-18; n++)
            sum += (term *= -x / n) / (a + n);
        return a * Math.Log(x) - SaddlePoint.LogGamma1p(a) + Special.Log1p(a * sum);
    }

    /// <summary>
    /// The tail away from the mean, over the kernel at x, integrated in log x. Series and fractions need sqrt(a) terms here.
    /// </summary>
    private double TailIntegral(double x)
    {
        double slope = Math.Abs(x - a);
        double reach = GaussLegendre.Reach(slope, x);
        double sum = 0;
        foreach ((double node, double weight) in GaussLegendre.Rule)
        {
            double step = reach * node;
            sum += weight * Math.Exp(x * SaddlePoint.Log1pMinusX(Special.Expm1(x < a ? -step : step)) - slope * step);
        }

        return reach * sum;
    }
}

using FastSampling.Numerics;

namespace FastSampling.Distributions;

/// <summary>The posterior of a linear regression with normal errors. Its draws are exact and independent, made by composition.</summary>
public sealed class RegressionPosterior
{
    // The coefficients given a variance of 1.
    private readonly AffineMap conditional;
    private readonly double? logMarginalLikelihood;

    internal RegressionPosterior(AffineMap conditional, InverseGamma variance, double? logMarginalLikelihood)
    {
        (this.conditional, Variance, this.logMarginalLikelihood) = (conditional, variance, logMarginalLikelihood);
        Coefficients = new(2 * variance.Shape, new AffineMap(conditional.Centre, Matrices.Scaled(conditional.Lower, TypicalError)));
    }

    /// <summary>The distribution of the variance of the errors.</summary>
    public InverseGamma Variance { get; }

    /// <summary>The distribution of the coefficients, with the variance integrated out.</summary>
    public MultivariateStudentT Coefficients { get; }

    /// <summary>The log density of the observations under the prior, constants included.</summary>
    /// <exception cref="InvalidOperationException">The prior was 1 / variance, which is improper and so has none.</exception>
    public double LogMarginalLikelihood =>
        logMarginalLikelihood
        ?? throw new InvalidOperationException(
            "The prior 1 / variance is improper, so there is no marginal likelihood. Give a proper prior."
        );

    private double TypicalError => Math.Sqrt(Variance.Scale / Variance.Shape);

    /// <summary>The distribution of a new observation with these predictors.</summary>
    /// <exception cref="ArgumentException">There is not one finite predictor for each coefficient.</exception>
    public StudentT Predictive(ReadOnlySpan<double> x)
    {
        int size = conditional.Size;
        Require.Length(x, size);
        Require.Finite(x);
        double spread = 1;
        for (int j = 0; j < size; j++)
        {
            double sum = 0;
            for (int i = j; i < size; i++)
                sum += x[i] * conditional.Lower[i * size + j];
            spread += sum * sum;
        }

        return new(2 * Variance.Shape, Special.Dot(x, conditional.Centre), TypicalError * Math.Sqrt(spread));
    }

    /// <summary>Draws the variance, and then the coefficients given it.</summary>
    /// <returns>The variance.</returns>
    /// <exception cref="ArgumentException">The span does not have one element for each coefficient.</exception>
    public double Sample(XoshiroRandom random, Span<double> coefficients)
    {
        Require.Length<double>(coefficients, conditional.Size);
        double variance = Variance.Sample(random);
        conditional.Sample(random, Math.Sqrt(variance), coefficients);
        return variance;
    }

    /// <summary>Draws the variance, then the coefficients, and then a new observation for each row of predictors.</summary>
    /// <returns>The variance.</returns>
    /// <exception cref="ArgumentException">The sizes disagree, or a predictor is not finite.</exception>
    public double Sample(XoshiroRandom random, Span<double> coefficients, double[,] x, Span<double> predictions)
    {
        MatrixArguments.RequireFinite(x, conditional.Size);
        Require.Length<double>(predictions, x.GetLength(0));
        double variance = Sample(random, coefficients);
        random.FillNormal(predictions, 0, Math.Sqrt(variance));
        for (int row = 0; row < predictions.Length; row++)
            predictions[row] += Special.Dot(x, row, coefficients);
        return variance;
    }
}

using FastSampling.Numerics;

namespace FastSampling.Distributions;

/// <content>Linear Gaussian models and regression.</content>
public static partial class Conjugate
{
    /// <summary>The distribution of y = matrix x + noise, for independent normal x and noise. The noise's mean is the offset.</summary>
    /// <exception cref="ArgumentException">
    /// The matrix does not have a row for each element of the noise and a column for each of x, or is not finite.
    /// </exception>
    public static MultivariateNormal LinearGaussianMarginal(MultivariateNormal prior, double[,] matrix, MultivariateNormal noise)
    {
        CheckMap(matrix, prior, noise);
        return Whole(KalmanSteps.LinearGaussianMarginal(Factored(prior), matrix, Factored(noise)));
    }

    /// <summary>
    /// Learns x from y = matrix x + noise, for independent normal x and noise. The noise's mean is the offset.
    /// The predictive distribution is of another y from the same x.
    /// </summary>
    /// <exception cref="ArgumentException">The sizes disagree, a value is not finite, or the covariance of y is singular.</exception>
    public static ConjugateUpdate<MultivariateNormal, MultivariateNormal> LinearGaussian(
        MultivariateNormal prior,
        double[,] matrix,
        MultivariateNormal noise,
        ReadOnlySpan<double> y
    )
    {
        CheckMap(matrix, prior, noise);
        Require.Length(y, noise.Dimension);
        KalmanUpdate update = KalmanSteps.LinearGaussian(Factored(prior), matrix, Factored(noise), Require.Finite(y));
        if (noise.IsSingular && !double.IsFinite(update.LogMarginalLikelihood))
            throw new ArgumentException(
                "With this singular noise y has no density: some combination of its elements cannot vary. Leave one of them out.",
                nameof(noise)
            );
        return new(Whole(update.Posterior), update.LogMarginalLikelihood, () => Whole(update.Predictive));
    }

    /// <summary>Bayesian linear regression under the improper prior 1 / variance, flat in the coefficients.</summary>
    /// <param name="x">One row for each observation. For an intercept, include a column of ones.</param>
    /// <param name="y">The observations.</param>
    /// <exception cref="ArgumentException">
    /// The sizes disagree, a value is not finite, or the posterior is improper too: there are no more rows than columns, the columns
    /// are linearly dependent, or they fit the observations exactly.
    /// </exception>
    public static RegressionPosterior LinearRegression(double[,] x, ReadOnlySpan<double> y)
    {
        ArgumentNullException.ThrowIfNull(x);
        int size = x.GetLength(1);
        if (size == 0 || x.GetLength(0) <= size)
            throw new ArgumentException(
                $"Without a proper prior x needs a column, and more rows than columns, but is {x.GetLength(0)} by {size}.",
                nameof(x)
            );

        var fit = new LeastSquares(size);
        AddObservations(fit, x, y);
        if (fit.FindDependentColumn() is int column)
            throw new ArgumentException(
                $"Column {column} of x is zero or a combination of later columns. Drop it, or give a proper prior.",
                nameof(x)
            );
        if (fit.FitsExactly)
            throw new ArgumentException(
                "The columns of x fit y exactly, so the posterior of the variance is improper. Give a proper prior.",
                nameof(y)
            );
        return new(fit.Posterior(), new InverseGamma(0.5 * (y.Length - size), 0.5 * fit.Squares), null);
    }

    /// <summary>Bayesian linear regression under the normal-inverse-gamma prior.</summary>
    /// <param name="x">One row for each observation. For an intercept, include a column of ones.</param>
    /// <param name="y">The observations.</param>
    /// <param name="coefficientPrior">
    /// The prior of the coefficients when the variance is 1. Its covariance is multiplied by the variance.
    /// </param>
    /// <param name="variancePrior">The prior of the variance of the errors.</param>
    /// <exception cref="ArgumentException">The sizes disagree, or a value is not finite.</exception>
    public static RegressionPosterior LinearRegression(
        double[,] x,
        ReadOnlySpan<double> y,
        MultivariateNormal coefficientPrior,
        InverseGamma variancePrior
    )
    {
        RequirePrior(variancePrior.Scale > 0, nameof(variancePrior));
        var fit = LeastSquares.FromPrior(coefficientPrior.InvertibleShape(nameof(coefficientPrior)));
        AddObservations(fit, x, y);
        AffineMap coefficients = fit.Posterior();
        Gamma precision = UpdateGamma(
            new(variancePrior.Shape, variancePrior.Scale),
            0.5 * y.Length,
            0.5 * fit.Squares,
            out double logIntegral
        );
        double logMarginal =
            logIntegral + coefficients.LogDeterminant - coefficientPrior.Shape.LogDeterminant - y.Length * LogTerms.HalfLogTwoPi;
        return new(coefficients, new InverseGamma(precision.Shape, precision.Rate), logMarginal);
    }

    private static void AddObservations(LeastSquares fit, double[,] x, ReadOnlySpan<double> y)
    {
        double[] rows = MatrixArguments.Flatten(x, fit.Size);
        Require.Length(y, x.GetLength(0));
        fit.AddAll(rows, Require.Finite(y));
    }

    private static void CheckMap(double[,] matrix, MultivariateNormal prior, MultivariateNormal noise)
    {
        MatrixArguments.Flatten(matrix, prior.Dimension);
        if (matrix.GetLength(0) != noise.Dimension)
            throw new ArgumentException(
                $"matrix must have {noise.Dimension} rows, as the noise has elements, but has {matrix.GetLength(0)}.",
                nameof(matrix)
            );
    }

    private static FactoredNormal Factored(MultivariateNormal normal) => new([.. normal.Mean], [.. normal.Shape.Lower]);

    private static MultivariateNormal Whole(FactoredNormal normal) => new(new AffineMap(normal.Mean, normal.Lower));
}

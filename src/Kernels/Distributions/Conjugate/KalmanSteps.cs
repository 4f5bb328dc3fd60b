using FastSampling.Numerics;

namespace FastSampling.Distributions;

/// <summary>What a model holds in place of the result of <see cref="Conjugate.LinearGaussian"/>.</summary>
internal readonly record struct KalmanUpdate(FactoredNormal Posterior, double LogMarginalLikelihood, double[,] Matrix, FactoredNormal Noise)
{
    public FactoredNormal Predictive => KalmanSteps.LinearGaussianMarginal(Posterior, Matrix, Noise);
}

/// <summary>
/// The linear Gaussian steps of <see cref="Conjugate"/>, in the C# that the generator inlines in their place. They rotate Cholesky
/// factors and never subtract covariances, so a factor stays positive definite however small the noise is.
/// </summary>
internal static class KalmanSteps
{
    public static FactoredNormal LinearGaussianMarginal(FactoredNormal prior, double[,] matrix, FactoredNormal noise) =>
        new(MarginalMean(prior, matrix, noise), Rotate(prior, matrix, noise, 0).Joint);

    public static KalmanUpdate LinearGaussian(FactoredNormal prior, double[,] matrix, FactoredNormal noise, ReadOnlySpan<double> y)
    {
        double[] residual = MarginalMean(prior, matrix, noise);
        int count = matrix.GetLength(0),
            size = matrix.GetLength(1);
        if (y.Length != count)
            throw new ArgumentException("y must have one element for each row of the matrix.", nameof(y));

        (double[] joint, double[] lower) = Rotate(prior, matrix, noise, size);
        for (int i = 0; i < count; i++)
            residual[i] = y[i] - residual[i];
        Cholesky.Solve(joint, residual);
        double[] mean = new double[size];
        for (int i = 0; i < size; i++)
            mean[i] = prior.Mean[i] + Special.Dot(joint.AsSpan((count + i) * count, count), residual);
        double logMarginal =
            -0.5 * Special.Dot(residual, residual) - MatrixTerms.LogDeterminant(joint, count) - count * LogTerms.HalfLogTwoPi;
        return new KalmanUpdate(new FactoredNormal(mean, lower), logMarginal, (double[,])matrix.Clone(), noise);
    }

    private static double[] MarginalMean(FactoredNormal prior, double[,] matrix, FactoredNormal noise)
    {
        if (matrix.GetLength(0) != noise.Dimension || matrix.GetLength(1) != prior.Dimension)
            throw new ArgumentException(
                "The matrix needs a row for each element of the noise, and a column for each of x.",
                nameof(matrix)
            );

        double[] mean = Special.Multiply(matrix, prior.Mean);
        for (int i = 0; i < mean.Length; i++)
            mean[i] += noise.Mean[i];
        return mean;
    }

    /// <summary>
    /// Finds the Cholesky factor of y and x together (Carlson 1973). Each column of the prior's factor, with what it adds to y on top,
    /// is rotated into y's columns. Taken from the last to the first, the columns keep their zeros and end as the posterior's factor.
    /// </summary>
    /// <returns>The columns of y, with the rows of y and then those of x that are kept; and the factor of those given y.</returns>
    private static (double[] Joint, double[] Posterior) Rotate(FactoredNormal prior, double[,] matrix, FactoredNormal noise, int kept)
    {
        int count = matrix.GetLength(0),
            size = matrix.GetLength(1);
        double[] joint = new double[(count + kept) * count],
            posterior = new double[kept * kept],
            column = new double[count + kept];
        noise.Lower.AsSpan(0, count * count).CopyTo(joint);
        for (int j = size - 1; j >= 0; j--)
        {
            for (int i = 0; i < count; i++)
            {
                double sum = 0;
                for (int k = j; k < size; k++)
                    sum += matrix[i, k] * prior.Lower[k * size + j];
                column[i] = sum;
            }

            for (int i = j; i < kept; i++)
                column[count + i] = prior.Lower[i * size + j];
            Cholesky.AddOuterProduct(joint, column, count);
            for (int i = j; i < kept; i++)
                posterior[i * size + j] = column[count + i];
        }

        return (joint, posterior);
    }
}

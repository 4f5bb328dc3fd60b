namespace FastSampling.Distributions;

/// <summary>
/// The distribution of Lewandowski, Kurowicka and Joe (2009) over correlation matrices R: proportional to det(R)^(eta - 1).
/// </summary>
public static class Lkj
{
    /// <summary>
    /// The log density of the Cholesky factor of R, constant included, over its elements below the diagonal.
    /// It is NaN unless <paramref name="eta"/> is positive, and it has a gradient inside a model.
    /// </summary>
    /// <param name="lower">
    /// The factor, row by row, as a <see cref="CholeskyCorrelationAttribute"/> unknown holds it. Only its diagonal is read.
    /// </param>
    /// <param name="eta">1 is uniform over correlation matrices; more favours weak correlations.</param>
    /// <exception cref="ArgumentException">The factor is not square.</exception>
    public static double CholeskyLogPdf(ReadOnlySpan<double> lower, double eta)
    {
        int size = (int)Math.Sqrt(lower.Length);
        if (size * size != lower.Length)
            throw new ArgumentException("The factor must be square.", nameof(lower));

        // The rows are independent: row i is a point in the unit ball of i dimensions, with a density that is a power of its diagonal.
        double sum = eta > 0 ? 0 : double.NaN;
        for (int i = 1; i < size; i++)
        {
            double shape = eta + 0.5 * (size - 1 - i);
            sum += LogTerms.TimesLog(2 * (shape - 1), lower[i * size + i]) + LogTerms.LogRising(shape, 0.5 * i) - 0.5 * i * LogTerms.LogPi;
        }

        return sum;
    }

    /// <inheritdoc cref="CholeskyLogPdf(ReadOnlySpan{double}, double)"/>
    public static double CholeskyLogPdf<T>(T[,] lower, double eta)
        where T : System.Numerics.INumber<T> => CholeskyLogPdf(MatrixTerms.Square(MatrixTerms.Reals(lower)), eta);
}

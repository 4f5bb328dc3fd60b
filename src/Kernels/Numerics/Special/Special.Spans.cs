namespace FastSampling;

/// <content>Functions of spans and matrices. The generator inlines these, so they keep to the C# that a model may use.</content>
public static partial class Special
{
    /// <summary>The logarithm of the sum of the exponentials, without overflow. It is minus infinity for no values.</summary>
    public static double LogSumExp(ReadOnlySpan<double> values)
    {
        double shift = Shift(values),
            sum = 0;
        for (int i = 0; i < values.Length; i++)
            sum += Math.Exp(values[i] - shift);
        return shift + Math.Log(sum);
    }

    /// <summary>The sum of the products of matching elements.</summary>
    /// <exception cref="ArgumentException">The lengths differ.</exception>
    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        if (left.Length != right.Length)
            throw new ArgumentException("A dot product needs two vectors of the same length.", nameof(right));

        double sum = 0;
        for (int i = 0; i < left.Length; i++)
            sum += left[i] * right[i];
        return sum;
    }

    /// <summary>The dot product of one row of a matrix with a vector.</summary>
    /// <exception cref="ArgumentException">The vector's length is not the number of columns.</exception>
    public static double Dot(double[,] matrix, int row, ReadOnlySpan<double> vector)
    {
        if (matrix.GetLength(1) != vector.Length)
            throw new ArgumentException("The vector needs one element for each column of the matrix.", nameof(vector));

        double sum = 0;
        for (int i = 0; i < vector.Length; i++)
            sum += matrix[row, i] * vector[i];
        return sum;
    }

    /// <summary>Finds the lower triangular L with L L' equal to a symmetric matrix.</summary>
    /// <param name="matrix">A square matrix, row by row. Only its lower triangle is read.</param>
    /// <param name="lower">
    /// Receives L, with zeros above the diagonal; it may be <paramref name="matrix"/> itself. If the matrix is not positive
    /// definite the last diagonal element, at least, is NaN, so a model rejects the point.
    /// </param>
    /// <exception cref="ArgumentException">The matrix is not square, or the lengths differ.</exception>
    public static void Cholesky(ReadOnlySpan<double> matrix, Span<double> lower)
    {
        int size = MatrixTerms.Side(matrix);
        if (lower.Length != matrix.Length)
            throw new ArgumentException("The factor must have the size of the matrix.", nameof(lower));

        for (int j = 0; j < size; j++)
        {
            double pivot = matrix[j * size + j];
            for (int k = 0; k < j; k++)
                pivot -= lower[j * size + k] * lower[j * size + k];
            double diagonal = Math.Sqrt(pivot) + (pivot > 0 ? 0 : double.NaN);
            double inverse = 1 / diagonal;
            lower[j * size + j] = diagonal;
            for (int i = j + 1; i < size; i++)
            {
                double sum = matrix[i * size + j];
                for (int k = 0; k < j; k++)
                    sum -= lower[i * size + k] * lower[j * size + k];
                lower[i * size + j] = sum * inverse;
                lower[j * size + i] = 0;
            }
        }
    }

    /// <inheritdoc cref="Cholesky(ReadOnlySpan{double}, Span{double})"/>
    public static void Cholesky(double[,] matrix, double[,] lower)
    {
        int size = matrix.GetLength(0);
        if (matrix.GetLength(1) != size)
            throw new ArgumentException("The matrix must be square.", nameof(matrix));
        if (lower.GetLength(0) != size || lower.GetLength(1) != size)
            throw new ArgumentException("The factor must have the size of the matrix.", nameof(lower));

        Cholesky(MatrixTerms.RowByRow(matrix), MatrixTerms.RowByRow(lower));
    }
}

using FastSampling.Numerics;

namespace FastSampling;

/// <content>
/// Products, solves and determinants. The generator inlines these, and a model keeps what they return in its workspace.
/// </content>
public static partial class Special
{
    /// <summary>The product of a matrix and a vector.</summary>
    /// <exception cref="ArgumentException">The vector's length is not the number of columns.</exception>
    public static double[] Multiply(double[,] matrix, ReadOnlySpan<double> vector)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        double[] product = new double[matrix.GetLength(0)];
        for (int i = 0; i < product.Length; i++)
            product[i] = Dot(matrix, i, vector);
        return product;
    }

    /// <summary>The product of a matrix, given row by row, and a vector.</summary>
    /// <exception cref="ArgumentException">The vector is empty, or the matrix does not hold whole rows of its length.</exception>
    public static double[] Multiply(ReadOnlySpan<double> matrix, ReadOnlySpan<double> vector)
    {
        if (vector.IsEmpty || matrix.Length % vector.Length != 0)
            throw new ArgumentException("The vector needs one element for each column of the matrix.", nameof(vector));

        double[] product = new double[matrix.Length / vector.Length];
        for (int i = 0; i < product.Length; i++)
            product[i] = Dot(matrix.Slice(i * vector.Length, vector.Length), vector);
        return product;
    }

    /// <summary>The product of two matrices.</summary>
    /// <exception cref="ArgumentException">The right one does not have a row for each column of the left.</exception>
    public static double[,] Multiply(double[,] left, double[,] right)
    {
        ArgumentNullException.ThrowIfNull(left);
        ArgumentNullException.ThrowIfNull(right);
        if (right.GetLength(0) != left.GetLength(1))
            throw new ArgumentException("The right matrix needs one row for each column of the left.", nameof(right));

        double[,] product = new double[left.GetLength(0), right.GetLength(1)];
        for (int i = 0; i < left.GetLength(0); i++)
        {
            for (int j = 0; j < right.GetLength(1); j++)
            {
                double sum = 0;
                for (int k = 0; k < left.GetLength(1); k++)
                    sum += left[i, k] * right[k, j];
                product[i, j] = sum;
            }
        }

        return product;
    }

    /// <summary>A new matrix whose rows are this one's columns.</summary>
    public static double[,] Transpose(double[,] matrix)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        double[,] transposed = new double[matrix.GetLength(1), matrix.GetLength(0)];
        for (int i = 0; i < matrix.GetLength(0); i++)
        {
            for (int j = 0; j < matrix.GetLength(1); j++)
                transposed[j, i] = matrix[i, j];
        }

        return transposed;
    }

    /// <summary>The x for which L x is the vector, where L is the lower triangle of a square matrix, given row by row.</summary>
    /// <exception cref="ArgumentException">The matrix does not have a row and a column for each element of the vector.</exception>
    public static double[] SolveLower(ReadOnlySpan<double> matrix, ReadOnlySpan<double> vector)
    {
        double[] x = RightHandSide(matrix, vector);
        Numerics.Cholesky.Solve(matrix, x);
        return x;
    }

    /// <inheritdoc cref="SolveLower(ReadOnlySpan{double}, ReadOnlySpan{double})"/>
    public static double[] SolveLower(double[,] matrix, ReadOnlySpan<double> vector) => SolveLower(MatrixTerms.Square(matrix), vector);

    /// <summary>The x for which L' x is the vector, where L is the lower triangle of a square matrix, given row by row.</summary>
    /// <exception cref="ArgumentException">The matrix does not have a row and a column for each element of the vector.</exception>
    public static double[] SolveLowerTransposed(ReadOnlySpan<double> matrix, ReadOnlySpan<double> vector)
    {
        double[] x = RightHandSide(matrix, vector);
        for (int i = x.Length - 1; i >= 0; i--)
        {
            double solved = x[i] /= matrix[i * x.Length + i];
            for (int k = 0; k < i; k++)
                x[k] -= matrix[i * x.Length + k] * solved;
        }

        return x;
    }

    /// <inheritdoc cref="SolveLowerTransposed(ReadOnlySpan{double}, ReadOnlySpan{double})"/>
    public static double[] SolveLowerTransposed(double[,] matrix, ReadOnlySpan<double> vector) =>
        SolveLowerTransposed(MatrixTerms.Square(matrix), vector);

    /// <summary>The log of the absolute determinant of any square matrix, given row by row: minus infinity for a zero pivot.</summary>
    /// <exception cref="ArgumentException">The matrix is not square.</exception>
    public static double LogDeterminant(ReadOnlySpan<double> matrix)
    {
        int size = MatrixTerms.Side(matrix);
        double[] factors = matrix.ToArray();
        Lu.Factor(factors, new int[size]);
        double sum = 0;
        for (int i = 0; i < size; i++)
            sum += Math.Log(Math.Abs(factors[i * size + i]));
        return sum;
    }

    /// <inheritdoc cref="LogDeterminant(ReadOnlySpan{double})"/>
    public static double LogDeterminant(double[,] matrix) => LogDeterminant(MatrixTerms.Square(matrix));

    /// <summary>The log determinant of L L', from the Cholesky factor L, given row by row. It is NaN for a negative diagonal.</summary>
    /// <exception cref="ArgumentException">The matrix is not square.</exception>
    public static double CholeskyLogDeterminant(ReadOnlySpan<double> matrix) =>
        2 * MatrixTerms.LogDeterminant(matrix, MatrixTerms.Side(matrix));

    /// <inheritdoc cref="CholeskyLogDeterminant(ReadOnlySpan{double})"/>
    public static double CholeskyLogDeterminant(double[,] matrix) => CholeskyLogDeterminant(MatrixTerms.Square(matrix));

    private static double[] RightHandSide(ReadOnlySpan<double> matrix, ReadOnlySpan<double> vector)
    {
        if (matrix.Length != (double)vector.Length * vector.Length)
            throw new ArgumentException("The matrix must have a row and a column for each element of the vector.", nameof(matrix));

        return vector.ToArray();
    }
}

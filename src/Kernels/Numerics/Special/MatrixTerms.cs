using FastSampling.Simd;

namespace FastSampling;

/// <summary>Pieces that multivariate log densities share, in the C# that the generator inlines. Factors are lower triangular.</summary>
internal static class MatrixTerms
{
    /// <summary>The matrix's own memory. The generator knows this method, and does not read it.</summary>
    public static Span<double> RowByRow(double[,] matrix) => LaneSpan.RowByRow(matrix);

    /// <summary>The same for a matrix that must be square.</summary>
    public static Span<double> Square(double[,] matrix)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        if (matrix.GetLength(0) != matrix.GetLength(1))
            throw new ArgumentException("The matrix must be square.", nameof(matrix));

        return RowByRow(matrix);
    }

    /// <summary>The number of rows of a matrix, given row by row, that must be square.</summary>
    public static int Side(ReadOnlySpan<double> matrix)
    {
        int size = (int)Math.Sqrt(matrix.Length);
        if (size * size != matrix.Length)
            throw new ArgumentException("The matrix must be square.", nameof(matrix));

        return size;
    }

    /// <summary>The squared length of L^-1 (x - mean).</summary>
    public static double SquaredDistance(ReadOnlySpan<double> x, ReadOnlySpan<double> mean, ReadOnlySpan<double> lower)
    {
        int size = x.Length;
        if (mean.Length != size)
            throw new ArgumentException("The mean must have the length of the value.", nameof(mean));
        if (lower.Length != size * size)
            throw new ArgumentException("The matrix must have a row and a column for each element of the value.", nameof(lower));

        double[] whitened = new double[size];
        double total = 0;
        for (int i = 0; i < size; i++)
        {
            double sum = x[i] - mean[i];
            for (int j = 0; j < i; j++)
                sum -= lower[i * size + j] * whitened[j];
            double z = sum / lower[i * size + i];
            whitened[i] = z;
            total += z * z;
        }

        return total;
    }

    /// <inheritdoc cref="SquaredDistance(ReadOnlySpan{double}, ReadOnlySpan{double}, ReadOnlySpan{double})"/>
    public static double SquaredDistance(ReadOnlySpan<double> x, ReadOnlySpan<double> mean, double[,] lower)
    {
        int size = x.Length;
        if (lower.GetLength(0) != size || lower.GetLength(1) != size)
            throw new ArgumentException("The matrix must have a row and a column for each element of the value.", nameof(lower));

        return SquaredDistance(x, mean, RowByRow(lower));
    }

    public static double LogDeterminant(ReadOnlySpan<double> lower, int size)
    {
        double sum = 0;
        for (int i = 0; i < size; i++)
            sum += Math.Log(lower[i * size + i]);
        return sum;
    }

    public static double LogDeterminant(double[,] lower) => LogDeterminant(RowByRow(lower), lower.GetLength(0));

    /// <summary>The logarithm of the multivariate gamma function.</summary>
    public static double LogGamma(double a, int size)
    {
        double sum = 0.25 * size * (size - 1) * LogTerms.LogPi;
        for (int i = 0; i < size; i++)
            sum += Special.LogGamma(a - 0.5 * i);
        return sum;
    }

    /// <summary>
    /// A copy as doubles. Its callers are generic, since a second overload that was not would leave <c>var f = Wishart.LogPdf;</c> without
    /// a type.
    /// </summary>
    public static double[,] Reals<T>(T[,] matrix)
        where T : System.Numerics.INumber<T>
    {
        ArgumentNullException.ThrowIfNull(matrix);
        double[,] copy = new double[matrix.GetLength(0), matrix.GetLength(1)];
        for (int row = 0; row < copy.GetLength(0); row++)
        {
            for (int column = 0; column < copy.GetLength(1); column++)
                copy[row, column] = double.CreateChecked(matrix[row, column]);
        }

        return copy;
    }
}

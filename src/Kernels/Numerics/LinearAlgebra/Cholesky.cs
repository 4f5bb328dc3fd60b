namespace FastSampling.Numerics;

/// <summary>Lower triangular Cholesky factors, stored as square matrices row by row.</summary>
internal static class Cholesky
{
    /// <summary>A squared pivot below this share of its variance, for each term, is a zero that rounding made positive.</summary>
    public const double PivotRounding = 4.5e-16;

    // Small pivots magnify the rounding in later ones, so what must be zero is allowed far more than one rounding.
    private const double NegativeVariance = 1e-8,
        SquaredCorrelation = 1e-12;

    /// <summary>Replaces a symmetric matrix by its lower Cholesky factor. Returns false if it is not positive definite.</summary>
    public static bool TryFactor(double[] matrix, int size)
    {
        Special.Cholesky(matrix, matrix);
        for (int i = 0; i < size; i++)
        {
            if (!double.IsFinite(matrix[i * size + i]))
                return false;
        }

        return true;
    }

    /// <summary>
    /// The factor of a positive semidefinite matrix, of which only the lower triangle is read. A coordinate that the earlier ones determine
    /// has a column of zeros. A row that shows the matrix to be indefinite has NaN.
    /// </summary>
    public static double[] FactorSemidefinite(ReadOnlySpan<double> matrix, int size)
    {
        double[] lower = new double[size * size];
        for (int i = 0; i < size; i++)
        {
            double variance = matrix[i * size + i],
                left = variance;
            for (int j = 0; j < i; j++)
            {
                double rest = matrix[i * size + j];
                for (int k = 0; k < j; k++)
                    rest -= lower[i * size + k] * lower[j * size + k];
                double pivot = lower[j * size + j];
                double element =
                    pivot > 0 ? rest / pivot : LogTerms.NaNUnless(rest * rest <= SquaredCorrelation * variance * matrix[j * size + j]);
                lower[i * size + j] = element;
                left -= element * element;
            }

            lower[i * size + i] =
                left > PivotRounding * (i + 1) * variance ? Math.Sqrt(left) : LogTerms.NaNUnless(left >= -NegativeVariance * variance);
        }

        return lower;
    }

    /// <summary>factor L L'.</summary>
    public static double[,] Square(ReadOnlySpan<double> lower, int size, double factor = 1)
    {
        double[,] product = new double[size, size];
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j <= i; j++)
                product[i, j] = product[j, i] = factor * Special.Dot(lower.Slice(i * size, j + 1), lower.Slice(j * size, j + 1));
        }

        return product;
    }

    /// <summary>Replaces a vector by L^-1 times it.</summary>
    public static void Solve(ReadOnlySpan<double> lower, Span<double> vector)
    {
        int size = vector.Length;
        for (int i = 0; i < size; i++)
            vector[i] = (vector[i] - Special.Dot(lower.Slice(i * size, i), vector[..i])) / lower[i * size + i];
    }

    public static double[] Invert(ReadOnlySpan<double> lower, int size)
    {
        double[] inverse = new double[lower.Length];
        for (int i = 0; i < size; i++)
        {
            Span<double> row = inverse.AsSpan(i * size, i + 1);
            row[i] = 1;
            for (int k = 0; k < i; k++)
            {
                for (int j = 0; j <= k; j++)
                    row[j] -= lower[i * size + k] * inverse[k * size + j];
            }

            foreach (ref double value in row)
                value /= lower[i * size + i];
        }

        return inverse;
    }

    /// <summary>Writes the factor of a matrix's inverse, given that of the matrix with its rows and columns in reverse order.</summary>
    public static void InvertReversed(ReadOnlySpan<double> reversed, Span<double> inverse, int size)
    {
        for (int i = 0; i < size; i++)
        {
            Span<double> row = inverse.Slice(i * size, size);
            row.Clear();
            row[size - 1 - i] = 1;
            Solve(reversed, row);
            row.Reverse();
        }
    }

    /// <summary>Turns the factor of A into that of A + v v', by rotations. The vector is used up.</summary>
    public static void AddOuterProduct(Span<double> lower, Span<double> vector) => AddOuterProduct(lower, vector, vector.Length);

    /// <summary>The same for only the first columns of a factor. The rest of the vector is left with what the others must take.</summary>
    public static void AddOuterProduct(Span<double> lower, Span<double> vector, int columns)
    {
        for (int j = 0; j < columns; j++)
        {
            // The unit keeps the squares in range, and cancels. A zero in the vector alone is not skipped: it may have a derivative.
            double unit = LogTerms.Detach(lower[j * columns + j] + Math.Abs(vector[j]));
            if (unit == 0)
                continue;

            double along = lower[j * columns + j] / unit,
                across = vector[j] / unit;
            double length = Math.Sqrt(along * along + across * across);
            double cos = along / length,
                sin = across / length;
            lower[j * columns + j] = unit * length;
            for (int i = j + 1; i < vector.Length; i++)
            {
                double old = lower[i * columns + j];
                lower[i * columns + j] = cos * old + sin * vector[i];
                vector[i] = cos * vector[i] - sin * old;
            }
        }
    }
}

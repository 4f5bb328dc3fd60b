namespace FastSampling.Numerics;

/// <summary>Gaussian elimination with partial pivoting, on a square matrix row by row, in the C# that the generator inlines.</summary>
internal static class Lu
{
    /// <summary>Replaces the matrix by both factors, and notes the row that each was exchanged with.</summary>
    public static void Factor(Span<double> matrix, Span<int> pivots)
    {
        int size = pivots.Length;
        for (int j = 0; j < size; j++)
        {
            (int pivot, double largest) = (j, Math.Abs(matrix[j * size + j]));
            for (int i = j + 1; i < size; i++)
            {
                if (Math.Abs(matrix[i * size + j]) > largest)
                    (pivot, largest) = (i, Math.Abs(matrix[i * size + j]));
            }

            pivots[j] = pivot;
            if (pivot != j)
            {
                for (int k = 0; k < size; k++)
                    (matrix[j * size + k], matrix[pivot * size + k]) = (matrix[pivot * size + k], matrix[j * size + k]);
            }

            double inverse = largest == 0 ? 0 : 1 / matrix[j * size + j];
            for (int i = j + 1; i < size; i++)
            {
                double multiple = matrix[i * size + j] *= inverse;
                for (int k = j + 1; k < size; k++)
                    matrix[i * size + k] -= multiple * matrix[j * size + k];
            }
        }
    }

    /// <summary>Replaces a vector by the inverse of the factored matrix times it.</summary>
    public static void Solve(ReadOnlySpan<double> factors, ReadOnlySpan<int> pivots, Span<double> vector)
    {
        int size = pivots.Length;
        for (int i = 0; i < size; i++)
        {
            if (pivots[i] != i)
                (vector[i], vector[pivots[i]]) = (vector[pivots[i]], vector[i]);
            for (int k = 0; k < i; k++)
                vector[i] -= factors[i * size + k] * vector[k];
        }

        for (int i = size - 1; i >= 0; i--)
        {
            double sum = vector[i];
            for (int k = i + 1; k < size; k++)
                sum -= factors[i * size + k] * vector[k];
            vector[i] = sum / factors[i * size + i];
        }
    }
}

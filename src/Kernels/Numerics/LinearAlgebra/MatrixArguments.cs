using System.Globalization;
using Name = System.Runtime.CompilerServices.CallerArgumentExpressionAttribute;

namespace FastSampling.Numerics;

/// <summary>Checks the vectors and matrices that a user gives, and copies them row by row.</summary>
internal static class MatrixArguments
{
    private const double SymmetryTolerance = 1e-8;

    public static double[] CopyCentre(ReadOnlySpan<double> centre, [Name(nameof(centre))] string name = "")
    {
        Require.NotEmpty(centre, name);
        return Require.Finite(centre, name).ToArray();
    }

    /// <summary>A copy, row by row, of a matrix that must be finite and have so many columns.</summary>
    public static double[] Flatten(double[,] matrix, int columns, [Name(nameof(matrix))] string name = "")
    {
        RequireFinite(matrix, columns, name);
        double[] flat = new double[matrix.Length];
        for (int i = 0; i < flat.Length; i++)
            flat[i] = matrix[i / columns, i % columns];
        return flat;
    }

    public static void RequireFinite(double[,] matrix, int columns, [Name(nameof(matrix))] string name = "")
    {
        ArgumentNullException.ThrowIfNull(matrix, name);
        if (matrix.GetLength(1) != columns)
            throw new ArgumentException($"{name} must have {columns} columns, but has {matrix.GetLength(1)}.", name);
        for (int i = 0; i < matrix.GetLength(0); i++)
        {
            for (int j = 0; j < columns; j++)
                RequireFinite(matrix[i, j], i, j, name);
        }
    }

    /// <summary>The Cholesky factor of a matrix that must be symmetric and positive definite, or if allowed, semidefinite.</summary>
    public static double[] Factor(
        ReadOnlySpan<double> matrix,
        int size,
        [Name(nameof(matrix))] string name = "",
        bool mayBeSingular = false
    )
    {
        RequireSquare(matrix, size, name);
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j < i; j++)
            {
                if (!IsSymmetricAt(matrix, size, i, j))
                    throw new ArgumentException($"{name} must be symmetric, but its elements [{i}, {j}] and [{j}, {i}] differ.", name);
            }
        }

        double[] lower = new double[matrix.Length];
        Special.Cholesky(matrix, lower);
        for (int i = 0; i < size; i++)
        {
            double pivot = lower[i * size + i];
            if (!(pivot * pivot > Cholesky.PivotRounding * (i + 1) * matrix[i * size + i]))
                return mayBeSingular ? FactorSingular(matrix, size, name) : throw NotDefinite(name, "positive definite", i);
        }

        return lower;
    }

    /// <summary>A copy of a matrix that must already be a Cholesky factor.</summary>
    public static double[] CopyFactor(ReadOnlySpan<double> lower, int size)
    {
        RequireSquare(lower, size, nameof(lower));
        for (int i = 0; i < size; i++)
        {
            if (lower[i * size + i] <= 0 || lower[(i * size + i + 1)..((i + 1) * size)].ContainsAnyExcept(0.0))
                throw new ArgumentException(
                    $"lower must have a positive diagonal and zeros above it, but its row {i} does not.",
                    nameof(lower)
                );
        }

        return lower.ToArray();
    }

    public static bool IsSymmetricAt(ReadOnlySpan<double> matrix, int size, int i, int j) =>
        !(
            Math.Abs(matrix[i * size + j] - matrix[j * size + i])
            > SymmetryTolerance * Math.Sqrt(matrix[i * size + i]) * Math.Sqrt(matrix[j * size + j])
        );

    private static double[] FactorSingular(ReadOnlySpan<double> matrix, int size, string name)
    {
        double[] lower = Cholesky.FactorSemidefinite(matrix, size);
        int fault = Array.FindIndex(lower, double.IsNaN);
        return fault < 0 ? lower : throw NotDefinite(name, "positive definite or semidefinite", fault / size);
    }

    private static ArgumentException NotDefinite(string name, string wanted, int row) =>
        new($"{name} must be {wanted}, but the block of its rows and columns 0 to {row} is not.", name);

    private static void RequireSquare(ReadOnlySpan<double> matrix, int size, string name)
    {
        if (size == 0 || matrix.Length != (long)size * size)
            throw new ArgumentException(
                $"{name} must be a square matrix, here {Math.Max(size, 1)} by {Math.Max(size, 1)}, but has {matrix.Length} elements.",
                name
            );
        for (int i = 0; i < matrix.Length; i++)
            RequireFinite(matrix[i], i / size, i % size, name);
    }

    private static void RequireFinite(double value, int row, int column, string name)
    {
        if (!double.IsFinite(value))
            throw new ArgumentOutOfRangeException(
                name,
                string.Create(CultureInfo.InvariantCulture, $"{name}[{row}, {column}] must be finite, but is {value}.")
            );
    }
}

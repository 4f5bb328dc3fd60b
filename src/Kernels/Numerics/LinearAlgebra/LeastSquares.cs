namespace FastSampling.Numerics;

/// <summary>
/// Least squares by Givens rotations, a row at a time. It keeps a lower triangular root R of the information, R'R = X'X, and never
/// forms X'X, so nearly collinear columns and tiny residuals keep their digits. R^-1 is the Cholesky factor of the covariance.
/// </summary>
internal sealed class LeastSquares(int size)
{
    private readonly double[] root = new double[size * size];
    private readonly double[] rotatedTargets = new double[size];
    private readonly double[] row = new double[size];

    public int Size => size;

    /// <summary>The residual sum of squares.</summary>
    public double Squares { get; private set; }

    /// <summary>Whether the residuals are no larger than rounding.</summary>
    public bool FitsExactly => Squares <= 1e-29 * Special.Dot(rotatedTargets, rotatedTargets);

    /// <summary>Starts from a normal prior, as rows of data.</summary>
    public static LeastSquares FromPrior(AffineMap prior)
    {
        var fit = new LeastSquares(prior.Size);
        fit.AddNormal(Cholesky.Invert(prior.Lower, prior.Size), prior.Centre);
        return fit;
    }

    /// <summary>Adds a direct observation of the unknown, given the root of its information.</summary>
    public void AddNormal(ReadOnlySpan<double> informationRoot, ReadOnlySpan<double> value)
    {
        for (int i = 0; i < size; i++)
            Add(informationRoot.Slice(i * size, size), Special.Dot(informationRoot.Slice(i * size, size), value));
    }

    public void AddAll(ReadOnlySpan<double> rows, ReadOnlySpan<double> targets)
    {
        for (int i = 0; i < targets.Length; i++)
            Add(rows.Slice(i * size, size), targets[i]);
    }

    public void Add(ReadOnlySpan<double> predictors, double target)
    {
        predictors.CopyTo(row);
        for (int i = size - 1; i >= 0; i--)
        {
            if (row[i] == 0)
                continue;

            Span<double> pivotRow = root.AsSpan(i * size, i + 1);
            double length = double.Hypot(pivotRow[i], row[i]);
            double cos = pivotRow[i] / length,
                sin = row[i] / length;
            pivotRow[i] = length;
            for (int j = 0; j < i; j++)
                (pivotRow[j], row[j]) = (cos * pivotRow[j] + sin * row[j], cos * row[j] - sin * pivotRow[j]);
            (rotatedTargets[i], target) = (cos * rotatedTargets[i] + sin * target, cos * target - sin * rotatedTargets[i]);
        }

        Squares += target * target;
    }

    /// <summary>A column that, to rounding, adds nothing to those after it.</summary>
    public int? FindDependentColumn()
    {
        for (int column = size - 1; column >= 0; column--)
        {
            double length = 0;
            for (int i = column; i < size; i++)
                length = double.Hypot(length, root[i * size + column]);
            if (root[column * size + column] <= 1e-12 * length)
                return column;
        }

        return null;
    }

    /// <summary>The solution, and the factor of its covariance for errors of variance 1.</summary>
    public AffineMap Posterior()
    {
        double[] solution = [.. rotatedTargets];
        Cholesky.Solve(root, solution);
        return new(solution, Cholesky.Invert(root, size));
    }
}

namespace FastSampling.MonteCarlo;

/// <summary>A centre and a lower triangular scale on the unconstrained coordinates: x = centre + L z.</summary>
internal sealed class Ellipse
{
    /// <summary>Beyond this, a few thousand draws estimate a full covariance too poorly to be worth its cost.</summary>
    private const int MostDense = 200;

    private readonly double[] centre;

    // Row i ends at the diagonal. It starts at column 0, or at the diagonal too if there is nothing else.
    private readonly double[][] rows;

    public Ellipse(double[] centre, double[] scales)
        : this(centre, Array.ConvertAll(scales, scale => new[] { scale })) { }

    private Ellipse(double[] centre, double[][] rows)
    {
        (this.centre, this.rows) = (centre, rows);
        foreach (double[] row in rows)
            LogDeterminant += Math.Log(row[^1]);
    }

    public int Dimension => centre.Length;

    public double LogDeterminant { get; }

    public double Centre(int coordinate) => centre[coordinate];

    public double Scale(int coordinate) => Math.Sqrt(rows[coordinate].Sum(value => value * value));

    /// <summary>The weighted mean and standard deviation of each of the first columns.</summary>
    public static Ellipse Around(ColumnMath math, Columns points, int dimension, ReadOnlySpan<double> weights)
    {
        double[] centre = new double[dimension],
            scales = new double[dimension];
        for (int i = 0; i < dimension; i++)
        {
            WeightedSums sums = math.Sums(weights, points[i], 0);
            (centre[i], scales[i]) = (sums.Mean, Math.Max(sums.StandardDeviation, 1e-15 * Math.Abs(sums.Mean) + 1e-150));
        }

        return new Ellipse(centre, scales);
    }

    public Ellipse Widen(double factor) => new(centre, Array.ConvertAll(rows, row => Array.ConvertAll(row, value => value * factor)));

    /// <summary>Turns z into x, in place.</summary>
    public void Colour(ColumnMath math, Columns points)
    {
        for (int i = Dimension - 1; i >= 0; i--)
        {
            double[] row = rows[i];
            math.Affine(points[i], row[^1], 0, points[i]);
            for (int j = 0; j < row.Length - 1; j++)
                math.AddScaled(points[j], row[j], points[i]);
            math.Affine(points[i], 1, centre[i], points[i]);
        }
    }

    /// <summary>Turns x into z, and writes the squared length of each z.</summary>
    public void Whiten(ColumnMath math, Columns points, Columns white, Span<double> squaredLengths)
    {
        squaredLengths.Clear();
        for (int i = 0; i < Dimension; i++)
        {
            double[] row = rows[i];
            math.Affine(points[i], 1, -centre[i], white[i]);
            for (int j = 0; j < row.Length - 1; j++)
                math.AddScaled(white[j], -row[j], white[i]);
            math.Affine(white[i], 1 / row[^1], 0, white[i]);
            math.AddSquares(white[i], squaredLengths);
        }
    }

    /// <summary>
    /// The ellipse of the weighted mean and covariance of whitened points, which it overwrites. Working in this one's coordinates
    /// keeps near collinear targets accurate, and lets a noisy estimate shrink towards this shape, not towards the axes.
    /// </summary>
    /// <param name="math">The arithmetic.</param>
    /// <param name="white">From <see cref="Whiten"/>.</param>
    /// <param name="weights">Not all zero.</param>
    /// <param name="kept">The share of this ellipse in the new one, above zero.</param>
    public Ellipse Refit(ColumnMath math, Columns white, ReadOnlySpan<double> weights, double kept)
    {
        var weighted = new double[weights.Length];
        var shift = new double[Dimension];
        var factor = new double[Dimension][];
        for (int i = 0; i < Dimension; i++)
        {
            WeightedSums sums = math.Sums(weights, white[i], 0);
            shift[i] = (1 - kept) * sums.Mean;
            math.Affine(white[i], 1, -sums.Mean, white[i]);
            math.Multiply(white[i], weights, weighted);

            // One row of the covariance, turned at once into a row of its Cholesky factor.
            double[] row = factor[i] = new double[Dimension <= MostDense ? i + 1 : 1];
            double left = (1 - kept) * sums.Spread / sums.Weight + kept;
            for (int j = 0; j < row.Length - 1; j++)
            {
                row[j] = (1 - kept) * math.Dot(weighted, white[j]) / sums.Weight;
                for (int k = 0; k < j; k++)
                    row[j] -= row[k] * factor[j][k];
                row[j] /= factor[j][j];
                left -= row[j] * row[j];
            }

            row[^1] = Math.Sqrt(Math.Max(left, kept));
        }

        return Compose(shift, factor);
    }

    private Ellipse Compose(double[] shift, double[][] factor)
    {
        double[] moved = [.. centre];
        var product = new double[Dimension][];
        for (int i = 0; i < Dimension; i++)
        {
            product[i] = new double[factor[i].Length];
            for (int entry = 0, k = i + 1 - rows[i].Length; k <= i; entry++, k++)
            {
                moved[i] += rows[i][entry] * shift[k];
                for (int j = 0; j < factor[k].Length; j++)
                    product[i][j] += rows[i][entry] * factor[k][j];
            }
        }

        return new Ellipse(moved, product);
    }
}

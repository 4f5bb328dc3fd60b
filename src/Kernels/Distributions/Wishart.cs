using FastSampling.Numerics;

namespace FastSampling.Distributions;

/// <summary>
/// The Wishart distribution over positive definite matrices, with mean df times the scale. A point is a whole matrix, row by row.
/// </summary>
public readonly struct Wishart : IVectorDistribution
{
    private readonly double[]? lower;

    /// <summary>Makes the distribution from its degrees of freedom and its scale matrix, row by row.</summary>
    /// <exception cref="ArgumentException">
    /// The scale is not square, symmetric and positive definite, or <paramref name="df"/> is not above its size less 1.
    /// </exception>
    public Wishart(double df, ReadOnlySpan<double> scale)
        : this(MatrixArguments.Factor(scale, (int)Math.Sqrt(scale.Length)), df) { }

    /// <inheritdoc cref="Wishart(double, ReadOnlySpan{double})"/>
    public Wishart(double df, double[,] scale)
        : this(df, MatrixArguments.Flatten(scale, (scale ?? throw new ArgumentNullException(nameof(scale))).GetLength(0))) { }

    internal Wishart(double[] lower, double df)
    {
        (this.lower, Size) = (lower, (int)Math.Sqrt(lower.Length));
        DegreesOfFreedom =
            Require.Shape(df) > Size - 1 ? df : Require.OutOfRange(nameof(df), df, $"be above {Size - 1} for a matrix of this size");
    }

    /// <summary>The degrees of freedom.</summary>
    public double DegreesOfFreedom { get; }

    /// <summary>The number of rows.</summary>
    public int Size { get; }

    /// <inheritdoc/>
    public int Dimension => Lower.Length;

    internal double[] Lower => Require.Constructed(lower);

    /// <summary>
    /// The log density over the lower triangle, constants included, or NaN for an invalid parameter. It is minus infinity unless
    /// the value is positive definite. Matrices are row by row, and only their lower triangles are read. It has a gradient inside a model.
    /// </summary>
    /// <exception cref="ArgumentException">The matrices are not square and of one size.</exception>
    public static double LogPdf(ReadOnlySpan<double> x, double df, ReadOnlySpan<double> scale)
    {
        if (scale.Length != x.Length)
            throw new ArgumentException("The scale must have the size of the value.", nameof(scale));

        double[] scaleFactor = new double[scale.Length];
        double[] factor = new double[x.Length];
        Special.Cholesky(scale, scaleFactor);
        return LogPdf(x, df, scaleFactor, factor);
    }

    /// <inheritdoc cref="LogPdf(ReadOnlySpan{double}, double, ReadOnlySpan{double})"/>
    public static double LogPdf<T>(double[,] x, double df, T[,] scale)
        where T : System.Numerics.INumber<T> => LogPdf(MatrixTerms.Square(x), df, MatrixTerms.Square(MatrixTerms.Reals(scale)));

    /// <summary>The scale, as a new matrix.</summary>
    public double[,] Scale() => Cholesky.Square(Lower, Size);

    /// <summary>The mean, as a new matrix.</summary>
    public double[,] Mean() => Cholesky.Square(Lower, Size, DegreesOfFreedom);

    /// <summary>The variance of each element, as a new matrix.</summary>
    public double[,] Variance()
    {
        double[,] scale = Scale(),
            variance = new double[Size, Size];
        for (int i = 0; i < Size; i++)
        {
            for (int j = 0; j < Size; j++)
                variance[i, j] = DegreesOfFreedom * (scale[i, j] * scale[i, j] + scale[i, i] * scale[j, j]);
        }

        return variance;
    }

    /// <inheritdoc/>
    public double LogPdf(ReadOnlySpan<double> point)
    {
        Require.Length(point, Dimension);
        for (int i = 0; i < point.Length; i++)
        {
            if (!MatrixArguments.IsSymmetricAt(point, Size, i / Size, i % Size))
                return double.NegativeInfinity;
        }

        using var factor = new Scratch(Dimension, stackalloc double[Scratch.OnStack(Dimension)]);
        return point.Contains(double.NaN) ? double.NaN : LogPdf(point, DegreesOfFreedom, lower, factor.Span);
    }

    /// <inheritdoc/>
    public void Sample(XoshiroRandom random, Span<double> point)
    {
        Require.Length<double>(point, Dimension);
        SampleFactor(random, point);
        SquareInPlace(point);
    }

    /// <inheritdoc/>
    public void Fill(XoshiroRandom random, Span<double> destination) => Points.Fill(this, random, destination);

    /// <inheritdoc/>
    public void FillLogPdf(ReadOnlySpan<double> points, Span<double> destination) => Points.FillLogPdf(this, points, destination);

    /// <summary>
    /// Draws the Cholesky factor of a variate: that of the scale, times Bartlett's triangle. Elements above the diagonal are left alone.
    /// </summary>
    internal void SampleFactor(XoshiroRandom random, Span<double> factor)
    {
        Require.Ready(random, lower is not null);
        for (int i = 0; i < Size; i++)
        {
            random.FillNormal(factor.Slice(i * Size, i));
            factor[i * Size + i] = Math.Sqrt(GammaVariates.Next(random, 0.5 * (DegreesOfFreedom - i), 0.5));
        }

        // From the last row up, so that the rows a product reads are still Bartlett's.
        for (int i = Size - 1; i >= 0; i--)
        {
            for (int j = 0; j <= i; j++)
            {
                double sum = 0;
                for (int k = j; k <= i; k++)
                    sum += Lower[i * Size + k] * factor[k * Size + j];
                factor[i * Size + j] = sum;
            }
        }
    }

    /// <summary>Replaces a lower factor by its product with its transpose. Each element is written after the last that reads it.</summary>
    internal void SquareInPlace(Span<double> matrix)
    {
        for (int i = Size - 1; i >= 0; i--)
        {
            for (int j = i; j >= 0; j--)
                matrix[i * Size + j] = matrix[j * Size + i] = Special.Dot(matrix.Slice(i * Size, j + 1), matrix.Slice(j * Size, j + 1));
        }
    }

    private static double LogPdf(ReadOnlySpan<double> x, double df, ReadOnlySpan<double> scaleFactor, Span<double> factor)
    {
        int size = (int)Math.Sqrt(x.Length);
        Special.Cholesky(x, factor);
        double logRoot = MatrixTerms.LogDeterminant(factor, size);

        // The trace of scale^-1 x is the sum of the squares of scaleFactor^-1 factor, which replaces the factor.
        double trace = 0;
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                double sum = factor[i * size + j];
                for (int k = j; k < i; k++)
                    sum -= scaleFactor[i * size + k] * factor[k * size + j];
                double solved = sum / scaleFactor[i * size + i];
                factor[i * size + j] = solved;
                trace += solved * solved;
            }
        }

        double logNormalizer =
            df * (0.5 * size * LogTerms.LogTwo + MatrixTerms.LogDeterminant(scaleFactor, size)) + MatrixTerms.LogGamma(0.5 * df, size);
        double logKernel = logRoot < double.PositiveInfinity ? (df - size - 1) * logRoot - 0.5 * trace : double.NegativeInfinity;
        return logKernel - logNormalizer + (df > size - 1 ? 0 : double.NaN);
    }
}

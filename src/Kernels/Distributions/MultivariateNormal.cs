using System.Runtime.CompilerServices;
using FastSampling.Numerics;
using FastSampling.Simd;

namespace FastSampling.Distributions;

/// <summary>The multivariate normal distribution, kept as its mean and the Cholesky factor of its covariance.</summary>
public readonly struct MultivariateNormal : IVectorDistribution
{
    private readonly AffineMap? shape;

    /// <summary>Makes the distribution from its mean and its covariance, row by row.</summary>
    /// <remarks>With a singular covariance it can be drawn from and serve in a linear Gaussian model, but it has no density.</remarks>
    /// <exception cref="ArgumentException">
    /// A value is not finite, the sizes disagree, or the covariance is not symmetric and positive semidefinite.
    /// </exception>
    public MultivariateNormal(ReadOnlySpan<double> mean, ReadOnlySpan<double> covariance)
        : this(new AffineMap(MatrixArguments.CopyCentre(mean), MatrixArguments.Factor(covariance, mean.Length, mayBeSingular: true))) { }

    /// <inheritdoc cref="MultivariateNormal(ReadOnlySpan{double}, ReadOnlySpan{double})"/>
    public MultivariateNormal(ReadOnlySpan<double> mean, double[,] covariance)
        : this(mean, MatrixArguments.Flatten(covariance, mean.Length)) { }

    internal MultivariateNormal(AffineMap shape) => this.shape = shape;

    /// <inheritdoc/>
    public int Dimension => Shape.Size;

    /// <summary>The mean.</summary>
    public ReadOnlySpan<double> Mean => Shape.Centre;

    internal AffineMap Shape => Require.Constructed(shape);

    internal bool IsSingular => double.IsNegativeInfinity(Shape.LogDeterminant);

    private double LogPeak =>
        IsSingular
            ? throw new InvalidOperationException(
                "The covariance is singular, so the draws lie in a subspace and have no density. Add a small variance to its diagonal."
            )
            : -Dimension * LogTerms.HalfLogTwoPi - Shape.LogDeterminant;

    /// <summary>The shape of a prior that an update must invert.</summary>
    internal AffineMap InvertibleShape(string argument) =>
        IsSingular
            ? throw new ArgumentException($"The covariance of {argument} must be positive definite, but is singular.", argument)
            : Shape;

    /// <summary>Makes the distribution from its mean and the lower Cholesky factor of its covariance, row by row.</summary>
    /// <exception cref="ArgumentException">
    /// A value is not finite, the sizes disagree, or the factor is not lower triangular with a positive diagonal.
    /// </exception>
    public static MultivariateNormal FromCholesky(ReadOnlySpan<double> mean, ReadOnlySpan<double> lower) =>
        new(new AffineMap(MatrixArguments.CopyCentre(mean), MatrixArguments.CopyFactor(lower, mean.Length)));

    /// <summary>
    /// The log density, constants included, or NaN if the covariance is not positive definite. Only its lower triangle is read.
    /// It has a gradient inside a model. For several points, factor once and use <c>CholeskyLogPdf</c>.
    /// </summary>
    /// <exception cref="ArgumentException">The sizes disagree.</exception>
    public static double LogPdf(ReadOnlySpan<double> x, ReadOnlySpan<double> mean, ReadOnlySpan<double> covariance)
    {
        if (covariance.Length != x.Length * x.Length)
            throw new ArgumentException("The covariance must have a row and a column for each element of the value.", nameof(covariance));

        double[] lower = new double[covariance.Length];
        Special.Cholesky(covariance, lower);
        return CholeskyLogPdf(x, mean, lower);
    }

    /// <inheritdoc cref="LogPdf(ReadOnlySpan{double}, ReadOnlySpan{double}, ReadOnlySpan{double})"/>
    public static double LogPdf(ReadOnlySpan<double> x, ReadOnlySpan<double> mean, double[,] covariance)
    {
        if (covariance.GetLength(0) != x.Length || covariance.GetLength(1) != x.Length)
            throw new ArgumentException("The covariance must have a row and a column for each element of the value.", nameof(covariance));

        double[,] lower = new double[x.Length, x.Length];
        Special.Cholesky(covariance, lower);
        return CholeskyLogPdf(x, mean, lower);
    }

    /// <summary>
    /// The log density given the lower Cholesky factor of the covariance, or NaN if its diagonal is not positive. It has a gradient inside
    /// a model.
    /// </summary>
    /// <exception cref="ArgumentException">The sizes disagree.</exception>
    public static double CholeskyLogPdf(ReadOnlySpan<double> x, ReadOnlySpan<double> mean, ReadOnlySpan<double> lower) =>
        -0.5 * MatrixTerms.SquaredDistance(x, mean, lower) - MatrixTerms.LogDeterminant(lower, x.Length) - x.Length * LogTerms.HalfLogTwoPi;

    /// <inheritdoc cref="CholeskyLogPdf(ReadOnlySpan{double}, ReadOnlySpan{double}, ReadOnlySpan{double})"/>
    public static double CholeskyLogPdf(ReadOnlySpan<double> x, ReadOnlySpan<double> mean, double[,] lower) =>
        -0.5 * MatrixTerms.SquaredDistance(x, mean, lower) - MatrixTerms.LogDeterminant(lower) - x.Length * LogTerms.HalfLogTwoPi;

    /// <summary>
    /// The log density given the standard deviations and the Cholesky factor of the correlation matrix, as a
    /// <see cref="CholeskyCorrelationAttribute"/> unknown holds it. It has a gradient inside a model.
    /// </summary>
    /// <exception cref="ArgumentException">The sizes disagree.</exception>
    public static double CholeskyLogPdf(
        ReadOnlySpan<double> x,
        ReadOnlySpan<double> mean,
        ReadOnlySpan<double> sd,
        ReadOnlySpan<double> lower
    )
    {
        if (mean.Length != x.Length)
            throw new ArgumentException("The mean must have the length of the value.", nameof(mean));
        if (sd.Length != x.Length)
            throw new ArgumentException("There must be a standard deviation for each element of the value.", nameof(sd));

        double[] standardized = new double[x.Length];
        double logScale = 0;
        for (int i = 0; i < x.Length; i++)
        {
            standardized[i] = (x[i] - mean[i]) / sd[i];
            logScale += Math.Log(sd[i]);
        }

        double[] origin = new double[x.Length];
        return CholeskyLogPdf(standardized, origin, lower) - logScale;
    }

    /// <inheritdoc cref="CholeskyLogPdf(ReadOnlySpan{double}, ReadOnlySpan{double}, ReadOnlySpan{double}, ReadOnlySpan{double})"/>
    public static double CholeskyLogPdf(ReadOnlySpan<double> x, ReadOnlySpan<double> mean, ReadOnlySpan<double> sd, double[,] lower) =>
        CholeskyLogPdf(x, mean, sd, MatrixTerms.Square(lower));

    /// <summary>The covariance, as a new matrix.</summary>
    public double[,] Covariance() => Cholesky.Square(Shape.Lower, Dimension);

    /// <inheritdoc/>
    /// <exception cref="InvalidOperationException">The covariance is singular.</exception>
    public double LogPdf(ReadOnlySpan<double> point) => LogPeak - 0.5 * Shape.SquaredDistance(point);

    /// <inheritdoc/>
    public void Sample(XoshiroRandom random, Span<double> point)
    {
        Require.Length<double>(point, Dimension);
        Shape.Sample(Require.Ready(random, shape is not null), 1, point);
    }

    /// <inheritdoc/>
    public void Fill(XoshiroRandom random, Span<double> destination) =>
        Shape.Fill(Require.Ready(random, shape is not null), double.PositiveInfinity, destination);

    /// <inheritdoc/>
    /// <exception cref="InvalidOperationException">The covariance is singular.</exception>
    public void FillLogPdf(ReadOnlySpan<double> points, Span<double> destination)
    {
        var density = new Density(LogPeak);
        Shape.FillSquaredDistances(points, destination);
        LaneMap.Apply(density, destination, destination);
    }

    private readonly struct Density(double peak) : ILaneFunction
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Apply<T>(T squaredDistance)
            where T : unmanaged, ILanes<T> => T.MultiplyAdd(squaredDistance, -0.5, peak);
    }
}

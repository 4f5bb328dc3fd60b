using System.Runtime.CompilerServices;
using FastSampling.Numerics;
using FastSampling.Simd;

namespace FastSampling.Distributions;

/// <summary>The multivariate t distribution. Its covariance is the scale matrix times df / (df - 2).</summary>
public readonly struct MultivariateStudentT : IVectorDistribution
{
    private readonly AffineMap? shape;
    private readonly double logPeak;

    /// <summary>Makes the distribution from its degrees of freedom, its location, and its scale matrix row by row.</summary>
    /// <exception cref="ArgumentException">
    /// A value is not finite, <paramref name="df"/> is not positive, the sizes disagree, or the scale is not symmetric and positive
    /// definite.
    /// </exception>
    public MultivariateStudentT(double df, ReadOnlySpan<double> location, ReadOnlySpan<double> scale)
        : this(df, new AffineMap(MatrixArguments.CopyCentre(location), MatrixArguments.Factor(scale, location.Length))) { }

    /// <inheritdoc cref="MultivariateStudentT(double, ReadOnlySpan{double}, ReadOnlySpan{double})"/>
    public MultivariateStudentT(double df, ReadOnlySpan<double> location, double[,] scale)
        : this(df, location, MatrixArguments.Flatten(scale, location.Length)) { }

    internal MultivariateStudentT(double df, AffineMap shape)
    {
        (DegreesOfFreedom, this.shape) = (Require.Shape(df), shape);
        logPeak = StandardLogPdf(0, df, shape.Size) - shape.LogDeterminant;
    }

    /// <inheritdoc/>
    public int Dimension => Shape.Size;

    /// <summary>The degrees of freedom.</summary>
    public double DegreesOfFreedom { get; }

    /// <summary>The centre.</summary>
    public ReadOnlySpan<double> Location => Shape.Centre;

    /// <summary>The mean: NaN up to 1 degree of freedom.</summary>
    public ReadOnlySpan<double> Mean => DegreesOfFreedom > 1 ? Location : Matrices.Scaled(Location, double.NaN);

    private AffineMap Shape => Require.Constructed(shape);

    /// <summary>Makes the distribution from the lower Cholesky factor of its scale matrix, row by row.</summary>
    /// <exception cref="ArgumentException">
    /// A value is not finite, <paramref name="df"/> is not positive, the sizes disagree, or the factor is not lower triangular with a
    /// positive diagonal.
    /// </exception>
    public static MultivariateStudentT FromCholesky(double df, ReadOnlySpan<double> location, ReadOnlySpan<double> lower) =>
        new(df, new AffineMap(MatrixArguments.CopyCentre(location), MatrixArguments.CopyFactor(lower, location.Length)));

    /// <summary>The log density, constants included, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    /// <exception cref="ArgumentException">The sizes disagree.</exception>
    public static double LogPdf(ReadOnlySpan<double> x, double df, ReadOnlySpan<double> location, ReadOnlySpan<double> scale)
    {
        if (scale.Length != x.Length * x.Length)
            throw new ArgumentException("The scale must have a row and a column for each element of the value.", nameof(scale));

        double[] lower = new double[scale.Length];
        Special.Cholesky(scale, lower);
        return CholeskyLogPdf(x, df, location, lower);
    }

    /// <inheritdoc cref="LogPdf(ReadOnlySpan{double}, double, ReadOnlySpan{double}, ReadOnlySpan{double})"/>
    public static double LogPdf(ReadOnlySpan<double> x, double df, ReadOnlySpan<double> location, double[,] scale)
    {
        if (scale.GetLength(0) != x.Length || scale.GetLength(1) != x.Length)
            throw new ArgumentException("The scale must have a row and a column for each element of the value.", nameof(scale));

        double[,] lower = new double[x.Length, x.Length];
        Special.Cholesky(scale, lower);
        return CholeskyLogPdf(x, df, location, lower);
    }

    /// <summary>
    /// The log density given the lower Cholesky factor of the scale, or NaN for an invalid parameter. It has a gradient inside a model.
    /// </summary>
    /// <exception cref="ArgumentException">The sizes disagree.</exception>
    public static double CholeskyLogPdf(ReadOnlySpan<double> x, double df, ReadOnlySpan<double> location, ReadOnlySpan<double> lower) =>
        StandardLogPdf(MatrixTerms.SquaredDistance(x, location, lower), df, x.Length) - MatrixTerms.LogDeterminant(lower, x.Length);

    /// <inheritdoc cref="CholeskyLogPdf(ReadOnlySpan{double}, double, ReadOnlySpan{double}, ReadOnlySpan{double})"/>
    public static double CholeskyLogPdf(ReadOnlySpan<double> x, double df, ReadOnlySpan<double> location, double[,] lower) =>
        StandardLogPdf(MatrixTerms.SquaredDistance(x, location, lower), df, x.Length) - MatrixTerms.LogDeterminant(lower);

    /// <summary>The scale, as a new matrix.</summary>
    public double[,] Scale() => Cholesky.Square(Shape.Lower, Dimension);

    /// <summary>The covariance, as a new matrix: NaN up to 2 degrees of freedom.</summary>
    public double[,] Covariance() =>
        Cholesky.Square(Shape.Lower, Dimension, DegreesOfFreedom > 2 ? DegreesOfFreedom / (DegreesOfFreedom - 2) : double.NaN);

    /// <inheritdoc/>
    public double LogPdf(ReadOnlySpan<double> point) =>
        logPeak - 0.5 * (DegreesOfFreedom + Dimension) * Special.Log1p(Shape.SquaredDistance(point) / DegreesOfFreedom);

    /// <inheritdoc/>
    public void Sample(XoshiroRandom random, Span<double> point)
    {
        Require.Length<double>(point, Dimension);
        Shape.Sample(Require.Ready(random, shape is not null), StudentT.NextSpread(random, DegreesOfFreedom), point);
    }

    /// <inheritdoc/>
    public void Fill(XoshiroRandom random, Span<double> destination) =>
        Shape.Fill(Require.Ready(random, shape is not null), DegreesOfFreedom, destination);

    /// <inheritdoc/>
    public void FillLogPdf(ReadOnlySpan<double> points, Span<double> destination)
    {
        Shape.FillSquaredDistances(points, destination);
        LaneMap.Apply(new Density(1 / DegreesOfFreedom, -0.5 * (DegreesOfFreedom + Dimension), logPeak), destination, destination);
    }

    private static double StandardLogPdf(double squaredDistance, double df, int size) =>
        LogTerms.LogGammaRatio(0.5 * df, 0.5 * size)
        - size * LogTerms.HalfLogTwoPi
        - 0.5 * (df + size) * Special.Log1p(squaredDistance / df);

    private readonly struct Density(double inverseDf, double power, double peak) : ILaneFunction
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Apply<T>(T squaredDistance)
            where T : unmanaged, ILanes<T> => T.MultiplyAdd(T.Log1p(squaredDistance * inverseDf), power, peak);
    }
}

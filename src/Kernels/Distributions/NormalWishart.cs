using FastSampling.Numerics;

namespace FastSampling.Distributions;

/// <summary>
/// A distribution of a multivariate normal's mean and precision matrix: the precision is Wishart(df, scale), and given it the mean
/// is normal with count times that precision. A point is the mean and then the precision, row by row.
/// </summary>
public readonly struct NormalWishart : IVectorDistribution
{
    private readonly double[]? location;

    /// <summary>Makes the distribution.</summary>
    /// <param name="location">The centre of the mean.</param>
    /// <param name="count">How many observations that centre is worth.</param>
    /// <param name="df">The degrees of freedom of the precision.</param>
    /// <param name="scale">The scale matrix of the precision, row by row.</param>
    /// <exception cref="ArgumentException">
    /// A value is not finite, the count is not positive, the sizes disagree, or the last two are not those of a <see cref="Wishart"/>.
    /// </exception>
    public NormalWishart(ReadOnlySpan<double> location, double count, double df, ReadOnlySpan<double> scale)
        : this(MatrixArguments.CopyCentre(location), count, new Wishart(MatrixArguments.Factor(scale, location.Length), df)) { }

    /// <inheritdoc cref="NormalWishart(ReadOnlySpan{double}, double, double, ReadOnlySpan{double})"/>
    public NormalWishart(ReadOnlySpan<double> location, double count, double df, double[,] scale)
        : this(location, count, df, MatrixArguments.Flatten(scale, location.Length)) { }

    internal NormalWishart(double[] location, double count, Wishart precision) =>
        (this.location, Count, PrecisionMarginal) = (location, Require.Positive(count), precision);

    /// <summary>The centre of the mean.</summary>
    public ReadOnlySpan<double> Location => Require.Constructed(location);

    /// <summary>How many observations the centre is worth.</summary>
    public double Count { get; }

    /// <summary>The distribution of the precision alone, with its moments.</summary>
    public Wishart PrecisionMarginal { get; }

    /// <summary>The distribution of the mean alone, with its moments. It is computed at each call.</summary>
    public MultivariateStudentT MeanMarginal => Marginal(PrecisionMarginal, Location, 1 / Count);

    /// <inheritdoc/>
    public int Dimension => Location.Length + PrecisionMarginal.Dimension;

    /// <summary>
    /// The log density, constants included, or NaN for an invalid parameter. Matrices are row by row. It has a gradient inside a model.
    /// </summary>
    /// <exception cref="ArgumentException">The sizes disagree.</exception>
    public static double LogPdf(
        ReadOnlySpan<double> mean,
        ReadOnlySpan<double> precision,
        ReadOnlySpan<double> location,
        double count,
        double df,
        ReadOnlySpan<double> scale
    )
    {
        if (location.Length != mean.Length)
            throw new ArgumentException("The location must have the length of the mean.", nameof(location));
        if (precision.Length != mean.Length * mean.Length)
            throw new ArgumentException("The precision must have a row and a column for each element of the mean.", nameof(precision));

        double[] factor = new double[precision.Length];
        return Wishart.LogPdf(precision, df, scale) + ConditionalLogPdf(mean, precision, location, count, factor);
    }

    /// <inheritdoc/>
    public double LogPdf(ReadOnlySpan<double> point)
    {
        Require.Length(point, Dimension);
        ReadOnlySpan<double> precision = point[Location.Length..];
        using var factor = new Scratch(precision.Length, stackalloc double[Scratch.OnStack(precision.Length)]);
        return PrecisionMarginal.LogPdf(precision) + ConditionalLogPdf(point[..Location.Length], precision, location, Count, factor.Span);
    }

    /// <inheritdoc/>
    public void Sample(XoshiroRandom random, Span<double> point)
    {
        Require.Length<double>(point, Dimension);
        int size = Location.Length;
        Span<double> mean = point[..size],
            factor = point[size..];
        PrecisionMarginal.SampleFactor(random, factor);

        // With precision B B', solving B' x = z gives x the inverse as its covariance.
        random.FillNormal(mean, 0, 1 / Math.Sqrt(Count));
        for (int i = size - 1; i >= 0; i--)
        {
            double offset = mean[i] / factor[i * size + i];
            for (int j = 0; j < i; j++)
                mean[j] -= factor[i * size + j] * offset;
            mean[i] = Location[i] + offset;
        }

        PrecisionMarginal.SquareInPlace(factor);
    }

    /// <inheritdoc/>
    public void Fill(XoshiroRandom random, Span<double> destination) => Points.Fill(this, random, destination);

    /// <inheritdoc/>
    public void FillLogPdf(ReadOnlySpan<double> points, Span<double> destination) => Points.FillLogPdf(this, points, destination);

    /// <summary>The distribution of a normal vector whose covariance is the spread times the inverse of a Wishart matrix.</summary>
    internal static MultivariateStudentT Marginal(Wishart precision, ReadOnlySpan<double> centre, double spread)
    {
        // The outer products of the rows of L^-1 sum to (L L')^-1.
        int size = precision.Size;
        double df = precision.DegreesOfFreedom - (size - 1);
        double[] inverse = Matrices.Scaled(Cholesky.Invert(precision.Lower, size), Math.Sqrt(spread / df));
        double[] lower = new double[size * size];
        for (int i = 0; i < size; i++)
            Cholesky.AddOuterProduct(lower, inverse.AsSpan(i * size, size));
        return new(df, new AffineMap(centre.ToArray(), lower));
    }

    private static double ConditionalLogPdf(
        ReadOnlySpan<double> mean,
        ReadOnlySpan<double> precision,
        ReadOnlySpan<double> location,
        double count,
        Span<double> factor
    )
    {
        int size = mean.Length;
        Special.Cholesky(precision, factor);
        double logRoot = MatrixTerms.LogDeterminant(factor, size);
        double squares = 0;
        for (int j = 0; j < size; j++)
        {
            double sum = 0;
            for (int i = j; i < size; i++)
                sum += factor[i * size + j] * (mean[i] - location[i]);
            squares += sum * sum;
        }

        double logKernel = logRoot < double.PositiveInfinity ? logRoot - 0.5 * count * squares : double.NegativeInfinity;
        return logKernel + size * (0.5 * Math.Log(count) - LogTerms.HalfLogTwoPi) + (count > 0 ? 0 : double.NaN);
    }
}

using FastSampling.Randomness;

namespace FastSampling.Distributions;

/// <summary>
/// A distribution of a normal's mean and precision: the precision is Gamma(shape, rate), and given it the mean is normal with
/// count times that precision. A point is the mean and then the precision.
/// </summary>
public readonly struct NormalGamma : IVectorDistribution
{
    /// <summary>Makes the distribution.</summary>
    /// <param name="location">The centre of the mean.</param>
    /// <param name="count">How many observations that centre is worth.</param>
    /// <param name="shape">The shape of the precision.</param>
    /// <param name="rate">The rate of the precision.</param>
    /// <exception cref="ArgumentOutOfRangeException">A parameter is not finite, or one of the last three is not positive.</exception>
    public NormalGamma(double location, double count, double shape, double rate) =>
        (Location, Count, PrecisionMarginal) = (Require.Finite(location), Require.Positive(count), new Gamma(shape, rate));

    /// <summary>The centre of the mean.</summary>
    public double Location { get; }

    /// <summary>How many observations the centre is worth.</summary>
    public double Count { get; }

    /// <summary>The distribution of the precision alone, with the shape and the rate.</summary>
    public Gamma PrecisionMarginal { get; }

    /// <summary>The distribution of the mean alone.</summary>
    public StudentT MeanMarginal => new(2 * PrecisionMarginal.Shape, Location, 1 / Math.Sqrt(Count * PrecisionMarginal.Mean));

    /// <summary>The expectation of each part.</summary>
    public (double Mean, double Precision) Mean => (MeanMarginal.Mean, PrecisionMarginal.Mean);

    /// <summary>The variance of each part. They are uncorrelated.</summary>
    public (double Mean, double Precision) Variance => (MeanMarginal.Variance, PrecisionMarginal.Variance);

    /// <inheritdoc/>
    public int Dimension => 2;

    /// <summary>The log density, constants included, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    public static double LogPdf(double mean, double precision, double location, double count, double shape, double rate) =>
        Gamma.LogPdf(precision, shape, rate) + ConditionalLogPdf(mean - location, precision, count);

    /// <inheritdoc/>
    public double LogPdf(ReadOnlySpan<double> point)
    {
        Require.Length(point, 2);
        return point[1] <= 0
            ? double.NegativeInfinity
            : PrecisionMarginal.LogPdf(point[1]) + ConditionalLogPdf(point[0] - Location, point[1], Count);
    }

    /// <summary>Draws one mean and precision.</summary>
    public (double Mean, double Precision) Sample(XoshiroRandom random)
    {
        double precision = PrecisionMarginal.Sample(random);
        return (Location + random.NextNormal() / Math.Sqrt(Count * precision), precision);
    }

    /// <inheritdoc/>
    public void Sample(XoshiroRandom random, Span<double> point)
    {
        Require.Length<double>(point, 2);
        (point[0], point[1]) = Sample(random);
    }

    /// <inheritdoc/>
    public void Fill(XoshiroRandom random, Span<double> destination)
    {
        Require.Ready(random, Count > 0);
        Require.WholePoints(destination.Length, 2);
        Span<double> scratch = stackalloc double[Math.Min(destination.Length, Blocks.Size)];
        while (!destination.IsEmpty)
        {
            Span<double> block = Blocks.Take(ref destination);
            Span<double> normals = scratch[..(block.Length / 2)],
                precisions = scratch[(block.Length / 2)..block.Length];
            random.FillNormal(normals);
            PrecisionMarginal.Fill(random, precisions);
            for (int i = 0; i < normals.Length; i++)
                (block[2 * i], block[2 * i + 1]) = (Location + normals[i] / Math.Sqrt(Count * precisions[i]), precisions[i]);
        }
    }

    /// <inheritdoc/>
    public void FillLogPdf(ReadOnlySpan<double> points, Span<double> destination) => Points.FillLogPdf(this, points, destination);

    private static double ConditionalLogPdf(double offset, double precision, double count)
    {
        // Outside its support the gamma's term is already minus infinity.
        double weight = count * (precision < 0 || precision == double.PositiveInfinity ? 1 : precision);
        return 0.5 * (Math.Log(weight) - weight * offset * offset) - LogTerms.HalfLogTwoPi + (count > 0 ? 0 : double.NaN);
    }
}

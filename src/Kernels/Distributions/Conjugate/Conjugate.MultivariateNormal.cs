using FastSampling.Numerics;

namespace FastSampling.Distributions;

/// <content>Normal vectors. The data have one observation in each row.</content>
public static partial class Conjugate
{
    /// <summary>Learns the mean of normal vectors, one in each row of the data, whose covariance is known.</summary>
    /// <exception cref="ArgumentException">
    /// The sizes disagree, a value is not finite, or the covariance is not symmetric and positive definite.
    /// </exception>
    public static ConjugateUpdate<MultivariateNormal, MultivariateNormal> NormalMean(
        MultivariateNormal prior,
        double[,] covariance,
        double[,] data
    )
    {
        int size = prior.Dimension;
        double[] noise = MatrixArguments.Factor(MatrixArguments.Flatten(covariance, size), size, nameof(covariance));
        double[] rows = MatrixArguments.Flatten(data, size);
        int count = data.GetLength(0);
        double[] mean = Centre(rows, size);
        double squares = 0;
        for (int start = 0; start < rows.Length; start += size)
        {
            Span<double> row = rows.AsSpan(start, size);
            Cholesky.Solve(noise, row);
            squares += Special.Dot(row, row);
        }

        // The mean of the data is one observation, worth as many as there are.
        var fit = LeastSquares.FromPrior(prior.InvertibleShape(nameof(prior)));
        fit.AddNormal(Matrices.Scaled(Cholesky.Invert(noise, size), Math.Sqrt(count)), mean);
        var posterior = new MultivariateNormal(fit.Posterior());
        double logMarginal =
            posterior.Shape.LogDeterminant
            - prior.Shape.LogDeterminant
            - 0.5 * (squares + fit.Squares)
            - count * (MatrixTerms.LogDeterminant(noise, size) + size * LogTerms.HalfLogTwoPi);
        return new(posterior, logMarginal, () =>
        {
            double[,] identity = new double[size, size];
            for (int i = 0; i < size; i++)
                identity[i, i] = 1;
            return Whole(KalmanSteps.LinearGaussianMarginal(Factored(posterior), identity, new FactoredNormal(new double[size], noise)));
        });
    }

    /// <summary>Learns the precision matrix of normal vectors, one in each row of the data, whose mean is known.</summary>
    /// <exception cref="ArgumentException">The sizes disagree, or a value is not finite.</exception>
    public static ConjugateUpdate<Wishart, MultivariateStudentT> NormalPrecision(Wishart prior, ReadOnlySpan<double> mean, double[,] data)
    {
        RequirePrior(prior.Size > 0);
        Require.Length(mean, prior.Size);
        double[] centre = Require.Finite(mean).ToArray();
        double[] rows = MatrixArguments.Flatten(data, prior.Size);
        for (int i = 0; i < rows.Length; i++)
            rows[i] -= centre[i % prior.Size];
        Wishart posterior = UpdateWishart(prior, rows, data.GetLength(0), out double logMarginal);
        return new(posterior, logMarginal, () => NormalWishart.Marginal(posterior, centre, 1));
    }

    /// <summary>Learns both the mean and the precision matrix of normal vectors, one in each row of the data.</summary>
    /// <exception cref="ArgumentException">The sizes disagree, or a value is not finite.</exception>
    public static ConjugateUpdate<NormalWishart, MultivariateStudentT> NormalMeanAndPrecision(NormalWishart prior, double[,] data)
    {
        RequirePrior(prior.Count > 0);
        int size = prior.Location.Length;
        double[] rows = MatrixArguments.Flatten(data, size);
        double[] mean = Centre(rows, size),
            surprise = new double[size];
        double count = prior.Count + data.GetLength(0);
        double dataShare = data.GetLength(0) / count;
        for (int i = 0; i < size; i++)
        {
            surprise[i] = Math.Sqrt(prior.Count * dataShare) * (mean[i] - prior.Location[i]);
            mean[i] = dataShare * mean[i] + prior.Count / count * prior.Location[i];
        }

        Wishart precision = UpdateWishart(prior.PrecisionMarginal, [.. rows, .. surprise], data.GetLength(0), out double logMarginal);
        logMarginal += 0.5 * size * Math.Log(prior.Count / count);
        return new(new NormalWishart(mean, count, precision), logMarginal, () => NormalWishart.Marginal(precision, mean, 1 + 1 / count));
    }

    /// <summary>Adds the outer product of each row to the inverse of the scale, and the count to the degrees of freedom.</summary>
    private static Wishart UpdateWishart(Wishart prior, ReadOnlySpan<double> rows, int count, out double logMarginal)
    {
        int size = prior.Size;
        var fit = LeastSquares.FromPrior(new AffineMap(new double[size], prior.Lower));
        for (int start = 0; start < rows.Length; start += size)
            fit.Add(rows.Slice(start, size), 0);
        AffineMap scale = fit.Posterior();
        double df = prior.DegreesOfFreedom;
        logMarginal =
            (df + count) * scale.LogDeterminant - df * MatrixTerms.LogDeterminant(prior.Lower, size) - 0.5 * count * size * LogTerms.LogPi;
        for (int i = 0; i < size; i++)
            logMarginal += LogTerms.LogRising(0.5 * (df - i), 0.5 * count);
        return new(scale.Lower, df + count);
    }

    /// <summary>Subtracts the mean row from each row, and returns it. The second pass removes what rounding left of the first.</summary>
    private static double[] Centre(Span<double> rows, int size)
    {
        double[] mean = new double[size];
        for (int pass = 0; pass < 2 && !rows.IsEmpty; pass++)
        {
            for (int column = 0; column < size; column++)
            {
                double sum = 0;
                for (int i = column; i < rows.Length; i += size)
                    sum += rows[i];
                double shift = sum / (rows.Length / size);
                mean[column] += shift;
                for (int i = column; i < rows.Length; i += size)
                    rows[i] -= shift;
            }
        }

        return mean;
    }
}

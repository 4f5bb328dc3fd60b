using FastSampling.Numerics;

namespace FastSampling.Distributions;

/// <summary>Linear Gaussian state-space models.</summary>
public static class StateSpace
{
    /// <summary>
    /// The log density of a series with its states integrated out, by the Kalman filter. The model is y[t] = observation x[t] + error
    /// and x[t + 1] = transition x[t] + noise. Any covariance may be singular, and only lower triangles are read. The result is NaN if a
    /// variance is negative, or an observation's covariance given the past is not positive definite. It has a gradient inside a model.
    /// </summary>
    /// <param name="y">The observations, with a row for each time.</param>
    /// <param name="initialMean">The mean of the state at the first time.</param>
    /// <param name="initialCovariance">The covariance of the state at the first time.</param>
    /// <param name="transition">The matrix that takes a state to the mean of the next.</param>
    /// <param name="transitionCovariance">The covariance of the noise that each transition adds.</param>
    /// <param name="observation">The matrix that takes a state to the mean of its observation.</param>
    /// <param name="observationCovariance">The covariance of an observation's error.</param>
    /// <exception cref="ArgumentException">The sizes disagree.</exception>
    public static double LogLikelihood(
        double[,] y,
        ReadOnlySpan<double> initialMean,
        double[,] initialCovariance,
        double[,] transition,
        double[,] transitionCovariance,
        double[,] observation,
        double[,] observationCovariance
    )
    {
        ArgumentNullException.ThrowIfNull(y);
        ArgumentNullException.ThrowIfNull(initialCovariance);
        ArgumentNullException.ThrowIfNull(transition);
        ArgumentNullException.ThrowIfNull(transitionCovariance);
        ArgumentNullException.ThrowIfNull(observation);
        ArgumentNullException.ThrowIfNull(observationCovariance);
        int size = initialMean.Length,
            count = observation.GetLength(0);
        if (!HasShape(initialCovariance, size, size))
            throw new ArgumentException("The matrix needs a row and a column for each element of the state.", nameof(initialCovariance));
        if (!HasShape(transition, size, size))
            throw new ArgumentException("The matrix needs a row and a column for each element of the state.", nameof(transition));
        if (!HasShape(transitionCovariance, size, size))
            throw new ArgumentException("The matrix needs a row and a column for each element of the state.", nameof(transitionCovariance));
        if (!HasShape(observation, count, size))
            throw new ArgumentException("The matrix needs a column for each element of the state.", nameof(observation));
        if (!HasShape(observationCovariance, count, count))
            throw new ArgumentException("The matrix needs a row and a column for each row of observation.", nameof(observationCovariance));
        if (!HasShape(y, y.GetLength(0), count))
            throw new ArgumentException("The series needs a column for each row of observation.", nameof(y));

        double[] mean = initialMean.ToArray(),
            moved = new double[size],
            residual = new double[count],
            lower = new double[count * count],
            crossed = new double[size * size],
            gain = new double[size * count];
        double[] covariance = MatrixTerms.RowByRow(initialCovariance).ToArray();
        double total = VarianceGuard(initialCovariance) + VarianceGuard(transitionCovariance) + VarianceGuard(observationCovariance);
        for (int t = 0; t < y.GetLength(0); t++)
        {
            Project(observation, covariance, observationCovariance, gain, lower);
            Special.Cholesky(lower, lower);
            for (int i = 0; i < count; i++)
                residual[i] = y[t, i] - Special.Dot(observation, i, mean);
            Cholesky.Solve(lower, residual);
            total -= 0.5 * Special.Dot(residual, residual) + MatrixTerms.LogDeterminant(lower, count) + count * LogTerms.HalfLogTwoPi;

            // Each row of the gain becomes a state's covariance with the whitened residual.
            for (int i = 0; i < size; i++)
            {
                Span<double> row = gain.AsSpan(i * count, count);
                Cholesky.Solve(lower, row);
                moved[i] = mean[i] + Special.Dot(row, residual);
                for (int j = 0; j <= i; j++)
                    covariance[i * size + j] -= Special.Dot(row, gain.AsSpan(j * count, count));
            }

            for (int i = 0; i < size; i++)
                mean[i] = Special.Dot(transition, i, moved);
            Project(transition, covariance, transitionCovariance, crossed, covariance);
        }

        return total;
    }

    /// <summary>Writes P M', and then the lower triangle of M P M' + noise, which may replace P.</summary>
    private static void Project(double[,] map, double[] covariance, double[,] noise, double[] crossed, double[] projected)
    {
        int count = map.GetLength(0),
            size = map.GetLength(1);
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j < count; j++)
            {
                double sum = 0;
                for (int k = 0; k < size; k++)
                    sum += covariance[Math.Max(i, k) * size + Math.Min(i, k)] * map[j, k];
                crossed[i * count + j] = sum;
            }
        }

        for (int i = 0; i < count; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                double sum = noise[i, j];
                for (int k = 0; k < size; k++)
                    sum += map[i, k] * crossed[k * count + j];
                projected[i * count + j] = sum;
            }
        }
    }

    private static bool HasShape(double[,] matrix, int rows, int columns) => matrix.GetLength(0) == rows && matrix.GetLength(1) == columns;

    private static double VarianceGuard(double[,] covariance)
    {
        bool isValid = true;
        for (int i = 0; i < covariance.GetLength(0); i++)
            isValid &= covariance[i, i] >= 0;
        return LogTerms.NaNUnless(isValid);
    }
}

namespace FastSampling.Distributions;

/// <summary>
/// Covariance matrices of stationary Gaussian processes, with gradients inside a model. The points x are numbers, or the rows of a matrix.
/// Each entry is sd^2 times a correlation, which depends on r, the Euclidean distance over the length scale. The diagonal has noiseSd^2
/// added. An invalid parameter makes the diagonal NaN, so a model rejects the point.
/// </summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("ApiDesign", "RS0026", Justification = "The overloads differ in their first parameter.")]
public static class GaussianProcess
{
    /// <summary>The correlation is exp(-r^2 / 2), which gives infinitely smooth paths.</summary>
    public static double[,] SquaredExponential(ReadOnlySpan<double> x, double sd, double lengthScale, double noiseSd = 0) =>
        OnLine(x, sd, noiseSd, lengthScale > 0, distance => SquaredExponentialCorrelation(distance / lengthScale));

    /// <inheritdoc cref="SquaredExponential(ReadOnlySpan{double}, double, double, double)"/>
    public static double[,] SquaredExponential(double[,] x, double sd, double lengthScale, double noiseSd = 0) =>
        InSpace(x, sd, noiseSd, lengthScale > 0, distance => SquaredExponentialCorrelation(distance / lengthScale));

    /// <summary>The correlation is exp(-r), which gives the rough paths of an Ornstein-Uhlenbeck process.</summary>
    public static double[,] Matern12(ReadOnlySpan<double> x, double sd, double lengthScale, double noiseSd = 0) =>
        OnLine(x, sd, noiseSd, lengthScale > 0, distance => Matern12Correlation(distance / lengthScale));

    /// <inheritdoc cref="Matern12(ReadOnlySpan{double}, double, double, double)"/>
    public static double[,] Matern12(double[,] x, double sd, double lengthScale, double noiseSd = 0) =>
        InSpace(x, sd, noiseSd, lengthScale > 0, distance => Matern12Correlation(distance / lengthScale));

    /// <summary>The correlation is (1 + s) exp(-s) with s = sqrt(3) r, which gives paths with one derivative.</summary>
    public static double[,] Matern32(ReadOnlySpan<double> x, double sd, double lengthScale, double noiseSd = 0) =>
        OnLine(x, sd, noiseSd, lengthScale > 0, distance => Matern32Correlation(distance / lengthScale));

    /// <inheritdoc cref="Matern32(ReadOnlySpan{double}, double, double, double)"/>
    public static double[,] Matern32(double[,] x, double sd, double lengthScale, double noiseSd = 0) =>
        InSpace(x, sd, noiseSd, lengthScale > 0, distance => Matern32Correlation(distance / lengthScale));

    /// <summary>The correlation is (1 + s + s^2 / 3) exp(-s) with s = sqrt(5) r, which gives paths with two derivatives.</summary>
    public static double[,] Matern52(ReadOnlySpan<double> x, double sd, double lengthScale, double noiseSd = 0) =>
        OnLine(x, sd, noiseSd, lengthScale > 0, distance => Matern52Correlation(distance / lengthScale));

    /// <inheritdoc cref="Matern52(ReadOnlySpan{double}, double, double, double)"/>
    public static double[,] Matern52(double[,] x, double sd, double lengthScale, double noiseSd = 0) =>
        InSpace(x, sd, noiseSd, lengthScale > 0, distance => Matern52Correlation(distance / lengthScale));

    /// <summary>The correlation is exp(-2 sin^2(pi distance / period) / lengthScale^2), which gives paths that repeat.</summary>
    public static double[,] Periodic(ReadOnlySpan<double> x, double sd, double lengthScale, double period, double noiseSd = 0) =>
        OnLine(x, sd, noiseSd, lengthScale > 0 && period > 0, distance =>
            SquaredExponentialCorrelation(2 * Math.Sin(Math.PI * distance / period) / lengthScale)
        );

    private static double SquaredExponentialCorrelation(double r) => Math.Exp(-0.5 * r * r);

    private static double Matern12Correlation(double r) => Math.Exp(-r);

    private static double Matern32Correlation(double r) => (1 + Math.Sqrt(3) * r) * Math.Exp(-Math.Sqrt(3) * r);

    private static double Matern52Correlation(double r) => (1 + r * (Math.Sqrt(5) + 5.0 / 3 * r)) * Math.Exp(-Math.Sqrt(5) * r);

    private static double[,] OnLine(ReadOnlySpan<double> x, double sd, double noiseSd, bool isValid, Func<double, double> correlation)
    {
        double[,] covariance = Diagonal(x.Length, sd, noiseSd, isValid);
        for (int i = 0; i < x.Length; i++)
        {
            for (int j = 0; j < i; j++)
                covariance[i, j] = covariance[j, i] = sd * sd * correlation(Math.Abs(x[i] - x[j]));
        }

        return covariance;
    }

    private static double[,] InSpace(double[,] x, double sd, double noiseSd, bool isValid, Func<double, double> correlation)
    {
        ArgumentNullException.ThrowIfNull(x);
        double[,] covariance = Diagonal(x.GetLength(0), sd, noiseSd, isValid);
        for (int i = 0; i < x.GetLength(0); i++)
        {
            for (int j = 0; j < i; j++)
            {
                double squares = 0;
                for (int k = 0; k < x.GetLength(1); k++)
                    squares += (x[i, k] - x[j, k]) * (x[i, k] - x[j, k]);
                covariance[i, j] = covariance[j, i] = sd * sd * correlation(Math.Sqrt(squares));
            }
        }

        return covariance;
    }

    private static double[,] Diagonal(int size, double sd, double noiseSd, bool isValid)
    {
        double[,] covariance = new double[size, size];
        for (int i = 0; i < size; i++)
            covariance[i, i] = sd * sd + noiseSd * noiseSd + LogTerms.NaNUnless(isValid && sd >= 0 && noiseSd >= 0);
        return covariance;
    }
}

using FastSampling.Numerics;

namespace FastSampling.Distributions;

/// <summary>
/// A multivariate normal as its mean and Cholesky factor, in the C# that the generator inlines. A model holds one in place of each
/// <see cref="MultivariateNormal"/>, and the generator finds the members by their names. An invalid covariance gives NaN.
/// </summary>
internal readonly record struct FactoredNormal(double[] Mean, double[] Lower)
{
    public int Dimension => Mean.Length;

    public static FactoredNormal Create(ReadOnlySpan<double> mean, ReadOnlySpan<double> covariance)
    {
        if (covariance.Length != mean.Length * mean.Length)
            throw new ArgumentException("The covariance must have a row and a column for each element of the mean.", nameof(covariance));

        return new FactoredNormal(mean.ToArray(), Cholesky.FactorSemidefinite(covariance, mean.Length));
    }

    public static FactoredNormal Create(ReadOnlySpan<double> mean, double[,] covariance) => Create(mean, MatrixTerms.Square(covariance));

    public static FactoredNormal FromCholesky(ReadOnlySpan<double> mean, ReadOnlySpan<double> lower)
    {
        if (lower.Length != mean.Length * mean.Length)
            throw new ArgumentException("The factor must have a row and a column for each element of the mean.", nameof(lower));

        double[] copy = lower.ToArray();
        for (int i = 0; i < mean.Length; i++)
            copy[i * mean.Length + i] += LogTerms.NaNUnless(lower[i * mean.Length + i] > 0);
        return new FactoredNormal(mean.ToArray(), copy);
    }

    public double LogPdf(ReadOnlySpan<double> point) => MultivariateNormal.CholeskyLogPdf(point, Mean, Lower);

    public double[,] Covariance() => Cholesky.Square(Lower, Dimension);
}

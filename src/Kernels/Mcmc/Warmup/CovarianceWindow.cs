using System.Runtime.CompilerServices;
using FastSampling.Numerics;

namespace FastSampling.Mcmc;

/// <summary>
/// The moments of a window of warm-up draws, whitened by the current <see cref="ProposalCovariance"/>. Noise is shrunk towards that
/// covariance, not towards the model's own axes, so successive windows can reach any correlation.
/// </summary>
internal sealed class CovarianceWindow(Ensemble ensemble, ProposalCovariance covariance)
{
    private readonly int dimension = covariance.Dimension;

    private readonly double[] z = new double[covariance.Dimension];
    private readonly double[] chainMeans = new double[checked(ensemble.Chains * covariance.Dimension)];
    private readonly double[] scatter = new double[covariance.IsDense ? covariance.Dimension * covariance.Dimension : covariance.Dimension];
    private readonly List<int> members = [];
    private int length;

    /// <summary>Begins a window over the chains whose log density is at least <paramref name="floor"/>.</summary>
    public void Begin(double floor)
    {
        Array.Clear(chainMeans);
        Array.Clear(scatter);
        members.Clear();
        length = 0;
        for (int chain = 0; chain < ensemble.Chains; chain++)
        {
            if (ensemble.LogDensity(chain) >= floor)
                members.Add(chain);
        }
    }

    /// <summary>Adds each member's position, by Welford's update about that chain's own mean.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add()
    {
        length++;
        for (int member = 0; member < members.Count; member++)
        {
            for (int i = 0; i < dimension; i++)
                z[i] = ensemble[members[member], i];
            covariance.Map.Whiten(z, z);

            Span<double> mean = chainMeans.AsSpan(member * dimension, dimension);
            for (int i = 0; i < dimension; i++)
            {
                z[i] -= mean[i];
                mean[i] += z[i] / length;
            }

            AddOuterProduct((length - 1.0) / length);
        }
    }

    /// <summary>
    /// Refines the covariance. Returns the largest factor by which the old one, or a single chain's view
    /// of it, was off along any axis.
    /// </summary>
    /// <param name="acrossChains">
    /// Whether the spread between chains counts. It reveals a long ridge at once, but would stretch a proposal across separate modes.
    /// </param>
    public double Finish(bool acrossChains)
    {
        int chains = members.Count;
        double[] mean = new double[dimension],
            within = new double[dimension];
        for (int i = 0; i < chains * dimension; i++)
            mean[i % dimension] += chainMeans[i] / chains;
        for (int i = 0; i < dimension; i++)
            within[i] = scatter[Diagonal(i)];
        for (int chain = 0; acrossChains && chain < chains; chain++)
        {
            for (int i = 0; i < dimension; i++)
                z[i] = chainMeans[chain * dimension + i] - mean[i];
            AddOuterProduct(length);
        }

        double mismatch = double.PositiveInfinity,
            draws = (double)chains * length - (acrossChains ? 1 : chains);
        for (int i = 0; i < dimension; i++)
            within[i] = Math.Sqrt(scatter[Diagonal(i)] / within[i]);
        if (draws >= 10 && TryFactor(draws))
        {
            mismatch = 1;
            for (int i = 0; i < dimension; i++)
                mismatch = Math.Max(Math.Max(mismatch, within[i]), Math.Max(scatter[Diagonal(i)], 1 / scatter[Diagonal(i)]));
            covariance.Use(covariance.Map.After(new AffineMap(mean, [.. scatter])));
        }

        return mismatch;
    }

    private int Diagonal(int i) => covariance.IsDense ? i * (dimension + 1) : i;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddOuterProduct(double weight)
    {
        for (int row = 0; row < dimension; row++)
        {
            int first = covariance.IsDense ? 0 : row;
            Span<double> sums = scatter.AsSpan(covariance.IsDense ? row * dimension : row, row + 1 - first);
            double scaled = weight * z[row];
            for (int i = 0; i < sums.Length; i++)
                sums[i] += scaled * z[first + i];
        }
    }

    /// <summary>Replaces the scatter with the Cholesky factor of the shrunken covariance.</summary>
    private bool TryFactor(double draws)
    {
        double kept = covariance.IsDense ? 1 - Shrinkage(draws) : 1;
        for (int row = 0; row < dimension; row++)
        {
            scatter[Diagonal(row)] /= draws;
            for (int column = 0; covariance.IsDense && column < row; column++)
                scatter[row * dimension + column] *= kept / draws;
        }

        if (covariance.IsDense)
            return Cholesky.TryFactor(scatter, dimension);
        foreach (ref double variance in scatter.AsSpan())
            variance = Math.Sqrt(variance);
        return Array.TrueForAll(scatter, scale => scale > 0 && double.IsFinite(scale));
    }

    /// <summary>The share of the squared correlations that is sampling noise (Schäfer and Strimmer 2005).</summary>
    private double Shrinkage(double draws)
    {
        double noise = 0,
            signal = 0;
        for (int row = 1; row < dimension; row++)
        {
            for (int column = 0; column < row; column++)
            {
                double product = scatter[row * dimension + column];
                double square = product / scatter[Diagonal(row)] * (product / scatter[Diagonal(column)]);
                noise += (1 - square) * (1 - square) / draws;
                signal += square;
            }
        }

        // The floor keeps the matrix positive definite when there are fewer draws than dimensions.
        return Math.Clamp(noise / signal, draws > 2 * dimension ? 1e-6 : 0.1, 1);
    }
}

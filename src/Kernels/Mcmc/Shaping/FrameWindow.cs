using System.Runtime.CompilerServices;
using FastSampling.Simd;

namespace FastSampling.Mcmc;

/// <summary>
/// The moments of a stretch of warm-up draws, measured in the current <see cref="Frame"/>. Noise is shrunk towards that
/// frame, not towards the model's own axes, so successive windows can reach any correlation.
/// </summary>
internal sealed class FrameWindow(Ensemble ensemble, Frame frame)
{
    private readonly int dimension = frame.Dimension;
    private readonly Lanes128[] pair = new Lanes128[frame.Dimension];
    private readonly double[] z = new double[frame.Dimension];
    private readonly double[] chainMeans = new double[checked(ensemble.Chains * frame.Dimension)];
    private readonly double[] scatter = new double[frame.IsDense ? frame.Dimension * frame.Dimension : frame.Dimension];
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
                pair[i] = ensemble[members[member], i];
            frame.Whiten<Lanes128>(pair);

            Span<double> mean = chainMeans.AsSpan(member * dimension, dimension);
            for (int i = 0; i < dimension; i++)
            {
                z[i] = pair[i][0] - mean[i];
                mean[i] += z[i] / length;
            }

            AddOuterProduct((length - 1.0) / length);
        }
    }

    /// <summary>
    /// Refines the frame. Returns the largest factor by which the frame, or a single chain's view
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
            frame.Refine(mean, scatter);
        }

        return mismatch;
    }

    private int Diagonal(int i) => frame.IsDense ? i * (dimension + 1) : i;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddOuterProduct(double weight)
    {
        for (int row = 0; row < dimension; row++)
        {
            int first = frame.IsDense ? 0 : row;
            Span<double> sums = scatter.AsSpan(frame.IsDense ? row * dimension : row, row + 1 - first);
            double scaled = weight * z[row];
            for (int i = 0; i < sums.Length; i++)
                sums[i] += scaled * z[first + i];
        }
    }

    /// <summary>Replaces the scatter with the Cholesky factor of the shrunken covariance.</summary>
    private bool TryFactor(double draws)
    {
        double kept = frame.IsDense ? 1 - Shrinkage(draws) : 1;
        for (int row = 0; row < dimension; row++)
        {
            double rest = scatter[Diagonal(row)] / draws;
            for (int column = 0; frame.IsDense && column < row; column++)
            {
                double value = kept * scatter[row * dimension + column] / draws;
                for (int k = 0; k < column; k++)
                    value -= scatter[row * dimension + k] * scatter[column * dimension + k];
                scatter[row * dimension + column] = value /= scatter[Diagonal(column)];
                rest -= value * value;
            }

            if (!(rest > 0 && double.IsFinite(rest)))
                return false;
            scatter[Diagonal(row)] = Math.Sqrt(rest);
        }

        return true;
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
                double covariance = scatter[row * dimension + column];
                double square = covariance / scatter[Diagonal(row)] * (covariance / scatter[Diagonal(column)]);
                noise += (1 - square) * (1 - square) / draws;
                signal += square;
            }
        }

        // The floor keeps the matrix positive definite when there are fewer draws than dimensions.
        return Math.Clamp(noise / signal, draws > 2 * dimension ? 1e-6 : 0.1, 1);
    }
}

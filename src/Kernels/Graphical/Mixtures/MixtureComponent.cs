using FastSampling.Distributions;
using FastSampling.Numerics;

namespace FastSampling.Graphical;

/// <summary>
/// One component of one chain: the moments of its points, and its normal-Wishart draw given them, on buffers that are reused.
/// </summary>
internal sealed class MixtureComponent
{
    private readonly NormalWishart prior;
    private readonly double[] priorInverseScale,
        centre,
        scatter,
        offset,
        location,
        matrix,
        scaleFactor,
        point;
    private readonly int size;

    public MixtureComponent(NormalWishart prior, double[] priorInverseScale)
    {
        (this.prior, this.priorInverseScale, size) = (prior, priorInverseScale, prior.Location.Length);
        (centre, offset, location, point) = (new double[size], new double[size], new double[size], new double[size + size * size]);
        (scatter, matrix, scaleFactor, Factor) = (
            new double[size * size],
            new double[size * size],
            new double[size * size],
            new double[size * size]
        );
    }

    public int Count { get; private set; }

    public double Weight { get; set; }

    public ReadOnlySpan<double> Mean => point.AsSpan(0, size);

    public ReadOnlySpan<double> Precision => point.AsSpan(size);

    /// <summary>The precision's lower Cholesky factor.</summary>
    public double[] Factor { get; }

    /// <summary>The log of the weight times the density at the mean.</summary>
    public double LogPeak { get; private set; }

    public void Clear()
    {
        Count = 0;
        Array.Clear(centre);
        Array.Clear(scatter);
    }

    /// <summary>Welford's update, which stays accurate for a tight cluster far from the origin.</summary>
    public void Add(ReadOnlySpan<double> x)
    {
        double share = 1.0 / ++Count;
        for (int i = 0; i < x.Length; i++)
        {
            offset[i] = x[i] - centre[i];
            centre[i] += share * offset[i];
            double scaled = (1 - share) * offset[i];
            for (int j = 0; j <= i; j++)
                scatter[i * size + j] += scaled * offset[j];
        }
    }

    /// <summary>Draws the mean and precision given the points added. The weight must have been set.</summary>
    public void Draw(XoshiroRandom random)
    {
        double count = prior.Count + Count;
        for (int i = 0; i < size; i++)
        {
            offset[i] = centre[i] - prior.Location[i];
            location[i] = prior.Location[i] + Count / count * offset[i];
        }

        FactorScale(prior.Count * Count / count);
        new NormalWishart(location, count, new Wishart(scaleFactor, prior.PrecisionMarginal.DegreesOfFreedom + Count)).Sample(
            random,
            point
        );
        Special.Cholesky(Precision, Factor);
        double logRoot = 0;
        for (int i = 0; i < size; i++)
            logRoot += Math.Log(Factor[i * size + i]);
        LogPeak = Math.Log(Weight) + logRoot - 0.5 * size * Math.Log(2 * Math.PI);
        if (double.IsFinite(logRoot))
            return;

        // A vague prior can give an empty component a singular precision, under which every point has density zero.
        if (Count > 0)
            throw new InvalidOperationException(
                "A component's covariance is singular to working precision: its points lie on a line or plane. "
                    + "Drop the redundant columns, or give a Prior with a smaller scale."
            );
        LogPeak = double.NegativeInfinity;
    }

    /// <summary>
    /// Sets the lower Cholesky factor of the inverse of (the prior's inverse scale + the scatter + the weighted offset's outer product).
    ///
    /// </summary>
    private void FactorScale(double offsetWeight)
    {
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j <= i; j++)
                matrix[^(i * size + j + 1)] = matrix[^(j * size + i + 1)] =
                    priorInverseScale[i * size + j] + scatter[i * size + j] + offsetWeight * offset[i] * offset[j];
        }

        Special.Cholesky(matrix, Factor);
        Cholesky.InvertReversed(Factor, scaleFactor, size);
    }
}

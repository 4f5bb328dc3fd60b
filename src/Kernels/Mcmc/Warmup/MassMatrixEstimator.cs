using FastSampling.Models;

namespace FastSampling.Mcmc;

/// <summary>
/// Estimates the metric that minimises the Fisher divergence from the whitened posterior to a standard normal (Seyboldt, Carlson
/// and Carpenter, as in nutpie). With S and Y the scatter of the steps and of their changes in gradient, the inverse mass matrix M
/// solves M Y M = S. For a normal posterior that is exact from as many moves as it has dimensions.
/// </summary>
internal sealed class MassMatrixEstimator(StopSignal stop)
{
    private const int AlwaysDense = 32;
    private const int LargestDense = 400;
    private const double LargestChange = 1e4;

    // A short window underrates a variance, and a scale that was too small must be able to recover.
    private const double RoomToGrow = 1.3;

    private readonly Moves moves = new();
    private double leapfrogsSinceDense;

    /// <summary>A first metric for new coordinates, which is dense if the last one was and that is still needed.</summary>
    public Preconditioner Restart(Preconditioner previous, double[] variances)
    {
        leapfrogsSinceDense = previous.IsDense ? double.PositiveInfinity : leapfrogsSinceDense;
        return new Preconditioner(Array.ConvertAll(variances, variance => variance > 0 ? Math.Sqrt(variance) : 1), [], [], []);
    }

    /// <summary>A new metric from a window's moves, or the old one if they cannot improve on it.</summary>
    /// <param name="window">The moves.</param>
    /// <param name="previous">The metric that they were made with.</param>
    /// <param name="outlier">The squared size of a move, over the median, past which it is shrunk.</param>
    /// <param name="seen">
    /// Where jumps confine the chains, which no gradient shows: each coordinate's variance, which its scale may not far exceed. Otherwise
    /// null.
    /// </param>
    public Preconditioner Estimate(Window window, Preconditioner previous, double outlier, double[]? seen = null)
    {
        int size = window.Dimension;
        double[] scales = previous.Variances();
        for (int i = 0; i < size; i++)
            scales[i] = Math.Sqrt(scales[i]);
        moves.Read(window, scales, outlier);

        // A full estimate costs the cube of the dimension, so it waits until the chains have done work of that order.
        leapfrogsSinceDense += window.Leapfrogs / window.Chains;
        bool dense =
            moves.Count >= 1.5 * size + 4 && (size <= AlwaysDense || (size <= LargestDense && leapfrogsSinceDense >= size * size / 16.0));
        if (moves.Count < 2 || (previous.IsDense && !dense))
            return previous;

        double[] factors = new double[size],
            squaredChanges = new double[size];
        double agreement = moves.Sum(factors, squaredChanges),
            force = 0;
        for (int i = 0; i < size; i++)
        {
            // Where the gradient never changed there is no curvature to learn from, so the next moves are made longer than the last.
            double factor =
                squaredChanges[i] > 0 ? Math.Sqrt(Math.Sqrt(factors[i] / squaredChanges[i])) : 2 * Math.Sqrt(factors[i] / moves.Count);
            factors[i] = factors[i] > 0 ? Math.Clamp(factor, 1 / LargestChange, LargestChange) : 2;
            force += squaredChanges[i] * factors[i] * factors[i];
            scales[i] = Math.Clamp(scales[i] * factors[i], 1e-140, 1e140);
        }

        LowRankCorrection? correction = null;
        if (size > 1 && agreement < 0.995 * force)
        {
            moves.Rescale(factors);
            correction = dense ? LowRankCorrection.Everywhere(moves, stop) : LowRankCorrection.InSubspace(moves, stop);
            leapfrogsSinceDense = dense ? 0 : leapfrogsSinceDense;
            force += correction?.ExtraForce ?? 0;
        }

        // In equilibrium this ratio is the mean curvature, which the leapfrog takes to be one.
        double curvature = force > 0 ? Math.Clamp(force / Math.Max(agreement, 0), 1, 16) : 1;
        for (int i = 0; i < size; i++)
        {
            scales[i] /= Math.Sqrt(curvature);
            if (seen?[i] > 0)
                scales[i] = Math.Min(scales[i], RoomToGrow * Math.Sqrt(seen[i]));
        }

        return correction?.ToPreconditioner(scales) ?? new Preconditioner(scales, [], [], []);
    }
}

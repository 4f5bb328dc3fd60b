using FastSampling.Models;
using FastSampling.Numerics;
using FastSampling.Simd;

namespace FastSampling.MonteCarlo;

/// <summary>A multivariate t on the unconstrained coordinates, and an independent table for each discrete unknown.</summary>
/// <param name="Shape">The location and scale.</param>
/// <param name="Freedom">The degrees of freedom: 1, an even number, or infinity for a normal.</param>
/// <param name="Tables">The probabilities of each discrete unknown's values.</param>
/// <param name="Skew">If there is one, the t is over its y and not over the positions themselves.</param>
internal sealed record FittedDensity(AffineMap Shape, double Freedom, double[][] Tables, Skew? Skew = null) : IPositionDistribution
{
    public PositionProposal Open(ColumnModel target, int length) => new FittedProposal(this, target, length);

    /// <summary>Turns the squared lengths of whitened points into the log density of the continuous part.</summary>
    public void LogDensity(Span<double> squaredLengths)
    {
        double half = Shape.Size / 2.0;
        if (double.IsInfinity(Freedom))
        {
            SpanMath.Affine(squaredLengths, -0.5, -half * Math.Log(2 * Math.PI) - Shape.LogDeterminant, squaredLengths);
            return;
        }

        double constant =
            Special.LogGamma(Freedom / 2 + half)
            - Special.LogGamma(Freedom / 2)
            - half * Math.Log(Freedom * Math.PI)
            - Shape.LogDeterminant;
        SpanMath.Affine(squaredLengths, 1 / Freedom, 1, squaredLengths);
        SpanMath.Log(squaredLengths);
        SpanMath.Affine(squaredLengths, -Freedom / 2 - half, constant, squaredLengths);
    }
}

using FastSampling.CompilerServices;
using FastSampling.Distributions;

namespace FastSampling.Models;

/// <summary>
/// A sphere has no single chart, so a unit vector is the direction of n free coordinates. Their length is an auxiliary variable
/// with a chi distribution of its own, which integrates to 1 and leaves the evidence alone.
/// </summary>
internal static class Radius
{
    /// <summary>
    /// The degrees of freedom beyond n. With none, as in Stan, the coordinates of a circle come near the origin, where the direction
    /// turns too fast for any step size. With 8, the length is below a third of its usual value once in 3,000 draws.
    /// </summary>
    public const double ExtraFreedom = 8;

    /// <summary>The log of the constant of the length's density.</summary>
    public static double LogConstant(int elements)
    {
        double half = 0.5 * (elements + ExtraFreedom);
        return (1 - half) * Math.Log(2) - Special.LogGamma(half);
    }

    /// <summary>The root of the mean square of the length.</summary>
    public static double Typical(int elements) => Math.Sqrt(elements + ExtraFreedom);

    /// <summary>Replaces each typical length in a position by a random one, so that an exact draw of the quantities stays exact.</summary>
    public static void Draw(ModelLayout layout, Span<double> position, XoshiroRandom random)
    {
        foreach (Parameter parameter in layout.Parameters)
        {
            int length = parameter.RowLength;
            for (int row = 0; parameter.Kind == ParameterKind.UnitVector && row < parameter.RowCount; row++)
            {
                double scale = Math.Sqrt(new ChiSquared(length + ExtraFreedom).Sample(random)) / Typical(length);
                foreach (ref double coordinate in position.Slice(parameter.PositionOffset + row * length, length))
                    coordinate *= scale;
            }
        }
    }
}

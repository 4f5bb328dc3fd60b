using FastSampling.Numerics;

namespace FastSampling.Models;

/// <summary>A summit with its shape and its mass. It is rewritten in place, so that a refit allocates nothing.</summary>
internal sealed class Mode(int dimension, int positionLength)
{
    /// <summary>Past this size a mode's shape is diagonal: the cube of the dimension for each mode would outweigh the fit.</summary>
    public const int LargestDense = 100;

    /// <summary>The summit, with its discrete unknowns.</summary>
    public double[] Position { get; } = new double[positionLength];

    /// <summary>The normal distribution that stands for it.</summary>
    public AffineMap Shape { get; } = new(new double[dimension], new double[dimension <= LargestDense ? dimension * dimension : dimension]);

    public double Height { get; set; }

    /// <summary>An estimate of the log of its integral, which errs low.</summary>
    public double LogMass { get; set; }

    /// <summary>Whether it is smooth, and that normal is a fair picture of it.</summary>
    public bool IsRegular { get; set; }

    /// <summary>
    /// Whether that normal is so close a picture that its draws are typical of the mode. In a funnel's neck they are not.
    /// </summary>
    public bool IsNearlyNormal { get; set; }

    /// <summary>Its number among the <see cref="Summits"/>.</summary>
    public int Summit { get; set; }

    public void CopyFrom(Mode other)
    {
        other.Position.CopyTo(Position, 0);
        Shape.CopyFrom(other.Shape);
        (Height, LogMass, Summit) = (other.Height, other.LogMass, other.Summit);
        (IsRegular, IsNearlyNormal) = (other.IsRegular, other.IsNearlyNormal);
    }
}

using System.ComponentModel;

namespace FastSampling.CompilerServices;

/// <summary>The set that a model's parameter lies in. For generated code, not for direct use.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public enum ParameterKind
{
    /// <summary>Each element lies between the bounds, of which either or both may be infinite.</summary>
    Real,

    /// <summary>Increasing, and above a lower bound of zero or minus infinity.</summary>
    Ordered,

    /// <summary>Positive, with a sum of one.</summary>
    Simplex,

    /// <summary>A square matrix with as many rows as the size says: the Cholesky factor of a correlation matrix.</summary>
    CholeskyCorrelation,

    /// <summary>Whole numbers from zero to below the upper bound.</summary>
    Discrete,

    /// <summary>Computed by the model from the others.</summary>
    Derived,
}

/// <summary>One unknown or derived parameter of a model. For generated code, not for direct use.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class Parameter
{
    /// <summary>Describes a parameter; <paramref name="size"/> is null for a scalar.</summary>
    /// <exception cref="ArgumentException">The data give it a size or a number of values that it cannot have.</exception>
    public Parameter(
        string name,
        ParameterKind kind,
        int? size = null,
        double lower = double.NegativeInfinity,
        double upper = double.PositiveInfinity
    )
    {
        (Name, Kind, Size, IsScalar, Lower, Upper) = (name, kind, size ?? 1, size is null, lower, upper);
        int least = kind is ParameterKind.Simplex or ParameterKind.CholeskyCorrelation ? 1 : 0;
        long length = kind == ParameterKind.CholeskyCorrelation ? (long)Size * Size : Size;
        if (Size < least)
            throw new ArgumentException(
                FormattableString.Invariant($"The data give '{name}' the size {Size}, but it must be at least {least}.")
            );
        if (length > Models.ModelLayout.MaxQuantities)
            throw new ArgumentException(
                FormattableString.Invariant(
                    $"The data give '{name}' {length:N0} elements, but a model may have at most {Models.ModelLayout.MaxQuantities:N0}."
                )
            );
        if (kind == ParameterKind.Discrete && upper < 1)
            throw new ArgumentException(
                FormattableString.Invariant($"The data give '{name}' {upper} possible values, but it needs at least 1.")
            );

        Length = (int)length;
        Dimension = kind switch
        {
            ParameterKind.Real or ParameterKind.Ordered => Size,
            ParameterKind.Simplex => Size - 1,
            ParameterKind.CholeskyCorrelation => Size * (Size - 1) / 2,
            _ => 0,
        };
        LogWidth = Math.Log(upper - lower);
        LogCounts = kind == ParameterKind.Simplex ? new double[Dimension] : [];
        for (int i = 0; i < LogCounts.Length; i++)
            LogCounts[i] = Math.Log(Dimension - i);
    }

    internal string Name { get; }

    internal ParameterKind Kind { get; }

    internal int Size { get; }

    internal bool IsScalar { get; }

    internal double Lower { get; }

    internal double Upper { get; }

    internal double LogWidth { get; }

    /// <summary>For each break of a simplex, the log of the number of elements after it.</summary>
    internal double[] LogCounts { get; }

    /// <summary>How many quantities it has on the natural scale.</summary>
    internal int Length { get; }

    /// <summary>How many unconstrained coordinates it has.</summary>
    internal int Dimension { get; }

    /// <summary>Where its quantities start.</summary>
    internal int Offset { get; set; }

    /// <summary>Where its coordinates start in a position.</summary>
    internal int PositionOffset { get; set; }

    internal bool IsUnconstrained => Kind == ParameterKind.Real && double.IsInfinity(Lower) && double.IsInfinity(Upper);

    /// <summary>Whether a coordinate is the value itself, and not a logarithm or a logit.</summary>
    internal bool IsLinear(int element) => IsUnconstrained || (Kind == ParameterKind.Ordered && element == 0 && Lower < 0);

    internal string NameOf(int element) =>
        IsScalar ? Name
        : Kind == ParameterKind.CholeskyCorrelation ? $"{Name}[{element / Size},{element % Size}]"
        : $"{Name}[{element}]";
}

using System.ComponentModel;

namespace FastSampling.CompilerServices;

/// <summary>The set that a model's parameter lies in. For generated code, not for direct use.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public enum ParameterKind
{
    /// <summary>Each element lies between the bounds, of which either or both may be infinite.</summary>
    Real,

    /// <summary>Each row is increasing, and above a lower bound of zero or minus infinity.</summary>
    Ordered,

    /// <summary>Each row is positive, with a sum of one.</summary>
    Simplex,

    /// <summary>A square matrix with as many rows as the size says: the Cholesky factor of a correlation matrix.</summary>
    CholeskyCorrelation,

    /// <summary>Whole numbers from zero to below the upper bound.</summary>
    Discrete,

    /// <summary>Computed by the model from the others.</summary>
    Derived,

    /// <summary>Each row has a sum of zero.</summary>
    SumToZero,

    /// <summary>Each row has a Euclidean length of one.</summary>
    UnitVector,

    /// <summary>A square matrix with as many rows as the size says, which is symmetric and positive definite.</summary>
    Covariance,
}

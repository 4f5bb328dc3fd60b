using System.ComponentModel;
using FastSampling.Models;
using static System.FormattableString;

namespace FastSampling.CompilerServices;

/// <summary>One unknown or derived parameter of a model. For generated code, not for direct use.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed partial class Parameter
{
    /// <summary>Describes a parameter; <paramref name="size"/> is null for a scalar.</summary>
    /// <exception cref="ArgumentException">The data give it a size, bounds or a number of values that it cannot have.</exception>
    public Parameter(
        string name,
        ParameterKind kind,
        int? size = null,
        double lower = double.NegativeInfinity,
        double upper = double.PositiveInfinity
    )
        : this(name, kind, size, kind is ParameterKind.CholeskyCorrelation or ParameterKind.Covariance ? size : null, lower, upper) { }

    private Parameter(string name, ParameterKind kind, int? size, int? columns, double lower, double upper)
    {
        (Name, Kind, Size, IsScalar, IsMatrix) = (name, kind, size ?? 1, size is null, columns is not null);
        (RowCount, RowLength) = columns is null ? (1, Size) : (Size, columns.Value);
        CheckSize();
        SetBounds(lower, upper);

        Length = RowCount * RowLength;
        RowDimension = kind switch
        {
            ParameterKind.Real or ParameterKind.Ordered or ParameterKind.UnitVector => RowLength,
            ParameterKind.Simplex or ParameterKind.SumToZero => RowLength - 1,
            _ => 0,
        };
        Dimension = kind switch
        {
            ParameterKind.CholeskyCorrelation => Size * (Size - 1) / 2,
            ParameterKind.Covariance => Size * (Size + 1) / 2,
            _ => RowCount * RowDimension,
        };
        RowConstants = kind is ParameterKind.Simplex or ParameterKind.SumToZero && RowCount > 0 ? new double[RowDimension] : [];
        for (int i = 0; i < RowConstants.Length; i++)
            RowConstants[i] = kind == ParameterKind.Simplex ? Math.Log(RowDimension - i) : 1 / Math.Sqrt((i + 1.0) * (i + 2.0));
        RowLogConstant = kind switch
        {
            ParameterKind.SumToZero => -0.5 * Math.Log(RowLength),
            ParameterKind.UnitVector => Radius.LogConstant(RowLength),
            ParameterKind.Covariance => Math.Log(2),
            _ => 0,
        };
    }

    internal string Name { get; }

    internal ParameterKind Kind { get; }

    /// <summary>The first number of its <see cref="SizeAttribute"/>: a vector's length, or a matrix's rows.</summary>
    internal int Size { get; }

    internal bool IsScalar { get; }

    internal bool IsMatrix { get; }

    /// <summary>A scalar or a vector is one row.</summary>
    internal int RowCount { get; }

    internal int RowLength { get; }

    /// <summary>The coordinates of each row, where all rows are alike.</summary>
    internal int RowDimension { get; }

    /// <summary>
    /// For each coordinate of a row. A simplex has the log of the number of elements after that break, and a zero sum the scale of
    /// that Helmert contrast.
    /// </summary>
    internal double[] RowConstants { get; }

    /// <summary>The constant term that each row adds to the log Jacobian.</summary>
    internal double RowLogConstant { get; }

    /// <summary>How many quantities it has on the natural scale.</summary>
    internal int Length { get; }

    /// <summary>How many unconstrained coordinates it has.</summary>
    internal int Dimension { get; }

    /// <summary>Where its quantities start.</summary>
    internal int Offset { get; set; }

    /// <summary>Where its coordinates start in a position.</summary>
    internal int PositionOffset { get; set; }

    /// <summary>The levels that set its first size, or null.</summary>
    internal IReadOnlyList<string>? SizeLevels { get; private set; }

    /// <summary>The levels that set its number of columns, or null.</summary>
    internal IReadOnlyList<string>? ColumnLevels { get; private set; }

    /// <summary>The levels that set the number of values of a discrete unknown, or null.</summary>
    internal IReadOnlyList<string>? ValueLevels { get; private set; }

    /// <summary>Whether its values fill no box, since they lie on a surface or constrain each other as a matrix.</summary>
    internal bool IsJoint => Kind is not (ParameterKind.Real or ParameterKind.Ordered or ParameterKind.Discrete or ParameterKind.Derived);

    /// <summary>Describes a matrix, whose elements lie row by row.</summary>
    /// <exception cref="ArgumentException">The data give it a size, bounds or a number of values that it cannot have.</exception>
    public static Parameter Matrix(string name, ParameterKind kind, int rows, int columns, double lower, double upper) =>
        new(name, kind, rows, columns, lower, upper);

    /// <summary>Notes the levels of the factors or enums that set its size, its columns and its number of values. Returns itself.</summary>
    public Parameter WithLevels(IReadOnlyList<string>? size, IReadOnlyList<string>? columns, IReadOnlyList<string>? values)
    {
        (SizeLevels, ColumnLevels, ValueLevels) = (size, columns, values);
        return this;
    }

    /// <summary>Whether a coordinate is on the scale of the values, and not a logarithm or a logit.</summary>
    internal bool IsLinear(int coordinate) =>
        Kind switch
        {
            ParameterKind.Ordered => Lower < 0 && coordinate % RowLength == 0,
            ParameterKind.SumToZero or ParameterKind.UnitVector => true,
            ParameterKind.Covariance => !EndsTriangleRow(coordinate),
            _ => IsUnconstrained,
        };

    internal string NameOf(int element) =>
        IsScalar ? Name
        : IsMatrix ? $"{Name}[{element / RowLength},{element % RowLength}]"
        : $"{Name}[{element}]";

    /// <summary>Its part of a position as a parameter, with the same names where the two match one for one.</summary>
    internal Parameter InPosition()
    {
        (ParameterKind kind, int length, double upper) =
            Kind == ParameterKind.Discrete ? (Kind, Length, Upper) : (ParameterKind.Real, Dimension, double.PositiveInfinity);
        return IsMatrix && length == Length
            ? Matrix(Name, kind, RowCount, RowLength, double.NegativeInfinity, upper)
            : new Parameter(Name, kind, IsScalar ? null : length, upper: upper);
    }

    internal Parameter Copy() => (Parameter)MemberwiseClone();

    /// <summary>Row r of a packed lower triangle ends at r (r + 3) / 2, where 8 times the index plus 9 is (2 r + 3) squared.</summary>
    private static bool EndsTriangleRow(int index) => double.IsInteger(Math.Sqrt(8.0 * index + 9));

    private void CheckSize()
    {
        int least =
            Kind == ParameterKind.UnitVector ? 2
            : IsJoint ? 1
            : 0;
        bool hasOwnColumns = IsMatrix && Kind is not (ParameterKind.CholeskyCorrelation or ParameterKind.Covariance);
        if (hasOwnColumns && (RowCount < 0 || RowLength < least))
            throw new ArgumentException(
                Invariant($"The data give '{Name}' the size {RowCount} by {RowLength}, but it must be at least 0 by {least}.")
            );
        if (RowLength < least)
            throw new ArgumentException(Invariant($"The data give '{Name}' the size {Size}, but it must be at least {least}."));

        long length = (long)RowCount * RowLength;
        if (length > ModelLayout.MaxQuantities)
            throw new ArgumentException(
                Invariant($"The data give '{Name}' {length:N0} elements, but a model may have at most {ModelLayout.MaxQuantities:N0}.")
            );
    }
}

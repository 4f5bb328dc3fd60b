namespace FastSampling;

/// <summary>
/// Marks a static method that returns a log density. For a method <c>X</c> in a partial type, the build adds a nested
/// struct <c>XModel</c> that evaluates it in vector code, differentiates it and samples from it.
/// </summary>
[AttributeUsage(AttributeTargets.Method)]
public sealed class LogDensityAttribute : Attribute;

/// <summary>Marks a parameter as observed. The model's constructor takes it and keeps a snapshot.</summary>
[AttributeUsage(AttributeTargets.Parameter)]
public sealed class DataAttribute : Attribute;

/// <summary>Constrains an unknown, or each of its elements, to lie above zero.</summary>
[AttributeUsage(AttributeTargets.Parameter)]
public sealed class PositiveAttribute : Attribute;

/// <summary>
/// Constrains an unknown, or each of its elements, to an open interval. An end is a number, which may be infinite, or the name of a
/// datum, of a member of one, or of an earlier unknown that is a single <see cref="double"/>.
/// </summary>
[AttributeUsage(AttributeTargets.Parameter)]
public sealed class BoundedAttribute : Attribute
{
    /// <summary>Two constant ends.</summary>
    public BoundedAttribute(double lower, double upper) => (Lower, Upper) = (lower, upper);

    /// <summary>A named lower end.</summary>
    public BoundedAttribute(string lower, double upper)
        : this(double.NaN, upper) { }

    /// <summary>A named upper end.</summary>
    public BoundedAttribute(double lower, string upper)
        : this(lower, double.NaN) { }

    /// <summary>Two named ends.</summary>
    public BoundedAttribute(string lower, string upper)
        : this(double.NaN, double.NaN) { }

    /// <summary>The lower end, or NaN if it is named.</summary>
    public double Lower { get; }

    /// <summary>The upper end, or NaN if it is named.</summary>
    public double Upper { get; }
}

/// <summary>Constrains a vector, or each row of a matrix, to be positive and to sum to one.</summary>
[AttributeUsage(AttributeTargets.Parameter)]
public sealed class SimplexAttribute : Attribute;

/// <summary>Constrains a vector, or each row of a matrix, to increase. It combines with <see cref="PositiveAttribute"/>.</summary>
[AttributeUsage(AttributeTargets.Parameter)]
public sealed class OrderedAttribute : Attribute;

/// <summary>Constrains a vector, or each row of a matrix, to sum to zero. The density is over all its elements but the last.</summary>
[AttributeUsage(AttributeTargets.Parameter)]
public sealed class SumToZeroAttribute : Attribute;

/// <summary>Constrains a vector, or each row of a matrix, to a length of one. The density is over the surface of that sphere.</summary>
[AttributeUsage(AttributeTargets.Parameter)]
public sealed class UnitVectorAttribute : Attribute;

/// <summary>
/// Constrains a matrix to be the lower Cholesky factor of a correlation matrix, with zeros above the diagonal. With <c>[Size(k)]</c> it
/// is k by k. A span holds it row by row.
/// </summary>
[AttributeUsage(AttributeTargets.Parameter)]
public sealed class CholeskyCorrelationAttribute : Attribute;

/// <summary>
/// Constrains a matrix to be symmetric and positive definite. With <c>[Size(k)]</c> it is k by k. A span holds it row by row.
/// The density is over its lower triangle, as the Wishart's is.
/// </summary>
[AttributeUsage(AttributeTargets.Parameter)]
public sealed class CovarianceAttribute : Attribute;

/// <summary>Gives the length of an unknown or derived vector, or the rows and columns of a matrix.</summary>
[AttributeUsage(AttributeTargets.Parameter)]
public sealed class SizeAttribute : Attribute
{
    /// <summary>A constant length.</summary>
    public SizeAttribute(int length) => Length = length;

    /// <summary>
    /// The value of an <see cref="int"/> datum, the count of a collection, or the number of levels of a <see cref="Factor"/> or an
    /// enum type. A record's member is named as <c>"data.Y"</c>.
    /// </summary>
    public SizeAttribute(string data) => Data = data;

    /// <summary>One element for each value of an enum, whose values must count up from 0.</summary>
    public SizeAttribute(Type levels) { }

    /// <summary>A matrix. Each size is a constant, a name or an enum type, as for a vector.</summary>
    public SizeAttribute(object rows, object columns) { }

    /// <summary>The constant length of a vector, if one was given.</summary>
    public int Length { get; }

    /// <summary>The name of the datum that gives a vector's length, if one was given.</summary>
    public string? Data { get; }

    /// <summary>Where the first size names a matrix: 0 for its rows, 1 for its columns.</summary>
    public int Axis { get; set; }

    /// <summary>What to add to the first size, such as -1 for the cut points between categories.</summary>
    public int Offset { get; set; }

    /// <summary>As <see cref="Axis"/>, for the second size.</summary>
    public int ColumnAxis { get; set; }

    /// <summary>As <see cref="Offset"/>, for the second size.</summary>
    public int ColumnOffset { get; set; }
}

/// <summary>Marks an <see cref="int"/>, or a span, array or matrix of them, as unknown in 0..n-1.</summary>
[AttributeUsage(AttributeTargets.Parameter)]
public sealed class DiscreteAttribute : Attribute
{
    /// <summary>A constant number of values.</summary>
    public DiscreteAttribute(int count) => Count = count;

    /// <summary>As many values as <see cref="SizeAttribute(string)"/> gives elements.</summary>
    public DiscreteAttribute(string data) => Data = data;

    /// <summary>As many values as an enum has, which must count up from 0.</summary>
    public DiscreteAttribute(Type levels) { }

    /// <summary>The constant number of values, if one was given.</summary>
    public int Count { get; }

    /// <summary>The name of the datum that gives the number of values, if one was given.</summary>
    public string? Data { get; }

    /// <summary>For a matrix: 0 for its rows, 1 for its columns.</summary>
    public int Axis { get; set; }

    /// <summary>What to add to the number of values.</summary>
    public int Offset { get; set; }
}

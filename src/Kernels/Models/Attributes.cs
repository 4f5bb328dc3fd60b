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

/// <summary>Constrains an unknown, or each of its elements, to an open interval. One end may be infinite.</summary>
/// <param name="lower">The lower end.</param>
/// <param name="upper">The upper end.</param>
[AttributeUsage(AttributeTargets.Parameter)]
public sealed class BoundedAttribute(double lower, double upper) : Attribute
{
    /// <summary>The lower end.</summary>
    public double Lower { get; } = lower;

    /// <summary>The upper end.</summary>
    public double Upper { get; } = upper;
}

/// <summary>Constrains a span's elements to be positive and to sum to one.</summary>
[AttributeUsage(AttributeTargets.Parameter)]
public sealed class SimplexAttribute : Attribute;

/// <summary>Constrains a span's elements to increase. It combines with <see cref="PositiveAttribute"/>.</summary>
[AttributeUsage(AttributeTargets.Parameter)]
public sealed class OrderedAttribute : Attribute;

/// <summary>
/// Constrains a span to be the lower Cholesky factor of a correlation matrix. With <c>[Size(k)]</c> it holds k times k
/// elements, row by row, with zeros above the diagonal.
/// </summary>
[AttributeUsage(AttributeTargets.Parameter)]
public sealed class CholeskyCorrelationAttribute : Attribute;

/// <summary>Gives the length of an unknown or derived span.</summary>
[AttributeUsage(AttributeTargets.Parameter)]
public sealed class SizeAttribute : Attribute
{
    /// <summary>A constant length.</summary>
    public SizeAttribute(int length) => Length = length;

    /// <summary>
    /// The value of an <see cref="int"/> datum, or the length of a data array. A record's member is named as <c>"data.Y"</c>.
    /// </summary>
    public SizeAttribute(string data) => Data = data;

    /// <summary>The constant length, if one was given.</summary>
    public int Length { get; }

    /// <summary>The name of the datum that gives the length, if one was given.</summary>
    public string? Data { get; }

    /// <summary>For a matrix: 0 for its rows, 1 for its columns.</summary>
    public int Axis { get; set; }
}

/// <summary>Marks an <see cref="int"/>, or a span of them, as unknown in 0..n-1.</summary>
[AttributeUsage(AttributeTargets.Parameter)]
public sealed class DiscreteAttribute : Attribute
{
    /// <summary>A constant number of values.</summary>
    public DiscreteAttribute(int count) => Count = count;

    /// <summary>As many values as an <see cref="int"/> datum says, or as a data array has elements.</summary>
    public DiscreteAttribute(string data) => Data = data;

    /// <summary>The constant number of values, if one was given.</summary>
    public int Count { get; }

    /// <summary>The name of the datum that gives the number of values, if one was given.</summary>
    public string? Data { get; }

    /// <summary>For a matrix: 0 for its rows, 1 for its columns.</summary>
    public int Axis { get; set; }
}

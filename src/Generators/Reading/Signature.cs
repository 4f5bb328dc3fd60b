namespace FastSampling.Generators.Reading;

/// <summary>The run-time <c>ParameterKind</c>, and data.</summary>
internal enum Role
{
    Real,
    Ordered,
    Simplex,
    CholeskyCorrelation,
    Discrete,
    Derived,
    SumToZero,
    UnitVector,
    Covariance,
    Data,
}

/// <summary>What holds the values of a parameter that is not data.</summary>
internal enum Container
{
    None,
    Span,
    Array,
    Matrix,
}

/// <summary>A number that is a constant or else a C# expression over the data.</summary>
internal sealed record Count(int Constant, string? Expression)
{
    /// <summary>If it counts the levels of a factor or an enum: their labels, as C#.</summary>
    public string? Levels { get; init; }

    /// <summary>How the user would say it, for messages.</summary>
    public string Words { get; init; } = "";
}

/// <summary>One end of a range.</summary>
/// <param name="Constant">Its value. One that is not known until the model runs is infinite here, so no pass relies on it.</param>
internal sealed record Bound(double Constant)
{
    /// <summary>If the data set it: a C# expression over them.</summary>
    public string? Expression { get; init; }

    /// <summary>If it is another unknown: that one's place among the parameters that are not data. Otherwise -1.</summary>
    public int Place { get; init; } = -1;

    public bool IsLinked => Place >= 0;
}

/// <summary>A parameter of a log density.</summary>
internal sealed record ModelParameter(string Name, int Ordinal, Role Role)
{
    /// <summary>For data: its type as C#.</summary>
    public string Type { get; init; } = "";

    /// <summary>For data: its type as the compiler sees it.</summary>
    public Shape? Shape { get; init; }

    public Container Container { get; init; }

    /// <summary>For one that is not data: the type of each of its values.</summary>
    public ScalarShape Element { get; init; } = Shape.Real;

    public bool IsOut { get; init; }

    /// <summary>For one that is not data: a vector's length, or a matrix's rows.</summary>
    public Count? Size { get; init; }

    /// <summary>For a matrix that is not data, whatever holds it: its columns.</summary>
    public Count? Columns { get; init; }

    /// <summary>For a discrete unknown: how many values it has.</summary>
    public Count? Values { get; init; }

    public Bound Lower { get; init; } = new(double.NegativeInfinity);

    public Bound Upper { get; init; } = new(double.PositiveInfinity);

    public bool IsLinked => Lower.IsLinked || Upper.IsLinked;

    /// <summary>Whether its constraint is on a square matrix as a whole.</summary>
    public bool IsSquare => Role is Role.CholeskyCorrelation or Role.Covariance;

    /// <summary>Its name in generated code, where the user's own might clash.</summary>
    public string Alias => AliasOf(Ordinal);

    public static string AliasOf(int ordinal) => FormattableString.Invariant($"data{ordinal}");
}

/// <summary>Where a log density is declared and what it takes.</summary>
/// <param name="Name">The method's name.</param>
/// <param name="Accessibility">The model's accessibility, as C#.</param>
/// <param name="Namespace">The namespace as C#, or null for the global one.</param>
/// <param name="Containers">The declarations of the containing types, outermost first.</param>
/// <param name="ContainerType">The full name of the innermost of them.</param>
/// <param name="FileName">The generated file's name.</param>
/// <param name="Parameters">The parameters, in order.</param>
internal sealed record Signature(
    string Name,
    string Accessibility,
    string? Namespace,
    List<string> Containers,
    string ContainerType,
    string FileName,
    List<ModelParameter> Parameters
)
{
    public IEnumerable<ModelParameter> Data => Parameters.Where(parameter => parameter.Role == Role.Data);

    public IEnumerable<ModelParameter> Quantities => Parameters.Where(parameter => parameter.Role != Role.Data);

    public string Describe() => string.Join("\n", [Name, Accessibility, Namespace, .. Containers, ContainerType, FileName, .. Parameters]);
}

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
    Data,
}

/// <summary>A number that is a constant or else a C# expression over the data.</summary>
internal sealed record Count(int Constant, string? Expression);

/// <summary>A parameter of a log density.</summary>
internal sealed record ModelParameter(string Name, int Ordinal, Role Role)
{
    /// <summary>For data: its type as C#.</summary>
    public string Type { get; init; } = "";

    /// <summary>For data: its type as the compiler sees it.</summary>
    public Shape? Shape { get; init; }

    /// <summary>For a span that is not data: its size.</summary>
    public Count? Size { get; init; }

    /// <summary>For a discrete unknown: how many values it has.</summary>
    public Count? Values { get; init; }

    public double Lower { get; init; } = double.NegativeInfinity;

    public double Upper { get; init; } = double.PositiveInfinity;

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

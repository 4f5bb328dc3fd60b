using FastSampling.Generators.Reading;
using static FastSampling.Generators.Emitting.CodeWriter;

namespace FastSampling.Generators.Emitting;

/// <summary>Writes the parts of a model's struct that depend on its unknown and derived parameters.</summary>
internal static class LayoutEmitter
{
    private const string Services = StructEmitter.Services;

    /// <summary>The statement that describes them to a new model.</summary>
    public static string SetLayout(Signature signature) =>
        $"compiled.SetLayout({string.Join(", ", signature.Quantities.Select(Describe))});";

    /// <summary>An expression that checks new data against the layout, and gives the model that holds them.</summary>
    public static string PrepareSpare(Signature signature)
    {
        IEnumerable<string> sizes = signature.Quantities.Select(parameter =>
            $"{(parameter.Size is null ? "1" : Text(parameter.Size))}, {(parameter.Values is null ? "0" : Text(parameter.Values))}"
        );
        string steps = string.Concat(signature.Quantities.SelectMany(RefitSteps));
        return $"this.reloader{steps}.Prepare(stackalloc int[] {{ {string.Join(", ", sizes)} }})";
    }

    private static string Describe(ModelParameter parameter)
    {
        string identity = $"{Quote(parameter.Name)}, {Services}.ParameterKind.{parameter.Role}",
            size = parameter.Size is null ? "null" : Text(parameter.Size),
            range = $"{Text(parameter.Lower)}, {(parameter.Values is null ? Text(parameter.Upper) : Text(parameter.Values))}",
            text = parameter.Columns is null || parameter.IsSquare
                ? $"new {Services}.Parameter({identity}, {size}, {range})"
                : $"{Services}.Parameter.Matrix({identity}, {size}, {Text(parameter.Columns)}, {range})";
        if (parameter.IsLinked)
            text += $".WithLinks({Literal(parameter.Lower.Place)}, {Literal(parameter.Upper.Place)})";
        return Levels(parameter, count => count?.Levels) is { } levels ? $"{text}.WithLevels({levels})" : text;
    }

    /// <summary>The calls of the reloader for whatever the data decide, beyond the first size and the number of values.</summary>
    private static IEnumerable<string> RefitSteps(ModelParameter parameter, int place)
    {
        // An enum's levels cannot change, and listing them would allocate.
        if (Levels(parameter, count => count?.Expression is null ? null : count.Levels) is { } levels)
            yield return $".WithLevels({Literal(place)}, {levels})";
        if (parameter is { Columns.Expression: { } columns, IsSquare: false })
            yield return $".WithColumns({Literal(place)}, {columns})";
        if ((parameter.Lower.Expression ?? parameter.Upper.Expression) is not null)
            yield return $".WithBounds({Literal(place)}, {Text(parameter.Lower)}, {Text(parameter.Upper)})";
    }

    /// <summary>The arguments for the levels of its size, columns and values, or null if none has any.</summary>
    private static string? Levels(ModelParameter parameter, Func<Count?, string?> levelsOf)
    {
        string?[] levels = [levelsOf(parameter.Size), levelsOf(parameter.Columns), levelsOf(parameter.Values)];
        return levels.All(text => text is null) ? null : string.Join(", ", levels.Select(text => text ?? "null"));
    }

    private static string Text(Count count) => count.Expression ?? Literal(count.Constant);

    private static string Text(Bound bound) => bound.Expression ?? Literal(bound.Constant);
}

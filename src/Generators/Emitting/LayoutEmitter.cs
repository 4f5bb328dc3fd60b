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
        return $"this.reloader.Prepare(stackalloc int[] {{ {string.Join(", ", sizes)} }})";
    }

    /// <summary>The member that calls the plain method on one lane's quantities.</summary>
    public static string Evaluate(Signature signature)
    {
        int index = 0;
        IEnumerable<string> arguments = signature.Parameters.Select(parameter =>
        {
            if (parameter.Role == Role.Data)
                return "this." + parameter.Alias;
            string span = $"this.Slice({(parameter.Role == Role.Discrete ? "wholes" : "reals")}, {Literal(index++)})";
            return parameter.Size is not null ? span : $"{(parameter.Role == Role.Derived ? "out " : "")}{span}[0]";
        });
        return $$"""
            protected override double Evaluate(global::System.Span<double> reals, global::System.Span<int> wholes) =>
                {{signature.ContainerType}}.{{SignatureReader.Escape(signature.Name)}}({{string.Join(", ", arguments)}});
            """;
    }

    private static string Describe(ModelParameter parameter) =>
        $"new {Services}.Parameter({Quote(parameter.Name)}, {Services}.ParameterKind.{parameter.Role}, "
        + $"{(parameter.Size is null ? "null" : Text(parameter.Size))}, "
        + $"{Literal(parameter.Lower)}, {(parameter.Values is null ? Literal(parameter.Upper) : Text(parameter.Values))})";

    private static string Text(Count count) => count.Expression ?? Literal(count.Constant);
}

using FastSampling.Generators.Ir;
using FastSampling.Generators.Reading;
using static FastSampling.Generators.Emitting.CodeWriter;

namespace FastSampling.Generators.Emitting;

/// <summary>Writes the members with which a model that runs as plain C# calls its method on one lane's quantities.</summary>
internal static class PlainCallEmitter
{
    private const string Header = "protected override double Evaluate(global::System.Span<double> reals, global::System.Span<int> wholes";

    public static string Emit(Signature signature)
    {
        List<ModelParameter> quantities = [.. signature.Quantities];
        string Place(ModelParameter parameter) => Literal(quantities.IndexOf(parameter));
        IEnumerable<string> arguments = signature.Parameters.Select(parameter =>
            parameter.Role == Role.Data ? "this." + parameter.Alias : Argument(parameter, Place(parameter))
        );
        string call = $"{signature.ContainerType}.{SignatureReader.Escape(signature.Name)}({string.Join(", ", arguments)})";
        if (quantities.TrueForAll(IsPassedInPlace))
            return $"{Header}) =>\n    {call};";

        List<ModelParameter> copiedBack = quantities.FindAll(parameter => parameter.Role == Role.Derived && !IsPassedInPlace(parameter));
        var code = new CodeWriter();
        code.Line($"{Header}) =>");
        code.Line($"    this.Evaluate(reals, wholes, new global::System.Array[{Literal(quantities.Count)}]);");
        code.Line();
        code.Open($"{Header}, global::System.Array[] arrays)");
        foreach (ModelParameter span in copiedBack.Where(parameter => !parameter.IsOut))
            code.Line($"var {Local(span)} = this.AsArray<{ElementType(span)}>(default, {Place(span)}, arrays);");
        code.Line($"double logDensity = {call};");
        foreach (ModelParameter derived in copiedBack)
        {
            code.Line(
                derived.Size is null
                    ? $"this.Slice(reals, {Place(derived)})[0] = {Local(derived)}{(derived.Element.Sort == Sort.Bool ? " ? 1 : 0" : "")};"
                    : $"this.Record(reals, {Place(derived)}, {Local(derived)}, logDensity);"
            );
        }

        code.Line("return logDensity;");
        code.Close();
        return code.ToString().TrimEnd('\n');
    }

    /// <summary>Whether the method can work on the lane's own memory, with no copy in either direction.</summary>
    private static bool IsPassedInPlace(ModelParameter parameter) =>
        parameter.Container is Container.None or Container.Span && (parameter.Role != Role.Derived || parameter.Element.Sort == Sort.Real);

    private static string Argument(ModelParameter parameter, string place)
    {
        string type = ElementType(parameter),
            source = parameter.Role == Role.Discrete ? "wholes" : "reals",
            slice = $"this.Slice({source}, {place})";
        if (IsPassedInPlace(parameter))
            return parameter.Container == Container.Span ? slice : $"{(parameter.IsOut ? "out " : "")}{slice}[0]";

        return parameter.Container switch
        {
            Container.None => $"out {type} {Local(parameter)}",
            Container.Span => $"new global::System.Span<{type}>({Local(parameter)})",
            _ when parameter.IsOut => $"out {type}{(parameter.Container == Container.Matrix ? "[,]" : "[]")} {Local(parameter)}",
            _ => $"this.As{parameter.Container}<{type}>({source}, {place}, arrays)",
        };
    }

    private static string Local(ModelParameter parameter) => "derived" + Literal(parameter.Ordinal);

    private static string ElementType(ModelParameter parameter) =>
        parameter.Element.Sort switch
        {
            Sort.Real => "double",
            Sort.Int => "int",
            _ => "bool",
        };
}

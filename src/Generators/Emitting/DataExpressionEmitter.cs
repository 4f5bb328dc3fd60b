using FastSampling.Generators.Reading;
using static FastSampling.Generators.Emitting.CodeWriter;

namespace FastSampling.Generators.Emitting;

/// <summary>Writes the data expressions. They lie in the model's struct, where they can use its class's private members.</summary>
internal static class DataExpressionEmitter
{
    /// <summary>The field of the compiled class that runs them.</summary>
    public const string Field = "expressions";

    private const string Heap = DataExpression.Heap,
        Arguments = DataExpression.Arguments;

    public static bool AreUsedBy(Model model) => model.Body is not null && model.Snapshot.Expressions.Count > 0;

    /// <summary>An expression for a new compiled model, which is given the way to them.</summary>
    public static string NewCompiled(Model model) =>
        $"new {ModelEmitter.CompiledClass}({(AreUsedBy(model) ? $"new {StructEmitter.Services}.DataExpressions(Compute)" : "")})";

    public static void Write(CodeWriter code, List<DataExpression> expressions)
    {
        string parameters = $"{StructEmitter.Services}.DataHeap {Heap}, global::System.ReadOnlySpan<double> {Arguments}";
        code.Line();
        code.Open($"private static int Compute(int number, {parameters})");
        code.Open("switch (number)");
        for (int number = 0; number < expressions.Count; number++)
            code.Line($"case {Literal(number)}: return Compute{Literal(number)}({Heap}, {Arguments});");
        code.Line("default: throw new global::System.ArgumentOutOfRangeException(nameof(number));");
        code.Close();
        code.Close();

        for (int number = 0; number < expressions.Count; number++)
        {
            code.Line();
            code.Open($"private static int Compute{Literal(number)}({parameters})");
            WriteBody(code, expressions[number]);
            code.Close();
        }
    }

    private static void WriteBody(CodeWriter code, DataExpression expression)
    {
        // Each is written whole, since indenting the lines of a string would change it.
        expression.Statements.ForEach(code.Line);
        code.Line($"int __cells = {Heap}.Allocate({Literal(expression.Results.Sum(result => result.Shape.Cells))});");
        var snapshot = new SnapshotEmitter(code, "__");
        expression.Results.ForEach(result => snapshot.Write(result, "__cells + "));
        code.Line("return __cells;");
    }
}

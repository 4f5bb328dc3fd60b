using FastSampling.Generators.Ir;
using FastSampling.Generators.Reading;
using static FastSampling.Generators.Emitting.CodeWriter;

namespace FastSampling.Generators.Emitting;

/// <summary>Writes the statements that copy the data into the heap, refusing nulls and NaN.</summary>
internal sealed class SnapshotEmitter(CodeWriter code)
{
    private const string Faults = "global::FastSampling.CompilerServices.Faults";

    private int names;

    public void Write(List<SnapshotItem> items)
    {
        code.Line($"heap.Reset({Literal(1 + items.Sum(item => item.Shape.Cells))});");
        foreach (SnapshotItem item in items.Where(item => item.IsData))
            Write(item, item.Shape, item.Expression, Literal(item.Cell), item.Name);
        code.Line("heap.EndData();");
        foreach (SnapshotItem item in items.Where(item => !item.IsData))
            Write(item, item.Shape, item.Expression, Literal(item.Cell), item.Name);
    }

    /// <summary>An expression for a copy that the caller cannot change. An object's own members are not copied.</summary>
    public static string Copy(Shape shape, string type, string value, int depth = 0) =>
        shape switch
        {
            ArrayShape { Rank: 1, IsSpan: false, Element: ArrayShape { Rank: 1 } row } =>
                $"global::System.Array.ConvertAll({value}, row{Literal(depth)} => {Copy(row, "", "row" + Literal(depth), depth + 1)})",
            ArrayShape { IsSpan: true } => $"{value}.ToArray()",
            ArrayShape { Rank: 1 } => $"{value}[..]",
            ArrayShape => $"({type}){value}.Clone()",
            _ => value,
        };

    // The path is the inside of an interpolated string, which is built only when there is a fault.
    private void Write(SnapshotItem item, Shape shape, string value, string cell, string path)
    {
        if (shape is ScalarShape scalar)
        {
            code.Line(
                scalar.Sort == Sort.Real
                    ? $"if (!heap.Put({cell}, (double){value})) throw {Faults}.NotANumber({Quote(item.Name)}, $\"{path}\");"
                    : $"heap.Put({cell}, {(scalar.Sort == Sort.Bool ? $"{value} ? -1L : 0L" : $"(long){value}")});"
            );
            return;
        }

        string local = "value" + Literal(++names),
            at = "at" + Literal(names),
            i = "i" + Literal(names),
            j = "j" + Literal(names);
        code.Line($"var {local} = {value};");
        if (shape is ArrayShape { IsSpan: false } or RecordShape { IsClass: true })
            code.Line($"if ({local} is null) throw {Faults}.Null({Quote(item.Name)}, $\"{path}\");");

        if (shape is RecordShape record)
        {
            int offset = 0;
            foreach ((string name, Shape member) in record.Members)
            {
                Write(item, member, $"{local}.{SignatureReader.Escape(name)}", $"{cell} + {Literal(offset)}", $"{path}.{name}");
                offset += member.Cells;
            }

            return;
        }

        var array = (ArrayShape)shape;
        string stride = Literal(array.Element.Cells);
        if (array.Rank == 1)
        {
            code.Line($"int {at} = heap.PutArray({cell}, {stride}, {local}.Length);");
            code.Open($"for (int {i} = 0; {i} < {local}.Length; {i}++, {at} += {stride})");
            Write(item, array.Element, $"{local}[{i}]", at, $"{path}[{{{i}}}]");
        }
        else
        {
            code.Line($"int {at} = heap.PutArray({cell}, {stride}, {local}.GetLength(0), {local}.GetLength(1));");
            code.Line($"for (int {i} = 0; {i} < {local}.GetLength(0); {i}++)");
            code.Open($"for (int {j} = 0; {j} < {local}.GetLength(1); {j}++, {at} += {stride})");
            Write(item, array.Element, $"{local}[{i}, {j}]", at, $"{path}[{{{i}}}, {{{j}}}]");
        }

        code.Close();
    }
}

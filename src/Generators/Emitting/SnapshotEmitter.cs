using FastSampling.Generators.Ir;
using FastSampling.Generators.Reading;
using static FastSampling.Generators.Emitting.CodeWriter;

namespace FastSampling.Generators.Emitting;

/// <summary>Writes the statements that copy the data into the heap, refusing nulls and NaN data.</summary>
internal sealed class SnapshotEmitter(CodeWriter code)
{
    private const string Faults = "global::FastSampling.CompilerServices.Faults";

    private int names;

    public void Write(List<SnapshotItem> items)
    {
        code.Line($"heap.Reset({Literal(1 + items.Sum(item => item.Shape.Cells))});");
        foreach (SnapshotItem item in items.Where(item => item.IsData))
            Write(item);
        code.Line("heap.EndData();");
        foreach (SnapshotItem item in items.Where(item => !item.IsData))
            Write(item);
    }

    /// <summary>Declares a field for each static that is reached by reflection. Reflection allocates, which a refit must not.</summary>
    public void DeclareHiddenStatics(List<SnapshotItem> items)
    {
        foreach (SnapshotItem item in items.Where(item => item.Access is not null))
            code.Line($"private static object {FieldOf(item)};");
    }

    /// <summary>
    /// Runs static constructors, and fills those fields. Each new model does, since an earlier one may have met a class half initialized.
    /// </summary>
    public void PrepareStatics(Model model)
    {
        foreach (string type in model.TypesToInitialize)
            code.Line($"global::System.Runtime.CompilerServices.RuntimeHelpers.RunClassConstructor({type}.TypeHandle);");
        foreach (SnapshotItem item in model.Snapshot.Where(item => item.Access is not null))
            code.Line($"{FieldOf(item)} = {item.Expression};");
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

    private static string FieldOf(SnapshotItem item) => "static" + Literal(item.Cell);

    private void Write(SnapshotItem item) =>
        Write(item, item.Shape, item.Access, item.Access is null ? item.Expression : FieldOf(item), Literal(item.Cell), item.Name);

    // The path is the inside of an interpolated string, which is built only when there is a fault.
    private void Write(SnapshotItem item, Shape shape, Access? access, string value, string cell, string path)
    {
        value = access?.Format.Replace("{0}", value) ?? value;
        if (shape is ScalarShape scalar)
        {
            // NaN in data is a missing value. In a static it is the user's own choice, as a constant is.
            code.Line(
                scalar.Sort switch
                {
                    Sort.Real when item.IsData =>
                        $"if (!heap.Put({cell}, (double){value})) throw {Faults}.NotANumber({Quote(item.Name)}, $\"{path}\");",
                    Sort.Real => $"heap.Put({cell}, (double){value});",
                    Sort.Bool => $"heap.Put({cell}, {value} ? -1L : 0L);",
                    _ => $"heap.Put({cell}, (long){value});",
                }
            );
            return;
        }

        string local = "value" + Literal(++names),
            at = "at" + Literal(names),
            i = "i" + Literal(names),
            j = "j" + Literal(names);
        code.Line($"var {local} = {value};");
        bool allowsNull = shape is ArrayShape && item.Access is { AllowsNullArrays: true };
        if (allowsNull)
        {
            code.Open($"if ({local} is null)");
            for (int part = 0; part < shape.Cells; part++)
                code.Line($"heap.Put({cell} + {Literal(part)}, 0L);");
            code.Close();
            code.Open("else");
        }
        else if (shape.IsReference)
            code.Line($"if ({local} is null) throw {Faults}.Null({Quote(item.Name)}, $\"{path}\");");

        if (shape is RecordShape record)
        {
            int offset = 0;
            for (int index = 0; index < record.Members.Count; index++)
            {
                (string name, Shape member) = record.Members[index];
                string source = access is null ? $"{local}.{SignatureReader.Escape(name)}" : local;
                Write(item, member, access?.Parts[index], source, $"{cell} + {Literal(offset)}", $"{path}.{name}");
                offset += member.Cells;
            }

            return;
        }

        var array = (ArrayShape)shape;
        string stride = Literal(array.Element.Cells);
        string Element(string indices) => access is { IsTyped: false } ? $"{local}.GetValue({indices})" : $"{local}[{indices}]";
        if (array.Rank == 1)
        {
            code.Line($"int {at} = heap.PutArray({cell}, {stride}, {local}.Length);");
            code.Open($"for (int {i} = 0; {i} < {local}.Length; {i}++, {at} += {stride})");
            Write(item, array.Element, access?.Parts[0], Element(i), at, $"{path}[{{{i}}}]");
        }
        else
        {
            code.Line($"int {at} = heap.PutArray({cell}, {stride}, {local}.GetLength(0), {local}.GetLength(1));");
            code.Line($"for (int {i} = 0; {i} < {local}.GetLength(0); {i}++)");
            code.Open($"for (int {j} = 0; {j} < {local}.GetLength(1); {j}++, {at} += {stride})");
            Write(item, array.Element, access?.Parts[0], Element($"{i}, {j}"), at, $"{path}[{{{i}}}, {{{j}}}]");
        }

        code.Close();
        if (allowsNull)
            code.Close();
    }
}

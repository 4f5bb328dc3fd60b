using FastSampling.Generators.Ir;
using FastSampling.Generators.Reading;
using static FastSampling.Generators.Emitting.CodeWriter;

namespace FastSampling.Generators.Emitting;

/// <summary>Writes the statements that copy the data into the heap, refusing nulls and NaN data.</summary>
/// <param name="code">Where they go.</param>
/// <param name="prefix">What the names of their locals start with, the heap's too.</param>
internal sealed class SnapshotEmitter(CodeWriter code, string prefix = "")
{
    private const string Faults = "global::FastSampling.CompilerServices.Faults";

    private const string Sequences = "global::FastSampling.CompilerServices.Sequences";

    private readonly string heap = prefix + "heap";
    private int names;
    private bool isInWantedMember;

    public void Write(List<SnapshotItem> items)
    {
        code.Line($"heap.Reset({Literal(1 + items.Sum(item => item.Shape.Cells))});");
        foreach (SnapshotItem item in items.Where(item => item.IsData))
        {
            // Inside a record or a list, a string that is null is an ordinary gap.
            if (item.Shape is HandleShape { IsClass: true, IsNullable: false })
                code.Line($"if ({item.Expression} is null) throw {Faults}.Null({Quote(item.Name)}, {Quote(item.Name)});");
            Write(item);
        }

        code.Line("heap.EndData();");
        foreach (SnapshotItem item in items.Where(item => !item.IsData))
            Write(item);
    }

    /// <summary>Copies one value, whose cell counts from the given address.</summary>
    public void Write(SnapshotItem item, string origin = "") =>
        Write(item, item.Shape, item.Access, item.Access is null ? item.Expression : FieldOf(item), origin + Literal(item.Cell), item.Name);

    /// <summary>Makes lists of the data that may be lazy, which sizes and the snapshot would otherwise each enumerate.</summary>
    public void EnumerateOnce(Signature signature)
    {
        foreach (
            ModelParameter data in signature.Data.Where(data =>
                data.Type.StartsWith("global::System.Collections.Generic.IEnumerable<", StringComparison.Ordinal)
                && data.Shape is ArrayShape
            )
        )
            code.Line($"if ({data.Alias} is not null) {data.Alias} = {Sequences}.List({data.Alias}, {Quote(data.Name)});");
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
        foreach (SnapshotItem item in model.Snapshot.Items.Where(item => item.Access is not null))
            code.Line($"{FieldOf(item)} = {item.Expression};");
    }

    /// <summary>An expression for a copy that the caller cannot change. An object's own members are not copied.</summary>
    public static string Copy(Shape shape, string type, string value, int depth = 0) =>
        shape switch
        {
            ArrayShape { IsImmutable: true } => value,
            ArrayShape { IsSpan: true } => $"{value}.ToArray()",
            ArrayShape array => $"{value} is null ? null : {CopyOfElements(array, type, value, depth)}",
            _ => value,
        };

    private static string CopyOfElements(ArrayShape array, string type, string value, int depth) =>
        array switch
        {
            { IsList: true } => $"global::System.Linq.Enumerable.ToList({value})",
            { Rank: 1, Element: ArrayShape { Rank: 1, IsList: false } row } =>
                $"global::System.Array.ConvertAll({value}, row{Literal(depth)} => {Copy(row, "", "row" + Literal(depth), depth + 1)})",
            { Rank: 1 } => $"{value}[..]",
            _ => $"({type}){value}.Clone()",
        };

    private static string FieldOf(SnapshotItem item) => "static" + Literal(item.Cell);

    // The path is the inside of an interpolated string, which is built only when there is a fault.
    private void Write(SnapshotItem item, Shape shape, Access? access, string value, string cell, string path)
    {
        value = access?.Format.Replace("{0}", value) ?? value;
        if (!shape.IsNullable)
        {
            WritePresent(item, shape, access, value, cell, path);
            return;
        }

        // New cells are zero. Only a null enters the hash, so that data without one have the hash that they have if none is allowed.
        string present = Local("present"),
            flag = $"{cell} + {Literal(shape.OwnCells)}";
        code.Open($"if ({value} is {{ }} {present})");
        code.Line($"{heap}[{flag}] = global::System.BitConverter.Int64BitsToDouble(-1L);");
        WritePresent(item, shape, access, present, cell, path);
        code.Close();
        code.Line($"else {heap}.Put({flag}, 0L);");
    }

    private void WritePresent(SnapshotItem item, Shape shape, Access? access, string value, string cell, string path)
    {
        if (shape is ScalarShape or HandleShape)
        {
            code.Line(Cell(item, shape, value, cell, path));
            return;
        }

        string local = Local("value");
        code.Line($"var {local} = {value};");
        bool allowsNull = shape is ArrayShape { IsReference: true } && item.Access is { AllowsNullArrays: true };
        string? isNull =
            shape is ArrayShape { IsImmutable: true } && access is not { IsTyped: false } ? local + ".IsDefault"
            : shape.IsReference ? local + " is null"
            : null;
        if (allowsNull)
            code.Open($"if ({local} is not null)");
        else if (isNull is not null)
            code.Line($"if ({isNull}) throw {Faults}.Null({Quote(item.Name)}, $\"{path}\");");
        if (shape is RecordShape record)
            WriteMembers(item, record, access, local, cell, path);
        else
            WriteElements(item, (ArrayShape)shape, access, local, cell, path);
        if (allowsNull)
            code.Close();
    }

    // NaN in data is a missing value. In a static it is the user's own choice, as a constant is.
    private string Cell(SnapshotItem item, Shape shape, string value, string cell, string path) =>
        shape switch
        {
            HandleShape handle => $"{heap}.Keep<{handle.Type}>({cell}, {value});",
            ScalarShape { Sort: Sort.Real } when item.IsData =>
                $"if (!{heap}.Put({cell}, (double){value})) throw {Faults}.NotANumber({Quote(item.Name)}, $\"{path}\");",
            ScalarShape { Sort: Sort.Real } => $"{heap}.Put({cell}, (double){value});",
            ScalarShape { Sort: Sort.Bool } => $"{heap}.Put({cell}, {value} ? -1L : 0L);",
            _ => $"{heap}.Put({cell}, (long){value});",
        };

    private void WriteMembers(SnapshotItem item, RecordShape record, Access? access, string local, string cell, string path)
    {
        int offset = 0;
        for (int index = 0; index < record.Members.Count; index++)
        {
            (string name, Shape member) = record.Members[index];
            Access? part = access?.Parts[index];
            bool isWhole = name is RecordShape.Self or RecordShape.Items;
            string source =
                name == RecordShape.Padding ? "0"
                : isWhole || part is not null ? local
                : $"{local}.{SignatureReader.Escape(name)}";
            bool hasOwnHash = item.IsData && !isInWantedMember && record.WantedMembers.Contains(name);
            if (hasOwnHash)
                SwitchHash();
            Write(item, member, part, source, $"{cell} + {Literal(offset)}", isWhole ? path : $"{path}.{name}");
            if (hasOwnHash)
                SwitchHash();
            offset += member.Cells;
        }
    }

    private void SwitchHash()
    {
        isInWantedMember = !isInWantedMember;
        code.Line($"{heap}.SwitchHash();");
    }

    private void WriteElements(SnapshotItem item, ArrayShape array, Access? access, string local, string cell, string path)
    {
        string stride = Literal(array.Element.Cells),
            at = Local("at"),
            i = Local("i"),
            j = Local("j");
        string length = local + ".Length";
        if (array.IsList && access is not { IsTyped: false })
        {
            string list = Local("list");
            code.Line($"var {list} = {Sequences}.List({local}, {Quote(item.Name)});");
            (local, length) = (list, Local("count"));
            code.Line($"int {length} = {list}.Count;");
        }

        string Element(string indices) => access is { IsTyped: false } ? $"{local}.GetValue({indices})" : $"{local}[{indices}]";
        if (array.Rank == 1)
        {
            code.Line($"int {at} = {heap}.PutArray({cell}, {stride}, {length});");
            code.Open($"for (int {i} = 0; {i} < {length}; {i}++, {at} += {stride})");
            Write(item, array.Element, access?.Parts[0], Element(i), at, $"{path}[{{{i}}}]");
        }
        else
        {
            code.Line($"int {at} = {heap}.PutArray({cell}, {stride}, {local}.GetLength(0), {local}.GetLength(1));");
            code.Line($"for (int {i} = 0; {i} < {local}.GetLength(0); {i}++)");
            code.Open($"for (int {j} = 0; {j} < {local}.GetLength(1); {j}++, {at} += {stride})");
            Write(item, array.Element, access?.Parts[0], Element($"{i}, {j}"), at, $"{path}[{{{i}}}, {{{j}}}]");
        }

        code.Close();
    }

    private string Local(string name) => prefix + name + Literal(++names);
}

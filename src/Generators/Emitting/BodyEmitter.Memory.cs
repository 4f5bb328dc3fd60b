using FastSampling.Generators.Ir;
using static FastSampling.Generators.Emitting.CodeWriter;

namespace FastSampling.Generators.Emitting;

/// <content>
/// Memory and the tape. A cell of the data's heap is one double, or the bits of a long; a cell anywhere else is a vector.
/// No access here is checked: the reader put a <see cref="Op.Check"/> before each, here or in the constructor.
/// </content>
internal sealed partial class BodyEmitter
{
    private const string Lanes = "Memory" + Width;

    private readonly Dictionary<TapeSlot, int> tapeSlots = [];
    private readonly Dictionary<Frame, int> frameSizes = [];
    private readonly HashSet<Memory> withAdjoints = [];

    private string Data => Cells("data", "Heap.First", "double");

    private string Quantities => Cells("quantities", "firstQuantity");

    private string Gradient => Cells("gradient", "firstSlope");

    private string Memory => Cells("memory", $"workspace.Values<{Vector}>()");

    private string Adjoints => Cells("adjoints", $"workspace.Adjoints<{Vector}>()");

    private string Tape => Cells("tape", $"workspace.Tape<{Vector}>()");

    private string Top => method.Part > 0 ? "top" : Declared("top", $"int top = {Literal(partition.Slots.Count)};");

    private string TapeTop => method.Part > 0 ? "tapeTop" : Declared("tapeTop", "int tapeTop = 0;");

    private static bool IsInHeap(Memory memory) => memory.Level == Level.Fixed;

    private static string FromBits(string cell, Sort sort) =>
        sort switch
        {
            Sort.Real => cell,
            Sort.Bool => $"(BitConverter.DoubleToInt64Bits({cell}) != 0)",
            _ => $"(({Operators.TypeOf(sort)})BitConverter.DoubleToInt64Bits({cell}))",
        };

    /// <summary>A scalar as a cell of the heap.</summary>
    private string Bits(Node value) =>
        value.Sort == Sort.Real
            ? Text(value)
            : $"BitConverter.Int64BitsToDouble({Text(value)}{(value.Sort == Sort.Bool ? " ? -1 : 0" : "")})";

    private string Cells(string name, string first, string type = Vector) =>
        Declared(name, $"var {name} = new Cells<{type}>(ref {first});");

    private void PlanTape()
    {
        foreach (Node node in routine.Top.Descendants().Where(live.IsLive))
        {
            if (node.Op is Op.TakeAdjoint or Op.ProductAdjoint)
                withAdjoints.Add(node.Memory);
            if (node is not { Op: Op.Save, Tag: TapeSlot slot })
                continue;
            frameSizes.TryGetValue(slot.Frame, out int size);
            (tapeSlots[slot], frameSizes[slot.Frame]) = (size, size + 1);
        }
    }

    private static string Limit(Memory memory) =>
        IsInHeap(memory) ? "Heap.Length"
        : memory.Kind == MemoryKind.Input ? "QuantityCount"
        : "workspace.Capacity";

    private string ValuesOf(Memory memory) =>
        memory.Log is { } log ? Beside("Logs", log)
        : memory.Kind == MemoryKind.Input ? Quantities
        : Memory;

    private string AdjointsOf(Memory memory) =>
        memory.Log is { } log ? Beside("LogAdjoints", log)
        : memory.Kind == MemoryKind.Input ? Gradient
        : Adjoints;

    /// <summary>A part of the workspace that has a cell for each quantity.</summary>
    private string Beside(string part, BoundLog log)
    {
        string name = (log.IsOfUpper ? "upper" : "lower") + part;
        return Cells(name, $"workspace.{part}<{Vector}>(ofUpper: {Literal(log.IsOfUpper)})");
    }

    private void WriteAccess(Node node)
    {
        switch (node.Op)
        {
            case Op.Allocate:
                WriteAllocation(node);
                break;
            case Op.Load or Op.Reload:
                Define(node, Load(node, node.Args[0]), mayMove: node.Memory.Kind != MemoryKind.Scratch && kind != BodyKind.Prepare);
                break;
            case Op.SetCell:
            case Op.Store when IsInHeap(node.Memory):
                Code.Line($"Heap[{Text(node.Args[0])}] = {Bits(node.Args[1])};");
                break;
            case Op.Store or Op.Undo:
                Put(Memory, node.Memory, mask is null ? Plain(node.Args[0]) : Pinned(node.Args[0]), _ => Wide(node.Args[1]));
                break;
            case Op.Output:
                Code.Line($"{Quantities}[{Text(node.Args[0])}] = {Wide(node.Args[1])};");
                break;
            case Op.AddAdjoint when mask is null && !node.Args[0].IsVarying:
                Code.Line($"{AdjointsOf(node.Memory)}[{Bare(Text(node.Args[0]))}] += {Bare(Wide(node.Args[1]))};");
                break;
            case Op.AddAdjoint:
                Put(AdjointsOf(node.Memory), node.Memory, Pinned(node.Args[0]), before => $"{before} + {Wide(node.Args[1])}");
                break;
            case Op.TakeAdjoint:
                Address address = Pinned(node.Args[0]);
                Define(node, Get(Adjoints, node.Memory, address));
                Put(Adjoints, node.Memory, address, _ => $"{Vector}.Zero");
                break;
            case Op.Product:
                WriteProduct(node, "Multiply", ValuesOf);
                break;
            case Op.ProductAdjoint:
                WriteProduct(node, "AddTransposed", AdjointsOf);
                break;
            default:
                WriteTape(node);
                break;
        }
    }

    private void WriteProduct(Node node, string name, Func<Memory, string> origin)
    {
        var tag = (ProductTag)node.Tag!;
        string rows = string.Join(", ", node.Args.Take(3).Select(Text));
        string input = Get(origin(tag.Input), tag.Input, Plain(node.Args[3])),
            output = Get(origin(tag.Output), tag.Output, Plain(node.Args[4]));
        Code.Line($"{members.Builder(tag.Matrix)}{tag.Member}.{name}{Width}({rows}, ref {input}, ref {output});");
    }

    private void WriteAllocation(Node node)
    {
        string size = Pinned(node.Args[0]).Text;
        if (IsInHeap(node.Memory))
        {
            Define(node, $"Heap.Allocate({size})");
            return;
        }

        Code.Line($"if (!workspace.Holds({Top}, {size})) {Abandon}");
        Define(node, Top);
        List<string> cleared = node.Memory.IsFilled ? [] : [Memory];
        if (withAdjoints.Contains(node.Memory))
            cleared.Add(Adjoints);
        string cells = string.Concat(cleared.Select(origin => $"{origin}[cell] = "));
        if (cleared.Count > 0)
            Code.Line($"for (int cell = {Top}, end = cell + {size}; cell < end; cell++) {cells}default;");
        Code.Line($"{Top} += {size};");
    }

    private string Load(Node node, Node address)
    {
        Memory memory = node.Memory;
        if (!IsInHeap(memory))
        {
            string vector = Get(ValuesOf(memory), memory, Plain(address));
            return node.IsVarying ? vector : Operators.FromLane(vector + ".ToScalar()", node.Sort);
        }

        if (!address.IsVarying)
            return FromBits(kind == BodyKind.Prepare ? $"Heap[{Bare(Text(address))}]" : $"{Data}[{Bare(Text(address))}]", node.Sort);

        string gathered = $"{Lanes}.GatherData(ref {Data}[0], {Text(address)}, Heap.Length)";
        return node.Sort is Sort.Real or Sort.Bool ? gathered : $"{Vectors}.ConvertToDouble({gathered}.AsInt64())";
    }

    private static string Get(string origin, Memory memory, Address address) =>
        address.IsVarying ? $"{Lanes}.Gather(ref {origin}[0], {address.Text}, {Limit(memory)})" : $"{origin}[{Bare(address.Text)}]";

    /// <summary>Writes the active lanes of a cell, from an expression that may use what it held.</summary>
    private void Put(string origin, Memory memory, Address address, Func<string, string> value)
    {
        string before = Get(origin, memory, address);
        Code.Line(
            address.IsVarying ? $"{Lanes}.Scatter(ref {origin}[0], {address.Text}, {Limit(memory)}, {value(before)}, {Mask});"
            : mask is null ? $"{before} = {value(before)};"
            : $"{before} = {Vectors}.ConditionalSelect({mask}, {value(before)}, {before});"
        );
    }

    private Address Plain(Node node) => new(Text(node), node.IsVarying);

    /// <summary>A value as text that may be written more than once.</summary>
    private Address Pinned(Node node)
    {
        if (!values.TryGetValue(node, out (string Text, int Depth) value) || value.Depth == 0)
            return Plain(node);

        string name = NewName("at");
        Code.Line($"var {name} = {value.Text};");
        return new Address(name, node.IsVarying);
    }

    private void WriteTape(Node node)
    {
        int size = frameSizes[node.Tag as Frame ?? ((TapeSlot)node.Tag!).Frame];
        switch (node.Op)
        {
            case Op.Push:
                string capacity = Declared("tapeCapacity", "int tapeCapacity = workspace.TapeCapacity;");
                Code.Line($"if (({TapeTop} += {Literal(size)}) > {capacity}) {{ workspace.NeedTape({TapeTop}); {Abandon} }}");
                break;
            case Op.Pop:
                Code.Line($"{TapeTop} -= {Literal(size)};");
                break;
            case Op.Save:
                Code.Line(
                    $"{Cell(Tape, $"{TapeTop} - {Literal(size - tapeSlots[(TapeSlot)node.Tag!])}", node.Args[0])} = {Text(node.Args[0])};"
                );
                break;
            default:
                Define(node, Cell(Tape, $"{TapeTop} + {Literal(tapeSlots[(TapeSlot)node.Tag!])}", node));
                break;
        }
    }

    private readonly record struct Address(string Text, bool IsVarying);
}

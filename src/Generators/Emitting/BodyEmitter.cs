using FastSampling.Generators.Ir;
using static FastSampling.Generators.Emitting.CodeWriter;

namespace FastSampling.Generators.Emitting;

internal enum BodyKind
{
    Prepare,
    Value,
    Gradient,
    Derive,
    Explain,
    ListLandmarks,
}

/// <summary>Writes one routine as C# methods. Branches and loops that lanes disagree on get their masks here.</summary>
/// <remarks>This part writes the methods, and names values.</remarks>
internal sealed partial class BodyEmitter
{
    private const int MaxExpressionDepth = 5;

    private readonly Routine routine;
    private readonly BodyKind kind;
    private readonly ClassMembers members;
    private readonly string? privateName;
    private readonly Liveness live;
    private readonly Partition partition;
    private readonly Dictionary<Node, (string Text, int Depth)> values = [];
    private readonly List<string> finished = [];
    private Method method = new(0);
    private int names;

    private BodyEmitter(Routine routine, BodyKind kind, ClassMembers members, string? privateName)
    {
        (this.routine, this.kind, this.members, this.privateName) = (routine, kind, members, privateName);
        live = new Liveness(routine);
        partition = new Partition(routine, live, maySplit: kind != BodyKind.Prepare);
        PlanTape();
    }

    private CodeWriter Code => method.Code;

    private string Parameters =>
        $"ref {Vector} firstQuantity, {(kind == BodyKind.Gradient ? $"ref {Vector} firstSlope, " : "")}Workspace workspace";

    /// <summary>The statement that leaves the current method when the workspace has to grow.</summary>
    private string Abandon => method.Part == 0 && kind is BodyKind.Value or BodyKind.Gradient ? "return default;" : "return;";

    /// <summary>The override for this kind of body or, given a name for it, a private method with the same signature.</summary>
    public static string Emit(Routine routine, BodyKind kind, ClassMembers members, string? privateName = null) =>
        new BodyEmitter(routine, kind, members, privateName).Emit();

    private string Emit()
    {
        if (partition.Slots.Count > 0)
            Code.Line($"if (!workspace.Holds(0, {Literal(partition.Slots.Count)})) {Abandon}");
        WriteBlock(routine.Top);
        if (kind is BodyKind.Value or BodyKind.Gradient)
            WriteReturn(routine.Top.Yields[0], routine.Top.Yields[1]);

        FinishMethod(
            kind switch
            {
                BodyKind.Prepare when privateName is not null => $"private void {privateName}()",
                BodyKind.Gradient when privateName is not null => $"private {Vector} {privateName}{Width}({Parameters})",
                BodyKind.Prepare => "public override void Prepare()",
                BodyKind.Explain or BodyKind.ListLandmarks => $"protected override void {kind}({Parameters})",
                _ => $"public override {(kind == BodyKind.Derive ? "void" : Vector)} {kind}{Width}({Parameters})",
            }
        );
        finished.Insert(0, finished[^1]);
        return string.Join("\n", finished.Take(finished.Count - 1));
    }

    private void WriteReturn(Node density, Node rejected)
    {
        if (rejected.Is(0))
        {
            Code.Line($"return {Wide(density)};");
            return;
        }

        Code.Line($"var rejected = {Wide(rejected)};");
        if (kind == BodyKind.Gradient)
            Code.Line($"for (int i = 0; i < QuantityCount; i++) {Gradient}[i] &= ~rejected;");
        Code.Line($"return {Vectors}.ConditionalSelect(rejected, {Operators.Kernels}.All(double.NegativeInfinity), {Wide(density)});");
    }

    private void FinishMethod(string header)
    {
        var writer = new CodeWriter();
        if (kind is not (BodyKind.Prepare or BodyKind.Explain or BodyKind.ListLandmarks))
            writer.Line("[MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]");
        writer.Open(header);
        writer.Open("unchecked");
        method.Prologue.ForEach(writer.Line);
        writer.Lines(Code.ToString());
        writer.Close();
        writer.Close();
        finished.Add(writer.ToString());
    }

    private void WriteBlock(Block block)
    {
        List<Node> nodes = block.Nodes.FindAll(node => live.IsLive(node) && node.Op != Op.Field);
        int i = 0;
        while (i < nodes.Count)
        {
            int part = partition.PartOf(nodes[i]);
            if (part == method.Part)
            {
                Write(nodes[i++]);
                continue;
            }

            (Method caller, string? callerMask) = (method, mask);
            (method, mask) = (new Method(part), mask is null ? null : "mask");
            while (i < nodes.Count && partition.PartOf(nodes[i]) == part)
                Write(nodes[i++]);

            string name = $"{privateName ?? kind.ToString()}{Width}Part{Literal(part)}";
            FinishMethod($"private void {name}({Parameters}, ref int top, ref int tapeTop{(mask is null ? "" : $", {Vector} mask")})");
            (method, mask) = (caller, callerMask);
            Code.Line(
                $"{name}(ref firstQuantity, {(kind == BodyKind.Gradient ? "ref firstSlope, " : "")}workspace, ref {Top}, "
                    + $"ref {TapeTop}{(mask is null ? "" : ", " + mask)});"
            );
            Code.Line($"if (workspace.IsTooSmall) {Abandon}");
        }
    }

    /// <summary>A local that the method declares at its start, the first time that it is needed.</summary>
    private string Declared(string name, string declaration)
    {
        if (!method.Prologue.Contains(declaration))
            method.Prologue.Add(declaration);
        return name;
    }

    /// <summary>The user's name with a number, which keeps it from being a keyword or any other name.</summary>
    private string NewName(string? name) =>
        $"{(name is null || !Microsoft.CodeAnalysis.CSharp.SyntaxFacts.IsValidIdentifier(name) ? "t" : name)}_{Literal(++names)}";

    /// <summary>A value as an expression of its own type.</summary>
    private string Text(Node node)
    {
        if (node.IsConstant)
        {
            string literal = node.Sort switch
            {
                Sort.Real => Literal(node.Number),
                Sort.Bool => node.Is(1) ? "true" : "false",
                _ => Literal(node.Whole) + (node.Sort == Sort.Long ? "L" : ""),
            };
            return literal[0] == '-' ? $"({literal})" : literal;
        }

        if (node.Op == Op.Field)
        {
            string field = members.Field((FieldTag)node.Tag!, node.Sort);
            if (!live.Users(node).Exists(IsInLoop))
                return field;
            return Declared(field, $"{Operators.TypeOf(node.Sort)} {field} = this.{field};");
        }

        return partition.PartOf(node) == method.Part ? values[node].Text : Cell(Memory, Literal(partition.Slots[node]), node);
    }

    /// <summary>A value as a vector.</summary>
    private string Wide(Node node) => node.IsVarying ? Text(node) : Operators.Broadcast(Text(node), node.Sort);

    private string TextAs(Node node, Node target) => target.IsVarying ? Wide(node) : Text(node);

    /// <summary>Puts a value in a local, or leaves it to be written where its only use is.</summary>
    private void Define(Node node, string expression, bool mayMove = false)
    {
        int depth =
            1 + node.Args.Select(arg => values.TryGetValue(arg, out (string, int Depth) value) ? value.Depth : 0).DefaultIfEmpty().Max();
        if (
            mayMove
            && depth <= MaxExpressionDepth
            && node.Name is null
            && node.Op.Cost() < 20
            && !partition.Slots.ContainsKey(node)
            && live.Users(node) is [{ } user]
            && user.Block == node.Block
            && user.Op is not (Op.Result or Op.Loop or Op.Branch or Op.Check)
            && (!user.Op.IsPure() || IsWrittenOnce(node, user))
        )
        {
            values[node] = (expression, depth);
            return;
        }

        if (Predecessor(node) is { } carried)
        {
            Code.Line($"{Text(carried)} = {Bare(expression)};");
            Publish(node, Text(carried));
            return;
        }

        string name = NewName(node.Name);
        Code.Line($"{(node.IsVarying ? "var" : Operators.TypeOf(node))} {name} = {Bare(expression)};");
        Publish(node, name);
    }

    /// <summary>The carried value that a node updates and that nothing else reads, so that it can take over that local.</summary>
    private Node? Predecessor(Node node) =>
        node.Args.FirstOrDefault(arg =>
            arg is { Op: Op.Carried, Owner: Loop loop }
            && loop.Body == node.Block
            && loop.Body.Yields[arg.Slot] == node
            && arg.IsVarying == node.IsVarying
            && live.IsUsedOnce(arg)
            && live.IsUsedOnce(node)
            && partition.PartOf(arg) == method.Part
        );

    private static bool IsInLoop(Node? user) => user is Loop || (user?.Block is { } block && block.EnclosingLoops().Any());

    private static bool IsWrittenOnce(Node node, Node user) =>
        user.Op is not (Op.Confine or Op.Remainder or Op.NonNegative) && (user.Op != Op.Weigh || user.IsVarying || user.Args[0] != node);

    /// <summary>Says which local holds a value, and passes it on if another method needs it.</summary>
    private void Publish(Node node, string local)
    {
        values[node] = (local, 0);
        if (partition.Slots.TryGetValue(node, out int slot))
            Code.Line($"{Cell(Memory, Literal(slot), node)} = {local};");
    }

    /// <summary>A vector of the workspace, seen as the node's type.</summary>
    private static string Cell(string memory, string index, Node node) =>
        node.IsVarying ? $"{memory}[{index}]" : $"Unsafe.As<{Vector}, {Operators.TypeOf(node.Sort)}>(ref {memory}[{index}])";

    private void WritePure(Node node)
    {
        string? format =
            node.IsVarying ? Operators.Varying(node)
            : node.Op == Op.Confine ? $"((uint){{0}} < (uint){Limit(node.Memory)} ? {{0}} : 0)"
            : Operators.Scalar(node);
        object[] args = [.. node.Args.Select(arg => TextAs(arg, node))];
        Define(
            node,
            format is null ? $"{members.LaneByLane(node)}({string.Join(", ", args)})" : string.Format(null, format, args),
            mayMove: true
        );
    }

    private sealed class Method(int part)
    {
        public int Part { get; } = part;

        public List<string> Prologue { get; } = [];

        public CodeWriter Code { get; } = new();
    }
}

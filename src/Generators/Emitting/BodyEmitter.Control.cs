using FastSampling.Generators.Ir;
using static FastSampling.Generators.Emitting.CodeWriter;

namespace FastSampling.Generators.Emitting;

/// <content>Branches, loops and the effects that are seen from outside.</content>
internal sealed partial class BodyEmitter
{
    private const int MaxVaryingIterations = 1_000_000;
    private const int MaxUniformIterations = 1_000_000_000;

    /// <summary>The local that holds the active lanes, or null where all are. Code under a mask runs only if some lane is active.</summary>
    private string? mask;

    private string Mask => mask ?? $"{Vector}.AllBitsSet";

    private static string Any(string lanes) => $"{lanes}.ExtractMostSignificantBits() != 0";

    private string Active(string lanes) => mask is null ? lanes : Operators.Both(lanes, mask);

    private void Write(Node node)
    {
        switch (node.Op)
        {
            case Op.Attempt:
                break;
            case Op.Compute:
                var compute = (ComputeTag)node.Tag!;
                string repeats = Literal(compute.Effect == ComputeEffect.None),
                    arguments = string.Join(", ", node.Args.Select(Bits));
                Define(node, $"{DataExpressionEmitter.Field}.Run({Literal(compute.Number)}, Heap, [{arguments}], isRepeatable: {repeats})");
                break;
            case Op.Branch when node.Args[0].Op == Op.Attempt:
                WriteAttempt((Branch)node);
                break;
            case Op.Branch:
                WriteBranch((Branch)node);
                break;
            case Op.Loop:
                WriteLoop((Loop)node);
                break;
            case Op.LargestLane:
                Define(node, $"{Lanes}.Largest({Wide(node.Args[0])}, {Mask})");
                break;
            case Op.Check:
                WriteCheck(node, (CheckTag)node.Tag!);
                break;
            case Op.Fail:
                Code.Line($"throw {((FailTag)node.Tag!).Exception};");
                break;
            case Op.Probe:
                var probe = (ProbeTag)node.Tag!;
                string[] probed =
                [
                    Wide(node.Args[0]),
                    Quote(probe.Site.ToString()),
                    Quote(probe.Variables),
                    .. node.Args.Skip(1).Select(Wide),
                ];
                Code.Line($"workspace.Probe({string.Join(", ", probed)});");
                break;
            case Op.Landmark:
                Code.Line($"workspace.Landmark({string.Join(", ", node.Args.Select(Text))});");
                break;
            case Op.SetField:
                Code.Line($"this.{members.Field((FieldTag)node.Tag!, node.Args[0].Sort)} = {Text(node.Args[0])};");
                break;
            case Op.Build:
                WriteBuild(node, (BuildTag)node.Tag!);
                break;
            case var op when op.IsPure():
                WritePure(node);
                break;
            default:
                WriteAccess(node);
                break;
        }
    }

    private void WriteBuild(Node node, BuildTag tag)
    {
        string builder = members.Builder(tag.Builder);
        IEnumerable<string> args = node.Args.Select(Text);
        string call =
            $"{Declared(builder, builder + ".Clear();")}.{tag.Method}({string.Join(", ", tag.TakesHeap ? args.Prepend("Heap") : args)})";
        if (node.Sort == Sort.None)
            Code.Line(call + ";");
        else
            Define(node, call);
    }

    private void WriteCheck(Node node, CheckTag tag)
    {
        (Node value, Node bound) = (node.Args[0], node.Args[1]);
        if (tag.Kind == CheckKind.Computed)
        {
            Code.Line($"if ({Text(value)} < 0) throw {DataExpressionEmitter.Field}.Failure({Text(value)}, {Quote(tag.Site.ToString())});");
            return;
        }

        string details = $"{Quote(tag.Array)}, {Quote(tag.Site.ToString())}, {(kind == BodyKind.Prepare ? "true" : "false")}";
        if (!value.IsVarying && !bound.IsVarying)
        {
            Code.Line($"if ((uint){Text(value)} >= (uint){Text(bound)}) throw Faults.{tag.Kind}({Text(value)}, {Text(bound)}, {details});");
            return;
        }

        string outside = NewName("outside");
        string below = $"{Vectors}.LessThan({Wide(value)}, {Vector}.Zero)";
        string above = $"{Vectors}.GreaterThanOrEqual({Wide(value)}, {Wide(bound)})";
        Code.Line($"var {outside} = {Active($"({below} | {above})")};");
        Code.Line(
            $"if ({Any(outside)}) throw Faults.{tag.Kind}({Lanes}.First({Wide(value)}, {outside}), {Lanes}.First({Wide(bound)}, "
                + $"{outside}), {details});"
        );
    }

    private void WriteAttempt(Branch attempt)
    {
        List<Node> results = attempt.Results.FindAll(live.IsLive);
        List<string> locals = results.ConvertAll(_ => NewName("entry"));
        Code.Line($"int {string.Join(", ", locals)};");
        Code.Open("try");
        WriteBlock(attempt.Then);
        for (int i = 0; i < results.Count; i++)
            Code.Line($"{locals[i]} = {Text(attempt.Then.Yields[results[i].Slot])};");
        Code.Close();
        Code.Open("catch (Exception exception)");
        Code.Line($"{string.Join(" = ", locals)} = {DataExpressionEmitter.Field}.Defer(exception);");
        Code.Close();
        for (int i = 0; i < results.Count; i++)
            Publish(results[i], locals[i]);
    }

    private void WriteBranch(Branch branch)
    {
        List<Node> results = branch.Results.FindAll(live.IsLive);
        List<string> locals = results.ConvertAll(result => NewName(result.Name));
        bool IsIdle(Block side) => !side.Nodes.Exists(live.IsLive);

        // A side that does nothing gives the results their first values, and the other side overwrites them.
        Block? idle = branch.Blocks.FindLast(IsIdle);
        for (int i = 0; i < results.Count; i++)
            Code.Line(
                $"{Operators.TypeOf(results[i])} {locals[i]} = "
                    + $"{(idle is null ? "default" : Initial(idle.Yields[results[i].Slot], results[i]))};"
            );

        foreach (Block side in branch.Blocks.Where(side => side != idle))
        {
            string? outer = mask;
            if (branch.Condition.IsVarying)
            {
                string lanes = NewName("mask");
                Code.Line($"var {lanes} = {Active(side == branch.Then ? Text(branch.Condition) : $"(~{Text(branch.Condition)})")};");
                mask = lanes;
            }

            Code.Open(
                branch.Condition.IsVarying ? $"if ({Any(mask!)})"
                : side == branch.Then ? $"if ({Text(branch.Condition)})"
                : idle is null ? "else"
                : $"if (!{Text(branch.Condition)})"
            );
            WriteBlock(side);
            for (int i = 0; i < results.Count; i++)
            {
                string value = TextAs(side.Yields[results[i].Slot], results[i]);
                Code.Line(
                    $"{locals[i]} = {(branch.Condition.IsVarying ? $"{Vectors}.ConditionalSelect({mask}, {value}, {locals[i]})" : value)};"
                );
            }

            Code.Close();
            mask = outer;
        }

        for (int i = 0; i < results.Count; i++)
            Publish(results[i], locals[i]);
    }

    private void WriteLoop(Loop loop)
    {
        List<Node> results = loop.Results.FindAll(live.IsLive);
        List<string> locals = results.ConvertAll(result => NewName(loop.Carried[result.Slot].Name ?? result.Name));
        for (int i = 0; i < results.Count; i++)
            Code.Line($"{Operators.TypeOf(results[i])} {locals[i]} = {Initial(loop.Initial[results[i].Slot], results[i])};");

        string index = NewName(loop.Index.Name ?? "i");
        string? running = loop.Running is null ? null : locals[results.IndexOf(loop.Results[loop.Running.Slot])];
        string?[] tests =
        [
            loop.Count is null ? null : $"{index} < {Text(loop.Count)}",
            loop.Running is { IsVarying: true } ? Any(Active(running!)) : running,
        ];
        string? mark = FreesEachIteration(loop) ? NewName("mark") : null;
        if (mark is not null)
            Code.Line($"int {mark} = {Top};");
        bool exportsTrips = live.IsLive(loop.Trips);
        if (exportsTrips)
            Code.Line($"int {index} = 0;");

        Code.Open($"for ({(exportsTrips ? "" : $"int {index} = 0")}; {string.Join(" && ", tests.OfType<string>())}; {index}++)");
        if (loop.Site is { } site && (loop.Count is null || loop.Count.Op == Op.LargestLane))
        {
            int limit =
                loop.Count is not null ? 10 * MaxVaryingIterations
                : loop.Control == Level.Varying ? MaxVaryingIterations
                : MaxUniformIterations;
            Code.Line($"if ({index} == {Literal(limit)}) throw Faults.Endless({index}, {Quote(site.ToString())});");
        }

        Publish(loop.Index, index);
        for (int i = 0; i < results.Count; i++)
            Publish(loop.Carried[results[i].Slot], locals[i]);
        WriteBlock(loop.Body);
        WriteNext(loop, results, locals);
        if (mark is not null)
            Code.Line($"{Top} = {mark};");
        Code.Close();

        if (exportsTrips)
            Publish(loop.Trips, index);
        for (int i = 0; i < results.Count; i++)
            Publish(results[i], locals[i]);
    }

    private string Initial(Node value, Node result) =>
        result.IsVarying && value is { IsConstant: true, Whole: 0 } ? "default" : TextAs(value, result);

    /// <summary>Assigns the carried values all at once, since one's successor may be another.</summary>
    private void WriteNext(Loop loop, List<Node> results, List<string> locals)
    {
        List<string> next = results.ConvertAll(result => TextAs(loop.Body.Yields[result.Slot], result));
        for (int i = 0; i < results.Count; i++)
        {
            if (loop.Body.Yields[results[i].Slot] is not { Op: Op.Carried } other || other.Owner != loop)
                continue;
            string copy = NewName(other.Name);
            Code.Line($"var {copy} = {next[i]};");
            next[i] = copy;
        }

        for (int i = 0; i < results.Count; i++)
        {
            if (next[i] != locals[i])
                Code.Line($"{locals[i]} = {next[i]};");
        }
    }

    /// <summary>Whether an iteration allocates arrays that nothing can reach after it.</summary>
    private bool FreesEachIteration(Loop loop)
    {
        List<Node> nodes = loop.Descendants().FindAll(live.IsLive);
        return kind != BodyKind.Prepare
            && !loop.IsTaped
            && nodes.Exists(node => node.Op == Op.Allocate)
            && !loop.Results.Exists(result => result.Sort == Sort.Address && live.IsLive(result))
            && !nodes.Exists(node =>
                node.Op == Op.Store
                && node.Args[1].Sort == Sort.Address
                && !nodes.Exists(other => other.Op == Op.Allocate && other.Memory == node.Memory && IsOnlyAllocation(other))
            );
    }

    private bool IsOnlyAllocation(Node allocation) =>
        routine.Top.Descendants().Count(node => node.Op == Op.Allocate && node.Memory == allocation.Memory) == 1;
}

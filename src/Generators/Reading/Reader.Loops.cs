using FastSampling.Generators.Ir;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace FastSampling.Generators.Reading;

/// <content>Loops. One that counts keeps its index the same in every lane, whatever else the lanes do.</content>
internal sealed partial class Reader
{
    private const int MaxUnrolledCount = 4;
    private const int MaxUnrolledCopies = 16;

    private readonly List<(string Name, Node Value)> loopVariables = [];
    private int unrolledCopies = 1;

    private void ReadLoop(ILoopOperation loop)
    {
        switch (loop)
        {
            case IForEachLoopOperation each:
                ReadForEach(each);
                break;
            case IForLoopOperation counted:
                foreach (IOperation statement in counted.Before)
                    ReadStatement(statement);
                if (!TryReadCounted(counted))
                    Iterate(loop, null, _ => Iteration(loop, counted.Condition, () => ReadStatements(counted.AtLoopBottom)));
                break;
            case IWhileLoopOperation { ConditionIsTop: true } top:
                Iterate(loop, null, _ => Iteration(loop, top.Condition));
                break;
            case IWhileLoopOperation bottom:
                Iterate(loop, null, _ =>
                {
                    Iteration(loop, null);
                    IfRunning(loop, () => If(loop, Number(bottom.Condition!), () => { }, Break));
                });
                break;
            default:
                throw Unsupported("This kind of loop", "Use for, foreach, while or do");
        }
    }

    private void Break() => JumpOutOf(kind => kind == ConstructKind.Loop);

    private void Iteration(ILoopOperation loop, IOperation? condition, Action? bottom = null)
    {
        If(
            loop,
            condition is null ? b.Bool(true) : Number(condition),
            () =>
            {
                Within(ConstructKind.Iteration, loop, () => ReadStatement(loop.Body));
                bottom?.Invoke();
            },
            Break
        );
        if (loop is IForLoopOperation counted)
            Forget(counted.ConditionLocals);
    }

    private static bool Same(ISymbol left, ISymbol right) => SymbolEqualityComparer.Default.Equals(left, right);

    private void ReadForEach(IForEachLoopOperation loop)
    {
        IOperation collection = WithoutConversions(loop.Collection)!;
        ITypeSymbol? elementType = ElementType(collection.Type) ?? (collection.Type as INamedTypeSymbol)?.TypeArguments.FirstOrDefault();
        Node count;
        Func<Node, Place> element;
        if (
            collection is IInvocationOperation
            {
                TargetMethod: { Name: "Range", ContainingType.Name: "Enumerable", DeclaringSyntaxReferences.IsEmpty: true }
            } range
        )
        {
            List<Argument> bounds = Arguments(range.Arguments);
            count = NodeOf(bounds[1].Value!);
            FailIf(b.Less(count, b.Int(0)), "ArgumentException", "The count is negative");
            element = index => new Place(() => new Scalar(b.Add(index, NodeOf(bounds[0].Value!))), _ => { });
        }
        else
        {
            View view = arrays.Flatten(ViewOf(collection));
            (count, element) = (view.Length, index => ElementPlace(view, arrays.AddressOf(view, index)));
        }

        Iterate(loop, count, index =>
        {
            if (loop.LoopControlVariable is IVariableDeclaratorOperation { Symbol.IsRef: true } alias)
                scope.Aliases[alias.Symbol] = element(index);
            else if (loop.LoopControlVariable is IVariableDeclaratorOperation declared)
                Variable(declared.Symbol, declared.Symbol.Name).Set(Convert(element(index).Get(), elementType, declared.Symbol.Type));
            else
                Assign(Targets(loop.LoopControlVariable), element(index).Get(), elementType);
            loopVariables.Add(("element", index));
            Iteration(loop, null);
            loopVariables.RemoveAt(loopVariables.Count - 1);
            Forget(loop.Locals);
        });
    }

    private void Iterate(ILoopOperation operation, Node? count, Action<Node> iteration) => Within(ConstructKind.Loop, operation, () =>
        {
            if (count is { IsConstant: true, Whole: >= 0 and <= MaxUnrolledCount } && unrolledCopies * count.Whole <= MaxUnrolledCopies)
            {
                int outerCopies = unrolledCopies;
                unrolledCopies *= (int)count.Whole;
                for (int i = 0; i < count.Whole; i++)
                    IfRunning(operation, () => iteration(b.Int(i)));
                unrolledCopies = outerCopies;
                return;
            }

            if (!context.Changed.TryGetValue(operation, out HashSet<object>? changed))
                context.Changed[operation] = changed = [];
            if (count is null)
                changed.Add(constructs[^1]);

            here = isInLibrary ? here : operation.Syntax;
            Site site = Site;
            CopyMixed(operation);
            Dictionary<object, Datum> before = variables;
            while (!TryIterate(operation, b.BeginLoop(count, [], site), before, changed, iteration))
                b.Close();
        });

    /// <summary>
    /// Reads the body with the variables that are known to change carried. If it changes more, they are noted for another try.
    /// </summary>
    private bool TryIterate(
        ILoopOperation operation,
        Loop loop,
        Dictionary<object, Datum> before,
        HashSet<object> changed,
        Action<Node> iteration
    )
    {
        List<object> carried = [.. before.Keys.Where(changed.Contains)];
        variables = new Dictionary<object, Datum>(before);
        foreach (object key in carried)
            variables[key] = Named(NameOf(key), before[key].With(initial => b.Carry(loop, initial)));
        loop.Running = carried.Contains(constructs[^1]) ? IsRunning : null;

        IfRunning(operation, () => iteration(loop.Index));
        CopyMixed(operation);
        int known = changed.Count;
        changed.UnionWith(before.Keys.Where(key => variables.TryGetValue(key, out Datum? now) && !now.IsSameAs(before[key])));
        if (changed.Count > known)
            return false;

        List<Datum> next = carried.ConvertAll(key => variables.TryGetValue(key, out Datum? now) ? now : before[key]);
        if (WidenInitialValues(before, carried, next))
            return false;

        next = [.. carried.Select((key, i) => Widen(next[i], before[key], Filler))];
        List<Datum> structures = [.. carried.Select((key, i) => Unify(operation, key, before[key], next[i]))];
        var results = new Queue<Node>(b.EndLoop(loop, next.SelectMany(value => value.Nodes)));
        variables = new Dictionary<object, Datum>(before);
        for (int i = 0; i < carried.Count; i++)
            variables[carried[i]] = Named(NameOf(carried[i]), structures[i].With(_ => results.Dequeue()));

        return true;
    }

    /// <summary>Makes room for the nulls and copies of data that only a later iteration meets, and says whether there were any.</summary>
    private bool WidenInitialValues(Dictionary<object, Datum> before, List<object> carried, List<Datum> next)
    {
        // A delegate made in the loop captures variables that do not exist before it.
        Datum Zeros(Datum like) => like is Closure ? BareNull : like.With(node => b.Zero(node.Sort));
        bool hasLearnt = false;
        for (int i = 0; i < carried.Count; i++)
        {
            Datum marked = Widen(InMemoryOf(before[carried[i]], next[i]), next[i], Zeros);
            hasLearnt |= !marked.IsSameAs(before[carried[i]]);
            before[carried[i]] = marked;
        }

        return hasLearnt;
    }

    /// <summary>
    /// A branch takes a default array to belong to any memory, which is untrue of one that an earlier iteration may have replaced.
    /// So it starts in the memory of its replacement.
    /// </summary>
    private static Datum InMemoryOf(Datum initial, Datum next) =>
        (initial, next) switch
        {
            (View first, View second) when IsReplaced(first, second) => first with
            {
                Memory = second.Memory.Kind == MemoryKind.Scratch ? first.Memory : second.Memory,
                IsDefault = false,
            },
            (Aggregate first, Aggregate second) when first.Names.SequenceEqual(second.Names) => first with
            {
                Members = [.. first.Members.Zip(second.Members, InMemoryOf)],
            },
            _ => initial,
        };

    private static bool IsReplaced(View initial, View next) =>
        initial.IsDefault && !next.IsDefault && (initial.IsNull is not null || next.Address.Op is Op.Select or Op.Result);
}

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
        ITypeSymbol? elementType = Shape.ElementType(scope.Resolve(collection.Type));
        void Body(Action declare)
        {
            declare();
            Iteration(loop, null);
            Forget(loop.Locals);
        }

        if (loop.LoopControlVariable is IVariableDeclaratorOperation { Symbol.IsRef: true } alias)
        {
            View view = arrays.Flatten(ViewOf(collection));
            Enumerate(loop, Indices(view.Length), index =>
                Body(() => scope.Aliases[alias.Symbol] = ElementPlace(view, arrays.AddressOf(view, NodeOf(index))))
            );
            return;
        }

        Datum source = Dereference(Evaluate(collection), collection.Type);
        List<Datum> readAhead = [.. ReadAhead(source)];
        Enumerate(loop, Open(loop, source, collection.Type), element => Body(() =>
            {
                if (loop.LoopControlVariable is IVariableDeclaratorOperation declared)
                    Variable(declared.Symbol, declared.Symbol.Name).Set(Convert(element, elementType, declared.Symbol.Type));
                else
                    Assign(Targets(loop.LoopControlVariable), element, elementType);
            }));
        if (readAhead.Zip(ReadAhead(source), (before, after) => before.IsSameAs(after)).Contains(false))
        {
            MoveTo(collection);
            throw Unmodelled("A loop that changes what its query may have read ahead", "end the query with ToArray()");
        }
    }

    private void Iterate(IOperation operation, Node? count, Action<Node> iteration, ConstructKind kind = ConstructKind.Loop) =>
        Within(kind, operation, () =>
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

            MoveTo(operation);
            Site site = Site;
            CopyMixed(operation);
            BeginAdding(operation, count);
            Dictionary<object, Datum> before = variables;
            while (!TryIterate(operation, b.BeginLoop(count, [], site), before, changed, iteration))
                b.Close();
            addingLoops.Pop();
        });

    /// <summary>
    /// Reads the body with the variables that are known to change carried. If it changes more, they are noted for another try.
    /// </summary>
    private bool TryIterate(
        IOperation operation,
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
        addingLoops.Peek().Added.Clear();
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
        List<Datum> structures = [.. carried.Select((key, i) => Unify(operation, key, before[key], next[i], isLoop: true))];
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
        Datum Zeros(Datum like) => like is Closure or LocalList ? BareNull : like.With(node => b.Zero(node.Sort));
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

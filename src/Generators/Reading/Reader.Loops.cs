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

    /// <summary>Reads <c>for (int i = a; i &lt; b; i += c)</c> and its kin, provided that the body changes neither i nor b.</summary>
    private bool TryReadCounted(IForLoopOperation loop)
    {
        (IOperation? test, IOperation? further) = loop.Condition
            is IBinaryOperation { OperatorKind: BinaryOperatorKind.ConditionalAnd } both
            ? (both.LeftOperand, both.RightOperand)
            : (loop.Condition, null);
        if (
            context.Uncounted.Contains(loop)
            || test
                is not IBinaryOperation
                {
                    LeftOperand: ILocalReferenceOperation { Local: { Type.SpecialType: SpecialType.System_Int32, IsRef: false } counter }
                } comparison
            || !loop.Locals.Contains(counter, SymbolEqualityComparer.Default)
            || loop.AtLoopBottom.FirstOrDefault(statement => StepOf(statement, counter) != 0) is not { } advance
            || comparison.RightOperand.DescendantsAndSelf().Any(MayHaveEffect)
        )
        {
            return false;
        }

        int step = StepOf(advance, counter);
        (int direction, int inclusive) = comparison.OperatorKind switch
        {
            BinaryOperatorKind.LessThan => (1, 0),
            BinaryOperatorKind.LessThanOrEqual => (1, 1),
            BinaryOperatorKind.GreaterThan => (-1, 0),
            BinaryOperatorKind.GreaterThanOrEqual => (-1, 1),
            _ => (0, 0),
        };
        if (direction != Math.Sign(step))
            return false;

        int writesBefore = writes;
        Node start = ((Scalar)variables[counter]).Node,
            bound = Number(comparison.RightOperand);
        RequireCounted(loop, writes == writesBefore);
        Node count = Trips(direction > 0 ? start : bound, direction > 0 ? bound : start, inclusive, Math.Abs(step));
        Iterate(loop, count, index =>
        {
            Node value = b.Add(b.Multiply(index, b.Int(step)), start);
            variables[counter] = Named(counter.Name, new Scalar(value));
            bool isSteady = Number(comparison.RightOperand) == bound;
            loopVariables.Add((counter.Name, value));
            Iteration(loop, further, () => ReadBottom(loop, advance, counter, value));
            loopVariables.RemoveAt(loopVariables.Count - 1);

            // Nothing is carried through a loop that is unrolled, so a bound that its last iteration moves shows only here.
            isSteady &= !index.IsConstant || Number(comparison.RightOperand) == bound;
            RequireCounted(loop, isSteady && ((Scalar)variables[counter]).Node == value);
            variables[counter] = new Scalar(start);
        });

        // The counter's last value is never computed, so a delegate that outlives the loop must not find one.
        variables.Remove(counter);
        return true;
    }

    /// <summary>Reads the statements of a counted loop's third clause. Those after the advance see the counter's next value.</summary>
    private void ReadBottom(IForLoopOperation loop, IOperation advance, ILocalSymbol counter, Node value)
    {
        int position = loop.AtLoopBottom.IndexOf(advance);
        ReadStatements([.. loop.AtLoopBottom.Take(position)]);
        if (position == loop.AtLoopBottom.Length - 1)
            return;

        RequireCounted(loop, ((Scalar)variables[counter]).Node == value);
        Node next = b.Add(value, b.Int(StepOf(advance, counter)));
        variables[counter] = new Scalar(next);
        ReadStatements(loop.AtLoopBottom, position + 1);
        RequireCounted(loop, ((Scalar)variables[counter]).Node == next);
        variables[counter] = new Scalar(value);
    }

    private void RequireCounted(IForLoopOperation loop, bool counts)
    {
        if (counts)
            return;
        context.Uncounted.Add(loop);
        throw new ReadAgainException();
    }

    /// <summary>
    /// How many steps lead from low to high. The larger of the two is taken first, so that their distance cannot wrap around.
    /// </summary>
    private Node Trips(Node low, Node high, int inclusive, int stride)
    {
        Node distance = b.Subtract(b.Apply(Op.Max, b.Add(high, b.Int(inclusive)), low), low);
        return stride == 1 ? distance : b.Divide(b.Add(distance, b.Int(stride - 1)), b.Int(stride));
    }

    private static bool MayHaveEffect(IOperation operation) =>
        operation
            is IAssignmentOperation
                or IIncrementOrDecrementOperation
                or IInvocationOperation { TargetMethod.ContainingType.Name: not ("Math" or "Array") };

    private static int StepOf(IOperation statement, ILocalSymbol counter) =>
        (statement as IExpressionStatementOperation)?.Operation switch
        {
            IIncrementOrDecrementOperation { Target: ILocalReferenceOperation target } change when Same(target.Local, counter) =>
                change.Kind == OperationKind.Increment ? 1 : -1,
            ICompoundAssignmentOperation
            {
                Target: ILocalReferenceOperation target,
                Value.ConstantValue.Value: int step and > 0 and < 1 << 20
            } change when Same(target.Local, counter) => change.OperatorKind switch
            {
                BinaryOperatorKind.Add => step,
                BinaryOperatorKind.Subtract => -step,
                _ => 0,
            },
            _ => 0,
        };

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
        List<Datum> structures = [.. carried.Select((key, i) => Unify(operation, key, before[key], next[i]))];
        if (LearnSharing(before, carried, structures))
            return false;

        var results = new Queue<Node>(b.EndLoop(loop, next.SelectMany(value => value.Nodes)));
        variables = new Dictionary<object, Datum>(before);
        for (int i = 0; i < carried.Count; i++)
        {
            // A state that starts as data and is replaced in each iteration is the model's own afterwards.
            Datum structure = structures[i].SharedLike(loop.Running is null ? next[i] : Datum.Nothing);
            variables[carried[i]] = Named(NameOf(carried[i]), structure.With(_ => results.Dequeue()));
        }

        return true;
    }

    /// <summary>Marks the arrays that an iteration may find shared although the first did not, and says whether there were any.</summary>
    private static bool LearnSharing(Dictionary<object, Datum> before, List<object> carried, List<Datum> structures)
    {
        bool hasLearnt = false;
        for (int i = 0; i < carried.Count; i++)
        {
            Datum marked = before[carried[i]].SharedLike(structures[i]);
            hasLearnt |= !marked.IsSameAs(before[carried[i]]);
            before[carried[i]] = marked;
        }

        return hasLearnt;
    }
}

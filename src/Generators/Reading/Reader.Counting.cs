using FastSampling.Generators.Ir;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace FastSampling.Generators.Reading;

/// <content>The <c>for</c> loops that count, whose number of iterations is known before they start.</content>
internal sealed partial class Reader
{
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

            RequireCounted(loop, isSteady && ((Scalar)variables[counter]).Node == value);

            // Nothing is carried through a loop that is unrolled, so a bound that moves after its last iteration shows only here.
            if (index.IsConstant)
            {
                variables[counter] = new Scalar(b.Add(value, b.Int(step)));
                RequireCounted(loop, Number(comparison.RightOperand) == bound);
            }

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
}

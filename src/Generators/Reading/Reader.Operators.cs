using FastSampling.Generators.Ir;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace FastSampling.Generators.Reading;

/// <content>Operators and conversions.</content>
internal sealed partial class Reader
{
    private Datum Binary(IBinaryOperation last)
    {
        // A long sum leans to the left as deep as it has terms, so that side is not read by recursion.
        var chain = new Stack<IBinaryOperation>([last]);
        while (chain.Peek().LeftOperand is IBinaryOperation { ConstantValue.HasValue: false } earlier)
            chain.Push(earlier);

        Datum value = Evaluate(chain.Peek().LeftOperand);
        foreach (IBinaryOperation binary in chain)
        {
            if (binary.OperatorKind is BinaryOperatorKind.ConditionalAnd or BinaryOperatorKind.ConditionalOr)
            {
                bool settles = binary.OperatorKind == BinaryOperatorKind.ConditionalOr;
                Func<Datum> settled = () => new Scalar(b.Bool(settles)),
                    rest = () => Evaluate(binary.RightOperand);
                value = Choose(binary, NodeOf(value), settles ? settled : rest, settles ? rest : settled);
                continue;
            }

            Datum right = Evaluate(binary.RightOperand);
            Step(binary);
            value = Noted(Operate(binary.OperatorKind, binary.OperatorMethod, value, right, binary.Type));
        }

        return value;
    }

    private Datum Operate(BinaryOperatorKind kind, IMethodSymbol? method, Datum left, Datum right, ITypeSymbol? type)
    {
        if (method is not null && Shape.OfScalar(method.ContainingType) is null && left != Datum.Nothing)
            return CallOperator(method, left, right);

        Node x = NodeOf(left),
            y = NodeOf(right);
        Node value = kind switch
        {
            BinaryOperatorKind.Add => b.Add(x, y),
            BinaryOperatorKind.Subtract => b.Subtract(x, y),
            BinaryOperatorKind.Multiply => b.Multiply(x, y),
            BinaryOperatorKind.Divide => b.Divide(x, Divisor(y)),
            BinaryOperatorKind.Remainder => x.Sort == Sort.Real
                ? Function("Remainder", "({0} % {1})", x, y)
                : b.Apply(Op.Remainder, x, Divisor(y)),
            BinaryOperatorKind.And => b.Apply(Op.And, x, y),
            BinaryOperatorKind.Or => b.Apply(Op.Or, x, y),
            BinaryOperatorKind.ExclusiveOr => b.Apply(Op.Xor, x, y),
            BinaryOperatorKind.LeftShift => Function("<<", "({0} << {1})", x, y),
            BinaryOperatorKind.RightShift => Function(">>", "({0} >> {1})", x, y),
            BinaryOperatorKind.UnsignedRightShift => Function(">>>", "({0} >>> {1})", x, y),
            _ => Compare(kind, x, y),
        };
        return Coerce(new Scalar(value), type);
    }

    private Node Function(string name, string format, params Node[] args) =>
        b.Pure(Op.Call, args[0].Sort, args, new ScalarFunction(name, format));

    /// <summary>Checks a whole divisor, and then gives one that is safe wherever the division is moved to.</summary>
    private Node Divisor(Node y)
    {
        if (y.Sort == Sort.Real)
            return y;
        Node isZero = b.Equal(y, b.Zero(y.Sort));
        FailIf(isZero, "DivideByZeroException", "A whole number is divided by zero");
        return b.Select(isZero, b.Constant(y.Sort, 1), y);
    }

    private Node Compare(BinaryOperatorKind kind, Node x, Node y) =>
        kind switch
        {
            BinaryOperatorKind.LessThan => b.Less(x, y),
            BinaryOperatorKind.LessThanOrEqual => b.LessOrEqual(x, y),
            BinaryOperatorKind.GreaterThan => b.Less(y, x),
            BinaryOperatorKind.GreaterThanOrEqual => b.LessOrEqual(y, x),
            BinaryOperatorKind.Equals => x.Sort == Sort.Bool ? b.Not(b.Apply(Op.Xor, x, y)) : b.Equal(x, y),
            BinaryOperatorKind.NotEquals => b.Not(Compare(BinaryOperatorKind.Equals, x, y)),
            _ => throw Unsupported("This operator", "Use C#'s arithmetic, comparison and logical operators"),
        };

    private Scalar CompareTuples(ITupleBinaryOperation comparison)
    {
        Node AllEqual(Datum left, Datum right) =>
            left is Aggregate { Names: ["Item1", ..] } x && right is Aggregate y
                ? x.Members.Select((member, i) => AllEqual(member, y.Members[i])).Aggregate((all, equal) => b.Apply(Op.And, all, equal))
                : Compare(BinaryOperatorKind.Equals, NodeOf(left), NodeOf(right));

        Node equal = AllEqual(Evaluate(comparison.LeftOperand), Evaluate(comparison.RightOperand));
        return new Scalar(comparison.OperatorKind == BinaryOperatorKind.Equals ? equal : b.Not(equal));
    }

    private Datum Unary(IUnaryOperation unary)
    {
        Datum operand = Evaluate(unary.Operand);
        Step(unary);
        return unary.OperatorKind switch
        {
            UnaryOperatorKind.Hat => IndexOf(NodeOf(operand), true),
            _ when unary.OperatorMethod is { } method && operand is not Scalar => CallOperator(method, operand),
            UnaryOperatorKind.Plus => operand,
            UnaryOperatorKind.Minus => new Scalar(b.Negate(NodeOf(operand))),
            _ => new Scalar(b.Not(NodeOf(operand))),
        };
    }

    private Datum Convert(IConversionOperation conversion)
    {
        if (conversion.Operand is IDefaultValueOperation)
            return arrays.Default(ShapeOf(conversion.Type));

        Datum value = Evaluate(conversion.Operand);
        Step(conversion);
        if (value is Scalar index && Shape.IsSystem(conversion.Type, "Index"))
            return IndexOf(index.Node, false);
        if (conversion.OperatorMethod is { } method && !(value is View && Shape.SpanElement(conversion.Type) is not null))
            return CallOperator(method, value);
        return Coerce(value, conversion.Type);
    }

    /// <summary>Applies the numeric conversions that take a value to a type.</summary>
    private Datum Coerce(Datum value, ITypeSymbol? type) =>
        value switch
        {
            Scalar when type is ITypeParameterSymbol => value,
            Scalar => Fit(value, Shape.OfScalar(type) ?? throw UnsupportedType(type)),
            Aggregate tuple when type is INamedTypeSymbol { IsTupleType: true } named => tuple with
            {
                Members = [.. tuple.Members.Select((member, i) => Coerce(member, named.TupleElements[i].Type))],
            },
            _ => value,
        };

    /// <summary>Gives a value exactly the cells of a shape.</summary>
    private Datum Fit(Datum value, Shape shape)
    {
        switch (value, shape)
        {
            case (Scalar scalar, ScalarShape target):
                Node converted = b.Convert(scalar.Node, target.Sort);
                return new Scalar(target.IsSingle ? Function("Single", "(double)(float){0}", converted) : converted);
            case (View view, ArrayShape target) when view.Element.Cells == target.Element.Cells:
                return value;
            case (Aggregate aggregate, RecordShape target) when target.Members.TrueForAll(member => aggregate[member.Name] is not null):
                return new Aggregate(
                    [.. target.Members.Select(member => member.Name)],
                    [.. target.Members.Select(member => Fit(aggregate[member.Name]!, member.Shape))]
                );
            default:
                throw Unsupported("Storing this value in an array", "Store its numbers instead");
        }
    }

    /// <summary>An index as an int. A long that is too large stays out of range rather than wrap around.</summary>
    private Node ToIndex(Node index) => index.Sort == Sort.Long ? b.Convert(b.Convert(index, Sort.Real), Sort.Int) : index;
}

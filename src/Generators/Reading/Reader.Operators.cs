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
        while (chain.Peek().LeftOperand is IBinaryOperation { ConstantValue.HasValue: false } earlier && IsAlwaysCompiled(earlier))
            chain.Push(earlier);

        Argument left = Operand(chain.Peek().LeftOperand, chain.Peek().OperatorMethod, 0);
        foreach (IBinaryOperation binary in chain)
            left = new Argument(Binary(binary, left), null);
        return left.Get();
    }

    /// <summary>Whether an operator is one of numbers or has its source here. Any other may have to be a data expression.</summary>
    private bool IsAlwaysCompiled(IBinaryOperation binary) =>
        !context.Faulty.ContainsKey(binary)
        && (
            binary.OperatorMethod is { DeclaringSyntaxReferences.IsEmpty: false, IsImplicitlyDeclared: false }
            || Shape.OfScalar(binary.LeftOperand.Type) is not null
        );

    private Datum Binary(IBinaryOperation binary, Argument left)
    {
        if (binary.OperatorKind == BinaryOperatorKind.None)
            throw HasErrors();
        if (CompareWithNull(binary, left) is { } comparison)
            return comparison;
        if (binary.OperatorKind is BinaryOperatorKind.ConditionalAnd or BinaryOperatorKind.ConditionalOr)
        {
            if (binary.OperatorMethod is not null)
                throw Unsupported("A user-defined && or ||", "Use & or |, or test a bool");
            return ShortCircuit(binary, NodeOf(left.Get()), binary.OperatorKind, () => Number(binary.RightOperand));
        }

        Argument right = Operand(binary.RightOperand, binary.OperatorMethod, 1);
        Step(binary);
        return Noted(
            IsUsersOperator(binary.OperatorMethod)
                ? InvokeLifted(binary.OperatorMethod!, [left, right])
                : Operate(binary.OperatorKind, left.Get(), right.Get(), binary.Type, binary.IsChecked)
        );
    }

    private Datum ShortCircuit(IOperation where, Node first, BinaryOperatorKind kind, Func<Node> second)
    {
        bool settles = kind is BinaryOperatorKind.ConditionalOr or BinaryOperatorKind.Or;
        Func<Datum> settled = () => new Scalar(b.Bool(settles));
        Func<Datum> rest = () => new Scalar(second());
        return Choose(where, first, settles ? settled : rest, settles ? rest : settled);
    }

    private static bool IsUsersOperator(IMethodSymbol? method) =>
        method is not null
        && Shape.OfScalar(method.ContainingType) is null
        && method.ContainingType.SpecialType is not (SpecialType.System_String or SpecialType.System_Decimal);

    private Argument Operand(IOperation operand, IMethodSymbol? method, int position) =>
        Pass(operand, method is null || Shape.Underlying(operand.Type) is not null ? RefKind.None : method.Parameters[position].RefKind);

    private Datum Operate(BinaryOperatorKind kind, Datum left, Datum right, ITypeSymbol? type, bool isChecked)
    {
        if (IsNullableNumber(left) || IsNullableNumber(right))
            return OperateOnNullables(kind, left, right, type, isChecked);
        Node x = NodeOf(left),
            y = NodeOf(right);
        if (isChecked)
            CheckOverflow(kind, x, y);
        Node value = kind switch
        {
            BinaryOperatorKind.Add => b.Add(x, y),
            BinaryOperatorKind.Subtract => b.Subtract(x, y),
            BinaryOperatorKind.Multiply => b.Multiply(x, y),
            BinaryOperatorKind.Divide => b.Divide(x, Divisor(x, y)),
            BinaryOperatorKind.Remainder => x.Sort == Sort.Real
                ? Function("Remainder", "({0} % {1})", x, y)
                : b.Apply(Op.Remainder, x, Divisor(x, y)),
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
        (IOperation left, IOperation right) = (comparison.LeftOperand, comparison.RightOperand);
        Node equal = AreEqual(Evaluate(left), left.Type, Evaluate(right), right.Type);
        return new Scalar(comparison.OperatorKind == BinaryOperatorKind.Equals ? equal : b.Not(equal));
    }

    private Node AreEqual(Datum left, ITypeSymbol? leftType, Datum right, ITypeSymbol? rightType)
    {
        if ((leftType, rightType) is (INamedTypeSymbol { IsTupleType: true } first, INamedTypeSymbol { IsTupleType: true } second))
        {
            Node ElementsAreEqual(IFieldSymbol element, int i) =>
                AreEqual(Part((Aggregate)left, i), element.Type, Part((Aggregate)right, i), second.TupleElements[i].Type);
            return first.TupleElements.Select(ElementsAreEqual).Aggregate((all, equal) => b.Apply(Op.And, all, equal));
        }

        if (Shape.OfScalar(leftType) is not { } x || Shape.OfScalar(rightType) is not { } y)
            throw Unsupported("Comparing tuples that hold more than numbers", "Compare their elements one by one");
        ScalarShape common = Promotion(x) > Promotion(y) ? x : y;
        return Compare(BinaryOperatorKind.Equals, NodeOf(Fit(left, common)), NodeOf(Fit(right, common)));
    }

    /// <summary>C# compares two numbers as the later of their types in int, long, float, double.</summary>
    private static int Promotion(ScalarShape shape) =>
        shape switch
        {
            { IsSingle: true } => 2,
            { Sort: Sort.Real } => 3,
            { Sort: Sort.Long } => 1,
            _ => 0,
        };

    private Datum Unary(IUnaryOperation unary)
    {
        bool isUsers = unary.OperatorKind != UnaryOperatorKind.Hat && IsUsersOperator(unary.OperatorMethod);
        Argument operand = Operand(unary.Operand, isUsers ? unary.OperatorMethod : null, 0);
        Step(unary);
        if (isUsers)
            return InvokeLifted(unary.OperatorMethod!, [operand]);

        Datum value = operand.Get();
        return unary.IsLifted
            ? IfNotNull(value.IsNull, BareNull, () => Unary(unary, NotNull(value, Shape.Underlying(unary.Type))))
            : Unary(unary, value);
    }

    private Datum Unary(IUnaryOperation unary, Datum operand)
    {
        Node x = NodeOf(operand);
        if (unary is { OperatorKind: UnaryOperatorKind.Minus, IsChecked: true })
            CheckOverflow(BinaryOperatorKind.Subtract, b.Zero(x.Sort), x);
        return unary.OperatorKind switch
        {
            UnaryOperatorKind.Hat => IndexOf(x, true),
            UnaryOperatorKind.Plus => new Scalar(x),
            UnaryOperatorKind.Minus => new Scalar(b.Negate(x)),
            UnaryOperatorKind.Not or UnaryOperatorKind.BitwiseNegation => new Scalar(b.Not(x)),
            _ => throw Unsupported("This operator", "Use C#'s arithmetic, comparison and logical operators"),
        };
    }
}

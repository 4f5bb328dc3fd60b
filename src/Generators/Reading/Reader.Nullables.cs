using FastSampling.Generators.Ir;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace FastSampling.Generators.Reading;

/// <content>The operators that C# has for nulls, and arithmetic on nullable numbers.</content>
internal sealed partial class Reader
{
    private readonly Stack<Datum> conditionalReceivers = new();

    private static bool IsNullableNumber(Datum value) => value is Scalar { IsNull: not null } or Aggregate { IsBareNull: true };

    private static bool IsNullLiteral(IOperation operand) => WithoutConversions(operand)!.ConstantValue is { HasValue: true, Value: null };

    /// <summary>Whether a value is null.</summary>
    private Node NullFlag(Datum value, ITypeSymbol? type)
    {
        if (value == Datum.Nothing)
            throw UnsupportedType(type);
        NoteNullTest(type);
        return value.IsNull ?? b.Bool(false);
    }

    /// <summary>The value of <c>x == null</c> or its like, unless an operator of the user's own decides it.</summary>
    private Scalar? CompareWithNull(IBinaryOperation binary, Argument left)
    {
        if (
            binary.OperatorKind is not (BinaryOperatorKind.Equals or BinaryOperatorKind.NotEquals)
            || !(IsNullLiteral(binary.LeftOperand) || IsNullLiteral(binary.RightOperand))
            || binary is { IsLifted: false, OperatorMethod: { IsImplicitlyDeclared: false, ContainingType.SpecialType: SpecialType.None } }
        )
            return null;
        mayRunAsPlainCode |= binary.OperatorMethod is { IsImplicitlyDeclared: true };
        bool isRightNull = IsNullLiteral(binary.RightOperand);
        IOperation tested = WithoutConversions(isRightNull ? binary.LeftOperand : binary.RightOperand)!;
        Node isNull = NullFlag(isRightNull ? left.Get() : Evaluate(tested), tested.Type);
        return new Scalar(binary.OperatorKind == BinaryOperatorKind.Equals ? isNull : b.Not(isNull));
    }

    private Datum OperateOnNullables(BinaryOperatorKind kind, Datum left, Datum right, ITypeSymbol? type, bool isChecked)
    {
        (Node leftIsNull, Node rightIsNull) = (left.IsNull ?? b.Bool(false), right.IsNull ?? b.Bool(false));
        Node both = b.Apply(Op.And, leftIsNull, rightIsNull),
            either = b.Apply(Op.Or, leftIsNull, rightIsNull);
        ITypeSymbol? result = Shape.Underlying(type);
        if (result?.SpecialType == SpecialType.System_Boolean && kind is BinaryOperatorKind.And or BinaryOperatorKind.Or)
            throw Unsupported("'&' or '|' on a nullable bool", "Say what a null means first, with '?? false'");
        Datum whenNull = kind switch
        {
            BinaryOperatorKind.Equals => new Scalar(both),
            BinaryOperatorKind.NotEquals => new Scalar(b.Not(both)),
            _ => result is null ? new Scalar(b.Bool(false)) : BareNull,
        };
        if (left is Aggregate || right is Aggregate)
            return whenNull;
        return IfNotNull(either, whenNull, () =>
            Operate(kind, left with { IsNull = null }, right with { IsNull = null }, result ?? type, isChecked)
        );
    }

    private Datum AccessIfNotNull(IConditionalAccessOperation access)
    {
        Datum value = Evaluate(access.Operation);
        Datum whenNull = access.Type is null or { SpecialType: SpecialType.System_Void } ? Datum.Nothing : Null(access.Type);
        return IfNotNull(NullFlag(value, access.Operation.Type), whenNull, () =>
        {
            conditionalReceivers.Push(NotNull(value, access.Operation.Type));
            Datum result = Evaluate(access.WhenNotNull);
            conditionalReceivers.Pop();
            return whenNull == Datum.Nothing ? whenNull : result;
        });
    }

    private Datum Coalesce(ICoalesceOperation choice)
    {
        Datum value = Evaluate(choice.Value);
        ITypeSymbol? type = Shape.Underlying(choice.Value.Type) ?? choice.Value.Type;
        return Choose(
            choice,
            NullFlag(value, type),
            () => Evaluate(choice.WhenNull),
            () => Convert(NotNull(value, type), type, choice.Type)
        );
    }

    private Datum AssignIfNull(ICoalesceAssignmentOperation assignment)
    {
        Place place = PlaceOf(assignment.Target);
        Datum before = place.Get();
        Datum Assign()
        {
            Datum value = Evaluate(assignment.Value);
            place.Set(value);
            return value;
        }

        return Choose(assignment, NullFlag(before, assignment.Target.Type), Assign, () => NotNull(before, assignment.Target.Type));
    }

    private Datum? CallOnNullable(IInvocationOperation call)
    {
        if (call.TargetMethod.Name != "GetValueOrDefault" || Shape.Underlying(call.TargetMethod.ContainingType) is not { } type)
            return null;
        mayRunAsPlainCode = true;
        Datum value = Evaluate(call.Instance!);
        Datum fallback = call.Arguments.IsEmpty ? DefaultOf(scope.Resolve(type)) : Evaluate(call.Arguments[0].Value);
        return IfNotNull(NullFlag(value, type), fallback, () => NotNull(value, type));
    }
}

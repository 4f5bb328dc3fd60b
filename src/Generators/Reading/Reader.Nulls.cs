using FastSampling.Generators.Ir;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace FastSampling.Generators.Reading;

/// <content>Null references and nullable structs. A value that may be null carries a flag, which is tested where C# would throw.</content>
internal sealed partial class Reader
{
    /// <summary>
    /// The shapes that <c>as</c> casts objects to. An object's own class is not known, so neither is whether that gives null.
    /// </summary>
    private readonly HashSet<string> castShapes = [];
    private readonly Dictionary<string, SyntaxNode> nullTests = [];

    private Aggregate BareNull => new([], []) { IsNull = b.Bool(true) };

    private Datum DefaultOf(ITypeSymbol? type) =>
        Shape.Underlying(type) is null && (type is not { IsReferenceType: true } || Shapes.Of(type) is not null)
            ? arrays.Zeroed(ShapeOf(type))
            : Null(type);

    private Datum Null(ITypeSymbol? type) =>
        Shapes.Of(type) is ArrayShape array ? arrays.Zeroed(array)
        : type is null || (type.SpecialType == SpecialType.System_String && !HasStrings) ? Datum.Nothing
        : BareNull;

    private Datum Dereference(Datum value, ITypeSymbol? type) => Require(value, type, "NullReferenceException", "A null is used");

    private Datum RequireArgument(Datum value, ITypeSymbol? type)
    {
        // With one argument, this exception would take the message for a parameter's name.
        FailOnceIf(value.IsNull, "ArgumentNullException", "A null is passed", leadingArguments: "null, ");
        return NotNull(value, type);
    }

    private Datum Unwrap(Datum value, ITypeSymbol type) => Require(value, type, "InvalidOperationException", "A nullable has no value");

    private Datum Require(Datum value, ITypeSymbol? type, string exceptionType, string message)
    {
        FailOnceIf(value.IsNull, exceptionType, message);
        return NotNull(value, type);
    }

    /// <summary>The value for code that is reached only where it is not null.</summary>
    private Datum NotNull(Datum value, ITypeSymbol? type) =>
        value.IsNull is null ? value
        : value is Aggregate { IsBareNull: true } && Shapes.Stored(scope.Resolve(Shape.Underlying(type) ?? type)) is { } shape
            ? arrays.Default(shape)
        : value with { IsNull = null };

    private Datum NullableMember(Datum value, ITypeSymbol type, ISymbol member) =>
        member.Name == "HasValue" ? new Scalar(b.Not(value.IsNull ?? b.Bool(false))) : Unwrap(value, type);

    private Datum ConvertNullable(Datum value, ITypeSymbol from, ITypeSymbol to, bool isChecked)
    {
        ITypeSymbol source = Shape.Underlying(from) ?? from;
        if (to.IsValueType && Shape.Underlying(to) is null)
            return Convert(Unwrap(value, source), source, to, isChecked);
        return IfNotNull(value.IsNull, BareNull, () => Convert(NotNull(value, source), source, Shape.Underlying(to) ?? to, isChecked));
    }

    /// <summary>Calls a user's operator. On nullable structs C# calls it only if all of them have values.</summary>
    private Datum InvokeLifted(IMethodSymbol method, List<Argument> operands)
    {
        bool IsLifted(IParameterSymbol parameter) =>
            parameter.Type.IsValueType && Shape.Underlying(parameter.Type) is null && operands[parameter.Ordinal].Value?.IsNull is not null;
        if (!method.Parameters.Any(IsLifted))
            return Invoke(method, null, operands);

        Node[] flags = [.. operands.Select(operand => operand.Get().IsNull ?? b.Bool(false))];
        Node all = b.Apply(Op.And, flags[0], flags[^1]);
        Datum whenNull = method.Name switch
        {
            WellKnownMemberNames.EqualityOperatorName => new Scalar(all),
            WellKnownMemberNames.InequalityOperatorName => new Scalar(b.Not(all)),
            _ when method.ReturnType.SpecialType == SpecialType.System_Boolean => new Scalar(b.Bool(false)),

            _ => BareNull,
        };
        List<Argument> values = [.. operands.Select((operand, i) => new Argument(NotNull(operand.Get(), method.Parameters[i].Type), null))];
        return IfNotNull(b.Apply(Op.Or, flags[0], flags[^1]), whenNull, () => Invoke(method, null, values));
    }

    /// <summary>The type that an operator's parameter or result has when the operator is applied to the given operand.</summary>
    private ITypeSymbol Lifted(ITypeSymbol type, ITypeSymbol? operand) =>
        Shape.Underlying(operand) is not null && type.IsValueType && Shape.Underlying(type) is null
            ? context.Compilation.GetSpecialType(SpecialType.System_Nullable_T).Construct(type)
            : type;

    private Datum IfNotNull(Node? isNull, Datum whenNull, Func<Datum> otherwise) =>
        isNull is null ? otherwise() : Choose(calls[^1].Body, isNull, () => whenNull, otherwise);

    /// <summary>Matches a pattern that no null matches.</summary>
    private Node MatchesIfNotNull(Datum value, IPatternOperation pattern, ISymbol? variable, Func<Datum, Node> matches)
    {
        ITypeSymbol? type = scope.Resolve(pattern.InputType);
        if (type is { IsReferenceType: true } && value == Datum.Nothing)
            throw UnknownNull();
        NoteNullTest(type);

        Datum present = NotNull(value, type);
        Capture(variable, present);
        return NodeOf(IfNotNull(value.IsNull, new Scalar(b.Bool(false)), () => new Scalar(matches(present))));
    }

    private void NoteNullTest(ITypeSymbol? type)
    {
        if (Shapes.Of(scope.Resolve(type)) is { } shape)
            nullTests[shape.ToString()] = here;
    }

    private static bool MayHoldNull(Datum value) =>
        value.IsNull is not null || (value is Aggregate record && record.Members.Any(MayHoldNull));

    private void VerifyCasts()
    {
        if (nullTests.FirstOrDefault(test => castShapes.Contains(test.Key)).Value is not { } where)
            return;

        here = where;
        throw UnknownNull();
    }

    private ProblemException UnknownNull() =>
        Unmodelled("A test for null on the result of 'as'", "keep a bool that says whether there is a value");
}

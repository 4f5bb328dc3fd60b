using FastSampling.Generators.Ir;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace FastSampling.Generators.Reading;

/// <content>The framework's guards and assertions.</content>
internal sealed partial class Reader
{
    private Datum? CallGuard(IInvocationOperation call)
    {
        IMethodSymbol method = call.TargetMethod;
        if (method.Name == "Assert" && Shape.IsNamed(method.ContainingType, "System.Diagnostics", "Debug"))
            return ForEffects([call.Arguments[0].Value]);
        if (method.Name == "ThrowIfNull" && Shape.IsSystem(method.ContainingType, "ArgumentNullException"))
        {
            if (
                WithoutConversions(call.Arguments[0].Value)
                is not ({ } tested and (ILocalReferenceOperation or IParameterReferenceOperation))
            )
                return ForEffects([call.Arguments[0].Value]);
            RequireArgument(Evaluate(tested), tested.Type);
            return Datum.Nothing;
        }

        if (
            !Shape.IsSystem(method.ContainingType, "ArgumentOutOfRangeException")
            || method.TypeArguments is not [var type]
            || Shape.OfScalar(scope.Resolve(type)) is null
        )
            return null;
        mayRunAsPlainCode |= !isInLibrary;
        List<Node> numbers = [.. Arguments(call.Arguments).Take(method.Parameters.Length - 1).Select(argument => NodeOf(argument.Get()))];
        Step(call);
        if (Violation(method.Name, numbers[0], numbers.Count > 1 ? numbers[1] : b.Zero(numbers[0].Sort)) is not var (condition, words))
            return null;
        IOperation named = call.Arguments.First(argument => argument.Parameter!.Ordinal == method.Parameters.Length - 1).Value;
        string name = named.ConstantValue.Value as string ?? Excerpt(call.Arguments[0].Syntax);
        string literal = Microsoft.CodeAnalysis.CSharp.SymbolDisplay.FormatLiteral(name, true);
        FailIf(condition, "ArgumentOutOfRangeException", $"The value of {name} is {words}", literal + ", ");
        return Datum.Nothing;
    }

    /// <summary>When a guard throws. Guards use <c>CompareTo</c>, to which NaN is equal to itself and less than any number.</summary>
    private (Node Condition, string Words)? Violation(string guard, Node x, Node y)
    {
        Node IsNaN(Node value) => value.Sort == Sort.Real ? b.Not(b.Equal(value, value)) : b.Bool(false);
        Node Below(Node left, Node right) => b.Apply(Op.Or, b.Less(left, right), b.Apply(Op.And, IsNaN(left), b.Not(IsNaN(right))));
        Node Equal() => b.Apply(Op.Or, Compare(BinaryOperatorKind.Equals, x, y), b.Apply(Op.And, IsNaN(x), IsNaN(y)));

        // The sign bit decides, which is set in -0.0 and in the NaN that arithmetic makes.
        Node IsNegative() =>
            x.Sort == Sort.Real ? b.Apply(Op.Or, Below(x, y), b.Apply(Op.And, b.Equal(x, y), b.Less(b.Reciprocal(x), y))) : b.Less(x, y);

        return guard switch
        {
            "ThrowIfZero" => (b.Equal(x, y), "zero"),
            "ThrowIfNegative" => (IsNegative(), "negative"),
            "ThrowIfNegativeOrZero" => (b.Not(Below(y, x)), "negative or zero"),
            "ThrowIfEqual" => (Equal(), "one that it must not be"),
            "ThrowIfNotEqual" => (b.Not(Equal()), "not the one that it must be"),
            "ThrowIfLessThan" => (Below(x, y), "too small"),
            "ThrowIfLessThanOrEqual" => (b.Not(Below(y, x)), "too small"),
            "ThrowIfGreaterThan" => (Below(y, x), "too large"),
            "ThrowIfGreaterThanOrEqual" => (b.Not(Below(x, y)), "too large"),
            _ => null,
        };
    }
}

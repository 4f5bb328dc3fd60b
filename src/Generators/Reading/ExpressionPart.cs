using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace FastSampling.Generators.Reading;

/// <summary>What a data expression may do to an array or an object that it is given.</summary>
internal enum PartUse
{
    Read,

    /// <summary>It is passed to a call whose result is used, which may also change it.</summary>
    MayChange,

    /// <summary>It is assigned into, or passed to a call that is made only for what it does.</summary>
    Change,
}

/// <summary>A value that a data expression takes from the body, or a variable that it leaves there.</summary>
/// <param name="Operation">Where the expression first has it.</param>
/// <param name="Name">Its name in the expression's text.</param>
/// <param name="Type">Its type.</param>
internal sealed record ExpressionPart(IOperation Operation, string Name, ITypeSymbol Type)
{
    private static readonly string[] Readers =
    [
        "Contains",
        "TryGet",
        "Get",
        "IndexOf",
        "LastIndexOf",
        "Find",
        "BinarySearch",
        "Equals",
        "Is",
        "To",
    ];

    /// <summary>The local or parameter that it is, if it is one.</summary>
    public ISymbol? Variable { get; init; }

    public bool IsWritten { get; set; }

    /// <summary>Whether a lambda uses it.</summary>
    public bool IsCaptured { get; set; }

    public PartUse Use { get; set; }

    /// <summary>Judges one occurrence of a value by what it is an operand of.</summary>
    public static PartUse UseAt(IOperation value)
    {
        while (value.Parent is IConversionOperation { OperatorMethod: null } or IConversionOperation { Type.Name: "Span" })
            value = value.Parent;
        switch (value.Parent)
        {
            case IMemberReferenceOperation
            or IArrayElementReferenceOperation
            or IImplicitIndexerReferenceOperation when value.Parent.ChildOperations.First() == value:
                return IsAssigned(value.Parent) ? PartUse.Change : PartUse.Read;
            case IInvocationOperation call:
                return UseBy(call);
            case IArgumentOperation { Parameter: { } parameter, Parent: var call } when CanChangeThrough(parameter.OriginalDefinition.Type):
                return call is IInvocationOperation invocation ? UseBy(invocation) : PartUse.Read;
            default:
                return PartUse.Read;
        }
    }

    /// <summary>Whether an operation is the target of an assignment, or is passed by reference.</summary>
    public static bool IsAssigned(IOperation operation) =>
        operation.Parent switch
        {
            IAssignmentOperation assignment => assignment.Target == operation,
            IIncrementOrDecrementOperation or IArgumentOperation { Parameter.RefKind: RefKind.Ref or RefKind.Out } => true,
            ITupleOperation tuple => IsAssigned(tuple),
            IMemberReferenceOperation or IInlineArrayAccessOperation or IImplicitIndexerReferenceOperation =>
                operation.Parent.ChildOperations.First() == operation
                    && operation.Type is { IsValueType: true, IsRefLikeType: false }
                    && IsAssigned(operation.Parent),
            IInvocationOperation call => MayChangeStruct(call, operation.Type),
            _ => false,
        };

    private static bool MayChangeStruct(IInvocationOperation call, ITypeSymbol? type) =>
        type is { IsValueType: true, IsReadOnly: false, IsTupleType: false, TypeKind: TypeKind.Struct }
        && Shape.Underlying(type) is null
        && !call.TargetMethod.IsReadOnly;

    private static bool CanChangeThrough(ITypeSymbol type) =>
        type is not (ITypeParameterSymbol or { SpecialType: SpecialType.System_Object })
        && !type.Name.Contains("ReadOnly")
        && type.Name is not ("IEnumerable" or "ImmutableArray");

    private static PartUse UseBy(IInvocationOperation call)
    {
        IMethodSymbol method = call.TargetMethod;
        string space = method.ContainingNamespace.ToDisplayString();
        bool isFramework = space == "System" || space.StartsWith("System.", StringComparison.Ordinal);
        if (
            space == "System.Linq"
            || (isFramework && Array.Exists(Readers, start => method.Name.StartsWith(start, StringComparison.Ordinal)))
        )
            return PartUse.Read;
        return call.Parent is IExpressionStatementOperation ? PartUse.Change : PartUse.MayChange;
    }
}

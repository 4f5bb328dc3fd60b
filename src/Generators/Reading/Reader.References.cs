using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace FastSampling.Generators.Reading;

/// <content>How arguments and receivers are passed: by value, by reference, or as a defensive copy.</content>
internal sealed partial class Reader
{
    /// <summary>Evaluates the arguments in the order written, and returns them in the order of the parameters.</summary>
    private List<Argument> Arguments(ImmutableArray<IArgumentOperation> arguments)
    {
        var passed = new SortedDictionary<int, Argument>();
        foreach (IArgumentOperation argument in arguments)
            passed[argument.Parameter!.Ordinal] = Pass(argument.Value, argument.Parameter.RefKind);
        return [.. passed.Values];
    }

    private Argument Pass(IOperation operation, RefKind kind)
    {
        bool isReference = kind is RefKind.Ref or RefKind.Out || (kind != RefKind.None && IsVariable(operation));
        return isReference ? new Argument(null, ReferenceTo(operation)) : new Argument(Evaluate(operation), null);
    }

    private Place ReferenceTo(IOperation operation)
    {
        // 'out var x' may be assigned inside a loop, which can carry only what existed before it.
        if (operation is IDeclarationExpressionOperation { Expression: ILocalReferenceOperation declared })
            Declare(declared.Local, null);
        if (operation is not IDiscardOperation)
            return PlaceOf(operation);

        variables[operation] = Shapes.Of(operation.Type) is { } shape ? arrays.Default(shape) : Datum.Nothing;
        return Variable(operation, null);
    }

    /// <summary>Evaluates what a member is used on. A struct's variable stays a place; an object is read at once.</summary>
    private Receiver ReceiverOf(IOperation instance, ISymbol member)
    {
        if (member.ContainingType.ExtensionParameter is { } extended)
            return new Receiver(Pass(instance, extended.RefKind), instance.Type, IsWritable: true);

        bool isPlace = instance is IInstanceReferenceOperation || (instance.Type is { IsValueType: true } && IsVariable(instance));
        Argument argument = isPlace ? new Argument(null, PlaceOf(instance)) : new Argument(Evaluate(instance), null);
        if (!isPlace && Shape.Underlying(instance.Type) is null)
            argument = new Argument(Dereference(argument.Get(), instance.Type), null);
        return new Receiver(argument, scope.Resolve(instance.Type), IsWritable(instance));
    }

    /// <summary>Whether an expression has a location of its own, rather than only a value.</summary>
    private static bool IsVariable(IOperation operation) =>
        !operation.ConstantValue.HasValue
        && operation switch
        {
            ILocalReferenceOperation or IParameterReferenceOperation => true,
            IInstanceReferenceOperation => operation.Type is { IsValueType: true },
            IFieldReferenceOperation field => field.Instance is not { Type.IsValueType: true } || IsVariable(field.Instance),
            IArrayElementReferenceOperation element => !Shape.IsSystem(element.Indices[0].Type, "Range"),
            IImplicitIndexerReferenceOperation element => !Shape.IsSystem(element.Argument.Type, "Range"),
            IPropertyReferenceOperation property => property.Property.RefKind != RefKind.None,
            IConditionalOperation choice => choice.IsRef && choice.WhenFalse is not null,
            IConversionOperation { Conversion.IsIdentity: true, IsImplicit: true } same => IsVariable(same.Operand),
            _ => false,
        };

    /// <summary>Whether C# lets the code being read change a variable.</summary>
    private bool IsWritable(IOperation variable) =>
        variable switch
        {
            // The variable of a foreach cannot be assigned to, yet its methods are not given a copy.
            ILocalReferenceOperation local => local.Local.RefKind is RefKind.None or RefKind.Ref,
            IParameterReferenceOperation parameter => parameter.Parameter.RefKind is RefKind.None or RefKind.Ref or RefKind.Out,
            IInstanceReferenceOperation => variable.Type is not { IsValueType: true } || IsInitializing || !IsReadOnly(calls[^1].Method),
            IFieldReferenceOperation { Field.IsReadOnly: true } field => field.Instance is IInstanceReferenceOperation && IsInitializing,
            IFieldReferenceOperation field => field.Instance is not { Type.IsValueType: true } || IsWritable(field.Instance),
            IImplicitIndexerReferenceOperation element => element.Instance.Type?.Name != "ReadOnlySpan",
            IPropertyReferenceOperation property => property.Property.RefKind == RefKind.Ref,
            _ => true,
        };

    private bool IsInitializing => calls[^1].Method is { MethodKind: MethodKind.Constructor } or { IsInitOnly: true };

    private static bool IsReadOnly(IMethodSymbol method) => method.IsReadOnly || method.ContainingType.IsReadOnly;

    /// <summary>A value, or for a parameter passed by reference a place.</summary>
    private sealed record Argument(Datum? Value, Place? Place)
    {
        public Datum Get() => Value ?? Place!.Get();
    }

    /// <summary>What a member is used on, with its declared type.</summary>
    private sealed record Receiver(Argument Argument, ITypeSymbol? Type, bool IsWritable)
    {
        /// <summary>A method that might change a read-only struct is given a copy of it.</summary>
        public Argument For(IMethodSymbol method) => IsWritable || IsReadOnly(method) ? Argument : new Argument(Argument.Get(), null);
    }
}

using FastSampling.Generators.Ir;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Operations;

namespace FastSampling.Generators.Reading;

/// <content>Conversions, both those written as operations and those that tuples, loops and compound assignments imply.</content>
internal sealed partial class Reader
{
    private Datum Convert(IConversionOperation conversion)
    {
        if (conversion is { Operand: IDefaultValueOperation { Type: not { IsTupleType: true } }, OperatorMethod: null })
            return DefaultOf(conversion.Type);
        if (
            conversion.Operand is { Type: null, ConstantValue: { HasValue: true, Value: null } }
            && Shape.Underlying(conversion.Type) is not null
        )
            return BareNull;
        if (
            conversion.OperatorMethod is { ContainingType.SpecialType: not SpecialType.System_Decimal } method
            && !IsFrameworkView(conversion.Operand.Type, conversion.Type)
        )
        {
            Argument operand = Pass(conversion.Operand, method.Parameters[0].RefKind);
            Step(conversion);
            return ConvertBy(method, operand, conversion.Operand.Type, conversion.Type);
        }

        Datum value = Evaluate(conversion.Operand);
        Step(conversion);
        if (conversion.IsTryCast && !conversion.GetConversion().IsImplicit && Shapes.Of(conversion.Type) is RecordShape shape)
            castShapes.Add(shape.ToString());
        return Convert(value, conversion.Operand.Type, conversion.Type, conversion.IsChecked);
    }

    /// <summary>Whether it is one of the framework's conversions to a span or an index, which are known without their source.</summary>
    private static bool IsFrameworkView(ITypeSymbol? from, ITypeSymbol? to) =>
        Shape.SpanElement(to) is not null
            ? from is IArrayTypeSymbol || Shape.SpanElement(from) is not null
            : Shape.IsSystem(to, "Index") && Shape.OfScalar(from) is not null;

    private Datum Convert(Datum value, ITypeSymbol? from, ITypeSymbol? to, bool isChecked = false)
    {
        (from, to) = (scope.Resolve(from), scope.Resolve(to));
        if (
            Shape.Underlying(from) is not null
            && value is Scalar or Handle or Aggregate { IsBareNull: true }
            && to is not null
            && !Same(from!, to)
        )
            return ConvertNullable(value, from!, to, isChecked);
        if (value is Scalar number && Shape.OfScalar(Shape.Underlying(to) ?? to) is { } target)
        {
            if (isChecked)
                CheckFits(number.Node, target);
            bool isSame = from is not null && Same(from, Shape.Underlying(to) ?? to!);
            return isSame && target.Keyword is not null ? value : Fit(value, target);
        }

        if (value is Handle handle && from is not null && to is not null)
            return ConvertHandle(handle, from, to, isChecked);

        if (IsFrameworkView(from, to))
            return value is Scalar index ? IndexOf(index.Node, false) : NotNull(value, to);
        if (value is Aggregate tuple && (from, to) is (INamedTypeSymbol { IsTupleType: true } a, INamedTypeSymbol { IsTupleType: true } z))
            return Aggregate.Tuple([
                .. z.TupleElements.Select((element, i) => Convert(Part(tuple, i), a.TupleElements[i].Type, element.Type, isChecked)),
            ]);
        if (from is null || to is null || isInLibrary)
            return Coerce(value, to);
        return Convert(value, from, to, context.Compilation.ClassifyConversion(from, to));
    }

    private Datum Convert(Datum value, ITypeSymbol from, ITypeSymbol to, Conversion conversion)
    {
        if (conversion is { IsUserDefined: true, MethodSymbol: { } method })
            return ConvertBy(method, new Argument(value, null), from, to);
        if (value is Scalar || value == Datum.Nothing || conversion.IsIdentity)
            return Coerce(value, to);
        if ((Shape.Underlying(from) ?? Shape.Underlying(to)) is not null)
            return ConvertNullable(value, from, to, isChecked: false);
        if (conversion.IsUnboxing)
            return Dereference(value, to);
        if (!conversion.IsReference && !conversion.IsBoxing)
            throw Unmodelled($"Converting '{from}' to '{to}'", "use the value as its own type");

        bool losesItsType = to.TypeKind == TypeKind.Interface || to.SpecialType != SpecialType.None;
        return value is Aggregate { BoxedType: null } record && losesItsType ? record with { BoxedType = from } : value;
    }

    /// <summary>A user's conversion, with the standard ones that C# puts before and after it.</summary>
    private Datum ConvertBy(IMethodSymbol method, Argument operand, ITypeSymbol? from, ITypeSymbol? to)
    {
        ITypeSymbol accepted = method.Parameters[0].Type;
        if (
            Shape.Underlying(from) is { } source
            && Shape.Underlying(accepted) is null
            && (to is { IsReferenceType: true } || Shape.Underlying(to) is not null)
        )
        {
            Datum value = operand.Get();
            return IfNotNull(value.IsNull, Null(to), () => ConvertBy(method, new Argument(NotNull(value, source), null), source, to));
        }

        if (from is not null && !Same(from, accepted))
            operand = new Argument(Convert(operand.Get(), from, accepted), null);
        return Convert(Invoke(method, null, [operand]), method.ReturnType, to);
    }

    /// <summary>A tuple's element, or nothing if its type was one that a model cannot hold.</summary>
    private static Datum Part(Aggregate tuple, int index) => tuple[Aggregate.ItemName(index)] ?? Datum.Nothing;

    /// <summary>Applies the numeric conversions that take a value to a type.</summary>
    private Datum Coerce(Datum value, ITypeSymbol? type) =>
        value switch
        {
            Scalar when type is ITypeParameterSymbol => value,
            Scalar => Fit(value, Shape.OfScalar(Shape.Underlying(type) ?? type) ?? throw UnsupportedType(type)),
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
            // By way of a double, a long would be rounded twice.
            case (Scalar { Node.Sort: Sort.Long } whole, ScalarShape { IsSingle: true }):
                return whole with { Node = b.Pure(Op.Call, Sort.Real, [whole.Node], new ScalarFunction("Single", "(double)(float){0}")) };
            case (Scalar scalar, ScalarShape { Keyword: { } keyword } narrow):
                bool fits =
                    scalar.Node is { IsConstant: true, Sort: Sort.Int }
                    && scalar.Node.Whole >= narrow.Range.Least
                    && scalar.Node.Whole <= narrow.Range.Greatest;
                return fits
                    ? value
                    : scalar with
                    {
                        Node = b.Pure(Op.Call, Sort.Int, [scalar.Node], new ScalarFunction(keyword, $"(int)({keyword}){{0}}")),
                    };
            case (Scalar scalar, ScalarShape target):
                Node converted = b.Convert(scalar.Node, target.Sort);
                return scalar with { Node = target.IsSingle ? Function("Single", "(double)(float){0}", converted) : converted };
            case (Handle, HandleShape):
                return value;
            case (View view, ArrayShape target) when view.Element.Cells == target.Element.Cells:
                return value;
            case (Aggregate { IsBareNull: true }, { IsReference: true } or { IsNullable: true } or HandleShape):
                return arrays.Zeroed(shape);
            case (Aggregate aggregate, RecordShape target) when target.Members.TrueForAll(member => aggregate[member.Name] is not null):
                return new Aggregate(
                    [.. target.Members.Select(member => member.Name)],
                    [.. target.Members.Select(member => Fit(aggregate[member.Name]!, member.Shape))]
                )
                {
                    IsNull = aggregate.IsNull,
                };
            default:
                if (value == Datum.Nothing && shape is HandleShape)
                    context.Layout.AllowHandles();
                throw Unsupported($"Storing this value in an array or a list, at `{Excerpt(here)}`,", "Store its numbers instead");
        }
    }

    /// <summary>An index as an int. A long that is too large stays out of range rather than wrap around.</summary>
    private Node ToIndex(Node index) => index.Sort == Sort.Long ? b.Convert(b.Convert(index, Sort.Real), Sort.Int) : index;
}

using FastSampling.Generators.Ir;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace FastSampling.Generators.Reading;

/// <content>The kinds of expression, and the making of arrays.</content>
internal sealed partial class Reader
{
    private Datum Evaluate(IOperation operation)
    {
        Step(operation);
        return operation.ConstantValue.HasValue
            ? Constant(operation)
            : Noted(
                operation switch
                {
                    ILocalReferenceOperation
                    or IParameterReferenceOperation
                    or IInstanceReferenceOperation
                    or IArrayElementReferenceOperation
                    or IImplicitIndexerReferenceOperation
                    or IFieldReferenceOperation
                    or IPropertyReferenceOperation => PlaceOf(operation).Get(),
                    IBinaryOperation binary => Binary(binary),
                    IUnaryOperation unary => Unary(unary),
                    IConversionOperation conversion => Convert(conversion),
                    IInvocationOperation call => Call(call),
                    ISimpleAssignmentOperation { IsRef: false } assignment => Assign(assignment),
                    ICompoundAssignmentOperation assignment => Assign(assignment),
                    IDeconstructionAssignmentOperation assignment => Assign(assignment),
                    IIncrementOrDecrementOperation change => Increment(change),
                    IConditionalOperation { IsRef: false } choice => Choose(
                        choice,
                        Number(choice.Condition),
                        () => Evaluate(choice.WhenTrue),
                        () => Evaluate(choice.WhenFalse!)
                    ),
                    ISwitchExpressionOperation choice => Switch(choice),
                    IIsPatternOperation test => new Scalar(Matches(Evaluate(test.Value), test.Pattern)),
                    ITupleOperation tuple => Aggregate.Tuple([.. tuple.Elements.Select(Evaluate)]),
                    ITupleBinaryOperation comparison => CompareTuples(comparison),
                    IRangeOperation range => Range(
                        range.LeftOperand is null ? IndexOf(b.Int(0), false) : Evaluate(range.LeftOperand),
                        range.RightOperand is null ? IndexOf(b.Int(0), true) : Evaluate(range.RightOperand)
                    ),
                    IArrayCreationOperation creation => NewArray(creation),
                    ICollectionExpressionOperation collection when Shape.Of(collection.Type) is ArrayShape shape => NewArray(
                        shape.Element,
                        collection.Elements
                    ),
                    {
                        Kind: OperationKind.None,
                        Syntax: StackAllocArrayCreationExpressionSyntax or ImplicitStackAllocArrayCreationExpressionSyntax
                    } => StackAllocate(operation),
                    IObjectCreationOperation creation => Create(creation),
                    IWithOperation copy => Initialize(Evaluate(copy.Operand), copy.Initializer),
                    IDefaultValueOperation => arrays.Default(ShapeOf(operation.Type)),
                    IDelegateCreationOperation creation => Capture(creation.Target),
                    IThrowOperation thrown => Throw(thrown),
                    IInterpolatedStringOperation => Datum.Nothing,
                    IInvalidOperation => throw Unsupported("Code that has errors of its own", "Fix those first"),
                    _ => throw Unsupported("This kind of expression", "Use arithmetic, comparisons, calls, tuples, arrays and spans"),
                }
            );
    }

    private Datum Constant(IOperation operation) =>
        operation.ConstantValue.Value switch
        {
            double value => new Scalar(b.Real(value)),
            float value => new Scalar(b.Real(value)),
            int value => new Scalar(b.Int(value)),
            long value => new Scalar(b.Constant(Sort.Long, value)),
            bool value => new Scalar(b.Bool(value)),
            null when Shape.Of(operation.Type) is ArrayShape shape => arrays.Default(shape),
            string or null => Datum.Nothing,
            _ => throw UnsupportedType(operation.Type),
        };

    private ProblemException UnsupportedType(ITypeSymbol? type) =>
        Unsupported($"A value of type '{type}'", "Use double, float, int, long or bool, or arrays, spans, tuples and records of them");

    private Shape ShapeOf(ITypeSymbol? type) => Shape.Of(type) ?? throw UnsupportedType(type);

    private Node Number(IOperation operation) => NodeOf(Evaluate(operation));

    private Node NodeOf(Datum value) =>
        value is Scalar scalar
            ? scalar.Node
            : throw Unsupported("Computing with a string, an array as a whole or null", "Compute with numbers; data are never null");

    private View ViewOf(IOperation operation) => Evaluate(operation) as View ?? throw UnsupportedType(operation.Type);

    private static IOperation? WithoutConversions(IOperation? operation)
    {
        while (operation is IConversionOperation { OperatorMethod: null } conversion)
            operation = conversion.Operand;
        return operation;
    }

    private Aggregate IndexOf(Node value, bool isFromEnd) =>
        new(["Value", "IsFromEnd"], [new Scalar(value), new Scalar(b.Bool(isFromEnd))]);

    private static Aggregate Range(Datum start, Datum end) => new(["Start", "End"], [start, end]);

    private View NewArray(IArrayCreationOperation creation)
    {
        Shape element = (ShapeOf(creation.Type) as ArrayShape)!.Element;
        Node[] sizes = [.. creation.DimensionSizes.Select(size => ToIndex(Number(size)))];
        Step(creation);
        View view = arrays.New(element, sizes[0], sizes.Length > 1 ? sizes[1] : null, Site);
        IEnumerable<IOperation> values = creation.Initializer?.ElementValues.SelectMany(value =>
            value is IArrayInitializerOperation row ? row.ElementValues : [value]
        ) ?? [];
        return Initialize(view, values);
    }

    private View NewArray(Shape element, IReadOnlyList<IOperation> items)
    {
        if (!items.Any(item => item is ISpreadOperation))
            return Initialize(arrays.New(element, b.Int(items.Count), null, Site), items);

        List<View> parts =
        [
            .. items.Select(item => item is ISpreadOperation spread ? arrays.Flatten(ViewOf(spread.Operand)) : NewArray(element, [item])),
        ];
        View whole = arrays.New(element, parts.Aggregate(b.Int(0), (length, part) => b.Add(length, part.Length)), null, Site);
        Node start = b.Int(0);
        foreach (View part in parts)
        {
            arrays.Fill(
                whole with
                {
                    Address = arrays.AddressOf(whole, start),
                    Length = part.Length,
                },
                index => Fit(arrays.Element(part, index), element),
                Site
            );
            start = b.Add(start, part.Length);
        }

        return whole;
    }

    /// <summary>Roslyn has no operation for <c>stackalloc</c>: its children are the length and then the initial values.</summary>
    private View StackAllocate(IOperation operation)
    {
        ITypeSymbol? element = Shape.SpanElement(operation.Type) ?? Shape.SpanElement(operation.Parent?.Type);
        List<IOperation> children = [.. operation.ChildOperations];
        Shape shape = element is null ? throw Unsupported("A pointer", "Assign stackalloc to a Span<double>") : ShapeOf(element);
        Node length = Number(children[0]);
        Step(operation);
        return Initialize(arrays.New(shape, length, null, Site), children.Skip(1));
    }

    private View Initialize(View view, IEnumerable<IOperation> values)
    {
        Noted(view);
        int index = 0;
        foreach (IOperation value in values)
            ElementPlace(view, arrays.AddressOf(view, b.Int(index++))).Set(Evaluate(value));
        return view;
    }
}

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
                    or IArrayElementReferenceOperation
                    or IImplicitIndexerReferenceOperation
                    or IFieldReferenceOperation
                    or IPropertyReferenceOperation => PlaceOf(operation).Get(),
                    IInstanceReferenceOperation self => ThisAsValue(self),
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
                    IWithOperation copy => CopyWith(copy),
                    IDefaultValueOperation => DefaultOf(operation.Type),
                    IDelegateCreationOperation creation => Capture(creation.Target),
                    IThrowOperation thrown => Throw(thrown),
                    IInterpolatedStringOperation text => ForEffects(
                        text.Parts.OfType<IInterpolationOperation>().Select(part => part.Expression)
                    ),
                    IConditionalAccessOperation or ICoalesceOperation or ICoalesceAssignmentOperation => throw Unsupported(
                        "A test for null with ?. or ??",
                        "Use the value itself; data are never null"
                    ),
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
            null => Null(operation.Type),
            string => Datum.Nothing,
            _ => throw UnsupportedType(operation.Type),
        };

    /// <summary>Reads expressions whose values go only into a message or an assertion, for what else they do.</summary>
    private Datum ForEffects(IEnumerable<IOperation> expressions)
    {
        static bool Assigns(IOperation operation) =>
            operation is IAssignmentOperation or IIncrementOrDecrementOperation
            || operation is IArgumentOperation { Parameter.RefKind: RefKind.Ref or RefKind.Out };
        foreach (IOperation expression in expressions.Where(expression => !context.Skipped.Contains(expression)))
        {
            bool assigns = expression.DescendantsAndSelf().Any(Assigns);
            try
            {
                if (assigns || expression.DescendantsAndSelf().Any(MayHaveEffect))
                    Evaluate(WithoutConversions(expression)!);
            }
            catch (ProblemException exception) when (!assigns && exception.Problem.Descriptor.Id != Problems.SharedState.Id)
            {
                context.Skipped.Add(expression);
                throw new ReadAgainException();
            }
        }

        return Datum.Nothing;
    }

    private ProblemException UnsupportedType(ITypeSymbol? type) =>
        Unsupported($"A value of type '{type}'", "Use double, float, int, long or bool, or arrays, spans, tuples and records of them");

    private Shape ShapeOf(ITypeSymbol? type) => Shape.Of(type) ?? throw UnsupportedType(type);

    private Node Number(IOperation operation) => NodeOf(Evaluate(operation));

    private Node NodeOf(Datum value) =>
        value is Scalar scalar
            ? scalar.Node
            : throw Unsupported("Computing with a string, an array as a whole or null", "Compute with numbers; data are never null");

    private View ViewOf(IOperation operation) =>
        Dereference(Evaluate(operation), operation.Type) as View ?? throw UnsupportedType(operation.Type);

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
        if (creation.Initializer is null)
            context.Layout.AllowDefault(element);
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

        // C# evaluates the items up to the last spread before it copies any, and those after it as it stores them.
        int early = items.ToList().FindLastIndex(item => item is ISpreadOperation) + 1;
        List<View> parts =
        [
            .. items
                .Take(early)
                .Select(item => item is ISpreadOperation spread ? arrays.Flatten(ViewOf(spread.Operand)) : NewArray(element, [item])),
        ];
        Node length = parts.Aggregate(b.Int(0), (sum, part) => b.Add(sum, part.Length));
        View whole = arrays.New(element, b.Add(length, b.Int(items.Count - early)), null, Site);
        Node start = b.Int(0);
        foreach ((View part, IOperation item) in parts.Zip(items, (part, item) => (part, item)))
        {
            View target = whole with { Address = arrays.AddressOf(whole, start), Length = part.Length };
            arrays.Fill(target, index => Fit(AsItem(arrays.Element(part, index), item), element), Site);
            start = b.Add(start, part.Length);
        }

        Initialize(whole with { Address = arrays.AddressOf(whole, start) }, items.Skip(early));
        return whole;
    }

    private Datum AsItem(Datum value, IOperation item) =>
        item is ISpreadOperation spread ? Convert(value, spread.ElementType, ElementType(spread.Parent!.Type)) : value;

    private static ITypeSymbol? ElementType(ITypeSymbol? type) => (type as IArrayTypeSymbol)?.ElementType ?? Shape.SpanElement(type);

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

using System.Globalization;
using FastSampling.Generators.Ir;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace FastSampling.Generators.Reading;

/// <content>The kinds of expression.</content>
internal sealed partial class Reader
{
    private Datum Evaluate(IOperation operation)
    {
        Step(operation);
        try
        {
            if (context.Faulty.Count > 0 && context.Faulty.TryGetValue(operation, out List<ProblemException>? faults))
                return PassOver(operation, faults);
            Datum value = Noted(IsComputed(operation) ? Compute(operation) : Compile(operation));
            return value == Datum.Faulty ? throw Consequence() : value;
        }
        catch (ProblemException fault) when (Reconsider(operation, fault) || Blame(operation, fault))
        {
            throw new ReadAgainException();
        }
    }

    private Datum Compile(IOperation operation) =>
        operation switch
        {
            { ConstantValue.HasValue: true } => Constant(operation),
            ILocalReferenceOperation or IParameterReferenceOperation => PlaceOf(operation).Get(),
            IArrayElementReferenceOperation or IImplicitIndexerReferenceOperation => PlaceOf(operation).Get(),
            IFieldReferenceOperation or IPropertyReferenceOperation => PlaceOf(operation).Get(),
            IInstanceReferenceOperation self => ThisAsValue(self),
            IBinaryOperation binary => Binary(binary),
            IUnaryOperation unary => Unary(unary),
            IConversionOperation conversion => Convert(conversion),
            IInvocationOperation call => Call(call),
            ITranslatedQueryOperation query => Evaluate(query.Operation),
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
            ICollectionExpressionOperation collection when Shapes.Stored(collection.Type) is ArrayShape shape => AsCollection(
                collection,
                NewArray(shape.Element, collection.Elements)
            ),
            {
                Kind: OperationKind.None,
                Syntax: StackAllocArrayCreationExpressionSyntax or ImplicitStackAllocArrayCreationExpressionSyntax
            } => StackAllocate(operation),
            IObjectCreationOperation creation => Create(creation),
            IAnonymousObjectCreationOperation creation => CreateAnonymous(creation),
            IWithOperation copy => CopyWith(copy),
            IDefaultValueOperation => DefaultOf(operation.Type),
            IDelegateCreationOperation creation => Capture(creation.Target),
            IThrowOperation thrown => Throw(thrown),
            IInterpolatedStringOperation text => Interpolate(text),
            IConditionalAccessOperation access => AccessIfNotNull(access),
            IConditionalAccessInstanceOperation => conditionalReceivers.Peek(),
            ICoalesceOperation choice => Coalesce(choice),
            ICoalesceAssignmentOperation assignment => AssignIfNull(assignment),
            IInvalidOperation => throw HasErrors(),
            IConditionalOperation or ISimpleAssignmentOperation or IInlineArrayAccessOperation => PlaceOf(operation).Get(),

            _ => throw Unsupported(
                $"`{Excerpt(here)}`",
                "Use it only on [Data], or use arithmetic, comparisons, calls, tuples, arrays and spans"
            ),
        };

    /// <summary>Text that depends on an unknown may be passed on to an exception, but no data expression can take it.</summary>
    private Datum Interpolate(IInterpolatedStringOperation text)
    {
        if (HasStrings && MayStillBeComputed(text))
            throw UnsupportedType(text.Type);
        ForEffects(text.Parts.OfType<IInterpolationOperation>().Select(part => part.Expression));
        return HasStrings ? new Handle(b.Load(input, b.Zero(Sort.Address), Sort.Int)) : Datum.Nothing;
    }

    private Datum Constant(IOperation operation) =>
        operation.ConstantValue.Value switch
        {
            double value => new Scalar(b.Real(value)),
            float value => new Scalar(b.Real(value)),
            int value => new Scalar(b.Int(value)),
            long value => new Scalar(b.Constant(Sort.Long, value)),
            bool value => new Scalar(b.Bool(value)),
            byte or sbyte or short or ushort or char => new Scalar(
                b.Int(System.Convert.ToInt32(operation.ConstantValue.Value, CultureInfo.InvariantCulture))
            ),
            null => Null(operation.Type),
            string text when HasStrings => FromSnapshot(new HandleShape("string", true), SymbolDisplay.FormatLiteral(text, true), "text"),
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
            bool assigns = expression.DescendantsAndSelf().Any(Assigns),
                didCompute = computes;
            computes &= assigns;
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

            computes = didCompute;
        }

        return Datum.Nothing;
    }

    private Shape ShapeOf(ITypeSymbol? type) => Shapes.Stored(scope.Resolve(type)) ?? throw UnsupportedType(type);

    private Node Number(IOperation operation) => NodeOf(Evaluate(operation));

    private Node NodeOf(Datum value) =>
        value is Scalar { IsNull: null } scalar
            ? scalar.Node
            : throw Unsupported(
                $"`{Excerpt(here)}`, which computes with something other than a number or a bool,",
                "Apply it only to [Data], and turn the result into a number"
            );

    private View ViewOf(IOperation operation) =>
        AsView(Dereference(Evaluate(operation), operation.Type)) ?? throw UnsupportedType(operation.Type);

    private static IOperation? WithoutConversions(IOperation? operation)
    {
        while (operation is IConversionOperation { OperatorMethod: null } conversion)
            operation = conversion.Operand;
        return operation;
    }

    private Aggregate IndexOf(Node value, bool isFromEnd) =>
        new(["Value", "IsFromEnd"], [new Scalar(value), new Scalar(b.Bool(isFromEnd))]);

    private static Aggregate Range(Datum start, Datum end) => new(["Start", "End"], [start, end]);
}

using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace FastSampling.Generators.Reading;

/// <content>Static fields and properties. Those that cannot change are copied with the data, when the model is constructed.</content>
internal sealed partial class Reader
{
    private readonly List<ITypeSymbol> initializedTypes = [];
    private bool readsStatics;

    /// <summary>The types whose static constructors the plain method would run. Any of them may fill another type's arrays.</summary>
    public List<string> TypesToInitialize => readsStatics ? initializedTypes.ConvertAll(context.Reach.TypeObject) : [];

    private void NoteUse(INamedTypeSymbol type)
    {
        type = type.IsExtension ? type.ContainingType : type;
        if (Sources.IsLibrary(type) || !HasStaticConstructor(type))
            return;

        ITypeSymbol constructed = scope.Resolve(type)!;
        if (!initializedTypes.Exists(known => Same(known, constructed)))
            initializedTypes.Add(constructed);
    }

    private static bool HasStaticConstructor(INamedTypeSymbol type) =>
        type.DeclaringSyntaxReferences.Length > 0 && type.StaticConstructors.Any(constructor => !constructor.IsImplicitlyDeclared);

    private Datum StaticMember(ISymbol member)
    {
        var property = member as IPropertySymbol;
        if (member.Name == "Empty" && Shape.SpanElement(member.ContainingType) is not null)
            return arrays.Default(ShapeOf(member.ContainingType));
        if (property?.GetMethod is { } getter && (member.DeclaringSyntaxReferences.IsEmpty || !Accessors.IsAutomatic(getter)))
            return Invoke(getter, null, []);

        bool isReadOnly = member is IFieldSymbol { IsReadOnly: true } or IPropertySymbol { IsReadOnly: true };
        if (!isReadOnly || Attributes.Named(member, "ThreadStatic").Any())
            throw Refuse(
                Problems.SharedState,
                $"'{((member as IFieldSymbol)?.AssociatedSymbol ?? member).ToDisplayString()}' can change while the model runs. "
                    + "Make it const or static readonly, or pass it as [Data]."
            );

        member = InItsConstructedType(member);
        NoteUse(member.ContainingType);
        readsStatics = true;
        ITypeSymbol type = Reach.TypeOf(member);
        bool isReadable = !isInLibrary && context.Parameters.CanRead(member);
        string name = Reach.Name(member.ContainingType) + "." + SignatureReader.Escape(member.Name);
        if (isReadable && Shapes.IsNumeric(type, context.Parameters.CanRead))
            return FromSnapshot(Shapes.OfData(type)!, name, member.Name);
        if (SettledInitializer(member, type) is { } initializer)
            return InScope(scope.Enter(member.ContainingType), () => Evaluate(initializer));
        if (type.TypeKind == TypeKind.Delegate)
            return DelegateFromFactory(member);
        mayRunAsPlainCode |= !Shapes.IsNumeric(type);
        if (isReadable && Shapes.OfData(type) is { } shape && (shape is not RecordShape || !Shapes.IsNumeric(type)))
            return FromSnapshot(shape.WithNulls(), name, member.Name);
        if (!isInLibrary && context.Reach.Static(member) is { } hidden)
            return FromSnapshot(
                hidden.Shape,
                hidden.Expression,
                member.Name,
                hidden.Access with
                {
                    AllowsNullArrays = MayHoldNullArray(member, hidden.Shape),
                }
            );
        throw Unmodelled($"The static '{member.ToDisplayString()}', whose type is '{type}',", "make it and its type internal or public");
    }

    private bool MayHoldNullArray(ISymbol member, Shape shape) =>
        shape is not ArrayShape { Element: ScalarShape }
        || WithoutConversions(context.Sources.Initializer(member)) is not (IArrayCreationOperation or ICollectionExpressionOperation);

    /// <summary>A delegate that captures nothing has no state, so it is the same whenever and however often its initializer runs.</summary>
    private Datum DelegateFromFactory(ISymbol member)
    {
        ProblemException unmodelled = Unmodelled(
            $"The delegate '{member.Name}'",
            "initialize it with a lambda, in a class that has no static constructor"
        );
        if (HasStaticConstructor(member.ContainingType) || context.Sources.Initializer(member) is not { } initializer)
            throw unmodelled;

        Datum made = ReadOr(unmodelled, () => InScope(scope.Enter(member.ContainingType), () => Evaluate(initializer)));
        return made is Closure { Scope.Aliases.Count: 0, IsNull: null } ? made : throw unmodelled;
    }

    /// <summary>Each instance of a generic class has statics of its own.</summary>
    private ISymbol InItsConstructedType(ISymbol member) =>
        scope
            .Resolve(member.ContainingType)!
            .GetMembers(member.Name)
            .FirstOrDefault(candidate => Same(candidate.OriginalDefinition, member.OriginalDefinition))
        ?? member;

    /// <summary>The member's initializer, if it gives the member's value whenever and however often it runs.</summary>
    private IOperation? SettledInitializer(ISymbol member, ITypeSymbol type)
    {
        if (HasStaticConstructor(member.ContainingType))
            return null;

        IOperation? initializer = context.Sources.Initializer(member);
        bool isSettled = WithoutConversions(initializer) switch
        {
            null => false,
            IDelegateCreationOperation => type.TypeKind == TypeKind.Delegate,
            IMemberReferenceOperation { Instance: null } when type.TypeKind == TypeKind.Delegate => true,
            _ => Shapes.Of(type) is not null && IsMadeOfConstants(initializer!),
        };
        return isSettled ? initializer : null;
    }

    private static bool IsMadeOfConstants(IOperation value) =>
        value.ConstantValue is { HasValue: true, Value: not null }
        || (
            (Shape.IsSystem(value.Type, "Index") || Shape.IsSystem(value.Type, "Range"))
            && value is IRangeOperation or IUnaryOperation or IConversionOperation
            && value.ChildOperations.All(IsMadeOfConstants)
        );
}

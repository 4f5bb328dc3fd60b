using FastSampling.Generators.Ir;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace FastSampling.Generators.Reading;

/// <content>Variables, elements and members, and assignment to them.</content>
internal sealed partial class Reader
{
    private static readonly object This = new();

    /// <summary>What each ref local and ref or out parameter stands for.</summary>
    private readonly Dictionary<ISymbol, Place> aliases = new(SymbolEqualityComparer.Default);

    private Place PlaceOf(IOperation operation)
    {
        Step(operation);
        return operation switch
        {
            ILocalReferenceOperation local => Variable(local.Local),
            IParameterReferenceOperation parameter => Variable(parameter.Parameter.OriginalDefinition),
            IInstanceReferenceOperation => Variable(
                (This, calls.FindLast(call => call.Method.MethodKind is not (MethodKind.LocalFunction or MethodKind.AnonymousFunction))),
                null
            ),
            IDeclarationExpressionOperation declaration => PlaceOf(declaration.Expression),
            IDiscardOperation => new Place(() => Datum.Nothing, _ => { }),
            IArrayElementReferenceOperation element => Index(
                operation,
                ViewOf(element.ArrayReference),
                [.. element.Indices.Select(Evaluate)],
                copiesRange: true
            ),
            IImplicitIndexerReferenceOperation element => Index(
                operation,
                ViewOf(element.Instance),
                [Evaluate(element.Argument)],
                element.Instance.Type is IArrayTypeSymbol
            ),
            IPropertyReferenceOperation { Property.IsIndexer: true, Instance: { } span } element
                when Shape.SpanElement(span.Type) is not null => Index(
                operation,
                ViewOf(span),
                [Evaluate(element.Arguments[0].Value)],
                copiesRange: false
            ),
            IMemberReferenceOperation { Instance: null } member => ReadOnly(StaticMember(member.Member)),
            IMemberReferenceOperation member => Member(member),
            IConditionalOperation { IsRef: true } or ISimpleAssignmentOperation { IsRef: true } => throw Unsupported(
                "Choosing or reassigning a reference",
                "Choose an index instead"
            ),
            _ => ReadOnly(Evaluate(operation)),
        };
    }

    private Place ReadOnly(Datum value) =>
        new(
            () => value,
            _ =>
                throw Refuse(
                    Problems.SharedState,
                    "A model cannot assign to this. Use a local variable, or an out parameter to record a quantity."
                )
        );

    private Place Variable(ISymbol symbol) => aliases.TryGetValue(symbol, out Place? alias) ? alias : Variable(symbol, symbol.Name);

    private Place Variable(object key, string? name) =>
        new(
            () =>
                variables.TryGetValue(key, out Datum? value)
                    ? value
                    : throw Unsupported($"Using '{name}' outside the call that declares it", "Pass it as an argument"),
            value => variables[key] = Named(name, value)
        );

    private Place Index(IOperation? operation, View view, Datum[] indices, bool copiesRange)
    {
        if (operation is not null)
            Step(operation);
        Node Offset(Datum index) =>
            index is Aggregate parts
                ? b.Select(NodeOf(parts["IsFromEnd"]!), b.Subtract(view.Length, NodeOf(parts["Value"]!)), NodeOf(parts["Value"]!))
                : ToIndex(NodeOf(index));

        if (indices[0] is not Aggregate { Names: ["Start", "End"] } range)
            return ElementPlace(
                view,
                arrays.CheckedAddress(view, Offset(indices[0]), indices.Length > 1 ? Offset(indices[1]) : null, Site)
            );

        Node start = Offset(range.Members[0]);
        View slice = arrays.Slice(view, start, b.Subtract(Offset(range.Members[1]), start), Site);
        return ReadOnly(copiesRange ? arrays.Clone(slice, Site) : slice);
    }

    private Place ElementPlace(View view, Node address) =>
        new(
            () => arrays.Load(view.Memory, address, view.Element, Arrays.RowName(view)),
            value => arrays.Store(RequireWritable(view).Memory, address, Fit(value, view.Element), Site)
        );

    private View RequireWritable(View view) =>
        view.Memory.Kind == MemoryKind.Scratch
            ? view
            : throw Refuse(
                Problems.SharedState,
                $"This writes to {view.Name ?? "data"}, which every chain shares. Copy it to a new array and change the copy."
            );

    private Place Member(IMemberReferenceOperation reference)
    {
        Place owner = PlaceOf(reference.Instance!);
        List<Argument> arguments = reference is IPropertyReferenceOperation indexer ? Arguments(indexer.Arguments) : [];
        Step(reference);

        // An object may be reached by other names, and a method's receiver is a copy here, so neither may change once it is made.
        bool isBeingMade = reference.Instance is IInstanceReferenceOperation && calls[^1].Method.MethodKind == MethodKind.Constructor;
        bool mayChange = isBeingMade || (reference.Instance is { Type.IsValueType: true } and not IInstanceReferenceOperation);
        string name = Shape.MemberName(reference.Member);
        return new Place(
            () => MemberOf(owner.Get(), reference.Member, arguments),
            value =>
                owner.Set(
                    mayChange && owner.Get() is Aggregate aggregate && aggregate[name] is not null
                        ? aggregate.With(name, value)
                        : throw Refuse(
                            Problems.SharedState,
                            $"A model cannot change '{name}' here. Keep what changes in local variables, a tuple or an array."
                        )
                )
        );
    }

    private Datum MemberOf(Datum owner, ISymbol member, List<Argument> arguments)
    {
        switch (owner, member.Name)
        {
            case (View view, "Length" or "Count"):
                return new Scalar(arrays.Flatten(view).Length);
            case (View view, "IsEmpty"):
                return new Scalar(b.Equal(view.Length, b.Int(0)));
            case (Aggregate aggregate, _) when aggregate[Shape.MemberName(member)] is { } stored:
                return stored;
        }

        if (member is IPropertySymbol { GetMethod: { } getter } && owner is Aggregate && context.Sources.Find(getter) is { } callee)
            return Inline(callee, owner, arguments);
        throw member.DeclaringSyntaxReferences.IsEmpty || member.IsVirtual || member.IsAbstract
            ? NoSource(member.Name)
            : Unsupported($"The member '{member.Name}'", "Make it a public number or array that is never null");
    }

    /// <summary>A static field or property that cannot change is copied with the data, or else computed from its initializer.</summary>
    private Datum StaticMember(ISymbol member)
    {
        var property = member as IPropertySymbol;
        if (member.Name == "Empty" && Shape.Of(property?.Type) is ArrayShape empty)
            return arrays.Default(empty);
        if (property?.GetMethod is { } getter && context.Sources.Find(getter) is { } callee)
            return Inline(callee, null, []);
        if (property is not null && member.DeclaringSyntaxReferences.IsEmpty)
            throw NoSource(member.ContainingType.Name + "." + member.Name);
        if (member is not (IFieldSymbol { IsReadOnly: true } or IPropertySymbol { IsReadOnly: true }))
            throw Refuse(
                Problems.SharedState,
                $"'{member.Name}' can change while the model runs. Make it const or static readonly, or pass it as [Data]."
            );

        ITypeSymbol type = property?.Type ?? ((IFieldSymbol)member).Type;
        if (!isInLibrary && context.Parameters.CanRead(member) && Shape.Of(type, context.Parameters.CanRead) is { } shape)
            return FromSnapshot(
                shape,
                member.ContainingType.ToDisplayString(SymbolDisplayFormat.FullyQualifiedFormat) + "." + SignatureReader.Escape(member.Name),
                member.Name
            );
        if (Shape.Of(type) is null && type.TypeKind != TypeKind.Delegate)
            throw NoSource(type.Name);
        if (
            context.Sources.Initializer(member) is not { } initializer
            || member.ContainingType.StaticConstructors.Any(constructor => !constructor.IsImplicitlyDeclared)
        )
            throw Unsupported($"The private field '{member.Name}'", "Make it internal, or pass it as [Data]");
        return Evaluate(initializer);
    }

    private Datum Assign(ISimpleAssignmentOperation assignment)
    {
        Place place = PlaceOf(assignment.Target);
        Datum value = Evaluate(assignment.Value);
        Step(assignment);
        place.Set(value);
        return value;
    }

    private Datum Assign(ICompoundAssignmentOperation assignment)
    {
        Place place = PlaceOf(assignment.Target);
        Datum before = place.Get(),
            operand = Probed(Evaluate(assignment.Value), assignment.Value);
        Step(assignment);

        // The operation has the type of its right side, except that a shift's is that of its left.
        ITypeSymbol? type = assignment.InConversion.IsIdentity ? assignment.Target.Type : assignment.Value.Type;
        Datum value = Coerce(
            Operate(assignment.OperatorKind, assignment.OperatorMethod, Coerce(before, type), operand, type),
            assignment.Target.Type
        );
        place.Set(value);
        return value;
    }

    private Datum Increment(IIncrementOrDecrementOperation change)
    {
        Place place = PlaceOf(change.Target);
        Node before = NodeOf(place.Get());
        Datum after = Coerce(
            new Scalar(b.Add(before, b.Convert(b.Int(change.Kind == OperationKind.Increment ? 1 : -1), before.Sort))),
            change.Type
        );
        place.Set(after);
        return change.IsPostfix ? new Scalar(before) : after;
    }

    private Datum Assign(IDeconstructionAssignmentOperation assignment)
    {
        Action<Datum> assign = Targets(assignment.Target, WithoutConversions(assignment.Value)!.Type);
        Datum value = Evaluate(assignment.Value);
        assign(value);
        return value;
    }

    /// <summary>Finds the places on the left of a deconstruction, which C# does before it evaluates the right.</summary>
    private Action<Datum> Targets(IOperation target, ITypeSymbol? sourceType)
    {
        if (target is IDeclarationExpressionOperation declaration)
            return Targets(declaration.Expression, sourceType);
        if (target is not ITupleOperation tuple)
        {
            Place place = PlaceOf(target);
            return value => place.Set(target is IDiscardOperation ? value : Coerce(value, target.Type));
        }

        List<Action<Datum>> parts =
        [
            .. tuple.Elements.Select((element, i) => Targets(element, PartType(sourceType, tuple.Elements.Length, i))),
        ];
        return value =>
        {
            Datum[] values = Deconstruct(value, sourceType, parts.Count);
            for (int i = 0; i < parts.Count; i++)
                parts[i](values[i]);
        };
    }

    private static IMethodSymbol? Deconstructor(ITypeSymbol? type, int count) =>
        type?.GetMembers("Deconstruct").OfType<IMethodSymbol>().FirstOrDefault(method => method.Parameters.Length == count);

    private static ITypeSymbol? PartType(ITypeSymbol? type, int count, int index) =>
        type is INamedTypeSymbol { IsTupleType: true } tuple
            ? tuple.TupleElements[index].Type
            : Deconstructor(type, count)?.Parameters[index].Type;

    private Datum[] Deconstruct(Datum value, ITypeSymbol? type, int count) =>
        value switch
        {
            Aggregate { Names: ["Item1", ..] } tuple when tuple.Members.Length == count => tuple.Members,
            Aggregate record
                when Deconstructor(type, count) is { IsImplicitlyDeclared: true } method
                    && method.Parameters.All(parameter => record[parameter.Name] is not null) =>
            [
                .. method.Parameters.Select(parameter => record[parameter.Name]!),
            ],
            _ => throw Unsupported("Deconstructing this value", "Read its members one by one"),
        };
}

using FastSampling.Generators.Ir;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace FastSampling.Generators.Reading;

/// <content>The fields, properties and indexers of a value.</content>
internal sealed partial class Reader
{
    /// <summary>The members that have been changed in values whose computed properties were copied with the data.</summary>
    private readonly List<(ISymbol Member, ITypeSymbol Owner, SyntaxNode Where)> changedMembers = [];
    private readonly List<IMethodSymbol> copiedGetters = [];

    private Place Member(IMemberReferenceOperation reference) => Member(ReceiverOf(reference.Instance!, reference.Member), reference);

    private Place Member(Receiver owner, IMemberReferenceOperation reference)
    {
        List<Argument> arguments = reference is IPropertyReferenceOperation indexer ? Arguments(indexer.Arguments) : [];
        Step(reference);
        if (
            reference is { Instance.Syntax: BaseExpressionSyntax, Member: { IsVirtual: true } or { IsOverride: true } }
            && IsOverridden(reference.Member)
        )
            throw Unmodelled($"'base.{reference.Member.Name}'", "keep the base class's value in a member that is not virtual");
        return new Place(() => MemberOf(owner, reference.Member, arguments), value => SetMember(owner, reference.Member, arguments, value));
    }

    private Datum MemberOf(Datum owner, ITypeSymbol? type, ISymbol member) =>
        MemberOf(new Receiver(new Argument(owner, null), scope.Resolve(type), IsWritable: true), member, []);

    private Datum MemberOf(Receiver receiver, ISymbol member, List<Argument> arguments)
    {
        if (member is IPropertySymbol { ContainingType.IsExtension: true, GetMethod: { } extension })
            return Invoke(extension, receiver, arguments);

        Datum owner = receiver.Argument.Get();
        if (Shape.Underlying(member.ContainingType) is { } underlying && owner != Datum.Nothing)
            return NullableMember(owner, underlying, member);
        if (member.Name is "Length" or "Count" or "IsEmpty" && member.DeclaringSyntaxReferences.IsEmpty && AsView(owner) is { } elements)
            return new Scalar(member.Name == "IsEmpty" ? b.Equal(elements.Length, b.Int(0)) : arrays.Flatten(elements).Length);
        if (owner is Aggregate boxed && member.ContainingType.TypeKind == TypeKind.Interface)
            member = Implementation(boxed, receiver.Type, member);

        if (owner is Aggregate distribution && DistributionProperty(distribution, member) is { } value)
            return value;

        member = StandIn(member) ?? member;
        if (owner is Aggregate aggregate && aggregate[Shape.MemberName(member)] is { } stored)
        {
            if (stored == Datum.Nothing)
                Want(member);
            if (
                member is IPropertySymbol { GetMethod: { } copied, ContainingType.IsAnonymousType: false }
                && !Accessors.IsAutomatic(copied)
            )
                copiedGetters.Add(copied);
            return SharesItsName(member)
                ? throw Unmodelled(
                    $"The member '{member.ToDisplayString()}', whose name a base or derived class also declares,",
                    "rename one"
                )
                : stored;
        }

        if (member is IPropertySymbol { GetMethod: { } getter } && owner is Aggregate && context.Sources.Find(getter) is not null)
            return Invoke(getter, receiver, arguments);
        if (owner is Aggregate)
            Want(member);
        throw member.DeclaringSyntaxReferences.IsEmpty || member.IsVirtual || member.IsAbstract
            ? NoSource(member)
            : Unsupported(
                $"The member '{member.ToDisplayString()}'",
                "Make it a field or property that the model's class can read, or use it only on [Data]"
            );
    }

    /// <summary>Reads the method again with a member that records have only if it is used.</summary>
    private void Want(ISymbol member)
    {
        if (!isInLibrary && Shapes.Want(member))
        {
            context.UsesMemberWithoutSource |= member.DeclaringSyntaxReferences.IsEmpty || member.IsVirtual;
            throw new ReadAgainException();
        }
    }

    /// <summary>Values of several types can share an interface's property only if all of them store it under its own name.</summary>
    private ISymbol Implementation(Aggregate value, ITypeSymbol? declared, ISymbol member)
    {
        ISymbol In(ITypeSymbol? type) => type?.FindImplementationForInterfaceMember(member) ?? throw NoSource(member);
        bool IsStored(ISymbol found) =>
            found is IPropertySymbol { GetMethod: { } getter } && found.Name == member.Name && Accessors.IsAutomatic(getter);

        ISymbol first = In(value.BoxedType ?? declared);
        return value.OtherTypes.Length == 0 || value.OtherTypes.Select(In).Append(first).All(IsStored)
            ? first
            : throw Unmodelled(
                "Choosing between types that compute an interface's property",
                "choose between numbers, or between values of one type"
            );
    }

    private IEnumerable<ISymbol> Namesakes(ISymbol member) =>
        new[] { context.Compilation, (member.ContainingAssembly as ISourceAssemblySymbol)?.Compilation }
            .OfType<Compilation>()
            .Distinct()
            .SelectMany(compilation => compilation.GetSymbolsWithName(member.Name, SymbolFilter.Member, context.Cancellation));

    private bool IsOverridden(ISymbol member) =>
        Namesakes(member).Any(other => other.IsOverride && DerivesFrom(other.ContainingType, member.ContainingType));

    /// <summary>An object's members are held by name, which cannot tell a member from one that it hides or that hides it.</summary>
    private bool SharesItsName(ISymbol member)
    {
        if (isInLibrary || member.ContainingType.IsValueType)
            return false;

        bool isComputed = member is IPropertySymbol { IsOverride: false } property && Accessors.HasBody(property.GetMethod);
        return Namesakes(member)
            .Any(other =>
                (
                    !other.IsOverride
                    && DerivesFrom(other.ContainingType, member.ContainingType)
                    && arrays.HeldTypes.Contains(other.ContainingType.Name)
                ) || (isComputed && DerivesFrom(member.ContainingType, other.ContainingType))
            );
    }

    private static bool DerivesFrom(INamedTypeSymbol? type, INamedTypeSymbol ancestor) =>
        Shape.Lineage(type?.BaseType).Any(parent => Same(parent.OriginalDefinition, ancestor.OriginalDefinition));

    private void SetMember(Receiver receiver, ISymbol member, List<Argument> arguments, Datum value)
    {
        if (member is IPropertySymbol { SetMethod: { } setter } && !Accessors.IsAutomatic(setter))
        {
            Invoke(setter, receiver, [.. arguments, new Argument(value, null)]);
            return;
        }

        if (receiver.Argument.Get() is Handle)
            throw NoSource(member);

        // An object may be reached by other names, so it may not change once it is made.
        if (receiver.Argument.Place is not { } owner || !(owner.IsBeingMade || receiver.Type is { IsValueType: true }))
            throw CannotChange(member);
        if (owner.Get() is not Aggregate aggregate)
            throw CannotChange(member);
        if (owner.Key is not null && escaped.Contains(owner.Key))
            throw Unmodelled("Changing an object after its constructor has passed 'this' on", "assign its members first");
        if (Attributes.HasExplicitLayout(member.ContainingType) && FieldOffsets.MayOverlap(member))
            throw Unmodelled("Changing a field whose [FieldOffset] may overlap another", "use a type whose fields cannot overlap");
        if (HoldsComputedProperty(aggregate, receiver.Type))
            changedMembers.Add((member, receiver.Type!, here));

        string name = Shape.StorageName(member);
        if (aggregate[RecordShape.Self] is not null)
            throw WholeValuesAreData(receiver.Type);
        if (aggregate[name] is null)
        {
            Want(member);
            throw Unsupported(
                $"Assigning to '{member.ToDisplayString()}'",
                "Keep only numbers, and arrays, tuples and records of them, in a type"
            );
        }

        writes++;
        owner.Set(aggregate.With(name, value));
    }

    private static bool HoldsComputedProperty(Aggregate value, ITypeSymbol? type) =>
        Shape
            .Lineage(type as INamedTypeSymbol)
            .SelectMany(declaring => declaring.GetMembers().OfType<IPropertySymbol>())
            .Any(property => value[property.Name] is not null && property.GetMethod is { } getter && !Accessors.IsAutomatic(getter));

    /// <summary>A computed property that was copied with the data is stale once a member that it reads has changed.</summary>
    private void VerifyComputedProperties()
    {
        foreach ((ISymbol member, ITypeSymbol owner, SyntaxNode where) in changedMembers)
        {
            bool IsOwn(IMethodSymbol getter) =>
                Shape
                    .Lineage(owner as INamedTypeSymbol)
                    .Any(level => Same(level.OriginalDefinition, getter.ContainingType.OriginalDefinition));
            if (!copiedGetters.Exists(getter => IsOwn(getter) && MayRead(getter, member, [])))
                continue;

            here = where;
            throw Unmodelled("Changing a copy of data that are read through computed properties", "make a new value from its numbers");
        }
    }

    private bool MayRead(IMethodSymbol method, ISymbol member, HashSet<IOperation> seen)
    {
        if (context.Sources.Find(method)?.Body is not { } body)
            return true;

        bool Reads(IOperation use) =>
            use switch
            {
                IMemberReferenceOperation part when Shape.StorageName(part.Member) == Shape.StorageName(member) => true,
                IPropertyReferenceOperation { Property.GetMethod: { } getter } => !Accessors.IsAutomatic(getter)
                    && MayRead(getter, member, seen),
                IInvocationOperation call => MayRead(call.TargetMethod, member, seen),
                _ => use is not IFieldReferenceOperation,
            };
        return seen.Add(body) && body.Descendants().OfType<IInstanceReferenceOperation>().Any(self => Reads(self.Parent!));
    }

    private ProblemException CannotChange(ISymbol member) =>
        Refuse(
            Problems.SharedState,
            $"A model cannot change '{((member as IFieldSymbol)?.AssociatedSymbol ?? member).Name}' here. "
                + "Keep what changes in local variables, a struct, a tuple or an array."
        );
}

using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace FastSampling.Generators.Reading;

/// <content>Making structs, records and objects: constructors, initializers and <c>with</c>.</content>
internal sealed partial class Reader
{
    /// <summary>The objects being made whose <c>this</c> has been used as a value, and so copied.</summary>
    private readonly HashSet<object> escaped = [];

    private Datum Create(IObjectCreationOperation creation)
    {
        IMethodSymbol constructor = creation.Constructor!;
        INamedTypeSymbol type = constructor.ContainingType;
        if (Shape.SpanElement(type) is not null && creation is { Arguments: [{ Value.Type: IArrayTypeSymbol }, ..], Initializer: null })
            return SliceBy(Arguments(creation.Arguments).ConvertAll(argument => argument.Get()));
        if ((CreateDistribution(creation) ?? CallStandIn(creation, constructor, null, creation.Arguments)) is { } distribution)
            return distribution;
        if (CreateList(creation) is { } list)
            return list;
        constructor = context.Sources.Twin(constructor);
        mayRunAsPlainCode |= type.DeclaringSyntaxReferences.IsEmpty || !Shapes.IsNumeric(type);
        type = constructor.ContainingType;
        if (type.DeclaringSyntaxReferences.IsEmpty || Shapes.Stored(scope.Resolve(creation.Type)) is not RecordShape shape)
            throw NoSource(constructor);
        if (shape.Members.Exists(member => member.Name == RecordShape.Self))
            throw WholeValuesAreData(type);
        if (
            type.BaseType is { SpecialType: SpecialType.None }
            || type.GetMembers().Any(member => !member.IsStatic && HasInitializer(member))
        )
            throw Unsupported(
                $"Making a '{type}', which has a base class or initializers,",
                "Use a tuple, a positional record or a plain struct"
            );

        List<Argument> arguments = Arguments(creation.Arguments);
        Step(creation);
        Receiver made = BeginObject(creation, arrays.Blank(shape));
        RunConstructor(constructor, made, arguments);
        return EndObject(made, creation.Initializer);
    }

    private Aggregate CreateAnonymous(IAnonymousObjectCreationOperation creation)
    {
        List<ISimpleAssignmentOperation> parts = [.. creation.Initializers.Cast<ISimpleAssignmentOperation>()];
        return new Aggregate(
            [.. parts.Select(part => ((IPropertyReferenceOperation)part.Target).Property.Name)],
            [.. parts.Select(part => Evaluate(part.Value))]
        );
    }

    /// <summary>A value that the body makes or changes has no original for a data expression to take.</summary>
    private ProblemException WholeValuesAreData(ITypeSymbol? type) =>
        Unmodelled(
            $"Making or changing a '{type}' with an unknown, while others are passed whole to code that runs on the data,",
            "pass that code their members"
        );

    private bool HasInitializer(ISymbol member) =>
        context.Sources.Initializer(member) is not null
        || (member is IPropertySymbol { PartialImplementationPart: { } part } && context.Sources.Initializer(part) is not null);

    private void RunConstructor(IMethodSymbol constructor, Receiver made, List<Argument> arguments)
    {
        if (constructor is { IsImplicitlyDeclared: true, Parameters.IsEmpty: true })
            return;

        IMethodSymbol written = constructor.OriginalDefinition.PartialImplementationPart ?? constructor;
        SyntaxNode? declaration = written.DeclaringSyntaxReferences.FirstOrDefault()?.GetSyntax(context.Cancellation);
        if (declaration is ConstructorDeclarationSyntax { Initializer: null } && context.Sources.Find(constructor) is not null)
        {
            Invoke(constructor, made, arguments);
            return;
        }

        if (declaration is not RecordDeclarationSyntax || !constructor.Parameters.All(IsPositional))
            throw Unsupported(
                $"This constructor of '{constructor.ContainingType.Name}'",
                "Use a positional record, or a constructor that assigns its fields itself"
            );

        Place record = made.Argument.Place!;
        foreach (IParameterSymbol parameter in constructor.Parameters)
            record.Set(((Aggregate)record.Get()).With(parameter.Name, arguments[parameter.Ordinal].Get()));
    }

    /// <summary>Whether the compiler wrote the property that a record's parameter initializes.</summary>
    private static bool IsPositional(IParameterSymbol parameter) =>
        parameter.ContainingType.GetMembers(parameter.Name) is [{ DeclaringSyntaxReferences: [var origin] }]
        && origin.GetSyntax() is ParameterSyntax;

    private Datum CopyWith(IWithOperation copy)
    {
        Datum original = Dereference(Evaluate(copy.Operand), copy.Type);
        Step(copy);
        if (
            copy.Type is not INamedTypeSymbol { IsReferenceType: true } type
            || Shape.Lineage(type).All(level => OwnCopyConstructor(level) is null)
        )
            return EndObject(BeginObject(copy, original), copy.Initializer);

        ProblemException unmodelled = Unmodelled(
            $"'with' on a '{type.Name}', which has this copy constructor,",
            "call a constructor instead"
        );
        if (Shape.Lineage(type).Count() > 1 || Shapes.Of(type) is not RecordShape shape)
            throw unmodelled;

        // A copy constructor runs no initializers.
        Receiver made = BeginObject(copy, arrays.Blank(shape));
        ReadOr(unmodelled, () => Invoke(OwnCopyConstructor(type)!, made, [new Argument(original, null)]));
        return EndObject(made, copy.Initializer);
    }

    private static IMethodSymbol? OwnCopyConstructor(INamedTypeSymbol type) =>
        type.InstanceConstructors.FirstOrDefault(constructor =>
            constructor is { IsImplicitlyDeclared: false, Parameters: [var only] }
            && Same(only.Type, type)
            && !Attributes.Named(constructor, "CompilerGenerated").Any()
        );

    /// <summary>Whether it is a constructor's <c>Name = original.Name</c>, for a member that a model neither holds nor can read.</summary>
    private bool CopiesUnheldMember(ISimpleAssignmentOperation assignment)
    {
        if (assignment.Target is not IMemberReferenceOperation { Instance: IInstanceReferenceOperation, Member: var member })
            return false;

        bool isStored =
            member is IFieldSymbol
            || (
                member is IPropertySymbol { GetMethod: { } getter } property
                && Accessors.IsAutomatic(getter)
                && !Accessors.HasBody(property.SetMethod)
            );
        return IsInitializing
            && isStored
            && scope.Aliases[This].Get() is Aggregate made
            && made[Shape.MemberName(member)] is null
            && assignment.Value is IMemberReferenceOperation { Instance: IParameterReferenceOperation } source
            && Same(source.Member, member);
    }

    /// <summary>Whether a call has nowhere to leave the <c>this</c> that it is given: all else that goes in or out is numbers.</summary>
    private bool CannotKeepThis(IInvocationOperation call)
    {
        bool IsNumbers(ITypeSymbol? type) =>
            type?.SpecialType == SpecialType.System_String || Shapes.Of(type) is ScalarShape or ArrayShape { Element: ScalarShape };
        return call.TargetMethod.IsStatic
            && (call.TargetMethod.ReturnsVoid || IsNumbers(call.Type))
            && call.Arguments.All(argument =>
                WithoutConversions(argument.Value) is IInstanceReferenceOperation || IsNumbers(argument.Value.Type)
            )
            && !call.Descendants().Any(part => part is IAssignmentOperation);
    }

    private Receiver BeginObject(IOperation creation, Datum initial) => BeginObject(creation, creation.Type, initial);

    private Receiver BeginObject(object key, ITypeSymbol? type, Datum initial)
    {
        Place place = Variable(key, null) with { IsBeingMade = true };
        place.Set(initial);
        return new Receiver(new Argument(null, place), scope.Resolve(type), IsWritable: true);
    }

    private Datum EndObject(Receiver made, IObjectOrCollectionInitializerOperation? initializer)
    {
        foreach (IOperation item in initializer?.Initializers ?? [])
        {
            if (item is not ISimpleAssignmentOperation { IsRef: false, Target: IMemberReferenceOperation target } assignment)
                throw Unsupported("This initializer", "Assign fields and properties only");
            Member(made, target).Set(Evaluate(assignment.Value));
        }

        Place place = made.Argument.Place!;
        Datum value = place.Get();
        escaped.Remove(place.Key!);
        Forget(place.Key!);
        return value;
    }

    private Datum ThisAsValue(IInstanceReferenceOperation reference)
    {
        Place place = PlaceOf(reference);
        if (place.IsBeingMade && reference.Type is { IsReferenceType: true })
            escaped.Add(place.Key!);
        return place.Get();
    }
}

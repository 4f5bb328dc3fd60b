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
        if (DistributionConstructor(type) is { } only && Same(only, constructor))
            return Aggregate.Tuple([.. Arguments(creation.Arguments).Select(argument => argument.Get())]);
        if (type.DeclaringSyntaxReferences.IsEmpty || Shape.Of(type) is not RecordShape shape)
            throw NoSource(type.Name);
        if (
            type.BaseType is { SpecialType: SpecialType.None }
            || type.GetMembers().Any(member => !member.IsStatic && HasInitializer(member))
        )
            throw Unsupported(
                $"Making a '{type.Name}', which has a base class or initializers,",
                "Use a tuple, a positional record or a plain struct"
            );

        List<Argument> arguments = Arguments(creation.Arguments);
        Step(creation);
        var blank = (Aggregate)arrays.Default(shape);
        Receiver made = BeginObject(creation, blank);
        RunConstructor(constructor, made, arguments);
        var value = (Aggregate)EndObject(made, creation.Initializer);
        foreach ((string name, Shape member) in shape.Members.Where(member => value[member.Name]!.IsSameAs(blank[member.Name]!)))
            NoteNulls(member);
        return value;
    }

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
        Datum original = Evaluate(copy.Operand);
        Step(copy);
        if (copy.Type is INamedTypeSymbol { IsReferenceType: true } type && Shape.Lineage(type).Any(HasOwnCopyConstructor))
            throw Unmodelled($"'with' on a '{type.Name}', which has a copy constructor of its own,", "call a constructor instead");
        return EndObject(BeginObject(copy, original), copy.Initializer);
    }

    private static bool HasOwnCopyConstructor(INamedTypeSymbol type) =>
        type.InstanceConstructors.Any(constructor =>
            constructor is { IsImplicitlyDeclared: false, Parameters: [var only] }
            && Same(only.Type, type)
            && !Attributes.Named(constructor, "CompilerGenerated").Any()
        );

    private Receiver BeginObject(IOperation creation, Datum initial)
    {
        Place place = Variable(creation, null) with { IsBeingMade = true };
        place.Set(initial);
        return new Receiver(new Argument(null, place), scope.Resolve(creation.Type), IsWritable: true);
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

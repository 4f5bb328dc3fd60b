using FastSampling.Generators.Ir;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace FastSampling.Generators.Reading;

/// <content>Assignments: simple, compound and deconstructing.</content>
internal sealed partial class Reader
{
    private Datum Assign(ISimpleAssignmentOperation assignment)
    {
        if (CopiesUnheldMember(assignment))
            return Datum.Nothing;

        Place place = PlaceOf(assignment.Target);
        Datum value = Evaluate(assignment.Value);
        Step(assignment);
        place.Set(value);
        return value;
    }

    private Datum Assign(ICompoundAssignmentOperation assignment)
    {
        if (assignment.OperatorKind == BinaryOperatorKind.None)
            throw HasErrors();
        if (assignment.OperatorMethod is { IsStatic: false } inPlace)
        {
            Receiver target = ReceiverOf(assignment.Target, inPlace);
            Invoke(inPlace, target, [Operand(assignment.Value, inPlace, 0)]);
            return target.Argument.Get();
        }

        Place place = PlaceOf(assignment.Target);
        Datum value = IsUsersOperator(assignment.OperatorMethod)
            ? CallOperator(assignment.OperatorMethod!, assignment.Target, place, assignment.Value)
            : Operate(assignment, place.Get());
        place.Set(value);
        return value;
    }

    private Datum Operate(ICompoundAssignmentOperation assignment, Datum before)
    {
        // The operation has the type of its right side, except that a shift's is that of its left.
        ITypeSymbol? own = assignment.Target.Type;
        bool isShift =
            assignment.OperatorKind
            is BinaryOperatorKind.LeftShift
                or BinaryOperatorKind.RightShift
                or BinaryOperatorKind.UnsignedRightShift;
        ITypeSymbol? type =
            assignment.InConversion.IsIdentity ? own
            : isShift ? assignment.InConversion.MethodSymbol?.ReturnType ?? own
            : assignment.Value.Type;

        if (Shape.OfScalar(own) is { Keyword: not null } && isShift)
            type = assignment.Value.Type;
        Datum left = Convert(before, own, type);
        Datum right = Probed(Evaluate(assignment.Value), assignment.Value);
        Step(assignment);
        return Convert(Operate(assignment.OperatorKind, left, right, type, assignment.IsChecked), type, own, assignment.IsChecked);
    }

    /// <summary>The new value that a user's static operator gives the target of a compound assignment.</summary>
    private Datum CallOperator(IMethodSymbol method, IOperation target, Place place, IOperation operand)
    {
        IParameterSymbol first = method.Parameters[0];
        Argument left =
            first.RefKind != RefKind.None && IsVariable(target) && Same(target.Type!, first.Type)
                ? new Argument(null, place)
                : new Argument(Convert(place.Get(), target.Type, Lifted(first.Type, target.Type)), null);
        return Convert(InvokeLifted(method, [left, Operand(operand, method, 1)]), Lifted(method.ReturnType, target.Type), target.Type);
    }

    private Datum Increment(IIncrementOrDecrementOperation change)
    {
        // Where the result is used, C# may copy the operand first or prefer a static operator.
        if (change.OperatorMethod is { IsStatic: false } inPlace)
            return change.Parent is IExpressionStatementOperation && IsVariable(change.Target)
                ? Invoke(inPlace, ReceiverOf(change.Target, inPlace), [])
                : throw Unsupported("This use of an instance operator", "Apply it to a variable, in a statement of its own");

        Place place = PlaceOf(change.Target);
        Datum before = place.Get();
        Datum after;
        if (IsUsersOperator(change.OperatorMethod))
        {
            after = ConvertBy(change.OperatorMethod!, new Argument(before, null), change.Target.Type, change.Target.Type);
        }
        else
        {
            Sort sort = (Shape.OfScalar(Shape.Underlying(change.Type) ?? change.Type) ?? throw UnsupportedType(change.Type)).Sort;
            var step = new Scalar(b.Convert(b.Int(change.Kind == OperationKind.Increment ? 1 : -1), sort));
            after = Operate(BinaryOperatorKind.Add, before, step, change.Type, change.IsChecked);
        }

        place.Set(after);
        return change.IsPostfix ? before : after;
    }

    /// <summary>C# finds the places on the left, then evaluates the right, converts all its parts, and assigns them last.</summary>
    private Datum Assign(IDeconstructionAssignmentOperation assignment)
    {
        Pattern targets = Targets(assignment.Target);
        return Assign(targets, Evaluate(assignment.Value), assignment.Value.Type);
    }

    private Datum Assign(Pattern targets, Datum value, ITypeSymbol? type)
    {
        var stores = new List<Action>();
        Datum converted = Match(targets, value, type, stores);
        stores.ForEach(store => store());
        return converted;
    }

    private Pattern Targets(IOperation target) =>
        target switch
        {
            IDeclarationExpressionOperation declaration => Targets(declaration.Expression),
            ITupleOperation tuple => new Pattern(null, null, [.. tuple.Elements.Select(Targets)]),
            _ => new Pattern(PlaceOf(target), target.Type, []),
        };

    private Datum Match(Pattern target, Datum value, ITypeSymbol? type, List<Action> stores)
    {
        if (target.Place is not { } place)
        {
            (Datum Value, ITypeSymbol Type)[] parts = Deconstruct(value, type, target.Parts.Count);
            return Aggregate.Tuple([.. parts.Select((part, i) => Match(target.Parts[i], part.Value, part.Type, stores))]);
        }

        Datum converted = Convert(value, type, target.Type);
        stores.Add(() => place.Set(converted));
        return converted;
    }

    private (Datum Value, ITypeSymbol Type)[] Deconstruct(Datum value, ITypeSymbol? type, int count)
    {
        value = Dereference(value, type);
        if (value is Aggregate tuple && type is INamedTypeSymbol { IsTupleType: true } named && named.TupleElements.Length == count)
        {
            foreach (IFieldSymbol element in named.TupleElements.Where(element => tuple[Shape.MemberName(element)] is null))
                Want(element);
            return [.. named.TupleElements.Select((element, i) => (Part(tuple, i), element.Type))];
        }

        if (value is Handle && type is INamedTypeSymbol { Name: "KeyValuePair", TypeArguments: [var key, var item] } && count == 2)
            return [(ComputeFrom(value, type, "{0}.Key", key), key), (ComputeFrom(value, type, "{0}.Value", item), item)];

        IEnumerable<IMethodSymbol> methods = type?.GetMembers("Deconstruct").OfType<IMethodSymbol>() ?? [];
        if (value is not Aggregate record || methods.Where(method => method.Parameters.Length == count).ToList() is not [var only])
            throw Unsupported("Deconstructing this value", "Read its members one by one");
        foreach (
            IParameterSymbol parameter in only.Parameters.Where(parameter => only.IsImplicitlyDeclared && record[parameter.Name] is null)
        )
            Want(only.ContainingType.GetMembers(parameter.Name).FirstOrDefault() ?? only);
        if (only.IsImplicitlyDeclared && only.Parameters.All(parameter => record[parameter.Name] is not null))
            return [.. only.Parameters.Select(parameter => (record[parameter.Name]!, parameter.Type))];
        return CallDeconstruct(only, record);
    }

    private (Datum Value, ITypeSymbol Type)[] CallDeconstruct(IMethodSymbol method, Aggregate record)
    {
        List<Place> results = [.. method.Parameters.Select(parameter => Variable((method, parameter.Ordinal), null))];
        foreach (IParameterSymbol parameter in method.Parameters)
            results[parameter.Ordinal].Set(Shapes.Of(parameter.Type) is { } shape ? arrays.Default(shape) : Datum.Nothing);

        var receiver = new Receiver(new Argument(record, null), method.ContainingType, IsWritable: true);
        Invoke(method, receiver, results.ConvertAll(result => new Argument(null, result)));
        (Datum, ITypeSymbol)[] parts = [.. method.Parameters.Select(parameter => (results[parameter.Ordinal].Get(), parameter.Type))];
        results.ForEach(result => Forget(result.Key!));
        return parts;
    }

    /// <summary>The left side of a deconstruction: a place and its type, or a tuple of further patterns.</summary>
    private sealed record Pattern(Place? Place, ITypeSymbol? Type, List<Pattern> Parts);
}

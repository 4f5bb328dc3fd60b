using System.Collections.Immutable;
using FastSampling.Generators.Ir;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace FastSampling.Generators.Reading;

/// <content>Calls and constructors, which are inlined.</content>
internal sealed partial class Reader
{
    /// <summary>The functions being read, outermost first. Each is also the key of its result among the variables.</summary>
    private readonly List<Callee> calls = [];

    private Datum Call(IInvocationOperation call)
    {
        IMethodSymbol method = call.TargetMethod;
        if (method.MethodKind == MethodKind.DelegateInvoke)
        {
            Callee target = Evaluate(call.Instance!) is Closure closure ? closure.Callee : throw NoSource("the delegate");
            return Inline(target, null, Arguments(call.Arguments));
        }

        if (KnownFunctions.Find(method) is { } known)
        {
            Node[] args = [.. Arguments(call.Arguments).Select(argument => NodeOf(argument.Value!))];
            Step(call);
            return Probed(known(b, args), call);
        }

        if (method.Name == "RowByRow" && Sources.IsLibrary(method))
            return arrays.Flatten(ViewOf(call.Arguments[0].Value));
        if (CallFramework(call) is { } result)
            return result;

        Callee callee = context.Sources.Find(StaticDensity(method) ?? method)
            ?? throw NoSource(method.ContainingType.Name + "." + method.Name);
        Datum? receiver = call.Instance is null ? null : Evaluate(call.Instance);
        List<Argument> arguments = Arguments(call.Arguments);
        if (StaticDensity(method) is not null)
            arguments.AddRange(
                (receiver as Aggregate ?? throw NoSource(method.ContainingType.Name)).Members.Select(parameter => new Argument(
                    parameter,
                    null
                ))
            );
        Step(call);
        Datum value = Inline(callee, receiver, arguments);
        return Sources.IsLibrary(method) ? Probed(value, call) : value;
    }

    /// <summary>For a distribution's instance density, the static one that takes its constructor's parameters after the value.</summary>
    private static IMethodSymbol? StaticDensity(IMethodSymbol method) =>
        method is { IsStatic: false, Name: "LogPdf" or "LogPmf", Parameters: [var value] }
        && DistributionConstructor(method.ContainingType) is { } constructor
            ? method
                .ContainingType.GetMembers(method.Name)
                .OfType<IMethodSymbol>()
                .FirstOrDefault(candidate =>
                    candidate.IsStatic
                    && candidate
                        .Parameters.Select(parameter => parameter.Type)
                        .SequenceEqual(
                            [value.Type, .. constructor.Parameters.Select(parameter => parameter.Type)],
                            SymbolEqualityComparer.Default
                        )
                )
            : null;

    private static IMethodSymbol? DistributionConstructor(INamedTypeSymbol type) =>
        Sources.IsLibrary(type)
        && type.ContainingNamespace.Name == "Distributions"
        && type
            .InstanceConstructors.Where(constructor =>
                constructor is { DeclaredAccessibility: Accessibility.Public, Parameters.IsEmpty: false }
            )
            .ToList()
            is [var only]
        && only.Parameters.All(parameter => Shape.OfScalar(parameter.Type) is not null)
            ? only
            : null;

    private Datum CallOperator(IMethodSymbol method, params Datum[] operands) =>
        Inline(
            context.Sources.Find(method) ?? throw NoSource(method.ContainingType.Name + "." + method.Name),
            null,
            [.. operands.Select(operand => new Argument(operand, null))]
        );

    /// <summary>Evaluates the arguments in the order written, and returns them in the order of the parameters.</summary>
    private List<Argument> Arguments(ImmutableArray<IArgumentOperation> arguments) =>
        [
            .. arguments
                .Select(argument =>
                    (
                        argument.Parameter!.Ordinal,
                        Argument: argument.Parameter.RefKind is RefKind.Ref or RefKind.Out
                            ? new Argument(null, ReferenceTo(argument.Value))
                            : new Argument(Evaluate(argument.Value), null)
                    )
                )
                .ToList()
                .OrderBy(pair => pair.Ordinal)
                .Select(pair => pair.Argument),
        ];

    private Place ReferenceTo(IOperation operation)
    {
        // 'out var x' may be assigned inside a loop, which can carry only what existed before it.
        if (operation is IDeclarationExpressionOperation { Expression: ILocalReferenceOperation declared })
            Declare(declared.Local, null);
        if (operation is not IDiscardOperation)
            return PlaceOf(operation);

        variables[operation] = Shape.Of(operation.Type) is { } shape ? arrays.Default(shape) : Datum.Nothing;
        return Variable(operation, null);
    }

    private Datum Inline(Callee callee, Datum? receiver, List<Argument> arguments)
    {
        IMethodSymbol method = callee.Method;
        if (calls.Exists(call => Same(call.Method, method)))
            throw Refuse(Problems.Recursion, $"'{method.Name}' calls itself, so it cannot be inlined. Write it as a loop.");
        if (method.RefKind != RefKind.None || method.IsIterator || method.IsAsync || method.Parameters.Length != arguments.Count)
            throw Unsupported($"A function like '{method.Name}'", "Write an ordinary method that returns its value");

        for (int i = 0; i < arguments.Count; i++)
        {
            if (arguments[i].Place is { } place)
                aliases[method.Parameters[i]] = place;
            else
                variables[method.Parameters[i]] = Named(
                    isInLibrary || Sources.IsLibrary(method) ? null : method.Parameters[i].Name,
                    arguments[i].Value!
                );
        }

        (List<Construct> outerConstructs, SyntaxNode call, bool wasInLibrary) = (constructs, here, isInLibrary);
        (constructs, isInLibrary) = ([], !context.Sources.IsUsers(callee.Body.Syntax));
        calls.Add(callee);
        variables[(This, callee)] = receiver ?? Datum.Nothing;
        variables[callee] = Shape.Of(method.ReturnType) is { } shape ? arrays.Default(shape) : Datum.Nothing;
        Within(ConstructKind.Function, callee.Body, () => ReadStatement(callee.Body));

        Datum result = variables[method.MethodKind == MethodKind.Constructor ? (This, callee) : callee];
        variables.Remove(callee);
        variables.Remove((This, callee));
        Forget(method.Parameters);
        calls.RemoveAt(calls.Count - 1);
        (constructs, here, isInLibrary) = (outerConstructs, call, wasInLibrary);
        return result;
    }

    private Closure Capture(IOperation target) =>
        new(
            target switch
            {
                IAnonymousFunctionOperation lambda => new Callee(lambda.Symbol, lambda.Body),
                IMethodReferenceOperation { Method: { IsStatic: true } or { MethodKind: MethodKind.LocalFunction } } group =>
                    context.Sources.Find(group.Method) ?? throw NoSource(group.Method.Name),
                _ => throw Unsupported("This delegate", "Use a lambda, a local function or a static method"),
            }
        );

    private Datum Create(IObjectCreationOperation creation)
    {
        IMethodSymbol constructor = creation.Constructor!;
        INamedTypeSymbol type = constructor.ContainingType;
        if (Shape.SpanElement(type) is not null && creation.Arguments is [{ Value.Type: IArrayTypeSymbol }, ..])
            return SliceBy(Arguments(creation.Arguments).ConvertAll(argument => argument.Value!));
        if (DistributionConstructor(type) is { } only && Same(only, constructor))
            return Aggregate.Tuple([.. Arguments(creation.Arguments).Select(argument => argument.Value!)]);
        if (type.DeclaringSyntaxReferences.IsEmpty || Shape.Of(type) is not RecordShape shape)
            throw NoSource(type.Name);
        if (
            type.BaseType is { SpecialType: SpecialType.None }
            || type.GetMembers().Any(member => !member.IsStatic && context.Sources.Initializer(member) is not null)
        )
            throw Unsupported(
                $"Making a '{type.Name}', which has a base class or initializers,",
                "Use a tuple, a positional record or a plain struct"
            );

        List<Argument> arguments = Arguments(creation.Arguments);
        Step(creation);
        Datum value = arrays.Default(shape);
        SyntaxNode? declaration = constructor.DeclaringSyntaxReferences.FirstOrDefault()?.GetSyntax(context.Cancellation);
        if (declaration is ConstructorDeclarationSyntax { Initializer: null } && context.Sources.Find(constructor) is { } callee)
            value = Inline(callee, value, arguments);
        else if (
            declaration is RecordDeclarationSyntax
            && constructor.Parameters.All(parameter =>
                type.GetMembers(parameter.Name) is [{ DeclaringSyntaxReferences: [var origin] }] && origin.GetSyntax() is ParameterSyntax
            )
        )
            value = constructor.Parameters.Aggregate((Aggregate)value, (record, parameter) =>
                record.With(parameter.Name, arguments[parameter.Ordinal].Value!)
            );
        else if (!constructor.IsImplicitlyDeclared)
            throw Unsupported(
                $"This constructor of '{type.Name}'",
                "Use a positional record, or a constructor that assigns its fields itself"
            );
        return Initialize(value, creation.Initializer);
    }

    private Datum Initialize(Datum value, IObjectOrCollectionInitializerOperation? initializer)
    {
        foreach (IOperation item in initializer?.Initializers ?? [])
        {
            value =
                item is ISimpleAssignmentOperation { Target: IMemberReferenceOperation target } assignment
                && value is Aggregate record
                && record[Shape.MemberName(target.Member)] is not null
                    ? record.With(Shape.MemberName(target.Member), Evaluate(assignment.Value))
                    : throw Unsupported("This initializer", "Assign fields and automatic properties only");
        }

        return value;
    }

    /// <summary>A value, or for a ref or out parameter a place.</summary>
    private sealed record Argument(Datum? Value, Place? Place);
}

using FastSampling.Generators.Ir;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace FastSampling.Generators.Reading;

/// <content>Calls, which are inlined.</content>
internal sealed partial class Reader
{
    /// <summary>The functions being read, outermost first. Each is also the key of its result among the variables.</summary>
    private readonly List<Callee> calls = [];

    private Scope scope;

    private Datum Call(IInvocationOperation call)
    {
        IMethodSymbol method = call.TargetMethod;
        if (Attributes.IsOmitted(call))
            return Datum.Nothing;
        if (Attributes.IsIntercepted(call))
            throw Unmodelled($"The intercepted call of '{method.Name}'", "call the interceptor itself");
        if (RandomDraws.IsDraw(call, context.Sources))
            throw Refuse(Problems.RandomDraw, $"'{method.ToDisplayString(SymbolDisplayFormat.CSharpErrorMessageFormat)}' is a random draw");
        if (method.MethodKind == MethodKind.DelegateInvoke)
            return Apply(ClosureOf(Evaluate(call.Instance!), call.Instance!), Arguments(call.Arguments));

        if (KnownFunctions.Find(method) is { } known)
        {
            Node[] args = [.. Arguments(call.Arguments).Select(argument => NodeOf(argument.Get()))];
            Step(call);
            CheckArguments(method, args);
            return Probed(known(b, args), call);
        }

        if (method.Name == "RowByRow" && Sources.IsLibrary(method))
            return arrays.Flatten(ViewOf(call.Arguments[0].Value));
        if ((CallLibraries(call) ?? CallOnDistribution(call) ?? CallStandIn(call, method, call.Instance, call.Arguments)) is { } result)
            return result;

        Callee callee = SourceOf(method);
        Argument? receiver =
            call.Instance is null || method.MethodKind == MethodKind.LocalFunction ? null : ReceiverOf(call.Instance, method).For(method);
        List<object> escapedBefore = [.. escaped];
        List<Argument> arguments = Arguments(call.Arguments);
        Step(call);
        Datum value = Inline(callee, scope.Enter(method, callee), receiver, arguments);
        if (escaped.Count > 0 && CannotKeepThis(call))
            escaped.IntersectWith(escapedBefore);
        return Sources.IsLibrary(method) ? Probed(value, call) : value;
    }

    /// <summary>The value of a call to one of the framework's methods that are known without their source, or null.</summary>
    private Datum? CallLibraries(IInvocationOperation call) =>
        call.TargetMethod.DeclaringSyntaxReferences.IsEmpty
            ? CallGuard(call)
                ?? CallOnNullable(call)
                ?? CallLinq(call)
                ?? CallOnList(call)
                ?? CallTensorPrimitives(call)
                ?? CallFramework(call)
            : null;

    private Callee SourceOf(IMethodSymbol method) => context.Sources.Find(method) ?? throw NoSource(method.AssociatedSymbol ?? method);

    /// <summary>Inlines an accessor, an operator or a constructor.</summary>
    private Datum Invoke(IMethodSymbol method, Receiver? receiver, List<Argument> arguments)
    {
        Callee callee = SourceOf(method);
        return Inline(callee, scope.Enter(method, callee), receiver?.For(method), arguments);
    }

    private Datum Inline(Callee callee, Scope inner, Argument? receiver, List<Argument> arguments)
    {
        IMethodSymbol method = callee.Method;
        if (calls.Exists(call => Same(call.Method, method)))
            throw Refuse(Problems.Recursion, $"'{method.ToDisplayString()}' calls itself, so it cannot be inlined. Write it as a loop.");
        if (method.RefKind != RefKind.None || method.IsIterator || method.IsAsync || method.Parameters.Length != arguments.Count)
            throw Unsupported(
                $"'{method.ToDisplayString()}', which is an iterator, is async or returns a reference,",
                "Write an ordinary method that returns its value"
            );

        return InScope(inner, () =>
        {
            NoteUse(method.ContainingType);

            // The members of an extension block share one symbol for their receiver, so each call keeps it under a key of its own.
            object ownReceiver = (This, callee);
            if (receiver is not null)
                Bind((object?)method.ContainingType.ExtensionParameter ?? This, ownReceiver, null, receiver);
            foreach (IParameterSymbol parameter in method.Parameters)
                Bind(parameter, parameter, isInLibrary || Sources.IsLibrary(method) ? null : parameter.Name, arguments[parameter.Ordinal]);

            Datum result = ReadBody(callee);
            Forget(ownReceiver);
            Forget(method.Parameters);
            return result;
        });
    }

    private void Bind(object parameter, object key, string? name, Argument argument)
    {
        if (argument.Place is null)
            variables[key] = Named(name, argument.Value!);
        scope.Aliases[parameter] = argument.Place ?? Variable(key, NameOf(key));
    }

    private Datum ReadBody(Callee callee)
    {
        (List<Construct> outerConstructs, SyntaxNode call, bool wasInLibrary, bool wasInProject) = (
            constructs,
            here,
            isInLibrary,
            isInProject
        );
        (constructs, isInProject) = ([], context.Sources.IsUsers(callee.Body.Syntax));
        isInLibrary = !isInProject && Sources.IsLibrary(callee.Method);
        mayRunAsPlainCode |= !isInProject && !isInLibrary;
        calls.Add(callee);
        variables[callee] = Shapes.Of(scope.Resolve(callee.Method.ReturnType)) is { } shape ? arrays.Default(shape) : Datum.Nothing;
        Within(ConstructKind.Function, callee.Body, () => ReadStatement(callee.Body));

        Datum result = variables[callee];
        variables.Remove(callee);
        calls.RemoveAt(calls.Count - 1);
        (constructs, here, isInLibrary, isInProject) = (outerConstructs, call, wasInLibrary, wasInProject);
        return result;
    }

    private Datum InScope(Scope inner, Func<Datum> read)
    {
        Scope outer = scope;
        scope = inner;
        Datum result = read();
        scope = outer;
        return result;
    }
}

using FastSampling.Generators.Ir;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace FastSampling.Generators.Reading;

/// <content>Delegates. A variable that one captures lives on after its block, apart from the next variable of the same name.</content>
internal sealed partial class Reader
{
    /// <summary>The name, in a method group's scope, of the value that it was made from.</summary>
    private static readonly object Target = new();

    /// <summary>The captured variables that are still in their blocks, by their keys.</summary>
    private readonly Dictionary<object, CapturedVariable> captured = [];

    private Closure Capture(IOperation target)
    {
        Closure closure = target switch
        {
            IAnonymousFunctionOperation lambda => new Closure(new Callee(lambda.Symbol, lambda.Body), scope.WithTypesOnly()),
            IMethodReferenceOperation group => Group(group),
            _ => throw Unsupported("This delegate", "Use a lambda, a local function or a static method"),
        };
        if (closure.Callee.Method.MethodKind is not (MethodKind.AnonymousFunction or MethodKind.LocalFunction))
            return closure;

        foreach (object name in NamesUsedBy(closure.Callee.Body, []))
        {
            if (scope.Aliases.TryGetValue(name, out Place? alias))
                closure.Scope.Aliases[name] = alias.Key is null ? alias : Captured(alias.Key);
            else if (variables.ContainsKey(name))
                closure.Scope.Aliases[name] = Captured(name);
        }

        return closure;
    }

    private Closure Group(IMethodReferenceOperation group)
    {
        IMethodSymbol method = group.Method;
        if (KnownFunctions.Find(method) is not null)
        {
            mayRunAsPlainCode = true;
            return new Closure(new Callee(method, group), scope.WithTypesOnly());
        }

        // A distribution's method is its static one, with the parameters after the value.
        IMethodSymbol? form = StaticForm(method);
        Callee callee = SourceOf(form ?? method);
        var closure = new Closure(callee, scope.Enter(form ?? method, callee).WithTypesOnly());
        if (group.Instance is null || method.MethodKind == MethodKind.LocalFunction)
            return closure;
        if (group.Instance.Type is { IsValueType: true } && form is null && !IsReadOnly(method))
            throw Unsupported($"A delegate to '{method.ToDisplayString()}', which may change its struct,", "Use a lambda");
        closure.Scope.Aliases[Target] = ReadOnly(Dereference(Evaluate(group.Instance), group.Instance.Type));
        return closure;
    }

    private Closure ClosureOf(Datum value, IOperation expression) =>
        Dereference(value, null) as Closure
        ?? throw Unmodelled(
            $"The call of the delegate `{Excerpt(expression.Syntax)}`, whose target is not known,",
            "call a method, or a lambda that the model holds"
        );

    private Datum Apply(Closure closure, params Datum[] arguments) =>
        Apply(closure, [.. arguments.Select(value => new Argument(value, null))]);

    private Datum Apply(Closure closure, List<Argument> arguments)
    {
        IMethodSymbol method = closure.Callee.Method;
        if (closure.Callee.Body is IMethodReferenceOperation)
        {
            Node[] args = [.. arguments.Select(argument => NodeOf(argument.Get()))];
            CheckArguments(method, args);
            return KnownFunctions.Find(method)!(b, args);
        }

        Scope inner = closure.Scope.Copy();
        if (!inner.Aliases.TryGetValue(Target, out Place? target))
            return Inline(closure.Callee, inner, null, arguments);
        inner.Aliases.Remove(Target);
        var bound = new Argument(target.Get(), null);
        return !method.IsStatic
            ? Inline(closure.Callee, inner, bound, arguments)
            : Inline(
                closure.Callee,
                inner,
                null,
                method.IsExtensionMethod ? [bound, .. arguments] : [.. arguments, .. AsArguments((Aggregate)bound.Get())]
            );
    }

    /// <summary>The variables that a body names, and those of the local functions that it reaches.</summary>
    private IEnumerable<object> NamesUsedBy(IOperation body, HashSet<IOperation> seen) =>
        !seen.Add(body)
            ? []
            : body.Descendants()
                .SelectMany(operation =>
                    operation switch
                    {
                        ILocalReferenceOperation local => [local.Local],
                        IParameterReferenceOperation parameter => [parameter.Parameter.OriginalDefinition],
                        IInstanceReferenceOperation => [This],
                        _ => LocalFunctionOf(operation) is { } function ? NamesUsedBy(function.Body, seen) : [],
                    }
                );

    private Callee? LocalFunctionOf(IOperation operation)
    {
        IMethodSymbol? method = (operation as IInvocationOperation)?.TargetMethod ?? (operation as IMethodReferenceOperation)?.Method;
        return method is { MethodKind: MethodKind.LocalFunction } ? context.Sources.Find(method) : null;
    }

    private Place Captured(object key)
    {
        if (captured.TryGetValue(key, out CapturedVariable? known))
            return known.Place;

        var variable = new CapturedVariable { Key = key };
        Place Current() => Variable(variable.Key, NameOf(key));
        variable.Place = new Place(() => Current().Get(), value => Current().Set(value));
        captured[key] = variable;
        return variable.Place;
    }

    /// <summary>Ends a variable. If a delegate has captured it, it moves to a key of its own.</summary>
    private void Forget(object key)
    {
        if (captured.TryGetValue(key, out CapturedVariable? variable))
        {
            captured.Remove(key);
            variable.Key = variable;
            if (variables.TryGetValue(key, out Datum? value))
                variables[variable] = value;
        }

        variables.Remove(key);
        scope.Aliases.Remove(key);
    }

    private void Forget(IEnumerable<ISymbol> symbols)
    {
        foreach (object symbol in symbols)
            Forget(symbol);
    }

    private sealed class CapturedVariable
    {
        public required object Key { get; set; }

        public Place Place { get; set; } = null!;
    }
}

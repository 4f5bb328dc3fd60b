using Microsoft.CodeAnalysis;

namespace FastSampling.Generators.Reading;

/// <summary>What names mean inside one call: the places that references and captured variables stand for, and the type arguments.</summary>
internal sealed class Scope(Compilation compilation)
{
    private readonly Dictionary<ISymbol, ITypeSymbol> types = new(SymbolEqualityComparer.Default);

    public Dictionary<object, Place> Aliases { get; } = [];

    /// <summary>A scope with the same type arguments, and no aliases.</summary>
    public Scope WithTypesOnly()
    {
        var copy = new Scope(compilation);
        foreach (KeyValuePair<ISymbol, ITypeSymbol> pair in types)
            copy.types[pair.Key] = pair.Value;
        return copy;
    }

    public Scope Copy()
    {
        Scope copy = WithTypesOnly();
        foreach (KeyValuePair<object, Place> pair in Aliases)
            copy.Aliases[pair.Key] = pair.Value;
        return copy;
    }

    /// <summary>The scope of a call made from this one. Only a local function sees its caller's names.</summary>
    public Scope Enter(IMethodSymbol called, Callee callee)
    {
        Scope inner = called.MethodKind == MethodKind.LocalFunction ? Copy() : Enter(called.ContainingType);
        foreach (ITypeParameterSymbol parameter in callee.Method.TypeParameters)
            inner.types[parameter] = Resolve(called.TypeArguments[parameter.Ordinal])!;

        // The body of another assembly's helper names the type parameters of its own source.
        for (
            (INamedTypeSymbol? seen, INamedTypeSymbol? own) = (called.ContainingType, callee.Method.ContainingType);
            seen is not null && own is not null;
            (seen, own) = (seen.ContainingType, own.ContainingType)
        )
        {
            foreach (ITypeParameterSymbol parameter in own.TypeParameters)
                inner.types[parameter] = Resolve(seen.TypeArguments[parameter.Ordinal])!;
        }

        return inner;
    }

    /// <summary>The scope of a member of a type that this one names.</summary>
    public Scope Enter(INamedTypeSymbol owner)
    {
        var inner = new Scope(compilation);
        for (INamedTypeSymbol? type = owner; type is not null; type = type.ContainingType)
        {
            foreach (ITypeParameterSymbol parameter in type.OriginalDefinition.TypeParameters)
                inner.types[parameter] = Resolve(type.TypeArguments[parameter.Ordinal])!;
        }

        return inner;
    }

    /// <summary>The type with this call's arguments in place of its type parameters.</summary>
    public ITypeSymbol? Resolve(ITypeSymbol? type) =>
        type switch
        {
            _ when types.Count == 0 => type,
            ITypeParameterSymbol => types.TryGetValue(type, out ITypeSymbol? argument) ? argument : type,
            IArrayTypeSymbol array => compilation.CreateArrayTypeSymbol(Resolve(array.ElementType)!, array.Rank),
            INamedTypeSymbol { IsGenericType: true, TypeKind: not TypeKind.Error } named => ResolveGeneric(named),
            _ => type,
        };

    public bool IsSameAs(Scope other) =>
        Aliases.Count == other.Aliases.Count
        && Aliases.All(pair => other.Aliases.TryGetValue(pair.Key, out Place? place) && ReferenceEquals(place, pair.Value))
        && types.All(pair => SymbolEqualityComparer.Default.Equals(pair.Value, other.Resolve((ITypeSymbol)pair.Key)));

    private INamedTypeSymbol ResolveGeneric(INamedTypeSymbol type)
    {
        INamedTypeSymbol definition = Resolve(type.ContainingType)?.GetTypeMembers(type.Name, type.Arity).FirstOrDefault()
            ?? type.OriginalDefinition;
        return type.Arity == 0 ? definition : definition.Construct([.. type.TypeArguments.Select(argument => Resolve(argument)!)]);
    }
}

using FastSampling.Generators.Ir;
using Microsoft.CodeAnalysis;

namespace FastSampling.Generators.Reading;

/// <summary>A type as the compiler sees it: how its values lie in cells of memory.</summary>
internal abstract record Shape
{
    private const int MaxDepth = 6;

    public static ScalarShape Real { get; } = new(Sort.Real);

    public static ScalarShape Int { get; } = new(Sort.Int);

    public abstract int Cells { get; }

    public bool IsReference => this is ArrayShape { IsSpan: false } or RecordShape { IsClass: true };

    /// <summary>The shape of a type, or null if a model cannot hold it.</summary>
    /// <param name="type">The type.</param>
    /// <param name="canRead">For data: whether the generated constructor may read a member. Null for the method's own values.</param>
    /// <param name="depth">How many types enclose this one.</param>
    public static Shape? Of(ITypeSymbol? type, Func<ISymbol, bool>? canRead = null, int depth = 0)
    {
        if (type is null || depth > MaxDepth)
            return null;
        if (OfScalar(type) is { } scalar)
            return scalar;
        if (type is IArrayTypeSymbol { Rank: <= 2 } array)
            return Of(array.ElementType, canRead, depth + 1) is { } element ? new ArrayShape(element, array.Rank, false) : null;
        if (SpanElement(type) is { } item)
            return Of(item, canRead, depth + 1) is { } element ? new ArrayShape(element, 1, true) : null;
        if (type is not INamedTypeSymbol { TypeKind: TypeKind.Class or TypeKind.Struct, SpecialType: SpecialType.None } named)
            return null;
        if (IsSystem(named, "Index") || IsSystem(named, "Range"))
            return canRead is not null ? null
                : named.Name == "Index" ? IndexShape
                : new RecordShape([("Start", IndexShape), ("End", IndexShape)], false);
        if (!named.IsTupleType && IsFramework(named))
            return null;

        List<(string, Shape)> members = [];
        foreach ((ISymbol symbol, ITypeSymbol memberType) in MembersOf(named, canRead))
        {
            bool mayBeNull =
                canRead is not null && memberType is { IsReferenceType: true, NullableAnnotation: NullableAnnotation.Annotated };
            if (!mayBeNull && !SymbolEqualityComparer.Default.Equals(memberType, named) && Of(memberType, canRead, depth + 1) is { } member)
                members.Add((MemberName(symbol), member));
        }

        return members.Count == 0
            ? null
            : new RecordShape(members, named.IsReferenceType) { TypeNames = [.. Lineage(named).Select(level => level.Name)] };
    }

    public static ScalarShape? OfScalar(ITypeSymbol? type) =>
        ((type as INamedTypeSymbol)?.EnumUnderlyingType ?? type)?.SpecialType switch
        {
            SpecialType.System_Double => Real,
            SpecialType.System_Single => new ScalarShape(Sort.Real, IsSingle: true),
            SpecialType.System_Int32 => Int,
            SpecialType.System_Int64 => new ScalarShape(Sort.Long),
            SpecialType.System_Boolean => new ScalarShape(Sort.Bool),
            _ => null,
        };

    public static ITypeSymbol? SpanElement(ITypeSymbol? type) =>
        type is INamedTypeSymbol { Arity: 1 } named && (IsSystem(named, "Span") || IsSystem(named, "ReadOnlySpan"))
            ? named.TypeArguments[0]
            : null;

    /// <summary>The struct in a nullable one.</summary>
    public static ITypeSymbol? Underlying(ITypeSymbol? type) =>
        type is INamedTypeSymbol { OriginalDefinition.SpecialType: SpecialType.System_Nullable_T } named ? named.TypeArguments[0] : null;

    public static bool IsSystem(ITypeSymbol? type, string name) =>
        type is { ContainingType: null, ContainingNamespace: { Name: "System", ContainingNamespace.IsGlobalNamespace: true } }
        && type.Name == name;

    /// <summary>The name under which a record's shape lists a field or property.</summary>
    public static string MemberName(ISymbol member) =>
        member switch
        {
            IFieldSymbol { AssociatedSymbol: IPropertySymbol property } => StorageName(property),
            IFieldSymbol field => (field.CorrespondingTupleField ?? field).Name,
            _ => member.Name,
        };

    /// <summary>The name of the field behind a member. Where a getter has a body, <c>field</c> is not the property's value.</summary>
    public static string StorageName(ISymbol member) =>
        member is IPropertySymbol property && Accessors.HasBody(property.GetMethod) ? $"<{member.Name}>" : MemberName(member);

    /// <summary>A type and its base classes, without those of the framework that every type has.</summary>
    public static IEnumerable<INamedTypeSymbol> Lineage(INamedTypeSymbol? type)
    {
        for (; type is { SpecialType: SpecialType.None }; type = type.BaseType)
            yield return type;
    }

    private static RecordShape IndexShape => new([("Value", Int), ("IsFromEnd", new ScalarShape(Sort.Bool))], false);

    private static bool IsFramework(INamedTypeSymbol type)
    {
        INamespaceSymbol space = type.ContainingNamespace;
        while (space is { IsGlobalNamespace: false, ContainingNamespace.IsGlobalNamespace: false })
            space = space.ContainingNamespace;
        return space.Name == "System" || (type.ContainingAssembly?.Name == "FastSampling" && type.DeclaringSyntaxReferences.IsEmpty);
    }

    /// <summary>The stored members. Data that keeps part of its state out of reach is read through its properties as well.</summary>
    public static IEnumerable<(ISymbol Symbol, ITypeSymbol Type)> MembersOf(INamedTypeSymbol type, Func<ISymbol, bool>? canRead)
    {
        if (type.IsTupleType)
            return type.TupleElements.Select(element => ((ISymbol)element, element.Type));

        List<ISymbol> all = [.. Lineage(type).SelectMany(declaring => declaring.GetMembers()).Where(member => !member.IsStatic)];
        List<(ISymbol Symbol, ITypeSymbol)> members =
        [
            .. all.OfType<IFieldSymbol>().Select(field => (canRead is null ? field : field.AssociatedSymbol ?? field, field.Type)),
        ];
        if (canRead is null)
            return members;

        if (type.DeclaringSyntaxReferences.IsEmpty || !members.TrueForAll(member => canRead(member.Symbol)))
            members.AddRange(
                all.OfType<IPropertySymbol>().Where(property => !property.IsIndexer).Select(property => ((ISymbol)property, property.Type))
            );
        return members.Where(member => canRead(member.Symbol)).GroupBy(member => member.Symbol.Name, (_, same) => same.First());
    }
}

/// <summary>A number or a truth value. A <c>float</c> is a double that is rounded after each operation.</summary>
internal sealed record ScalarShape(Sort Sort, bool IsSingle = false) : Shape
{
    public override int Cells => 1;
}

/// <summary>An array or span. Its cells are its address, its length and, for a matrix, its number of columns.</summary>
internal sealed record ArrayShape(Shape Element, int Rank, bool IsSpan) : Shape
{
    public override int Cells => 1 + Rank;
}

/// <summary>A tuple, struct or class: its members, one after another.</summary>
internal sealed record RecordShape(List<(string Name, Shape Shape)> Members, bool IsClass) : Shape
{
    /// <summary>The names of its type and of that type's base classes.</summary>
    public string[] TypeNames { get; init; } = [];

    public override int Cells => Members.Sum(member => member.Shape.Cells);

    public override string ToString() => $"{IsClass}({string.Join(", ", Members)})";
}

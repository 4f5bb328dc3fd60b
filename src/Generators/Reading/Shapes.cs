using FastSampling.Generators.Ir;
using Microsoft.CodeAnalysis;

namespace FastSampling.Generators.Reading;

/// <summary>
/// Gives types their shapes. A record always has its <em>numeric</em> members: numbers, and arrays and records of them. It has any
/// other only once the body is found to use it, so that a member which a model ignores costs nothing and may hold anything.
/// </summary>
internal sealed class Shapes(ParameterReader parameters, Sources sources)
{
    private const int MaxDepth = 6;

    private static readonly RecordShape IndexShape = new([("Value", Shape.Int), ("IsFromEnd", new ScalarShape(Sort.Bool))], false);

    private readonly HashSet<string> wanted = [];
    private bool keepsListsWhole;

    /// <summary>The shape that a variable starts with, or null for a type whose values may have several structures.</summary>
    public Shape? Of(ITypeSymbol? type) =>
        type is IArrayTypeSymbol || Shape.SpanElement(type) is not null || Shape.OfScalar(type) is not null || IsNumeric(type)
            ? Stored(type)
            : null;

    /// <summary>The shape of a value in memory, or null if a model cannot hold it.</summary>
    /// <param name="type">The type.</param>
    /// <param name="canRead">For data: whether the generated constructor may read a member. Null for the method's own values.</param>
    /// <param name="depth">How many types enclose this one.</param>
    public Shape? Stored(ITypeSymbol? type, Func<ISymbol, bool>? canRead = null, int depth = 0)
    {
        if (type is null || type.SpecialType == SpecialType.System_Void)
            return null;
        if (Shape.OfScalar(type) is { } scalar)
            return scalar;
        if (Shape.Underlying(type) is { } underlying)
            return Stored(underlying, canRead, depth) is { } present ? present with { IsNullable = true } : null;
        if (depth > MaxDepth)
            return Handle(type);
        if (ArrayOf(type, IsArray(type) ? Part(Shape.ElementType(type)!, canRead, depth) : null) is { } array)
            return array;
        if (canRead is null && (Shape.IsSystem(type, "Index") || Shape.IsSystem(type, "Range")))
            return type.Name == "Index" ? IndexShape : new RecordShape([("Start", IndexShape), ("End", IndexShape)], false);
        if (Shape.IsNamed(type, "FastSampling", "Factor"))
            return Record(
                (INamedTypeSymbol)type,
                [(RecordShape.Items, new ArrayShape(Shape.Int, 1, false) { IsList = true }), ("LevelCount", Shape.Int)],
                []
            );
        return IsRecord(type)
            ? Record(canRead is null ? sources.Twin((INamedTypeSymbol)type) : (INamedTypeSymbol)type, canRead, depth)
            : Handle(type);
    }

    /// <summary>The shape of a value that generated code copies into the heap.</summary>
    public Shape? OfData(ITypeSymbol? type) => Stored(type, parameters.CanRead);

    /// <summary>
    /// The shape of what a data expression gives. A type without source stays a handle, since its properties may be costly, may throw,
    /// and may change with the next call.
    /// </summary>
    public Shape? OfResult(ITypeSymbol type)
    {
        ITypeSymbol value = Shape.Underlying(type) ?? type;
        if (keepsListsWhole && Shape.IsListType(type) && Handle(type) is { } list)
            return list;
        Shape? shape = OfData(type);
        if (
            shape is RecordShape
            && !value.IsTupleType
            && !value.IsAnonymousType
            && !Sources.IsLibrary(value)
            && value.DeclaringSyntaxReferences.IsEmpty
        )
            return Handle(value) is { } handle ? handle with { IsNullable = shape.IsNullable } : null;
        bool isSequence = shape is ArrayShape || (shape is null && Shape.ElementType(type) is not null);
        if (!isSequence || OfResult(Shape.ElementType(value)!) is not { } element)
            return shape;
        return (shape as ArrayShape ?? new ArrayShape(element, 1, false) { IsList = true }) with { Element = element };
    }

    public HandleShape? Handle(ITypeSymbol type) =>
        !type.IsRefLikeType && parameters.CanName(type) ? new HandleShape(Reach.Name(type), type.IsReferenceType) : null;

    /// <summary>Notes that the body uses a member, and says whether that is news.</summary>
    public bool Want(ISymbol member) => IsStored(member) && wanted.Add(Key(member));

    /// <summary>Notes that a data expression takes values of a record's type whole, and says whether that is news.</summary>
    public bool WantSelf(ITypeSymbol type) => wanted.Add(Reach.Name(type));

    /// <summary>Notes that the lists which data expressions give must stay handles, and says whether that is news.</summary>
    public bool KeepListsWhole() => !keepsListsWhole && (keepsListsWhole = true);

    /// <summary>Whether a type is made of numbers alone, or is a record with such a member. Release 0.1.0 held no others.</summary>
    public bool IsNumeric(ITypeSymbol? type, Func<ISymbol, bool>? canRead = null, int depth = 0)
    {
        if (type is null || depth > MaxDepth)
            return false;
        if (Shape.OfScalar(type) is { } scalar)
            return scalar.Keyword is null;
        if (type is IArrayTypeSymbol { Rank: <= 2 } || Shape.SpanElement(type) is not null)
            return IsNumeric(Shape.ElementType(type), canRead, depth + 1);
        if (Shape.IsSystem(type, "Index") || Shape.IsSystem(type, "Range"))
            return canRead is null;
        if (!IsRecord(type))
            return false;
        INamedTypeSymbol record = canRead is null ? sources.Twin((INamedTypeSymbol)type) : (INamedTypeSymbol)type;
        return Shape.MembersOf(record, canRead).Any(member => IsNumericMember(record, member.Type, canRead, depth));
    }

    private static bool IsArray(ITypeSymbol type) => ArrayOf(type, Shape.Real) is not null;

    private static ArrayShape? ArrayOf(ITypeSymbol type, Shape? element) =>
        type switch
        {
            _ when element is null => null,
            IArrayTypeSymbol array => array.Rank <= 2 ? new ArrayShape(element, array.Rank, false) : null,
            _ when Shape.SpanElement(type) is not null => new ArrayShape(element, 1, true),
            _ when Shape.IsNamed(type, "System.Collections.Immutable", "ImmutableArray") => new(element, 1, false) { IsImmutable = true },
            { Name: "List" or "IList" or "IReadOnlyList" or "ICollection" or "IReadOnlyCollection" or "IEnumerable" }
                when Shape.IsNamed(type, "System.Collections.Generic", type.Name) => new(element, 1, false) { IsList = true },
            _ => null,
        };

    private static bool IsRecord(ITypeSymbol type)
    {
        if (type is not INamedTypeSymbol { TypeKind: TypeKind.Class or TypeKind.Struct, SpecialType: SpecialType.None })
            return false;
        if (type.IsTupleType || type.IsAnonymousType)
            return true;
        INamespaceSymbol space = type.ContainingNamespace;
        while (space is { IsGlobalNamespace: false, ContainingNamespace.IsGlobalNamespace: false })
            space = space.ContainingNamespace;
        return space.Name != "System" && !(Sources.IsLibrary(type) && type.DeclaringSyntaxReferences.IsEmpty);
    }

    /// <summary>A computed property is left to a data expression, which calls it only where the method does.</summary>
    private static bool IsStored(ISymbol member) =>
        member is IFieldSymbol
        || member.ContainingType.IsAnonymousType
        || (member is IPropertySymbol { GetMethod: { } getter } && Accessors.IsAutomatic(getter));

    private static bool MayBeNull(ITypeSymbol type) => type is { IsReferenceType: true, NullableAnnotation: NullableAnnotation.Annotated };

    private static string Key(ISymbol member) =>
        (member.ContainingType.IsTupleType ? Reach.Name(((IFieldSymbol)member).Type) : Reach.Name(member.ContainingType.OriginalDefinition))
        + " "
        + Shape.MemberName(member);

    /// <summary>The shape of a member or an element. In data it has room for a null if it is declared to.</summary>
    private Shape? Part(ITypeSymbol type, Func<ISymbol, bool>? canRead, int depth)
    {
        Shape? shape = Stored(type, canRead, depth + 1);
        return canRead is not null && shape is { IsReference: true } && MayBeNull(type) ? shape with { IsNullable = true } : shape;
    }

    private bool IsNumericMember(INamedTypeSymbol owner, ITypeSymbol type, Func<ISymbol, bool>? canRead, int depth) =>
        !(canRead is not null && MayBeNull(type))
        && !SymbolEqualityComparer.Default.Equals(type, owner)
        && IsNumeric(type, canRead, depth + 1);

    private RecordShape Record(INamedTypeSymbol type, Func<ISymbol, bool>? canRead, int depth)
    {
        List<(string, Shape)> members = [];
        List<string> others = [];
        foreach ((ISymbol member, ITypeSymbol memberType) in Shape.MembersOf(type, canRead))
        {
            bool isNumeric = IsNumericMember(type, memberType, canRead, depth);
            if (!isNumeric && !type.IsAnonymousType && !wanted.Contains(Key(member)))
                continue;
            bool isOwnType = SymbolEqualityComparer.Default.Equals(memberType, type);
            if ((isOwnType ? Handle(memberType) : Part(memberType, canRead, depth)) is not { } shape)
                continue;
            members.Add((Shape.MemberName(member), shape));
            if (!isNumeric)
                others.Add(Shape.MemberName(member));
        }

        return Record(type, members, others);
    }

    private RecordShape Record(INamedTypeSymbol type, List<(string, Shape)> members, List<string> wantedMembers)
    {
        if (wanted.Contains(Reach.Name(type)) && Handle(type) is { } self)
            members.Add((RecordShape.Self, self));
        if (members.Count == 0)
            members.Add((RecordShape.Padding, Shape.Int));
        return new RecordShape(members, type.IsReferenceType)
        {
            TypeNames = [.. Shape.Lineage(type).Select(level => level.Name)],
            WantedMembers = [.. wantedMembers, RecordShape.Self, RecordShape.Padding],
        };
    }
}

using FastSampling.Generators.Ir;
using Microsoft.CodeAnalysis;

namespace FastSampling.Generators.Reading;

/// <summary>A type as the compiler sees it: how its values lie in cells of memory.</summary>
internal abstract record Shape
{
    public static ScalarShape Real { get; } = new(Sort.Real);

    public static ScalarShape Int { get; } = new(Sort.Int);

    /// <summary>Whether a cell follows its own that says that it is not null.</summary>
    public bool IsNullable { get; init; }

    public int Cells => OwnCells + (IsNullable ? 1 : 0);

    public abstract int OwnCells { get; }

    public bool IsReference => this is ArrayShape { IsSpan: false, IsImmutable: false } or RecordShape { IsClass: true };

    /// <summary>The same shape with room for a null in each of its references.</summary>
    public Shape WithNulls()
    {
        Shape inside = this switch
        {
            ArrayShape array => array with { Element = array.Element.WithNulls() },
            RecordShape record => record with
            {
                Members = record.Members.ConvertAll(member =>
                    (member.Name, member.Name[0] == '<' ? member.Shape : member.Shape.WithNulls())
                ),
            },
            _ => this,
        };
        return inside with { IsNullable = IsNullable || IsReference };
    }

    public static ScalarShape? OfScalar(ITypeSymbol? type) =>
        ((type as INamedTypeSymbol)?.EnumUnderlyingType ?? type)?.SpecialType switch
        {
            SpecialType.System_Double => Real,
            SpecialType.System_Single => new ScalarShape(Sort.Real, IsSingle: true),
            SpecialType.System_Int32 => Int,
            SpecialType.System_Int64 => new ScalarShape(Sort.Long),
            SpecialType.System_Boolean => new ScalarShape(Sort.Bool),
            SpecialType.System_Byte => Int with { Range = (byte.MinValue, byte.MaxValue), Keyword = "byte" },
            SpecialType.System_SByte => Int with { Range = (sbyte.MinValue, sbyte.MaxValue), Keyword = "sbyte" },
            SpecialType.System_Int16 => Int with { Range = (short.MinValue, short.MaxValue), Keyword = "short" },
            SpecialType.System_UInt16 or SpecialType.System_Char => Int with
            {
                Range = (ushort.MinValue, ushort.MaxValue),
                Keyword = "ushort",
            },
            _ => null,
        };

    public static ITypeSymbol? SpanElement(ITypeSymbol? type) =>
        type is INamedTypeSymbol { Arity: 1 } named && (IsSystem(named, "Span") || IsSystem(named, "ReadOnlySpan"))
            ? named.TypeArguments[0]
            : null;

    /// <summary>The type of the elements that <c>foreach</c> finds in an array, a span or a generic sequence.</summary>
    public static ITypeSymbol? ElementType(ITypeSymbol? type) =>
        (type as IArrayTypeSymbol)?.ElementType
        ?? SpanElement(type)
        ?? type?.AllInterfaces.Prepend(type as INamedTypeSymbol).FirstOrDefault(IsEnumerable)?.TypeArguments[0];

    public static bool IsEnumerable(ITypeSymbol? type) =>
        type?.OriginalDefinition.SpecialType == SpecialType.System_Collections_Generic_IEnumerable_T;

    /// <summary>Whether it is the type of that name in the given namespace.</summary>
    public static bool IsNamed(ITypeSymbol? type, string space, string name) =>
        type?.Name == name && type.ContainingType is null && type.ContainingNamespace?.ToDisplayString() == space;

    public static bool IsListType(ITypeSymbol? type) => IsNamed(type, "System.Collections.Generic", "List");

    /// <summary>The struct in a nullable one.</summary>
    public static ITypeSymbol? Underlying(ITypeSymbol? type) =>
        type is INamedTypeSymbol { OriginalDefinition.SpecialType: SpecialType.System_Nullable_T } named ? named.TypeArguments[0] : null;

    public static bool IsSystem(ITypeSymbol? type, string name) => IsNamed(type, "System", name);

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

    /// <summary>The stored members. Data that keeps part of its state out of reach is read through its properties as well.</summary>
    public static IEnumerable<(ISymbol Symbol, ITypeSymbol Type)> MembersOf(INamedTypeSymbol type, Func<ISymbol, bool>? canRead)
    {
        if (type.IsAnonymousType)
            return type.GetMembers().OfType<IPropertySymbol>().Select(property => ((ISymbol)property, property.Type));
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
    /// <summary>For an integer narrower than an <c>int</c>: the type that a conversion to it casts to.</summary>
    public string? Keyword { get; init; }

    /// <summary>For such an integer: its least and greatest values.</summary>
    public (int Least, int Greatest) Range { get; init; }

    public override int OwnCells => 1;
}

/// <summary>A value that the model cannot look into, such as a string or a date. Its cell is its number among those kept.</summary>
/// <param name="Type">Its type as C#.</param>
/// <param name="IsClass">Whether the number 0 stands for null. For a struct it stands for the default value.</param>
internal sealed record HandleShape(string Type, bool IsClass) : Shape
{
    public override int OwnCells => 1;
}

/// <summary>An array or span. Its cells are its address, its length and, for a matrix, its number of columns.</summary>
internal sealed record ArrayShape(Shape Element, int Rank, bool IsSpan) : Shape
{
    /// <summary>Whether it is a list or a sequence, which has a count in place of a length.</summary>
    public bool IsList { get; init; }

    /// <summary>Whether it is an <c>ImmutableArray</c>.</summary>
    public bool IsImmutable { get; init; }

    public override int OwnCells => 1 + Rank;
}

/// <summary>A tuple, struct or class: its members, one after another.</summary>
internal sealed record RecordShape(List<(string Name, Shape Shape)> Members, bool IsClass) : Shape
{
    /// <summary>The member that is a handle to the whole value, for the data expressions that take it.</summary>
    public const string Self = "<this>";

    /// <summary>The member that holds what the value enumerates.</summary>
    public const string Items = "<foreach>";

    /// <summary>The member of a value that has no other.</summary>
    public const string Padding = "<void>";

    /// <summary>The members that it has only because the body uses them.</summary>
    public string[] WantedMembers { get; init; } = [];

    /// <summary>The names of its type and of that type's base classes.</summary>
    public string[] TypeNames { get; init; } = [];

    public override int OwnCells => Members.Sum(member => member.Shape.Cells);

    public override string ToString() => $"{IsClass}{(IsNullable ? "?" : "")}({string.Join(", ", Members)})";
}

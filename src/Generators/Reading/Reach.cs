using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace FastSampling.Generators.Reading;

/// <summary>How generated code gets a value from the one that holds it.</summary>
/// <param name="Format">The expression, with a placeholder for the record, the array's element or the static's own value.</param>
/// <param name="IsTyped">False if generated code cannot name its type, and holds an <c>object</c> or a <c>System.Array</c>.</param>
/// <param name="Parts">One for each member of a record, null where its name serves, or one for an array's elements.</param>
internal sealed record Access(string Format, bool IsTyped, List<Access?> Parts)
{
    /// <summary>Whether a null array anywhere in the static is copied as such, and throws only if the model uses it.</summary>
    public bool AllowsNullArrays { get; init; }

    public override string ToString() => $"{Format}{(AllowsNullArrays ? "?" : "")}({string.Join(", ", Parts)})";
}

/// <summary>
/// Reaches the statics that generated code may not name. It uses reflection with constant names, which the trimmer and NativeAOT
/// follow. Unlike <c>UnsafeAccessor</c>, that also serves a field whose own type is private.
/// </summary>
internal sealed class Reach(ParameterReader parameters, Shapes shapes, Compilation compilation)
{
    private const string Flags = "global::System.Reflection.BindingFlags";

    public static string Name(ITypeSymbol type) => type.ToDisplayString(SymbolDisplayFormat.FullyQualifiedFormat);

    public static ITypeSymbol TypeOf(ISymbol member) => (member as IPropertySymbol)?.Type ?? ((IFieldSymbol)member).Type;

    /// <summary>The static's shape, an expression for it as an object and the way into that, or null if a model cannot hold it.</summary>
    public (Shape Shape, string Expression, Access Access)? Static(ISymbol member) =>
        shapes.Stored(TypeOf(member), CanReach) is { } shape ? (shape, Reflect(member, "null"), Into("{0}", TypeOf(member), shape)) : null;

    /// <summary>An expression for a type's <c>System.Type</c>.</summary>
    public string TypeObject(ITypeSymbol type)
    {
        static string Named(string name) => $"global::System.Type.GetType({SymbolDisplay.FormatLiteral(name, true)}, true)";
        if (parameters.CanName(type))
            return $"typeof({Name(type)})";
        if (type is not INamedTypeSymbol named || !MentionsTypeNestedInGeneric(named))
            return Named(QualifiedName(type));

        // The trim analyzer crashes on a name that gives type arguments to a type nested in a generic one.
        string arguments = string.Join(", ", TypeArguments(named).Select(TypeObject));
        return $"{Named(QualifiedName(named, isOpen: true))}.MakeGenericType({arguments})";
    }

    private static bool MentionsTypeNestedInGeneric(INamedTypeSymbol type) =>
        type.ContainingType is { IsGenericType: true } || type.TypeArguments.OfType<INamedTypeSymbol>().Any(MentionsTypeNestedInGeneric);

    /// <summary>The type arguments of a type and of those that contain it, outermost first.</summary>
    private static IEnumerable<ITypeSymbol> TypeArguments(INamedTypeSymbol? type) =>
        type is null ? [] : TypeArguments(type.ContainingType).Concat(type.TypeArguments);

    private bool CanReach(ISymbol member) =>
        member is IFieldSymbol or IPropertySymbol { GetMethod: not null }
        && (member.ContainingType.DeclaringSyntaxReferences.Length > 0 || member.ContainingType.IsTupleType || parameters.CanRead(member));

    private Access Into(string value, ITypeSymbol type, Shape shape)
    {
        bool isTyped = parameters.CanName(type);
        string format = shape switch
        {
            _ when isTyped => $"(({Name(type)}){value})",
            ArrayShape { IsList: true } or ArrayShape { IsImmutable: true } =>
                $"new global::System.Collections.ArrayList((global::System.Collections.ICollection){value}).ToArray()",
            ArrayShape => $"((global::System.Array){value})",
            ScalarShape => $"global::System.Convert.ToInt64({value})",
            _ => $"((object){value})",
        };
        List<Access?> parts = shape switch
        {
            ArrayShape array => [Into("{0}", Shape.ElementType(Shape.Underlying(type) ?? type)!, array.Element)],
            RecordShape record => record.Members.ConvertAll(member =>
                IntoMember((INamedTypeSymbol)(Shape.Underlying(type) ?? type), member.Name, member.Shape)
            ),
            _ => [],
        };
        return new Access(format, isTyped, parts);
    }

    private Access? IntoMember(INamedTypeSymbol owner, string name, Shape shape)
    {
        if (name is RecordShape.Self or RecordShape.Padding or RecordShape.Items || Sources.IsLibrary(owner))
            return null;
        List<ISymbol> members = [.. Shape.MembersOf(owner, CanReach).Select(member => member.Symbol)];
        int index = members.FindIndex(member => Shape.MemberName(member) == name);
        bool isTyped = parameters.CanName(owner);
        string value =
            isTyped && (owner.IsTupleType || parameters.CanRead(members[index])) ? "{0}." + SignatureReader.Escape(name)
            : owner.IsTupleType ? FormattableString.Invariant($"((global::System.Runtime.CompilerServices.ITuple){{0}})[{index}]")
            : Reflect(members[index], "{0}");
        return Into(value, TypeOf(members[index]), shape);
    }

    private string Reflect(ISymbol member, string instance)
    {
        string type = TypeObject(member.ContainingType);
        string kind = member is IPropertySymbol ? "Property" : "Field";
        string visibility = member.DeclaredAccessibility == Accessibility.Public ? "Public" : "NonPublic";
        string flags = $"{Flags}.{(member.IsStatic ? "Static" : "Instance")} | {Flags}.{visibility} | {Flags}.DeclaredOnly";
        return $"{type}.Get{kind}({SymbolDisplay.FormatLiteral(member.MetadataName, true)}, {flags}).GetValue({instance})";
    }

    /// <summary>The name that <c>Type.GetType</c> takes.</summary>
    private string QualifiedName(ITypeSymbol type, bool isOpen = false)
    {
        ITypeSymbol element = type;
        while (element is IArrayTypeSymbol array)
            element = array.ElementType;
        bool isOwn = SymbolEqualityComparer.Default.Equals(element.ContainingAssembly, compilation.Assembly);
        string name = FullName(type, isOpen);
        return isOwn || element.ContainingAssembly is null ? name : $"{name}, {element.ContainingAssembly.Name}";
    }

    private string FullName(ITypeSymbol type, bool isOpen = false)
    {
        if (type is IArrayTypeSymbol array)
            return $"{FullName(array.ElementType)}[{new string(',', array.Rank - 1)}]";

        var nesting = new List<INamedTypeSymbol>();
        for (var at = type as INamedTypeSymbol; at is not null; at = at.ContainingType)
            nesting.Insert(0, at);
        string name = string.Join("+", nesting.Select(level => level.MetadataName));
        for (INamespaceSymbol space = type.ContainingNamespace; space is { IsGlobalNamespace: false }; space = space.ContainingNamespace)
            name = space.Name + "." + name;

        List<string> arguments = [.. TypeArguments(type as INamedTypeSymbol).Select(argument => $"[{QualifiedName(argument)}]")];
        return isOpen || arguments.Count == 0 ? name : $"{name}[{string.Join(",", arguments)}]";
    }
}

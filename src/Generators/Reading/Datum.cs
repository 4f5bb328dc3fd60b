using FastSampling.Generators.Ir;
using Microsoft.CodeAnalysis;

namespace FastSampling.Generators.Reading;

/// <summary>The value of a C# expression while a method is read: some nodes, and the structure around them.</summary>
internal abstract record Datum
{
    /// <summary>What a void call gives, or a value that a model may pass around but not look into, such as a string.</summary>
    public static Datum Nothing { get; } = new Opaque();

    /// <summary>Stands for a value whose expression has been reported, while the rest of the model is searched for problems.</summary>
    public static Datum Faulty { get; } = new Reported();

    /// <summary>Whether it is a null reference or an empty nullable struct. Absent where it cannot be.</summary>
    public Node? IsNull { get; init; }

    public virtual IEnumerable<Node> Nodes => IsNull is null ? [] : [IsNull];

    /// <summary>The same structure around other nodes, which <paramref name="replace"/> is asked for in order.</summary>
    public virtual Datum With(Func<Node, Node> replace) => IsNull is null ? this : this with { IsNull = replace(IsNull) };

    public bool IsSameAs(Datum other) =>
        ReferenceEquals(this, other)
        || (this, other) switch
        {
            (Aggregate a, Aggregate b) => a.Members.Length == b.Members.Length
                && a.IsNull == b.IsNull
                && a.OtherTypes.Length == b.OtherTypes.Length
                && SymbolEqualityComparer.Default.Equals(a.BoxedType, b.BoxedType)
                && a.Members.Zip(b.Members, (x, y) => x.IsSameAs(y)).All(same => same),
            (Closure a, Closure b) => a.Callee == b.Callee && a.IsNull == b.IsNull && a.Scope.IsSameAs(b.Scope),
            _ => Equals(other),
        };

    private sealed record Opaque : Datum;

    private sealed record Reported : Datum;
}

internal sealed record Scalar(Node Node) : Datum
{
    public override IEnumerable<Node> Nodes => IsNull is null ? [Node] : [Node, IsNull];

    public override Datum With(Func<Node, Node> replace) => new Scalar(replace(Node)) { IsNull = IsNull is null ? null : replace(IsNull) };
}

/// <summary>A value that only a data expression can look into, by its number among those that the constructor keeps.</summary>
internal sealed record Handle(Node Node) : Datum
{
    public override IEnumerable<Node> Nodes => base.Nodes.Prepend(Node);

    public override Datum With(Func<Node, Node> replace) => new Handle(replace(Node)) { IsNull = IsNull is null ? null : replace(IsNull) };
}

/// <summary>A <c>List</c> that the body has made. Its elements and their number are a variable under this key.</summary>
internal sealed record LocalList(LocalList.Identity Key) : Datum
{
    internal sealed class Identity(IOperation creation)
    {
        public IOperation Creation { get; } = creation;
    }
}

/// <summary>An array, span, row or slice. <paramref name="Columns"/> is null unless it is a matrix, whose length counts rows.</summary>
internal sealed record View(Memory Memory, Shape Element, Node Address, Node Length, Node? Columns, string? Name) : Datum
{
    /// <summary>Whether it is a default value, which belongs to no memory yet.</summary>
    public bool IsDefault { get; init; }

    /// <summary>
    /// Whether it is a copy that stands in for data or a static, to which the plain method's writes would go. Absent where it cannot be.
    /// </summary>
    public Node? IsShared { get; init; }

    /// <summary>Whether it shows a static in which an array may be null.</summary>
    public bool MayHoldNulls { get; init; }

    public override IEnumerable<Node> Nodes => new[] { Address, Length, Columns, IsShared, IsNull }.OfType<Node>();

    public override Datum With(Func<Node, Node> replace) =>
        this with
        {
            Address = replace(Address),
            Length = replace(Length),
            Columns = Columns is null ? null : replace(Columns),
            IsShared = IsShared is null ? null : replace(IsShared),
            IsNull = IsNull is null ? null : replace(IsNull),
        };
}

/// <summary>A tuple, struct or record.</summary>
internal sealed record Aggregate(string[] Names, Datum[] Members) : Datum
{
    /// <summary>Its own type, once it has been converted to an interface or to <c>object</c>.</summary>
    public ITypeSymbol? BoxedType { get; init; }

    /// <summary>The types that it may have instead, after a choice between values behind an interface.</summary>
    public ITypeSymbol[] OtherTypes { get; init; } = [];

    /// <summary>Whether it is a null that has no members, until a branch joins it with a value that has.</summary>
    public bool IsBareNull => IsNull is not null && Members.Length == 0;

    public override IEnumerable<Node> Nodes => Members.SelectMany(member => member.Nodes).Concat(base.Nodes);

    public Datum? this[string name] => Array.IndexOf(Names, name) is >= 0 and var index ? Members[index] : null;

    public static string ItemName(int index) => FormattableString.Invariant($"Item{index + 1}");

    public static Aggregate Tuple(params Datum[] members) => new([.. members.Select((_, i) => ItemName(i))], members);

    public override Datum With(Func<Node, Node> replace) =>
        this with
        {
            Members = Array.ConvertAll(Members, member => member.With(replace)),
            IsNull = IsNull is null ? null : replace(IsNull),
        };

    public Aggregate With(string name, Datum value) =>
        this with
        {
            Members = [.. Members.Select((member, i) => Names[i] == name ? value : member)],
        };
}

/// <summary>A lambda or method group, which is inlined where it is called, and what it has captured.</summary>
internal sealed record Closure(Callee Callee, Scope Scope) : Datum;

/// <summary>Something that can be assigned to.</summary>
internal sealed record Place(Func<Datum> Get, Action<Datum> Set)
{
    /// <summary>If it is a whole variable: its key among the variables.</summary>
    public object? Key { get; init; }

    /// <summary>Whether it holds an object whose constructor or initializer is running, and which may therefore still change.</summary>
    public bool IsBeingMade { get; init; }
}

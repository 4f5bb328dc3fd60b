using FastSampling.Generators.Ir;

namespace FastSampling.Generators.Reading;

/// <summary>The value of a C# expression while a method is read: some nodes, and the structure around them.</summary>
internal abstract record Datum
{
    /// <summary>What a void call gives, or a value that a model may pass around but not look into, such as a string.</summary>
    public static Datum Nothing { get; } = new Opaque();

    public virtual IEnumerable<Node> Nodes => [];

    /// <summary>The same structure around other nodes, which <paramref name="replace"/> is asked for in order.</summary>
    public virtual Datum With(Func<Node, Node> replace) => this;

    public bool IsSameAs(Datum other) =>
        ReferenceEquals(this, other)
        || (
            this is Aggregate a && other is Aggregate b
                ? a.Members.Length == b.Members.Length && a.Members.Zip(b.Members, (x, y) => x.IsSameAs(y)).All(same => same)
                : Equals(other)
        );

    private sealed record Opaque : Datum;
}

internal sealed record Scalar(Node Node) : Datum
{
    public override IEnumerable<Node> Nodes => [Node];

    public override Datum With(Func<Node, Node> replace) => new Scalar(replace(Node));
}

/// <summary>An array, span, row or slice. <paramref name="Columns"/> is null unless it is a matrix, whose length counts rows.</summary>
internal sealed record View(Memory Memory, Shape Element, Node Address, Node Length, Node? Columns, string? Name) : Datum
{
    /// <summary>Whether it is a default value, which belongs to no memory yet.</summary>
    public bool IsDefault { get; init; }

    public override IEnumerable<Node> Nodes => Columns is null ? [Address, Length] : [Address, Length, Columns];

    public override Datum With(Func<Node, Node> replace) =>
        this with
        {
            Address = replace(Address),
            Length = replace(Length),
            Columns = Columns is null ? null : replace(Columns),
        };
}

/// <summary>A tuple, struct or record.</summary>
internal sealed record Aggregate(string[] Names, Datum[] Members) : Datum
{
    public override IEnumerable<Node> Nodes => Members.SelectMany(member => member.Nodes);

    public Datum? this[string name] => Array.IndexOf(Names, name) is >= 0 and var index ? Members[index] : null;

    public static Aggregate Tuple(params Datum[] members) =>
        new([.. members.Select((_, i) => FormattableString.Invariant($"Item{i + 1}"))], members);

    public override Datum With(Func<Node, Node> replace) =>
        this with
        {
            Members = Array.ConvertAll(Members, member => member.With(replace)),
        };

    public Aggregate With(string name, Datum value) =>
        this with
        {
            Members = [.. Members.Select((member, i) => Names[i] == name ? value : member)],
        };
}

/// <summary>A lambda or method group, which is inlined where it is called.</summary>
internal sealed record Closure(Callee Callee) : Datum;

/// <summary>Something that can be assigned to.</summary>
internal sealed record Place(Func<Datum> Get, Action<Datum> Set);

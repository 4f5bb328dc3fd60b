using FastSampling.Generators.Ir;
using static FastSampling.Generators.Emitting.CodeWriter;

namespace FastSampling.Generators.Emitting;

/// <summary>The fields and helper methods that a model's bodies turn out to need.</summary>
internal sealed class ClassMembers
{
    private readonly SortedDictionary<(char, int), string> fields = [];
    private readonly SortedDictionary<string, string> builders = new(StringComparer.Ordinal);
    private readonly List<(string Parameters, string Lane)> helpers = [];

    public IEnumerable<string> Fields => fields.Values.Concat(builders.Values);

    /// <summary>The helpers, for one width.</summary>
    public IEnumerable<string> Helpers(int bits) =>
        helpers.Select(
            (helper, i) =>
                $"[MethodImpl(MethodImplOptions.NoInlining)]\nprivate static {Vector} EachLane{Literal(i)}({helper.Parameters}) => "
                + $"unchecked({Vectors}.Create(\n    "
                + string.Join(",\n    ", Enumerable.Range(0, bits / 64).Select(lane => helper.Lane.Replace("[lane]", $"[{Literal(lane)}]")))
                + "));\n"
        );

    public string Field(FieldTag tag, Sort sort)
    {
        bool isUsable = tag.Name is not null && Microsoft.CodeAnalysis.CSharp.SyntaxFacts.IsValidIdentifier(tag.Name);
        string name = $"{(isUsable ? tag.Name : "data")}_{tag.Group}{Literal(tag.Number)}";
        fields[(tag.Group, tag.Number)] = $"private {Operators.TypeOf(sort)} {name};";
        return name;
    }

    public string Builder(TableBuilder builder)
    {
        builders[builder.Name] = $"private readonly {builder.Type} {builder.Name} = new {builder.Type}({builder.Argument});";
        return builder.Name;
    }

    /// <summary>The name of a helper that does the node's operation on each lane in turn.</summary>
    public string LaneByLane(Node node)
    {
        string value = string.Format(
            null,
            Operators.Scalar(node),
            [.. node.Args.Select((arg, i) => Operators.FromLane($"x{Literal(i)}[lane]", arg.Sort))]
        );
        (string, string) helper = (
            string.Join(", ", node.Args.Select((_, i) => $"{Vector} x{Literal(i)}")),
            node.Sort == Sort.Bool ? $"BitConverter.Int64BitsToDouble({value} ? -1 : 0)" : $"(double){value}"
        );
        if (!helpers.Contains(helper))
            helpers.Add(helper);
        return "EachLane" + Literal(helpers.IndexOf(helper));
    }
}

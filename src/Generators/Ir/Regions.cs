namespace FastSampling.Generators.Ir;

/// <summary>Nodes that run in order, and the values they hand to their region.</summary>
internal sealed class Block(Block? parent, Region? owner)
{
    public Block? Parent { get; } = parent;

    public Region? Owner { get; } = owner;

    public int Depth { get; } = parent is null ? 0 : parent.Depth + 1;

    public List<Node> Nodes { get; } = [];

    public List<Node> Yields { get; } = [];

    /// <summary>Whether the builder is inside it, so that its values are in scope.</summary>
    public bool IsOpen { get; set; }

    /// <summary>Whether the data alone decide when it runs, so that the constructor can follow.</summary>
    public bool IsControlledByData => Owner is null || (Owner.Control == Level.Fixed && Parent!.IsControlledByData);

    /// <summary>Its nodes and those of nested blocks, in order.</summary>
    public List<Node> Descendants()
    {
        var all = new List<Node>();
        AddTo(all);
        return all;
    }

    /// <summary>The loops around it, innermost first.</summary>
    public IEnumerable<Loop> EnclosingLoops()
    {
        for (Block? at = this; at is not null; at = at.Parent)
        {
            if (at.Owner is Loop loop)
                yield return loop;
        }
    }

    private void AddTo(List<Node> all)
    {
        foreach (Node node in Nodes)
        {
            all.Add(node);
            if (node is Region region)
                region.Blocks.ForEach(block => block.AddTo(all));
        }
    }
}

/// <summary>Structured control flow.</summary>
internal abstract class Region(Op op, Node[] args, object? tag) : Node(op, Sort.None, args, tag)
{
    public List<Block> Blocks { get; } = [];

    public List<Node> Results { get; } = [];

    /// <summary>The level of whatever decides which blocks run, and how often.</summary>
    public abstract Level Control { get; }

    public List<Node> Descendants() => [.. Blocks.SelectMany(block => block.Descendants())];

    public List<Memory> StoredMemories() => [.. Descendants().Where(node => node.Op.IsStore()).Select(node => node.Memory).Distinct()];
}

internal sealed class Branch(Node condition) : Region(Op.Branch, [condition], null)
{
    public Node Condition => Args[0];

    public Block Then => Blocks[0];

    public Block Else => Blocks[1];

    public override Level Control => Condition.Level;
}

/// <summary>
/// Runs its body until the index reaches the count, if it has one, or until the carried value <see cref="Running"/> is
/// false in every lane. The body must itself leave alone the lanes that have stopped.
/// </summary>
internal sealed class Loop(Node? count, Site? site) : Region(Op.Loop, count is null ? [] : [count], site)
{
    public Node? Count => Args.Length > 0 ? Args[0] : null;

    public Site? Site => (Site?)Tag;

    public Block Body => Blocks[0];

    public Node Index { get; set; } = null!;

    public Node Trips { get; set; } = null!;

    public List<Node> Initial { get; } = [];

    public List<Node> Carried { get; } = [];

    public Node? Running { get; set; }

    /// <summary>Whether a reverse sweep will need what the iterations allocate.</summary>
    public bool IsTaped { get; set; }

    /// <summary>Whether it runs over a table that stands in for the rows of the data. It is neither counted again nor unrolled.</summary>
    public bool IsCondensed { get; set; }

    public override Level Control => (Count?.Level ?? Level.Fixed).Join(Running?.Level ?? Level.Fixed);

    /// <summary>Whether the data alone fix the number of iterations before it starts.</summary>
    public bool IsCountedByData => Count is { Level: Level.Fixed } && Running is null;
}

/// <summary>A whole body: a top block, whose yields are what it returns.</summary>
internal sealed class Routine(Block top)
{
    public Block Top { get; } = top;
}

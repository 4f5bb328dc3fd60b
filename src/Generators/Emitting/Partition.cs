using FastSampling.Generators.Ir;

namespace FastSampling.Generators.Emitting;

/// <summary>
/// Divides a large routine among several methods. Past about a thousand locals the JIT stops inlining and keeping values
/// in registers, and the cost of each operation jumps. A value that crosses between methods gets a slot in the workspace.
/// </summary>
internal sealed class Partition
{
    private const int MaxWeight = 700;

    // An access to memory is a call that the JIT inlines, with locals of its own. So is each broadcast, which takes one.
    private const int AccessWeight = 4;

    private readonly Liveness live;
    private readonly Dictionary<Node, int> parts = [];
    private readonly Dictionary<Node, int> weights = [];
    private int count;

    public Partition(Routine routine, Liveness live, bool maySplit)
    {
        this.live = live;
        if (!maySplit || Weight(routine.Top) <= MaxWeight)
            return;

        Split(routine.Top);
        foreach (
            Node node in routine
                .Top.Descendants()
                .SelectMany(node => node.Values)
                .Where(node => node.Op != Op.Field && node.Sort != Sort.None && live.IsLive(node))
        )
        {
            if (live.Users(node).Exists(user => (user is null ? 0 : PartOf(user)) != PartOf(node)))
                Slots.Add(node, Slots.Count);
        }
    }

    public Dictionary<Node, int> Slots { get; } = [];

    /// <summary>The method that a node is in: 0 for the routine's own.</summary>
    public int PartOf(Node node) => parts.TryGetValue(node.Owner ?? node, out int part) ? part : 0;

    private int Weight(Block block) => block.Nodes.Where(live.IsLive).Sum(Weight);

    /// <summary>About how many locals it gives the JIT. The costliest functions are not inlined, and give few.</summary>
    private int Weight(Node node)
    {
        if (!weights.TryGetValue(node, out int weight))
            weights[node] = weight =
                node is Region region ? 4 + region.Results.Count + region.Blocks.Sum(Weight)
                : node.Tag is Memory or TapeSlot && !node.Op.IsPure() ? AccessWeight
                : !node.IsVarying || node.Op.Cost() is 8 or 80 ? 1
                : node.Op.Cost() + node.Args.Count(arg => !arg.IsVarying);
        return weight;
    }

    private void Split(Block block)
    {
        int filled = MaxWeight;
        foreach (Node node in block.Nodes.Where(node => live.IsLive(node) && node.Op != Op.Field))
        {
            if (node is Region large && Weight(large) > MaxWeight)
            {
                large.Blocks.FindAll(inner => Weight(inner) > MaxWeight / 8).ForEach(Split);
                filled = MaxWeight;
                continue;
            }

            if (filled + Math.Max(1, Weight(node)) > MaxWeight)
                (count, filled) = (count + 1, 0);
            filled += Weight(node);
            parts[node] = count;
            (node as Region)?.Descendants().ForEach(inner => parts[inner] = count);
        }
    }
}

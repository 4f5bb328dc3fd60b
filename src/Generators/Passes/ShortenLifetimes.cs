using FastSampling.Generators.Ir;

namespace FastSampling.Generators.Passes;

/// <summary>
/// Moves an operation up to where its arguments are ready, if it is the last use of one of them. The reverse sweep would
/// otherwise keep all of a block's intermediate vectors alive at once, and the JIT, which does not reorder, would spill them.
/// </summary>
internal sealed class ShortenLifetimes(Routine source) : Rewriter(source)
{
    // A value with more uses than this is not worth following.
    private const int MaxUses = 12;

    private readonly HashSet<Node> done = [];

    protected override void VisitAll(Block block)
    {
        var ready = new Stack<Node>();
        foreach (Node next in block.Nodes.Where(Live.IsLive))
        {
            ready.Push(next);
            while (ready.Count > 0)
            {
                Node node = ready.Pop();
                if (done.Contains(node))
                    continue;

                Visit(node);
                done.Add(node);
                done.UnionWith((node as Region)?.Results ?? []);
                foreach (Node user in node.Args.Append(node).Where(IsFollowed).SelectMany(value => Live.Users(value)).OfType<Node>())
                {
                    if (
                        user.Block == block
                        && user.Op.IsPure()
                        && user.Op.Cost() < 8
                        && user.Args.All(arg => IsReady(arg, block))
                        && user.Args.Any(arg => EndsLife(user, arg))
                    )
                        ready.Push(user);
                }
            }
        }
    }

    private bool IsFollowed(Node value) => value.IsVarying && Live.Users(value).Count <= MaxUses;

    private bool IsReady(Node arg, Block block) => arg.Block != block || arg.Op is Op.Carried or Op.Index || done.Contains(arg);

    private bool EndsLife(Node user, Node arg) =>
        arg.Block == user.Block
        && IsFollowed(arg)
        && Live.Users(arg).TrueForAll(other => other == user || (other is not null && other.Op != Op.Result && done.Contains(other)));
}

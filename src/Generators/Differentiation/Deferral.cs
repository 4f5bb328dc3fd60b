using FastSampling.Generators.Ir;

namespace FastSampling.Generators.Differentiation;

/// <summary>
/// Finds the statements of a block that reach its result only through sums. Their adjoint is known before they run, so
/// each can wait for the reverse sweep and then run forward and backward in one pass, with no tape.
/// </summary>
internal sealed class Deferral(Routine routine, Liveness live)
{
    private readonly List<Node> accesses = routine
        .Top.Descendants()
        .FindAll(node => node.Op is Op.Store or Op.Product or Op.Allocate && live.IsLive(node));

    /// <summary>Whether a node is linear in its active arguments, with slopes that are not active themselves.</summary>
    private static bool IsLinear(Node node) =>
        node.Op switch
        {
            Op.Add or Op.Subtract or Op.Negate or Op.Select => true,
            Op.Multiply or Op.Weigh => !node.Args[0].IsVarying || !node.Args[1].IsVarying,
            _ => false,
        };

    public HashSet<Node> Find(Block block)
    {
        var deferred = new HashSet<Node>();
        bool FeedsOnlySums(Node value) =>
            !live.IsLive(value)
            || live.Users(value)
                .TrueForAll(user =>
                    user is null
                    || (user.Op == Op.Result && user.Owner == block.Owner)
                    || (user is not Region && value.IsActive && deferred.Contains(user))
                );

        for (int i = block.Nodes.Count - 1; i >= 0; i--)
        {
            Node node = block.Nodes[i];
            bool waits =
                live.IsLive(node)
                && node.IsVarying
                && (
                    node is Region region
                        ? region.Results.TrueForAll(FeedsOnlySums) && CanWait(region)
                        : node.IsActive && IsLinear(node) && FeedsOnlySums(node)
                );
            if (waits)
                deferred.Add(node);
        }

        return deferred;
    }

    private bool CanWait(Region region)
    {
        if (
            region is Loop loop
            && (
                live.IsLive(loop.Trips)
                || loop.Results.Exists(result =>
                    live.IsLive(result) && (result.Sort == Sort.Address || (result.IsActive && live.SumTerm(loop, result.Slot) is null))
                )
            )
        )
        {
            return false;
        }

        // It may write only arrays of its own, and must find the others as they were.
        bool IsInside(Node node) => region.Blocks.Exists(node.IsInside);
        bool MayWrite(Memory memory) => accesses.TrueForAll(access => access.Memory != memory || IsInside(access));
        bool MayRead(Memory memory) => accesses.TrueForAll(access => access.Memory != memory || IsInside(access) || access.Id < region.Id);
        return region
            .Descendants()
            .Where(live.IsLive)
            .All(node => (!node.Op.IsStore() || MayWrite(node.Memory)) && (node.Reads is not { } read || MayRead(read)));
    }
}

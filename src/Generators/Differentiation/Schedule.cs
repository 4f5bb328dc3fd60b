using FastSampling.Generators.Ir;

namespace FastSampling.Generators.Differentiation;

/// <summary>Says when each live statement of one block may run and be reversed, and keeps track of those that have been reversed.</summary>
/// <param name="block">The block.</param>
/// <param name="deferred">The statements that wait for the reverse sweep, as <see cref="Deferral"/> finds them.</param>
/// <param name="live">The routine's liveness.</param>
internal sealed class Schedule(Block block, HashSet<Node> deferred, Liveness live)
{
    private readonly List<Node> nodes = block.Nodes.FindAll(live.IsLive);
    private readonly HashSet<Node> reversed = [];

    public IEnumerable<Node> LastToFirst => Enumerable.Reverse(nodes);

    /// <summary>The statements that run in the forward sweep.</summary>
    public IEnumerable<Node> Immediate => nodes.Where(node => !IsDeferred(node));

    /// <summary>The deferred statements that are not regions. Each is linear in its active arguments.</summary>
    public IEnumerable<Node> DeferredSums => nodes.Where(node => IsDeferred(node) && node is not Region);

    public bool IsDeferred(Node node) => deferred.Contains(node);

    public bool IsReversed(Node node) => reversed.Contains(node);

    public void MarkReversed(Node node) => reversed.Add(node);

    /// <summary>Whether a node can be reversed when nothing in the block has been computed.</summary>
    public bool CanReverseBeforeForward(Node node) => IsDeferred(node) && HasConstantSlopes(node) && CanReverseEarly(node);

    /// <summary>Whether a node can be reversed now, ahead of its turn.</summary>
    public bool CanReverseEarly(Node node) => IsOwnArithmetic(node) && !IsReversed(node) && IsAdjointComplete(node);

    /// <summary>The slope of a product is its inactive factor, and that of a selection depends on its condition.</summary>
    private static bool HasConstantSlopes(Node linear) =>
        linear.Op is Op.Add or Op.Subtract || linear.Args.All(arg => arg.IsActive || arg.IsConstant);

    private bool IsOwnArithmetic(Node node) => node.IsActive && node.Op.IsPure() && node.Block == block;

    private bool IsAdjointComplete(Node node) => live.Users(node).TrueForAll(HasNothingLeftToAdd);

    private bool HasNothingLeftToAdd(Node? user)
    {
        // The adjoints of what the block yields are given beforehand. At the top of a routine, such a use has no node.
        if (user is null || IsResultOfBlock(user))
            return true;

        bool hasNoDerivative = user.Op.IsPure() && !user.IsActive;
        return hasNoDerivative || IsReversed(user);
    }

    private bool IsResultOfBlock(Node node) => node.Op == Op.Result && node.Owner == block.Owner;
}

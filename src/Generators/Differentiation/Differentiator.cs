using FastSampling.Generators.Ir;
using FastSampling.Generators.Passes;

namespace FastSampling.Generators.Differentiation;

/// <summary>
/// Reverse-mode differentiation. The result is an ordinary routine that also adds the gradient to the adjoints of its
/// input. It is written for one lane, so the masks that the emitter gives any branch serve its reverse as well.
/// </summary>
/// <remarks>This part is the forward sweep, which computes each local derivative beside its value.</remarks>
internal sealed partial class Differentiator : Rewriter
{
    private readonly Tape tape;
    private readonly Deferral deferral;
    private readonly Finiteness finiteness;
    private readonly Dictionary<Node, Node?[]> partials = [];
    private readonly Dictionary<Node, Node> overwritten = [];
    private readonly Dictionary<Node, Region> forwardRegions = [];
    private readonly Dictionary<Node, int> finishedAt = [];

    public Differentiator(Routine source)
        : base(source)
    {
        tape = new Tape(B, source, Live);
        deferral = new Deferral(source, Live);
        finiteness = new Finiteness(source, Live);
    }

    public override Routine Run()
    {
        var adjoints = new Adjoints(B);
        adjoints.Add(Source.Top.Yields[0], new Adjoint(B.Real(1), Doubt.None));
        ForwardAndReverse(Source.Top, adjoints);
        return B.Finish(Map(Source.Top.Yields));
    }

    protected override void Visit(Node old)
    {
        if (old.Op == Op.Store && tape.Undoes(old.Memory))
            overwritten[old] = B.Load(old.Memory, Map(old.Args[0]), old.Args[1].Sort);

        if (old.IsActive && old.Op.IsPure() && old.Op is not (Op.Select or Op.Convert))
            CopyWithPartials(old);
        else
            base.Visit(old);

        if (old.Op == Op.Store)
            tape.NoteStore(old.Memory);
        finishedAt[old] = B.Clock;
    }

    protected override void CopyBranch(Branch old) => forwardRegions[old] = CopySides(old, VisitAll);

    protected override void CopyLoop(Loop old)
    {
        List<Node> results = LiveResults(old);
        Loop loop = BeginCopy(old, results);
        loop.IsTaped = true;
        EndCopy(old, loop, results, CopySide(old.Body, results));
        old.StoredMemories().ForEach(tape.NoteStore);
        forwardRegions[old] = loop;
    }

    private void CopyWithPartials(Node old)
    {
        Node[] args = Map(old.Args);

        // In a loop the reciprocal that the derivative needs gives the quotient too.
        Node value = old is { Op: Op.Divide, IsSmooth: true } && B.IsInLoop
            ? B.Multiply(args[0], B.Reciprocal(args[1]))
            : Lowering.Expand(B, old.Op, args) ?? Copy(old, args)!;
        Bind(old, value);
        partials[old] = [.. old.Args.Select((arg, by) => arg.IsActive ? Derivatives.Partial(B, old, args, value, by) : null)];
    }

    private Branch CopySides(Branch old, Action<Block> fill)
    {
        List<Node> results = LiveResults(old);
        var branch = new Branch(Map(old.Condition));
        var yields = new List<Node[]>();
        foreach (Block side in old.Blocks)
        {
            B.Open(branch);
            fill(side);
            yields.Add(Map(results.Select(result => side.Yields[result.Slot])));
            B.Close();
        }

        B.End(branch);
        for (int i = 0; i < results.Count; i++)
            Bind(results[i], B.Join(branch, yields[0][i], yields[1][i]));
        return branch;
    }

    /// <summary>Runs a block forward and then backward, given the adjoints of what it yields.</summary>
    private void ForwardAndReverse(Block block, Adjoints adjoints)
    {
        HashSet<Node> deferred = deferral.Find(block);
        List<Node> nodes = block.Nodes.FindAll(Live.IsLive);
        HashSet<Node> reversed = Forward(block, nodes, deferred, adjoints);
        for (int i = nodes.Count - 1; i >= 0; i--)
        {
            if (reversed.Contains(nodes[i]))
                continue;
            if (!deferred.Contains(nodes[i]))
                Reverse(nodes[i], adjoints);
            else if (nodes[i] is Loop loop)
                FuseLoop(loop, adjoints);
            else if (nodes[i] is Branch branch)
                FuseBranch(branch, adjoints);
            else
                ReverseLinear(nodes[i], adjoints);
        }

        foreach (Node node in nodes.Where(node => deferred.Contains(node) && node is not Region))
            Bind(node, Copy(node, Map(node.Args))!);
    }

    /// <summary>
    /// Runs what cannot wait. A term's adjoint is often known before its value, and is then passed on at once, which spares
    /// keeping its values for long. Returns the nodes that have been reversed in that way.
    /// </summary>
    private HashSet<Node> Forward(Block block, List<Node> nodes, HashSet<Node> deferred, Adjoints adjoints)
    {
        var reversed = new HashSet<Node>();
        bool IsReady(Node node) => node.IsActive && node.Op.IsPure() && node.Block == block && !reversed.Contains(node) && Live.Users(node).TrueForAll(user =>
            user is null || (user.Op == Op.Result && user.Owner == block.Owner) || reversed.Contains(user) || (user.Op.IsPure() && !user.IsActive));
        foreach (Node sum in Enumerable.Reverse(nodes).Where(node => deferred.Contains(node) && node.Args.All(arg => arg.IsActive || arg.IsConstant || node.Op is Op.Add or Op.Subtract) && IsReady(node)))
        {
            ReverseLinear(sum, adjoints);
            reversed.Add(sum);
        }

        var pending = new Stack<Node>();
        foreach (Node next in nodes.Where(node => !deferred.Contains(node)))
        {
            Visit(next);
            for (pending.Push(next); pending.Count > 0;)
            {
                if (pending.Pop() is not { } node || !IsReady(node))
                    continue;
                Reverse(node, adjoints);
                reversed.Add(node);
                Array.ForEach(node.Args, pending.Push);
            }
        }

        return reversed;
    }

    private void FuseLoop(Loop old, Adjoints outer)
    {
        List<Node> results = LiveResults(old);
        Loop loop = BeginCopy(old, results);
        var inner = new Adjoints(B);
        results.ForEach(result => inner.Add(old.Body.Yields[result.Slot], outer[result]));
        ForwardAndReverse(old.Body, inner);

        EndAccumulating(loop, inner.Leaving(old.Body), Map(results.Select(result => old.Body.Yields[result.Slot])), next => EndCopy(old, loop, results, next), outer);
        results.ForEach(result => outer.Add(old.Initial[result.Slot], outer[result]));
    }

    private void FuseBranch(Branch old, Adjoints outer)
    {
        var sides = new List<Outflow>();
        Branch branch = CopySides(old, side =>
        {
            Adjoints inner = Seed(side, outer);
            ForwardAndReverse(side, inner);
            sides.Add(inner.Leaving(side));
        });
        JoinAdjoints(branch, sides, outer);
    }
}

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
    private readonly HashSet<Memory> passive;
    private readonly Tape tape;
    private readonly Deferral deferral;
    private readonly Finiteness finiteness;
    private readonly Infinities infinities;
    private readonly Infinities infinitiesForAnyData;
    private readonly Dictionary<Node, Node?[]> partials = [];
    private readonly Dictionary<Node, Node> overwritten = [];
    private readonly Dictionary<Node, Region> forwardRegions = [];
    private readonly Dictionary<Node, int> finishedAt = [];

    /// <param name="source">The routine.</param>
    /// <param name="areDataFinite">Whether to leave out the guards that only infinite data need.</param>
    public Differentiator(Routine source, bool areDataFinite)
        : base(source)
    {
        passive = Usefulness.PassiveMemories(source, Live);
        tape = new Tape(B, source, Live, passive);
        deferral = new Deferral(source, Live);
        finiteness = new Finiteness(source, Live);
        infinities = new Infinities(source, finiteness, areDataFinite);
        infinitiesForAnyData = areDataFinite ? new Infinities(source, finiteness, areDataFinite: false) : infinities;
    }

    /// <summary>Whether <see cref="Run"/> left out a guard that infinite data would need.</summary>
    public bool ReliesOnFiniteData { get; private set; }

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

        if (HasPartials(old))
            CopyWithPartials(old);
        else
            base.Visit(old);

        if (old.Op.IsStore())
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

    /// <summary>A selection only routes its adjoint, and a conversion from a whole number has no argument to pass it to.</summary>
    private static bool HasPartials(Node old) => old.IsActive && old.Op.IsPure() && old.Op is not (Op.Select or Op.Convert);

    private static IEnumerable<Node> YieldsOf(Block block, List<Node> results) => results.Select(result => block.Yields[result.Slot]);

    private void CopyWithPartials(Node old)
    {
        Node[] args = Map(old.Args);
        Node value = CopyValue(old, args);
        Bind(old, value);

        Node? PartialBy(Node arg, int by) => arg.IsActive ? Derivatives.Partial(B, old, args, value, by) : null;
        partials[old] = [.. old.Args.Select(PartialBy)];
    }

    private Node CopyValue(Node old, Node[] args)
    {
        // In a loop the reciprocal that the derivative needs gives the quotient too.
        bool sharesReciprocal = old is { Op: Op.Divide, IsSmooth: true } && B.IsInLoop;
        if (sharesReciprocal)
            return B.Multiply(args[0], B.Reciprocal(args[1]));

        return Lowering.Expand(B, old.Op, args) ?? Copy(old, args)!;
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
            yields.Add(Map(YieldsOf(side, results)));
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
        var schedule = new Schedule(block, deferral.Find(block), Live);
        ReverseFinalSums(schedule, adjoints);
        Forward(schedule, adjoints);
        ReverseTheRest(schedule, adjoints);
        CopyDeferredSums(schedule);
    }

    /// <summary>Passes the adjoints down through the sums that end the block, so that each term's is known before its value.</summary>
    private void ReverseFinalSums(Schedule schedule, Adjoints adjoints)
    {
        foreach (Node node in schedule.LastToFirst)
        {
            if (!schedule.CanReverseBeforeForward(node))
                continue;
            ReverseLinear(node, adjoints);
            schedule.MarkReversed(node);
        }
    }

    /// <summary>Runs what cannot wait.</summary>
    private void Forward(Schedule schedule, Adjoints adjoints)
    {
        foreach (Node node in schedule.Immediate)
        {
            Visit(node);
            ReverseEarly(node, schedule, adjoints);
        }
    }

    /// <summary>Passes a term's adjoint on as far as it is complete, which spares keeping the term's values for long.</summary>
    private void ReverseEarly(Node term, Schedule schedule, Adjoints adjoints)
    {
        var pending = new Stack<Node>([term]);
        while (pending.Count > 0)
        {
            Node node = pending.Pop();
            if (!schedule.CanReverseEarly(node))
                continue;
            Reverse(node, adjoints);
            schedule.MarkReversed(node);
            Array.ForEach(node.Args, pending.Push);
        }
    }

    private void ReverseTheRest(Schedule schedule, Adjoints adjoints)
    {
        foreach (Node node in schedule.LastToFirst)
        {
            if (schedule.IsReversed(node))
                continue;

            if (!schedule.IsDeferred(node))
                Reverse(node, adjoints);
            else if (node is Loop loop)
                FuseLoop(loop, adjoints);
            else if (node is Branch branch)
                FuseBranch(branch, adjoints);
            else
                ReverseLinear(node, adjoints);
        }
    }

    /// <summary>The sums come last, since the regions that give their terms ran only in the reverse sweep.</summary>
    private void CopyDeferredSums(Schedule schedule)
    {
        foreach (Node sum in schedule.DeferredSums)
            Bind(sum, Copy(sum, Map(sum.Args))!);
    }

    /// <summary>Runs each iteration forward and at once backward, so the loop needs no tape.</summary>
    private void FuseLoop(Loop old, Adjoints outer)
    {
        List<Node> results = LiveResults(old);
        Loop loop = BeginCopy(old, results);
        Adjoints inner = Seed(old.Body, outer);
        ForwardAndReverse(old.Body, inner);

        Outflow outflow = inner.Leaving(old.Body);
        Node[] next = Map(YieldsOf(old.Body, results));
        EndAccumulating(loop, outflow, next, successors => EndCopy(old, loop, results, successors), outer);
        PassToInitialValues(old, results, outer);
    }

    private void FuseBranch(Branch old, Adjoints outer)
    {
        var sides = new List<Outflow>();
        Branch branch = CopySides(old, FuseSide);
        JoinAdjoints(branch, sides, outer);

        void FuseSide(Block side)
        {
            Adjoints inner = Seed(side, outer);
            ForwardAndReverse(side, inner);
            sides.Add(inner.Leaving(side));
        }
    }
}

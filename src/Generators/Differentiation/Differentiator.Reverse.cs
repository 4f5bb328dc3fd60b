using FastSampling.Generators.Ir;

namespace FastSampling.Generators.Differentiation;

/// <content>The reverse sweep.</content>
internal sealed partial class Differentiator
{
    private Node Recall(Node old) => tape.Lookup(Map(old));

    private void Reverse(Node old, Adjoints adjoints)
    {
        if (!old.IsVarying)
            return;

        if (old is Branch branch)
            ReverseBranch(branch, adjoints);
        else if (old is Loop loop)
            ReverseLoop(loop, adjoints);
        else if (old.Op == Op.Store)
            ReverseStore(old, adjoints);
        else if (old.Op == Op.Product)
            B.Effect(Op.ProductAdjoint, Sort.None, Array.ConvertAll(old.Args, Recall), old.Tag);
        else if (adjoints[old] is { } adjoint)
            ReverseValue(old, adjoint, adjoints);
    }

    private void ReverseValue(Node old, Adjoint adjoint, Adjoints adjoints)
    {
        if (old.Op == Op.Select)
            ReverseLinear(old, adjoints);
        else if (old.Op == Op.Load)
            ReverseLoad(old, adjoint);
        else if (old.Op != Op.Convert)
            ReversePrimitive(old, adjoint, adjoints);
    }

    private void ReversePrimitive(Node old, Adjoint adjoint, Adjoints adjoints)
    {
        // The two factors of a square get equal shares, so one is computed and doubled.
        bool isSquare = old.Op == Op.Multiply && old.Args[0] == old.Args[1];
        for (int by = isSquare ? 1 : 0; by < old.Args.Length; by++)
        {
            if (partials[old][by] is not { } partial)
                continue;

            Adjoint share = Chain(old, by, adjoint, tape.Lookup(partial));
            if (isSquare)
                share = share with { Value = B.Multiply(share.Value, 2) };
            adjoints.Add(old.Args[by], share);
        }
    }

    /// <summary>Reverses a node without the values of its active arguments, which may not have been computed yet.</summary>
    private void ReverseLinear(Node old, Adjoints adjoints)
    {
        if (adjoints[old] is not { } adjoint)
            return;

        for (int by = 0; by < old.Args.Length; by++)
        {
            if (!old.Args[by].IsActive)
                continue;

            Adjoint share = old.Op == Op.Select ? WhereChosen(old, by, adjoint) : Chain(old, by, adjoint, LinearSlope(old, by));
            adjoints.Add(old.Args[by], share);
        }
    }

    /// <summary>The adjoint of a selection where it chose argument <paramref name="by"/>, and zero elsewhere.</summary>
    private Adjoint WhereChosen(Node selection, int by, Adjoint adjoint)
    {
        Node condition = Recall(selection.Args[0]);
        Node chosen = by == 1 ? condition : B.Not(condition);
        return new Adjoint(B.Select(chosen, adjoint.Value, B.Real(0)), Doubt.Masked);
    }

    private Node LinearSlope(Node old, int by)
    {
        if (IsProduct(old))
            return Recall(OtherFactor(old, by));

        bool isNegated = old.Op == Op.Negate || (old.Op == Op.Subtract && by == 1);
        return B.Real(isNegated ? -1 : 1);
    }

    private static bool IsProduct(Node node) => node.Op is Op.Multiply or Op.Weigh;

    private static Node OtherFactor(Node product, int by) => product.Args[1 - by];

    /// <summary>Adjoint times derivative, with zero selected wherever the one may be zero and the other not finite.</summary>
    private Adjoint Chain(Node old, int by, Adjoint adjoint, Node partial)
    {
        Doubt incoming = finiteness.Reaches(old) ? Doubt.None : adjoint.Doubt;
        Op multiply = NeedsGuard(old, by, incoming) ? Op.Weigh : Op.Multiply;
        Node product = B.Apply(multiply, adjoint.Value, partial);

        // A quotient is flat where its divisor is infinite.
        bool saturates = old.Op == Op.Divide && by == 1 && incoming == Doubt.None && MayBeInfinite(old.Args[1]);
        Doubt own = saturates ? Doubt.Saturated : Derivatives.DoubtOf(old.Op);
        Doubt greater = incoming > own ? incoming : own;
        return new Adjoint(product, greater);
    }

    /// <summary>Whether an adjoint of zero may meet a derivative that is not finite.</summary>
    private bool NeedsGuard(Node old, int by, Doubt doubt)
    {
        if (doubt == Doubt.None)
            return false;
        if (!IsProduct(old))
            return true;

        Node derivative = OtherFactor(old, by);
        if (finiteness.IsFinite(derivative))
            return false;

        return doubt == Doubt.Masked || IsSourceOfInfinity(derivative) || MayBeInfinite(derivative);
    }

    private bool MayBeInfinite(Node old)
    {
        if (infinities.MayBeInfinite(old))
            return true;

        ReliesOnFiniteData |= infinitiesForAnyData.MayBeInfinite(old);
        return false;
    }

    /// <summary>What is guarded whatever its arguments: the log of an underflow, an exponential that overflows, and one datum.</summary>
    private static bool IsSourceOfInfinity(Node node) => node.Op is Op.Log or Op.Exp or Op.Field;

    private void ReverseLoad(Node old, Adjoint adjoint)
    {
        if (old.Memory.Level == Level.Varying && !passive.Contains(old.Memory))
            B.Effect(Op.AddAdjoint, Sort.None, [Recall(old.Args[0]), adjoint.Value], old.Memory);
    }

    private void ReverseStore(Node old, Adjoints adjoints)
    {
        if (passive.Contains(old.Memory))
            return;

        Node address = Recall(old.Args[0]);
        if (old.Args[1].Sort == Sort.Real)
        {
            Node taken = B.Effect(Op.TakeAdjoint, Sort.Real, [address], old.Memory);
            taken.Level = Level.Varying;
            taken.IsSmooth = true;
            adjoints.Add(old.Args[1], new Adjoint(taken, Doubt.Masked));
        }

        if (overwritten.TryGetValue(old, out Node? before))
            B.Store(old.Memory, address, tape.Lookup(before), Op.Undo);
    }

    private void ReverseBlock(Block old, Block forward, Node? index, Adjoints adjoints)
    {
        tape.Enter(forward, index);
        for (int i = old.Nodes.Count - 1; i >= 0; i--)
        {
            if (!Live.IsLive(old.Nodes[i]))
                continue;
            tape.MoveTo(forward, finishedAt[old.Nodes[i]]);
            Reverse(old.Nodes[i], adjoints);
        }
    }

    private void ReverseBranch(Branch old, Adjoints outer)
    {
        // Where lanes disagree both sides ran, so the second is on top of the tape and is reversed first.
        var branch = new Branch(B.Not(Recall(old.Condition)));
        var sides = new List<Outflow>();
        for (int side = 1; side >= 0; side--)
        {
            B.Open(branch);
            Adjoints inner = Seed(old.Blocks[side], outer);
            ReverseBlock(old.Blocks[side], forwardRegions[old].Blocks[side], null, inner);
            sides.Add(inner.Leaving(old.Blocks[side]));
            B.Close();
        }

        B.End(branch);
        JoinAdjoints(branch, sides, outer);
    }

    private void ReverseLoop(Loop old, Adjoints outer)
    {
        // Every term of a sum has the sum's adjoint. Other state carries its adjoint backward through the iterations.
        List<Node> active = LiveResults(old).FindAll(result => result.IsActive);
        List<Node> sums = active.FindAll(result => Live.SumTerm(old, result.Slot) is not null);
        List<Node> state = [.. active.Except(sums)];

        Node trips = Recall(old.Trips);
        Loop loop = B.BeginLoop(trips, old.StoredMemories().Where(tape.Undoes));
        Adjoints inner = Seed(old.Body, sums, outer);
        foreach (Node result in state)
            inner.Add(old.Body.Yields[result.Slot], CarryAdjoint(old, loop, result, outer));

        Node lastIndex = B.Add(trips, B.Int(-1));
        Node index = B.Subtract(lastIndex, loop.Index);
        index.Name ??= old.Index.Name;
        ReverseBlock(old.Body, forwardRegions[old].Blocks[0], index, inner);

        Node[] earlier = [.. state.Select(result => inner.ValueOrZero(old.Carried[result.Slot]))];
        Outflow outflow = inner.Leaving(old.Body);
        EndAccumulating(loop, outflow, earlier, successors => B.EndLoop(loop, successors), outer);

        List<Node> initialState = state.ConvertAll(result => old.Initial[result.Slot]);
        Spread(outer, initialState, loop.Results);
        PassToInitialValues(old, sums, outer);
    }

    /// <summary>Makes the adjoint of one of a loop's results a value that the reversed loop carries.</summary>
    private Adjoint CarryAdjoint(Loop old, Loop reversed, Node result, Adjoints outer)
    {
        Node carried = B.Carry(reversed, outer.ValueOrZero(result), Level.Varying);
        carried.Name = AdjointName(old.Carried[result.Slot]);
        return new Adjoint(carried, Doubt.Masked);
    }

    /// <summary>The value from which a sum starts is one more of its terms.</summary>
    private static void PassToInitialValues(Loop old, List<Node> sums, Adjoints outer)
    {
        foreach (Node sum in sums)
            outer.Add(old.Initial[sum.Slot], outer[sum]);
    }

    private static string? AdjointName(Node old) => old.Name is null ? null : "by_" + old.Name;

    private Adjoints Seed(Block block, Adjoints outer) => Seed(block, LiveResults(block.Owner!), outer);

    /// <summary>Starts a block's adjoints: what it yields has the adjoint of the result that it becomes.</summary>
    private Adjoints Seed(Block block, List<Node> results, Adjoints outer)
    {
        var adjoints = new Adjoints(B);
        foreach (Node result in results)
            adjoints.Add(block.Yields[result.Slot], outer[result]);
        return adjoints;
    }

    private void JoinAdjoints(Branch branch, List<Outflow> sides, Adjoints outer)
    {
        Node Join(Node value) => B.Join(branch, AdjointOrZero(sides[0], value), AdjointOrZero(sides[1], value));

        List<Node> values = [.. sides[0].Values.Union(sides[1].Values)];
        Spread(outer, values, values.ConvertAll(Join));
    }

    private Node AdjointOrZero(Outflow side, Node value)
    {
        int index = side.Values.IndexOf(value);
        return index >= 0 ? side.Adjoints[index] : B.Real(0);
    }

    /// <summary>Ends a loop whose own carried values have the given successors, adding up the adjoints of the values outside it.</summary>
    private void EndAccumulating(Loop loop, Outflow outflow, Node[] next, Func<Node[], List<Node>> end, Adjoints outer)
    {
        Node[] sums = [.. outflow.Values.Zip(outflow.Adjoints, (value, term) => Accumulate(loop, value, term))];
        List<Node> results = end([.. next, .. sums]);
        IEnumerable<Node> totals = results.Skip(next.Length);
        Spread(outer, outflow.Values, outflow.Adjoints.Zip(totals, RestoreFactor));
    }

    /// <summary>Adds a term to a new sum that the loop carries. A constant factor waits until after the loop.</summary>
    private Node Accumulate(Loop loop, Node value, Node term)
    {
        Node sum = B.Carry(loop, B.Real(0), Level.Varying);
        sum.Name = AdjointName(value);
        return B.Add(sum, HasConstantFactor(term) ? term.Args[0] : term);
    }

    private Node RestoreFactor(Node term, Node total) => HasConstantFactor(term) ? B.Multiply(total, term.Args[1]) : total;

    private static bool HasConstantFactor(Node term) => term is { Op: Op.Multiply, Args: [_, { IsConstant: true }] };

    /// <summary>Hands on what left a region. The region may never have used the value, so each is in doubt.</summary>
    private static void Spread(Adjoints outer, List<Node> values, IEnumerable<Node> adjoints)
    {
        foreach ((Node value, Node adjoint) in values.Zip(adjoints, (value, adjoint) => (value, adjoint)))
            outer.Add(value, new Adjoint(adjoint, Doubt.Masked));
    }
}

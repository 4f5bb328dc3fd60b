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
        else if (adjoints[old] is not { } adjoint || old.Op == Op.Convert)
            return;
        else if (old.Op == Op.Select)
            ReverseLinear(old, adjoints);
        else if (old.Op == Op.Load)
            ReverseLoad(old, adjoint);
        else
            ReversePrimitive(old, adjoint, adjoints);
    }

    private void ReversePrimitive(Node old, Adjoint adjoint, Adjoints adjoints)
    {
        bool isSquare = old.Op == Op.Multiply && old.Args[0] == old.Args[1];
        for (int by = isSquare ? 1 : 0; by < old.Args.Length; by++)
        {
            if (partials[old][by] is not { } partial)
                continue;
            Adjoint product = Chain(old, by, adjoint, tape.Lookup(partial));
            adjoints.Add(old.Args[by], isSquare ? product with { Value = B.Multiply(product.Value, 2) } : product);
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

            if (old.Op == Op.Select)
            {
                Node chosen = by == 1 ? Recall(old.Args[0]) : B.Not(Recall(old.Args[0]));
                adjoints.Add(old.Args[by], new Adjoint(B.Select(chosen, adjoint.Value, B.Real(0)), Doubt.Masked));
                continue;
            }

            Node slope = old.Op is Op.Multiply or Op.Weigh ? Recall(old.Args[1 - by]) : B.Real(old.Op == Op.Negate || (old.Op == Op.Subtract && by == 1) ? -1 : 1);
            adjoints.Add(old.Args[by], Chain(old, by, adjoint, slope));
        }
    }

    /// <summary>Adjoint times derivative, with zero selected wherever the one may be zero and the other not finite.</summary>
    private Adjoint Chain(Node old, int by, Adjoint adjoint, Node partial)
    {
        Doubt incoming = finiteness.Reaches(old) ? Doubt.None : adjoint.Doubt, own = Derivatives.DoubtOf(old.Op);
        bool isGuarded = old.Op is Op.Multiply or Op.Weigh
            ? old.Args[1 - by] is var other && !finiteness.IsFinite(other) && (incoming == Doubt.Masked || (incoming == Doubt.Saturated && other.Op is Op.Log or Op.Exp or Op.Field))
            : incoming != Doubt.None;
        return new Adjoint(B.Apply(isGuarded ? Op.Weigh : Op.Multiply, adjoint.Value, partial), incoming > own ? incoming : own);
    }

    private void ReverseLoad(Node old, Adjoint adjoint)
    {
        if (old.Memory.Level == Level.Varying)
            B.Effect(Op.AddAdjoint, Sort.None, [Recall(old.Args[0]), adjoint.Value], old.Memory);
    }

    private void ReverseStore(Node old, Adjoints adjoints)
    {
        Node address = Recall(old.Args[0]);
        if (old.Args[1].Sort == Sort.Real)
        {
            Node taken = B.Effect(Op.TakeAdjoint, Sort.Real, [address], old.Memory);
            (taken.Level, taken.IsSmooth) = (Level.Varying, true);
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
        List<Node> sums = active.FindAll(result => Live.SumTerm(old, result.Slot) is not null), state = [.. active.Except(sums)];
        Node trips = Recall(old.Trips);
        Loop loop = B.BeginLoop(trips, old.StoredMemories().Where(tape.Undoes));
        var inner = new Adjoints(B);
        sums.ForEach(sum => inner.Add(old.Body.Yields[sum.Slot], outer[sum]));
        foreach (Node result in state)
        {
            Node carried = B.Carry(loop, outer.ValueOrZero(result), Level.Varying);
            carried.Name = AdjointName(old.Carried[result.Slot]);
            inner.Add(old.Body.Yields[result.Slot], new Adjoint(carried, Doubt.Masked));
        }

        Node index = B.Subtract(B.Add(trips, B.Int(-1)), loop.Index);
        index.Name ??= old.Index.Name;
        ReverseBlock(old.Body, forwardRegions[old].Blocks[0], index, inner);

        Node[] earlier = [.. state.Select(result => inner.ValueOrZero(old.Carried[result.Slot]))];
        EndAccumulating(loop, inner.Leaving(old.Body), earlier, next => B.EndLoop(loop, next), outer);
        Spread(outer, [.. state.Select(result => old.Initial[result.Slot])], loop.Results);
        sums.ForEach(sum => outer.Add(old.Initial[sum.Slot], outer[sum]));
    }

    private static string? AdjointName(Node old) => old.Name is null ? null : "by_" + old.Name;

    private Adjoints Seed(Block side, Adjoints outer)
    {
        var adjoints = new Adjoints(B);
        LiveResults(side.Owner!).ForEach(result => adjoints.Add(side.Yields[result.Slot], outer[result]));
        return adjoints;
    }

    private void JoinAdjoints(Branch branch, List<Outflow> sides, Adjoints outer)
    {
        List<Node> values = [.. sides[0].Values.Union(sides[1].Values)];
        Node From(Outflow side, Node value) => side.Values.IndexOf(value) is >= 0 and var index ? side.Adjoints[index] : B.Real(0);
        Spread(outer, values, values.ConvertAll(value => B.Join(branch, From(sides[0], value), From(sides[1], value))));
    }

    /// <summary>Ends a loop whose own carried values have the given successors, adding up the adjoints of the values outside it.</summary>
    private void EndAccumulating(Loop loop, Outflow outflow, Node[] next, Func<Node[], List<Node>> end, Adjoints outer)
    {
        // A constant factor waits until after the loop.
        static bool IsScaled(Node term) => term is { Op: Op.Multiply, Args: [_, { IsConstant: true }] };
        Node[] sums = [.. outflow.Adjoints.Select((term, i) =>
        {
            Node sum = B.Carry(loop, B.Real(0), Level.Varying);
            sum.Name = AdjointName(outflow.Values[i]);
            return B.Add(sum, IsScaled(term) ? term.Args[0] : term);
        })];
        List<Node> totals = end([.. next, .. sums]);
        Spread(outer, outflow.Values, outflow.Adjoints.Select((term, i) => IsScaled(term) ? B.Multiply(totals[next.Length + i], term.Args[1]) : totals[next.Length + i]));
    }

    /// <summary>Hands on what left a region. The region may never have used the value, so each is in doubt.</summary>
    private static void Spread(Adjoints outer, List<Node> values, IEnumerable<Node> adjoints)
    {
        foreach ((Node value, Node adjoint) in values.Zip(adjoints, (value, adjoint) => (value, adjoint)))
            outer.Add(value, new Adjoint(adjoint, Doubt.Masked));
    }
}

using System.Runtime.CompilerServices;
using FastSampling.Randomness;
using FastSampling.Simd;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace FastSampling.Mcmc;

/// <summary>
/// The multinomial No-U-Turn sampler (Hoffman and Gelman 2014; Betancourt 2017). A trajectory doubles, forwards or backwards at
/// random, until it turns back on itself, and the draw is one of its points, chosen by their weights exp(-energy).
/// </summary>
/// <remarks>
/// The tree is built a leaf at a time, and each lane is at its own place in its own tree. One that finishes begins its next at
/// once, so every gradient serves every lane (Dance et al. 2025). Counting a tree's points from 0, the subtrees that end at point
/// n are the trailing ones of n in binary. To grow backwards, time is reversed and the tree grows forwards.
/// </remarks>
internal sealed class NoUTurn<T>(Leapfrog<T> leapfrog, HamiltonianTuning tuning, HamiltonianSlots slots)
    where T : unmanaged, ILanes<T>
{
    // Caps a weight below overflow. In equilibrium the energy falls this far with probability exp(-600).
    private const double LargestLogWeight = 600;

    private readonly PhasePoint<T> tip = new(slots.Statistics, slots.Dimension);
    private readonly PhasePoint<T> tail = new(slots.Statistics, slots.Dimension);
    private readonly PhasePoint<T> candidate = new(slots.Statistics, slots.Dimension);
    private readonly UTurnStack<T> stack = new(slots.Dimension, tuning.MaxDepth);
    private readonly MomentumSupply<T> supply = new(slots.Dimension);

    private LaneRandom<T> choices;
    private T step,
        momentumVariance,
        startEnergy,
        candidateEnergy;
    private T leaves,
        depth,
        treeWeight,
        subtreeWeight,
        acceptanceSum;
    private T active,
        treesToBegin,
        treesToNextDraw,
        drawsMade;

    /// <summary>
    /// Makes <paramref name="draws"/> draws in each lane, and records them in <paramref name="rows"/> unless that is empty.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public void Run(in HamiltonianState<T> state, ref LaneRandom<T> random, int draws, long treesPerDraw, Span<T> rows)
    {
        step = tuning.LeapfrogStep(tuning.StepSize) * state.StepFactor;
        momentumVariance = leapfrog.MomentumVariance(step);
        (treesToBegin, treesToNextDraw, drawsMade, active) = (draws * treesPerDraw, treesPerDraw, 0.0, 0.0);
        state[Statistic.StepSize] = step;
        supply.Clear();

        T finished = T.Equal(0.0, 0.0);
        while (true)
        {
            if (T.Any(finished))
                BeginTrees(state, ref random, finished);
            if (!T.Any(active))
                return;

            finished = AddLeaf(state);
            if (T.Any(finished))
                EndTrees(state, finished, treesPerDraw, rows);
        }
    }

    /// <summary>Starts a tree of one point, the chain's position with a new momentum. Lanes with no trees left rest there.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void BeginTrees(in HamiltonianState<T> state, ref LaneRandom<T> random, T finished)
    {
        T willNeed = treesToBegin > 0.0,
            lanes = finished & willNeed;
        active = (active & ~finished) | lanes;
        if (!T.Any(active))
            return;

        treesToBegin -= lanes & 1.0;
        T energy =
            0.5 * supply.Take(lanes, willNeed, ref random, T.Sqrt(momentumVariance), tip.Momentum, ref choices)
            - state[Statistic.LogDensity];
        foreach (ref T momentum in tip.Momentum)
            momentum &= active;
        leapfrog.Force(state.Gradient, candidate.Force);
        SpanMath.CopyWhere(finished, state.Position, tip.Position);
        SpanMath.CopyWhere(finished, candidate.Force, tip.Force);
        SpanMath.CopyWhere(finished, state.Position, tail.Position);
        SpanMath.CopyWhere(finished, candidate.Force, tail.Force);
        stack.Begin(lanes, tip.Momentum);
        stack.Store(lanes, 0, tip.Momentum);

        startEnergy = T.Where(lanes, energy, startEnergy);
        state[Statistic.Energy] = T.Where(lanes, energy, state[Statistic.Energy]);
        treeWeight = T.Where(lanes, 1.0, treeWeight);
        (leaves, depth, subtreeWeight, acceptanceSum) = (leaves & ~lanes, depth & ~lanes, subtreeWeight & ~lanes, acceptanceSum & ~lanes);
    }

    /// <summary>Takes one leapfrog step in every lane, and returns the lanes whose tree is finished.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private T AddLeaf(in HamiltonianState<T> state)
    {
        tip.Step = step & active;
        leapfrog.Step(tip);
        T energy = 0.5 * tip.SquaredMomentum / momentumVariance - tip.LogDensity;
        T valid = active & T.IsFinite(energy) & (energy - startEnergy <= Leapfrog<T>.DivergentError);
        leaves += 1.0;
        state[Statistic.Divergent] |= active & ~valid & 1.0;
        Propose(valid, energy);

        T level = CloseSubtrees(ref valid, out T doubled, out T treeTurned);
        if (T.Any(doubled))
            JoinSubtree(state, doubled);

        T growing = valid & ~treeTurned & (depth < tuning.MaxDepth);
        T reversed = growing & doubled & (choices.NextUniformOutOfLine() < 0.5);
        if (T.Any(reversed))
            Reverse(reversed);

        T waiting = growing;
        for (int k = 0; T.Any(waiting); k++)
        {
            T here = waiting & T.Equal(level, k);
            if (T.Any(here))
                stack.Store(here, k, tip.Momentum);
            waiting &= ~here;
        }

        return active & ~growing;
    }

    /// <summary>The new point replaces the subtree's candidate with its share of the subtree's weight so far.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void Propose(T lanes, T energy)
    {
        T logWeight = lanes & (startEnergy - energy);
        T weight = lanes & OutOfLine.Exp(T.Where(logWeight < LargestLogWeight, logWeight, LargestLogWeight));
        subtreeWeight += weight;
        acceptanceSum += T.Where(weight < 1.0, weight, 1.0);

        T chosen = choices.NextUniformOutOfLine() * subtreeWeight < weight;
        if (!T.Any(chosen))
            return;
        SpanMath.CopyWhere(chosen, tip.Position, candidate.Position);
        SpanMath.CopyWhere(chosen, tip.Gradient, candidate.Gradient);
        candidate.LogDensity = T.Where(chosen, tip.LogDensity, candidate.LogDensity);
        candidateEnergy = T.Where(chosen, energy, candidateEnergy);
    }

    /// <summary>
    /// Tests every subtree that ends at the new point, smallest first, and returns the level of the largest. A turn inside the new
    /// half makes that half invalid, since a tree begun there would have stopped. A turn of the whole tree only ends it.
    /// </summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private T CloseSubtrees(ref T valid, out T doubled, out T treeTurned)
    {
        T digits = leaves,
            level = 0.0,
            closing = valid;
        (doubled, treeTurned) = (0.0, 0.0);
        stack.Begin(valid, tip.Momentum);
        for (int k = 0; ; k++)
        {
            T higher = T.Floor(0.5 * digits);
            closing &= digits > higher + higher;
            if (!T.Any(closing))
                return level;

            T turned = stack.Join(closing, k, tip.Momentum),
                isWholeTree = closing & T.Equal(higher, 0.0);
            doubled |= isWholeTree;
            treeTurned |= turned & isWholeTree;
            valid &= ~turned | isWholeTree;
            level += closing & 1.0;
            closing &= ~turned;
            digits = higher;
        }
    }

    /// <summary>
    /// The new half's candidate becomes the draw with probability min(1, new weight / old weight), which favours distant points.
    /// </summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void JoinSubtree(in HamiltonianState<T> state, T lanes)
    {
        // Whether this runs depends on the other lanes, so it must not advance their streams.
        LaneRandom<T> before = choices;
        T chosen = lanes & (choices.NextUniformOutOfLine() * treeWeight < subtreeWeight);
        choices.KeepAdvance(lanes, before);

        state.MoveTo(chosen, candidate, candidateEnergy);
        treeWeight += lanes & subtreeWeight;
        subtreeWeight &= ~lanes;
        depth += lanes & 1.0;
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void Reverse(T lanes)
    {
        stack.Reverse(lanes, tip.Momentum);
        Span<T> position = tip.Position,
            force = tip.Force,
            tailPosition = tail.Position,
            tailForce = tail.Force;
        for (int i = 0; i < force.Length; i++)
        {
            (position[i], tailPosition[i]) = (T.Where(lanes, tailPosition[i], position[i]), T.Where(lanes, position[i], tailPosition[i]));
            (force[i], tailForce[i]) = (T.Where(lanes, tailForce[i], force[i]), T.Where(lanes, force[i], tailForce[i]));
        }
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void EndTrees(in HamiltonianState<T> state, T lanes, long treesPerDraw, Span<T> rows)
    {
        state[Statistic.Acceptance] = T.Where(lanes, acceptanceSum / leaves, state[Statistic.Acceptance]);
        state[Statistic.TreeDepth] = T.Where(lanes, depth, state[Statistic.TreeDepth]);
        state[Statistic.Leapfrogs] += lanes & leaves;
        treesToNextDraw -= lanes & 1.0;
        T drawn = lanes & T.Equal(treesToNextDraw, 0.0);
        if (rows.IsEmpty || !T.Any(drawn))
            return;

        ReadOnlySpan<double> row = LaneSpan.Doubles(state.Row);
        for (uint left = T.MaskBits(drawn); left != 0; left &= left - 1)
        {
            int lane = (int)uint.TrailingZeroCount(left);
            Span<double> destination = LaneSpan.Doubles(rows).Slice((int)LaneSpan.Of(ref drawsMade)[lane] * row.Length, row.Length);
            for (int cell = lane; cell < row.Length; cell += T.Count)
                destination[cell] = row[cell];
        }

        drawsMade += drawn & 1.0;
        treesToNextDraw = T.Where(drawn, treesPerDraw, treesToNextDraw);
        T goingOn = drawn & (treesToBegin > 0.0);
        state[Statistic.Leapfrogs] &= ~goingOn;
        state[Statistic.Divergent] &= ~goingOn;
    }
}

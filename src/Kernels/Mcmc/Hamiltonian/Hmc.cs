using System.Runtime.CompilerServices;
using FastSampling.Randomness;
using FastSampling.Simd;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace FastSampling.Mcmc;

/// <summary>Hamiltonian Monte Carlo (Duane et al. 1987; Neal 2011). Every lane takes the same number of steps.</summary>
internal sealed class Hmc<T>(Leapfrog<T> leapfrog, HamiltonianTuning tuning, HamiltonianSlots slots, PhasePoint<T> end, PhasePoint<T> other)
    where T : unmanaged, ILanes<T>
{
    // Each retry divides the step by this.
    private const int Refinement = 4;

    private readonly AlignedBuffer<T> noise = new(slots.Dimension),
        noiseBack = new(slots.Dimension);

    /// <summary>One transition. It adds to the state's count of leapfrog steps, and never clears its mark of divergence.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Transition(in HamiltonianState<T> state, ref LaneRandom<T> random, long index)
    {
        (int steps, double sharedStep) = tuning.Trajectory(index);
        T step = sharedStep * state.StepFactor,
            everyLane = T.Equal(0.0, 0.0);
        random.FillNormal(noise.Span);
        T uniform = random.NextUniformOutOfLine();

        T error = Integrate(state.Position, state.Gradient, state[Statistic.LogDensity], end, step, steps, everyLane, out T energy);
        T acceptance = AcceptanceOf(error),
            accepted = uniform < acceptance,
            diverged = error > Leapfrog<T>.DivergentError;
        state[Statistic.Energy] = energy;
        state[Statistic.StepSize] = step;
        state[Statistic.Acceptance] = acceptance;
        state[Statistic.Leapfrogs] += steps;

        state.MoveTo(accepted, end, energy + error);
        T hopeless = (error > tuning.RetryError) & ~accepted;
        if (tuning.IsWhitened && T.Any(hopeless))
            diverged &= Retry(state, hopeless, step, steps, uniform);
        state[Statistic.Divergent] |= diverged & 1.0;
    }

    [MethodImpl(AggressiveInlining)]
    private static T AcceptanceOf(T error) => OutOfLine.Exp(-error & (error > 0.0));

    /// <summary>
    /// Delayed rejection (Modi, Barnett and Carpenter 2024): the same momentum with ever finer steps, until one can follow it. It is exact
    /// because a move is accepted only if the way back would be refined as far. Returns the lanes that diverged at the finest step.
    /// </summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private T Retry(in HamiltonianState<T> state, T lanes, T step, int steps, T uniform)
    {
        // The uniform fell above the first acceptance, a. So (uniform - a) is uniform on (0, 1 - a), which cancels the ratio's denominator.
        T threshold = uniform - state[Statistic.Acceptance],
            diverged = 0.0;

        // No retry is longer than the first retry of the longest trajectory.
        long finest = Math.Min(tuning.FinestDivision, Math.Max(Refinement, ((long)Refinement << tuning.MaxDepth) / steps));
        for (int factor = Refinement; factor <= finest && T.Any(lanes); factor *= Refinement)
        {
            T fine = step * (1.0 / factor),
                error = Integrate(
                    state.Position,
                    state.Gradient,
                    state[Statistic.LogDensity],
                    end,
                    fine,
                    steps * factor,
                    lanes,
                    out T energy
                ),
                ratio = OutOfLine.Exp(-error),
                hopeless = T.Abs(error) > tuning.RetryError,
                hopeful = lanes & ~hopeless & (threshold < ratio);
            state[Statistic.Leapfrogs] += lanes & (steps * factor);
            if (T.Any(hopeful))
            {
                T chanceBack = ChanceOfRefiningBack(state, hopeful, step, steps, factor);
                state.MoveTo(hopeful & (threshold < ratio * chanceBack), end, energy + error);
            }

            lanes &= hopeless;
            diverged = lanes & (error > Leapfrog<T>.DivergentError);
        }

        return diverged;
    }

    /// <summary>The probability that every coarser trajectory back from the end would fail as those that led there did.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private T ChanceOfRefiningBack(in HamiltonianState<T> state, T lanes, T step, int steps, int reached)
    {
        SpanMath.CopyWhere(~lanes, state.Position, end.Position);
        SpanMath.Scale(-1.0 / T.Sqrt(leapfrog.MomentumVariance(step * (1.0 / reached))), end.Momentum, noiseBack.Span);
        T chance = 1.0;
        for (int factor = 1; factor < reached && T.Any(lanes); factor *= Refinement)
        {
            T error = Integrate(end.Position, end.Gradient, end.LogDensity, other, step * (1.0 / factor), steps * factor, lanes, out _);
            state[Statistic.Leapfrogs] += lanes & (steps * factor);
            lanes &= (factor == 1 ? error : T.Abs(error)) > tuning.RetryError;
            if (factor == 1)
                chance = 1.0 - AcceptanceOf(error);
        }

        return chance & lanes;
    }

    /// <summary>
    /// Follows the active lanes from a start, with standard normal momentum from <see cref="noise"/>, or on the way back from
    /// <see cref="noiseBack"/>. Returns the error in energy, which is infinite for a lane that left the support or blew up.
    /// </summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private T Integrate(
        ReadOnlySpan<T> position,
        ReadOnlySpan<T> gradient,
        in T logDensity,
        PhasePoint<T> point,
        in T step,
        int steps,
        T active,
        out T energy
    )
    {
        T spread = T.Sqrt(leapfrog.MomentumVariance(step));
        energy = 0.5 * SpanMath.Scale(spread, (point == other ? noiseBack : noise).Span, point.Momentum) - logDensity;
        point.Step = step;
        position.CopyTo(point.Position);
        leapfrog.Force(gradient, point.Force);

        T lowest = -energy - Leapfrog<T>.DivergentError;
        for (int taken = 0; taken < steps && T.Any(active); taken++)
        {
            if (!T.All(active))
                point.Park(~active, position);
            leapfrog.Step(point);
            active &= (point.LogDensity > lowest) & T.IsFinite(point.LogDensity + point.SquaredMomentum);
        }

        T error = 0.5 * point.SquaredMomentum / leapfrog.MomentumVariance(step) - point.LogDensity - energy;
        return T.Where(active & T.IsFinite(error), error, double.PositiveInfinity);
    }
}

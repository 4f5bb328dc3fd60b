using System.Runtime.CompilerServices;
using FastSampling.Randomness;
using FastSampling.Simd;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace FastSampling.Mcmc;

/// <summary>Hamiltonian Monte Carlo (Duane et al. 1987; Neal 2011). Every lane takes the same number of steps.</summary>
internal sealed class Hmc<T>(Leapfrog<T> leapfrog, HamiltonianTuning tuning, HamiltonianSlots slots, PhasePoint<T> end, PhasePoint<T> other)
    where T : unmanaged, ILanes<T>
{
    // A trajectory with a larger energy error met curvature that its step cannot follow, and is tried again with a finer one.
    private const double HopelessError = 8;
    private const int Refinement = 4;

    private readonly AlignedBuffer<T> noise = new(slots.Dimension);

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
        T hopeless = (error > HopelessError) & ~accepted;
        if (tuning.IsWhitened && T.Any(hopeless))
            diverged &= Retry(state, hopeless, step, steps, uniform);
        state[Statistic.Divergent] |= diverged & 1.0;
    }

    [MethodImpl(AggressiveInlining)]
    private static T AcceptanceOf(T error) => OutOfLine.Exp(-error & (error > 0.0));

    /// <summary>
    /// Delayed rejection (Modi, Barnett and Carpenter 2024): the same momentum with a finer step. It is exact because the move is
    /// accepted only if the way back would be retried too. Returns the lanes that diverged again.
    /// </summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private T Retry(in HamiltonianState<T> state, T lanes, T step, int steps, T uniform)
    {
        T error = Integrate(
            state.Position,
            state.Gradient,
            state[Statistic.LogDensity],
            end,
            step * (1.0 / Refinement),
            steps * Refinement,
            lanes,
            out T energy
        );
        state[Statistic.Leapfrogs] += lanes & (steps * Refinement);

        // The uniform fell above the first acceptance, a. So (uniform - a) is uniform on (0, 1 - a), which cancels the ratio's denominator.
        T threshold = uniform - state[Statistic.Acceptance],
            ratio = OutOfLine.Exp(-error);
        T hopeful = lanes & (threshold < ratio);
        if (T.Any(hopeful))
        {
            SpanMath.CopyWhere(~hopeful, state.Position, end.Position);
            SpanMath.Scale(-1.0 / T.Sqrt(leapfrog.MomentumVariance(step * (1.0 / Refinement))), end.Momentum, noise.Span);
            T errorBack = Integrate(end.Position, end.Gradient, end.LogDensity, other, step, steps, hopeful, out _);
            state[Statistic.Leapfrogs] += hopeful & steps;
            state.MoveTo(
                hopeful & (errorBack > HopelessError) & (threshold < ratio * (1.0 - AcceptanceOf(errorBack))),
                end,
                energy + error
            );
        }

        return error > Leapfrog<T>.DivergentError;
    }

    /// <summary>
    /// Follows the active lanes from a start, with standard normal momentum from <see cref="noise"/>. Returns the error in
    /// energy, which is infinite for a lane that left the support or blew up.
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
        energy = 0.5 * SpanMath.Scale(spread, noise.Span, point.Momentum) - logDensity;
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

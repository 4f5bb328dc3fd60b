using System.Runtime.CompilerServices;
using FastSampling.Simd;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace FastSampling.Mcmc;

/// <summary>
/// The kernel that reaches the posterior from far away; it does not preserve it. It is HMC, except that a lane which gains more
/// than it could in equilibrium stops at its highest point, where HMC would gather speed and overshoot. Unlike an optimiser it does
/// not go on into the neck of a funnel. Each chain steers its own step size.
/// </summary>
internal sealed class Climb<T>(
    Leapfrog<T> leapfrog,
    HamiltonianTuning tuning,
    HamiltonianSlots slots,
    PhasePoint<T> point,
    PhasePoint<T> summit
)
    where T : unmanaged, ILanes<T>
{
    private readonly AlignedBuffer<T> ownScales = new(slots.Dimension);
    private T ownStep;
    private bool hasOwnScales;

    /// <summary>
    /// One transition. If the tuning says so, every other one uses a diagonal metric of the chain's own: the shared metric suits
    /// the majority, and would leave behind a chain that is where the scales are different.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public void Transition(in HamiltonianState<T> state, ref LaneRandom<T> random, long index)
    {
        (int steps, double sharedStep) = tuning.Trajectory(index);
        bool own = tuning.UsesOwnScales && (index & 1) == 0;
        if (own && !hasOwnScales)
            GuessOwnScales(state.Gradient);

        ref T factor = ref own ? ref ownStep : ref state.StepFactor;
        random.FillNormal(point.Momentum);
        T acceptance = Follow(state, sharedStep * factor, steps, own ? ownScales.Span : [], out T gained);
        T accepted = (LaneVectors.Uniform(ref random) < acceptance) & ~gained;
        LaneVectors.CopyWhere(accepted, point.Position, summit.Position);
        LaneVectors.CopyWhere(accepted, point.Gradient, summit.Gradient);
        summit.LogDensity = T.Where(accepted, point.LogDensity, summit.LogDensity);
        if (own)
            LearnOwnScales(state, accepted | gained);

        state.MoveTo(accepted | gained, summit, 0.0);
        state[Statistic.StepSize] = sharedStep * factor;
        state[Statistic.Acceptance] = acceptance;
        state[Statistic.Leapfrogs] += steps;
        factor *= T.Where(
            acceptance > 0.95,
            1.6,
            T.Where(acceptance > 0.7, 1.2, T.Where(acceptance > 0.2, 0.9, T.Where(acceptance > 1e-9, 0.5, 0.25)))
        );
        factor = T.Where(factor < 1e-100, 1e-100, T.Where(factor > 1e3, 1e3, factor));
    }

    /// <summary>Follows a trajectory. Returns its acceptance probability, or for a lane that gained, a stand-in that steers its step.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private T Follow(in HamiltonianState<T> state, T step, int steps, ReadOnlySpan<T> scales, out T gained)
    {
        T start = summit.LogDensity = state[Statistic.LogDensity],
            active = T.Equal(0.0, 0.0);
        T energy = 0.5 * LaneVectors.Scale(1.0, point.Momentum, point.Momentum) - start;
        point.Step = step;
        state.Position.CopyTo(point.Position);
        state.Position.CopyTo(summit.Position);
        leapfrog.Force(state.Gradient, point.Force, scales);
        for (int taken = 0; taken < steps && T.Any(active); taken++)
        {
            if (!T.All(active))
                point.Park(~active, state.Position);
            leapfrog.Step(point, scales);
            active &= (point.LogDensity > -energy - Leapfrog<T>.DivergentError) & T.IsFinite(point.LogDensity + point.SquaredMomentum);
            MarkSummit(state, active & (point.LogDensity > summit.LogDensity));
        }

        // The step is too short while the trajectory ends on its summit, and about right if it passes it.
        gained = summit.LogDensity - start > 5.0 + slots.Dimension;
        T error = active & (0.5 * point.SquaredMomentum - point.LogDensity - energy);
        return T.Where(
            gained,
            T.Where(T.Equal(point.LogDensity, summit.LogDensity), 1.0, 0.5),
            active & LaneVectors.Exp(-error & (error > 0.0))
        );
    }

    /// <summary>
    /// A point counts only if it gains a tenth of what the slope at the start promised (Armijo's rule). From a start that is bad
    /// enough, a scale flung far past its best value is a gain too, and the way back is long.
    /// </summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void MarkSummit(in HamiltonianState<T> state, T higher)
    {
        Span<T> start = state.Position,
            slope = state.Gradient,
            position = point.Position;
        T promised = 0.0;
        for (int i = 0; i < slope.Length; i++)
            promised = T.MultiplyAdd(slope[i], position[i] - start[i], promised);

        higher &= point.LogDensity - state[Statistic.LogDensity] > 0.1 * promised;
        LaneVectors.CopyWhere(higher, position, summit.Position);
        LaneVectors.CopyWhere(higher, point.Gradient, summit.Gradient);
        summit.LogDensity = T.Where(higher, point.LogDensity, summit.LogDensity);
    }

    /// <summary>Scales at which the slope moves no coordinate by more than about one in a trajectory.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void GuessOwnScales(ReadOnlySpan<T> gradient)
    {
        (hasOwnScales, ownStep) = (true, 0.5);
        for (int i = 0; i < gradient.Length; i++)
            ownScales.Span[i] = 1.0 / T.Sqrt(1.0 + T.Abs(gradient[i]));
    }

    /// <summary>Moves each scale half way, in its logarithm, to the Fisher estimate from this one move: sqrt(|step / change in gradient|).</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void LearnOwnScales(in HamiltonianState<T> state, T lanes)
    {
        Span<T> scales = ownScales.Span,
            from = state.Position,
            to = summit.Position,
            slopeFrom = state.Gradient,
            slopeTo = summit.Gradient;
        for (int i = 0; i < scales.Length; i++)
        {
            T change = T.Sqrt(T.Sqrt(T.Abs((to[i] - from[i]) / scales[i] / ((slopeTo[i] - slopeFrom[i]) * scales[i]))));
            change = T.Where(T.IsFinite(change) & (change > 0.0), T.Where(change > 10.0, 10.0, T.Where(change < 0.1, 0.1, change)), 1.0);
            scales[i] = T.Where(lanes, scales[i] * change, scales[i]);
        }
    }
}

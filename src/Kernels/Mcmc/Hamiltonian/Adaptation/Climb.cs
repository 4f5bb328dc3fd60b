using System.Runtime.CompilerServices;
using FastSampling.Randomness;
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
    // In equilibrium a trajectory gains less than its kinetic energy, about dimension / 2. This much beyond the dimension is no accident.
    private const double SureGain = 5;

    // The share of the first slope's promise that a point must keep: Armijo's rule.
    private const double SufficientIncrease = 0.1;

    // Stand-ins for the acceptance of a lane that gained. Its step is too short if it ended on its summit, and about right if it passed it.
    private const double EndedOnSummit = 1;
    private const double PassedSummit = 0.5;

    // A step may suit a slope of 1e200, but cannot usefully pass the whitened posterior's size by much.
    private const double SmallestStep = 1e-100;
    private const double LargestStep = 1e3;

    // Half the step that would move the steepest coordinate by one.
    private const double FirstOwnStep = 0.5;

    // One move is weak evidence, so it changes a scale by no more than this factor.
    private const double LargestRescaling = 10;

    private readonly AlignedBuffer<T> ownScales = new(slots.Dimension);
    private T ownStep;
    private bool hasOwnScales;

    /// <summary>
    /// One transition. If the tuning says so, every other one uses a diagonal mass matrix of the chain's own: the shared one suits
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
        T accepted = (random.NextUniformOutOfLine() < acceptance) & ~gained;
        SpanMath.CopyWhere(accepted, point.Position, summit.Position);
        SpanMath.CopyWhere(accepted, point.Gradient, summit.Gradient);
        summit.LogDensity = T.Where(accepted, point.LogDensity, summit.LogDensity);
        if (own)
            LearnOwnScales(state, accepted | gained);

        state.MoveTo(accepted | gained, summit, 0.0);
        state[Statistic.StepSize] = sharedStep * factor;
        state[Statistic.Acceptance] = acceptance;
        state[Statistic.Leapfrogs] += steps;
        factor = Clamp(factor * StepChange(acceptance), SmallestStep, LargestStep);
    }

    /// <summary>
    /// The factor on a chain's next step. A Robbins-Monro gain would be far too slow here, where the right step may change by orders of
    /// magnitude from one transition to the next. So each band of acceptance has a fixed factor, and they balance at about 0.7.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private static T StepChange(T acceptance)
    {
        const double NearlySure = 0.95,
            Likely = 0.7,
            Fair = 0.2,
            Possible = 1e-9;
        const double GrowFast = 1.6,
            Grow = 1.2,
            Trim = 0.9,
            Halve = 0.5,
            Quarter = 0.25;

        T change = T.Where(acceptance > Possible, Halve, Quarter);
        change = T.Where(acceptance > Fair, Trim, change);
        change = T.Where(acceptance > Likely, Grow, change);
        return T.Where(acceptance > NearlySure, GrowFast, change);
    }

    [MethodImpl(AggressiveInlining)]
    private static T Clamp(T value, T least, T most) => T.Where(value < least, least, T.Where(value > most, most, value));

    /// <summary>
    /// Follows a trajectory. Returns its acceptance probability, or for a lane that gained, a stand-in that steers its step.
    /// </summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private T Follow(in HamiltonianState<T> state, T step, int steps, ReadOnlySpan<T> scales, out T gained)
    {
        T start = summit.LogDensity = state[Statistic.LogDensity],
            active = T.Equal(0.0, 0.0);
        T energy = 0.5 * SpanMath.Scale(1.0, point.Momentum, point.Momentum) - start;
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

        gained = summit.LogDensity - start > SureGain + slots.Dimension;
        T standIn = T.Where(T.Equal(point.LogDensity, summit.LogDensity), EndedOnSummit, PassedSummit);
        T error = active & (0.5 * point.SquaredMomentum - point.LogDensity - energy);
        return T.Where(gained, standIn, active & OutOfLine.Exp(-error & (error > 0.0)));
    }

    /// <summary>
    /// A point counts only if it gains a fair share of what the slope at the start promised. From a start that is bad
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

        higher &= point.LogDensity - state[Statistic.LogDensity] > SufficientIncrease * promised;
        SpanMath.CopyWhere(higher, position, summit.Position);
        SpanMath.CopyWhere(higher, point.Gradient, summit.Gradient);
        summit.LogDensity = T.Where(higher, point.LogDensity, summit.LogDensity);
    }

    /// <summary>Scales at which the slope moves no coordinate by more than about one in a trajectory.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void GuessOwnScales(ReadOnlySpan<T> gradient)
    {
        (hasOwnScales, ownStep) = (true, FirstOwnStep);
        for (int i = 0; i < gradient.Length; i++)
            ownScales.Span[i] = 1.0 / T.Sqrt(1.0 + T.Abs(gradient[i]));
    }

    /// <summary>
    /// Moves each scale half way, in its logarithm, to the Fisher estimate from this one move: sqrt(|step / change in gradient|).
    /// </summary>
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
            T whitenedStep = (to[i] - from[i]) / scales[i];
            T whitenedForce = (slopeTo[i] - slopeFrom[i]) * scales[i];
            T change = T.Sqrt(T.Sqrt(T.Abs(whitenedStep / whitenedForce)));
            T isInformative = T.IsFinite(change) & (change > 0.0);
            change = T.Where(isInformative, Clamp(change, 1 / LargestRescaling, LargestRescaling), 1.0);
            scales[i] = T.Where(lanes, scales[i] * change, scales[i]);
        }
    }
}

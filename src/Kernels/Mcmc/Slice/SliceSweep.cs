using System.Runtime.CompilerServices;
using FastSampling.Models;
using FastSampling.Simd;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace FastSampling.Mcmc;

/// <summary>
/// Slice sampling along each axis of a frame in turn, by stepping out and shrinkage (Neal 2003, figures 3 and 5).
/// While warm-up explores, the extra slots of the state hold each chain's own widths, as distances in the model's coordinates.
/// </summary>
internal readonly struct SliceSweep<T>(Evaluator<T> evaluator, Frame frame) : ILaneKernel<T>
    where T : unmanaged, ILanes<T>
{
    private const int MostWidths = 64;

    // The width as a multiple of the typical jump. A wide interval seldom steps out, which the other lanes would wait for.
    private const double WidthPerJump = 8;

    // Shrinkage ends at the current point at the latest, unless the density gives that point another value each time.
    private const int MostShrinks = 1000;

    private readonly AlignedBuffer<T> trial = new(evaluator.Model.Layout.PositionLength);

    public void Refresh(Span<T> state) => state[trial.Length] = evaluator.LogDensity(state[..trial.Length]);

    [MethodImpl(NoInlining | AggressiveOptimization)]
    public void Step(Span<T> state, ref LaneRandom<T> random)
    {
        Span<T> point = trial.Span;
        for (int i = 0; i < point.Length; i++)
            point[i] = state[i];
        for (int axis = 0; axis < frame.Dimension; axis++)
        {
            if (frame.IsExploring)
                Explore(state, axis, ref random);
            else
                Update(state, axis, frame.Widths[axis], ref random);
        }

        state[point.Length + Statistic.Acceptance] = 1.0;
    }

    /// <summary>A chain that is still far from the posterior needs steps many orders of magnitude longer than one inside it.</summary>
    [MethodImpl(NoInlining | AggressiveOptimization)]
    private void Explore(Span<T> state, int axis, ref LaneRandom<T> random)
    {
        ref T width = ref state[trial.Length + Statistic.BasicCount + axis];
        T unit = frame.Axis(axis)[0], jump = T.Abs(Update(state, axis, width / unit, ref random)) * unit;

        // A geometric moving average, with a quarter of the weight on this jump.
        width = T.Max(width * T.Sqrt(T.Sqrt(T.Max(WidthPerJump * jump / width, 1e-8))), 1e-150);
    }

    /// <summary>Returns the jump, in units of the axis.</summary>
    [MethodImpl(NoInlining | AggressiveOptimization)]
    private T Update(Span<T> state, int index, T width, ref LaneRandom<T> random)
    {
        Span<double> axis = frame.Axis(index);
        Span<T> origin = state.Slice(index, axis.Length), moved = trial.Span.Slice(index, axis.Length);
        T current = state[trial.Length];

        // The level is kept relative to the current density, which may be too large for a sum to change it.
        T level = T.Log(random.NextUniform());
        T left = -width * random.NextUniform(), right = left + width;
        T leftSteps = T.Floor(random.NextUniform() * MostWidths), rightSteps = MostWidths - 1 - leftSteps;

        // Each lane turns to its right end as soon as its left is done, so the lanes wait for each other only once.
        while (T.Any(leftSteps + rightSteps > 0.0))
        {
            T goesLeft = leftSteps > 0.0;
            T inside = LogDensityAt(T.Where(goesLeft, left, right), axis, origin, moved) - current > level;
            left -= width & goesLeft & inside;
            right += width & ~goesLeft & inside & (rightSteps > 0.0);
            leftSteps = (leftSteps - 1.0) & goesLeft & inside;
            rightSteps = T.Where(goesLeft, rightSteps, (rightSteps - 1.0) & inside & (rightSteps > 0.0));
        }

        T jump = 0.0, reached = current, pending = ~(T)0.0;
        for (int tries = 0; tries < MostShrinks && T.Any(pending); tries++)
        {
            T candidate = T.MultiplyAdd(NextUniform(pending, ref random), right - left, left);
            T value = LogDensityAt(candidate, axis, origin, moved);
            T found = pending & (value - current > level) & T.IsFinite(value), below = candidate < 0.0;
            (jump, reached) = (T.Where(found, candidate, jump), T.Where(found, value, reached));
            (left, right) = (T.Where(below, candidate, left), T.Where(below, right, candidate));
            pending &= ~found;
        }

        for (int i = 0; i < axis.Length; i++)
            origin[i] = moved[i] = T.MultiplyAdd(jump, axis[i], origin[i]);
        state[trial.Length] = reached;
        return jump;
    }

    [MethodImpl(AggressiveInlining)]
    private static T NextUniform(T active, ref LaneRandom<T> random)
    {
        LaneRandom<T> before = random;
        T uniform = random.NextUniform();
        random.KeepAdvance(active, before);
        return uniform;
    }

    [MethodImpl(AggressiveInlining)]
    private T LogDensityAt(T distance, ReadOnlySpan<double> axis, ReadOnlySpan<T> origin, Span<T> moved)
    {
        for (int i = 0; i < axis.Length; i++)
            moved[i] = T.MultiplyAdd(distance, axis[i], origin[i]);
        return evaluator.LogDensity(trial.Span);
    }
}

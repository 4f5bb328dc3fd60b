using System.Runtime.CompilerServices;
using FastSampling.Models;
using FastSampling.Randomness;
using FastSampling.Simd;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace FastSampling.Mcmc;

/// <summary>
/// Slice sampling along each whitened axis in turn, by stepping out and shrinkage (Neal 2003, figures 3 and 5).
/// While warm-up explores, the extra slots of the state hold each chain's own widths, as distances in the model's coordinates.
/// </summary>
internal readonly struct SliceSweep<T, TDensity>(Evaluator<T> evaluator, ProposalCovariance covariance) : IPreconditionedKernel<T>
    where T : unmanaged, ILanes<T>
    where TDensity : struct, IDensity<T>
{
    private const int MostWidths = 64;

    // The width as a multiple of the typical jump. A wide interval seldom steps out, which the other lanes would wait for.
    private const double WidthPerJump = 8;

    // Shrinkage ends at the current point at the latest, unless the density gives that point another value each time.
    private const int MostTries = 1000;

    // An update in step takes this many uniforms at once: two place the interval, and the rest serve most shrinkages.
    private const int Uniforms = 7;

    private readonly AlignedBuffer<T> uniforms = new(Uniforms);
    private readonly int length = evaluator.Model.Layout.PositionLength;

    public int Length => TDensity.Length(length);

    public void Refresh(Span<T> state) => state[Length] = evaluator.LogDensity(state[..Length]);

    [MethodImpl(AggressiveInlining)]
    public void Step(Span<T> state, ChainRandom<T> random)
    {
        Span<T> point = Trial(state);
        for (int i = 0; i < point.Length; i++)
            point[i] = state[i];
        for (int axis = 0; axis < TDensity.Length(covariance.Dimension); axis++)
        {
            if (covariance.IsExploring)
                Explore(state, axis, random);
            else if (TDensity.IsShort)
                UpdateInStep(state, axis, random);
            else
                UpdateByLane(state, axis, ownWidth: false, random);
        }

        state[point.Length + Statistic.Acceptance] = 1.0;
    }

    /// <summary>A chain that is still far from the posterior needs steps many orders of magnitude longer than one inside it.</summary>
    [MethodImpl(NoInlining | AggressiveOptimization)]
    private void Explore(Span<T> state, int axis, ChainRandom<T> random)
    {
        ref T width = ref state[2 * Length + Statistic.BasicCount + axis];
        T start = state[axis];
        UpdateByLane(state, axis, ownWidth: true, random);
        T jump = T.Abs(state[axis] - start);

        // A geometric moving average, with a quarter of the weight on this jump. It stays above the coordinate's rounding.
        width = T.Max(width * T.Sqrt(T.Sqrt(T.Max(WidthPerJump * jump / width, 1e-4))), 1e-150 + 1e-14 * T.Abs(start));
    }

    /// <summary>The fewest evaluations: each lane steps out to the left, then to the right, then shrinks, at its own pace.</summary>
    [MethodImpl(NoInlining | AggressiveOptimization)]
    private void UpdateByLane(Span<T> state, int index, bool ownWidth, ChainRandom<T> random)
    {
        Span<double> axis = covariance.Axis(index);
        Span<T> point = Trial(state),
            origin = state.Slice(index, axis.Length),
            moved = point.Slice(index, axis.Length),
            u = uniforms.Span[..2];
        random.FillUniform(u);

        // The level is kept relative to the current density, which may be too large for a sum to change it.
        T level = -random.NextExponential(),
            current = state[Length];
        T width = ownWidth ? state[2 * Length + Statistic.BasicCount + index] / axis[0] : covariance.Widths[index];
        T left = -width * u[0],
            right = left + width,
            leftSteps = T.Floor(u[1] * MostWidths),
            rightSteps = MostWidths - 1 - leftSteps;
        T jump = 0.0,
            pending = ~jump;
        for (int tries = 0; tries < MostTries && T.Any(pending); tries++)
        {
            T goesLeft = leftSteps > 0.0,
                goesRight = ~goesLeft & (rightSteps > 0.0),
                shrinks = pending & ~(goesLeft | goesRight);
            T candidate = T.Where(
                goesLeft,
                left,
                T.Where(goesRight, right, T.MultiplyAdd(NextUniform(shrinks, ref random.Streams), right - left, left))
            );
            T value = LogDensityAt(candidate, axis, origin, moved, point),
                inside = value - current > level,
                below = candidate < 0.0;
            left = T.Where(shrinks & below, candidate, left - (width & goesLeft & inside));
            right = T.Where(shrinks & ~below, candidate, right + (width & goesRight & inside));
            (leftSteps, rightSteps) = (
                (leftSteps - 1.0) & goesLeft & inside,
                T.Where(goesLeft, rightSteps, (rightSteps - 1.0) & goesRight & inside)
            );

            T found = shrinks & inside & T.IsFinite(value);
            (jump, state[Length], pending) = (T.Where(found, candidate, jump), T.Where(found, value, state[Length]), pending & ~found);
        }

        for (int i = 0; i < axis.Length; i++)
            origin[i] = moved[i] = T.MultiplyAdd(jump, axis[i], origin[i]);
    }

    /// <summary>
    /// The same update for a density that costs less than a branch. No point waits for the last one's value, so the evaluations overlap.
    /// </summary>
    [MethodImpl(NoInlining | AggressiveOptimization)]
    private void UpdateInStep(Span<T> state, int index, ChainRandom<T> random)
    {
        Span<double> axis = Length == 1 ? covariance.Axis(index)[..1] : covariance.Axis(index);
        Span<T> point = Trial(state),
            origin = state.Slice(index, axis.Length),
            moved = point.Slice(index, axis.Length),
            u = uniforms.Span[..Uniforms];
        random.FillUniform(u);

        T level = -random.NextExponential(),
            current = state[Length],
            width = covariance.Widths[index];
        T leftEdge = -width * u[0],
            rightEdge = leftEdge + width,
            left = leftEdge,
            right = rightEdge;
        T leftSteps = T.Floor(u[1] * MostWidths),
            rightSteps = MostWidths - 1 - leftSteps;
        T goesLeft = leftSteps > 0.0,
            goesRight = rightSteps > 0.0;
        for (int steps = 1; steps <= 2 || T.Any(goesLeft | goesRight); steps++)
        {
            goesLeft &= LogDensityAt(leftEdge, axis, origin, moved, point) - current > level;
            goesRight &= LogDensityAt(rightEdge, axis, origin, moved, point) - current > level;
            (leftEdge, rightEdge) = (leftEdge - width, rightEdge + width);
            (left, right) = (T.Where(goesLeft, leftEdge, left), T.Where(goesRight, rightEdge, right));
            (goesLeft, goesRight) = (goesLeft & (leftSteps > steps), goesRight & (rightSteps > steps));
        }

        T jump = 0.0,
            reached = current,
            pending = ~jump;
        for (int next = 2; next < Uniforms || (next < MostTries && T.Any(pending)); next++)
        {
            T candidate = T.MultiplyAdd(next < Uniforms ? u[next] : NextUniform(pending, ref random.Streams), right - left, left),
                below = candidate < 0.0;
            (left, right) = (T.Where(below, candidate, left), T.Where(below, right, candidate));
            T value = LogDensityAt(candidate, axis, origin, moved, point),
                found = pending & (value - current > level) & T.IsFinite(value);
            (jump, reached, pending) = (T.Where(found, candidate, jump), T.Where(found, value, reached), pending & ~found);
        }

        for (int i = 0; i < axis.Length; i++)
            origin[i] = moved[i] = T.MultiplyAdd(jump, axis[i], origin[i]);
        state[Length] = reached;
    }

    [MethodImpl(AggressiveInlining)]
    private static T NextUniform(T active, ref LaneRandom<T> streams)
    {
        LaneRandom<T> before = streams;
        T uniform = streams.NextUniform();
        streams.KeepAdvance(active, before);
        return uniform;
    }

    [MethodImpl(AggressiveInlining)]
    private Span<T> Trial(Span<T> state) => state.Slice(Length + Statistic.BasicCount, Length);

    [MethodImpl(AggressiveInlining)]
    private T LogDensityAt(T distance, ReadOnlySpan<double> axis, ReadOnlySpan<T> origin, Span<T> moved, Span<T> point)
    {
        for (int i = 0; i < axis.Length; i++)
            moved[i] = T.MultiplyAdd(distance, axis[i], origin[i]);
        return TDensity.At(evaluator, point);
    }
}

using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FastSampling.CompilerServices;
using FastSampling.Numerics;
using FastSampling.Simd;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace FastSampling.Models;

/// <summary><see cref="Climber"/> at one width. A lane that finishes a climb takes up the next, so none waits for the slowest.</summary>
internal sealed class Climber<T>(CompiledModel model) : Climber
    where T : unmanaged, ILanes<T>
{
    // About the cube root of the rounding error, which is best for a central difference.
    private const double DifferenceStep = 1e-5;

    // On a quadratic hill the drop from the summit is half of what the slope towards it promises. The match must be close for a far
    // point, or chance would give it too often. Within the bulk of the hill a rough one will do.
    private const double FarMismatch = 0.01;
    private const double NearMismatch = 0.3;

    private readonly int dimension = model.Layout.Dimension,
        width = model.Layout.PositionLength;
    private readonly Evaluator<T> evaluator = new(model);
    private readonly Transforms<T> transforms = new(model.Layout);
    private readonly Lbfgs<T> optimiser = new(model.Layout.Dimension);
    private readonly AlignedBuffer<T> point = new(model.Layout.PositionLength),
        gradient = new(model.Layout.PositionLength);
    private readonly AlignedBuffer<T> lone = new(model.Layout.PositionLength),
        loneGradient = new(model.Layout.PositionLength);
    private readonly AlignedBuffer<T> natural = new(model.Layout.QuantityCount);
    private readonly int[] climbOfLane = new int[T.Count],
        stepsOfLane = new int[T.Count];

    public override CompiledModel Model
    {
        get => evaluator.Model;
        set
        {
            evaluator.Model = value;
            transforms.Use(value.Layout);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Evaluate(ReadOnlySpan<double> positions, Span<double> values, Span<double> gradients = default)
    {
        for (int first = 0; first < values.Length; first += T.Count)
        {
            int count = Math.Min(T.Count, values.Length - first);
            for (int lane = 0; lane < T.Count; lane++)
                SetLane(point.Span, lane, positions.Slice((first + Math.Min(lane, count - 1)) * width, width));

            T logDensity = Guarded(withGradient: !gradients.IsEmpty);
            for (int lane = 0; lane < count; lane++)
            {
                values[first + lane] = logDensity[lane];
                if (!gradients.IsEmpty)
                    GetLane(gradient.Span, lane, gradients.Slice((first + lane) * dimension, dimension));
            }
        }

        Evaluations += values.Length;
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Climb(
        Span<double> positions,
        Span<double> heights,
        Span<ClimbEnd> ends,
        int mostSteps,
        ReadOnlySpan<double> known = default,
        double knownHeight = 0
    )
    {
        int next = 0;
        uint busy = 0;
        while (next < heights.Length || busy != 0)
        {
            T starting = 0.0;
            for (int lane = 0; lane < T.Count && next < heights.Length; lane++)
            {
                if ((busy >> lane & 1) != 0)
                    continue;
                SetLane(point.Span, lane, positions.Slice(next * width, width));
                SetLane(optimiser.Trial, lane, positions.Slice(next * width, dimension));
                (climbOfLane[lane], stepsOfLane[lane], LaneSpan.Of(ref starting)[lane]) = (next++, 0, 1);
                busy |= 1u << lane;
            }

            optimiser.Restart(starting > 0.0);
            uint finished = Step(busy),
                joined = known.IsEmpty ? 0 : T.MaskBits(IsOnHillOf(known, knownHeight));
            for (uint left = busy; left != 0; left &= left - 1)
            {
                int lane = (int)uint.TrailingZeroCount(left),
                    climb = climbOfLane[lane];
                if (((finished | joined) >> lane & 1) == 0 && ++stepsOfLane[lane] < mostSteps)
                    continue;

                busy &= ~(1u << lane);
                heights[climb] = optimiser.Value[lane];
                bool hasDensity = double.IsFinite(heights[climb]);
                ends[climb] =
                    hasDensity && (joined >> lane & 1) != 0 ? ClimbEnd.KnownSummit
                    : hasDensity && (finished >> lane & 1) != 0 ? ClimbEnd.Summit
                    : ClimbEnd.Unfinished;
                if (hasDensity)
                    GetLane(optimiser.Position, lane, positions.Slice(climb * width, dimension));
            }
        }
    }

    public override void Constrain(ReadOnlySpan<double> position, Span<double> quantities)
    {
        for (int i = 0; i < width; i++)
            point.Span[i] = position[i];
        transforms.Constrain(point.Span, natural.Span);
        GetLane(natural.Span, 0, quantities);
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static void SetLane(Span<T> vectors, int lane, ReadOnlySpan<double> values)
    {
        Span<double> cells = LaneSpan.Doubles(vectors);
        for (int i = 0; i < values.Length; i++)
            cells[i * T.Count + lane] = values[i];
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static void GetLane(ReadOnlySpan<T> vectors, int lane, Span<double> values)
    {
        ReadOnlySpan<double> cells = MemoryMarshal.Cast<T, double>(vectors);
        for (int i = 0; i < values.Length; i++)
            values[i] = cells[i * T.Count + lane];
    }

    /// <summary>Makes one step in the busy lanes, and returns those that are done. The idle ones repeat a busy one's point.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private uint Step(uint busy)
    {
        optimiser.Trial.CopyTo(point.Span);
        Span<double> cells = LaneSpan.Doubles(point.Span);
        int donor = (int)uint.TrailingZeroCount(busy);
        for (uint idle = ~busy & ((1u << T.Count) - 1); idle != 0; idle &= idle - 1)
        {
            for (int cell = 0, lane = (int)uint.TrailingZeroCount(idle); cell < cells.Length; cell += T.Count)
                cells[cell + lane] = cells[cell + donor];
        }

        Evaluations += uint.PopCount(busy);
        return T.MaskBits(optimiser.Advance(Guarded(withGradient: true), gradient.Span));
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private T IsOnHillOf(ReadOnlySpan<double> summit, double height)
    {
        T promised = 0.0,
            drop = height - optimiser.Value;
        for (int i = 0; i < dimension; i++)
            promised = T.MultiplyAdd(optimiser.Gradient[i], summit[i] - optimiser.Position[i], promised);
        return T.Abs(drop - 0.5 * promised) < drop * T.Where(drop < dimension, NearMismatch, FarMismatch);
    }

    /// <summary>The log density at <see cref="point"/>, or minus infinity.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private T Guarded(bool withGradient)
    {
        Stop?.Check();

        if (!TryEvaluate(point.Span, withGradient ? gradient.Span : [], out T logDensity))
            logDensity = LaneByLane(withGradient);
        return T.Where(T.IsFinite(logDensity), logDensity, double.NegativeInfinity);
    }

    /// <summary>Finds the lanes that throw, so that the others do not depend on their neighbours.</summary>
    private T LaneByLane(bool withGradient)
    {
        T result = 0.0;
        for (int lane = 0; lane < T.Count; lane++)
        {
            for (int i = 0; i < width; i++)
                lone.Span[i] = point.Span[i][lane];
            bool isDefined = TryEvaluate(lone.Span, withGradient ? loneGradient.Span : [], out T logDensity);
            LaneSpan.Of(ref result)[lane] = isDefined ? logDensity[0] : double.NegativeInfinity;
            for (int i = 0; i < dimension; i++)
                LaneSpan.Of(ref gradient.Span[i])[lane] = loneGradient.Span[i][0];
        }

        return result;
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private bool TryEvaluate(Span<T> position, Span<T> slopes, out T logDensity)
    {
        try
        {
            logDensity = slopes.IsEmpty || !Model.HasGradient ? evaluator.LogDensity(position) : evaluator.Gradient(position, slopes);
            if (!slopes.IsEmpty && !Model.HasGradient)
                Difference(position, slopes);
            return true;
        }
        catch (Exception exception) when (exception is not OutOfMemoryException)
        {
            logDensity = default;
            return false;
        }
    }

    private void Difference(Span<T> position, Span<T> slopes)
    {
        for (int i = 0; i < dimension; i++)
        {
            T centre = position[i],
                step = DifferenceStep * (1.0 + T.Abs(centre));
            try
            {
                position[i] = centre + step;
                T above = evaluator.LogDensity(position);
                position[i] = centre - step;
                slopes[i] = (above - evaluator.LogDensity(position)) / (step + step);
            }
            finally
            {
                position[i] = centre;
            }
        }
    }
}

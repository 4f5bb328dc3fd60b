using System.Runtime.CompilerServices;
using FastSampling.Simd;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace FastSampling.Numerics;

/// <summary>
/// Maximises a function in each lane by limited-memory BFGS (Nocedal 1980), with backtracking and the diagonal start of Gilbert and
/// Lemaréchal (1989). The caller evaluates <see cref="Trial"/> and calls <see cref="Advance"/>. Each lane goes at its own pace, and may be
/// restarted while the others go on. Its tolerances suit a log density, whose differences have a meaning of their own.
/// </summary>
internal sealed class Lbfgs<T>(int size)
    where T : unmanaged, ILanes<T>
{
    private const int Memory = 6;

    // Armijo's rule: the share of the slope's promise that a step must keep.
    private const double SufficientIncrease = 1e-4;

    // A lane is done when its next step promises less than this. That is far below what matters, but keeps it going along a flat valley.
    private const double NegligibleGain = 1e-8;

    // A lane is done too if it had to cut a step to this share, and then gained less than this: it stands at a cliff or on a kink.
    private const double BlockedLength = 1e-3,
        BlockedGain = 1e-3;

    // The first step is short, so that it stays in its basin and measures the curvature there. It is a share of 1 + |x|.
    private const double FirstStep = 0.01;

    // No step moves a coordinate by more than this times 1 + |x|. So a logarithm cannot leap to overflow, but a location travels fast.
    private const double LongestStep = 2;

    // Where the function curves upwards there is nothing to learn, and each step is this much longer than the last.
    private const double Expansion = 4;

    // The bounds on how much one backtrack shortens a step.
    private const double MostShrinkage = 0.1,
        LeastShrinkage = 0.5;

    private readonly AlignedBuffer<T> position = new(size),
        gradient = new(size),
        trial = new(size),
        direction = new(size),
        diagonal = new(size);

    // The newest pair comes first. An empty place has an inverse curvature of zero.
    private readonly AlignedBuffer<T> steps = new(Memory * size),
        changes = new(Memory * size),
        inverseCurvatures = new(Memory),
        weights = new(Memory);
    private T value,
        slope,
        length,
        boost,
        isFresh;

    /// <summary>The point to evaluate next.</summary>
    public Span<T> Trial => trial.Span;

    /// <summary>The best point so far.</summary>
    public ReadOnlySpan<T> Position => position.Span;

    public ReadOnlySpan<T> Gradient => gradient.Span;

    /// <summary>The value at <see cref="Position"/>, or minus infinity if the start was not finite.</summary>
    public T Value => value;

    /// <summary>Makes some lanes forget their past, and start from what the caller has written to <see cref="Trial"/>.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Restart(T lanes)
    {
        isFresh |= lanes;
        value = T.Where(lanes, double.NegativeInfinity, value);
        foreach (ref T inverse in inverseCurvatures.Span)
            inverse &= ~lanes;
    }

    /// <summary>Takes the value and gradient at the trial point, sets the next one, and returns the lanes that are done.</summary>
    [MethodImpl(AggressiveOptimization)]
    public T Advance(T trialValue, ReadOnlySpan<T> trialGradient)
    {
        T steepest = 0.0;
        for (int i = 0; i < size; i++)
            steepest += T.Abs(trialGradient[i]);

        T gain = trialValue - value,
            promised = length * slope,
            isFinite = T.IsFinite(trialValue + steepest);
        T accepted = isFinite & (isFresh | (gain >= SufficientIncrease * promised));
        T blocked = accepted & (inverseCurvatures.First > 0.0) & (length < BlockedLength) & (gain < BlockedGain);
        T learned = Learn(accepted & ~isFresh, trialGradient);
        if (T.Any(isFresh))
            GuessDiagonal(steepest);

        SpanMath.CopyWhere(accepted, trial.Span, position.Span);
        SpanMath.CopyWhere(accepted, trialGradient[..size], gradient.Span);
        value = T.Where(accepted, trialValue, value);
        boost = T.Where(learned | isFresh, 1.0, T.Where(accepted, Expansion * boost, boost));
        slope = FindDirection();

        // The peak of the parabola through the two values and the slope.
        T shrinkage = 0.5 * promised / (promised - gain);
        shrinkage = T.Where(
            isFinite & (shrinkage > MostShrinkage),
            T.Where(shrinkage < LeastShrinkage, shrinkage, LeastShrinkage),
            MostShrinkage
        );
        length = T.Where(accepted, LongestLength(), length * shrinkage);
        for (int i = 0; i < size; i++)
            trial.Span[i] = T.MultiplyAdd(length, direction.Span[i], position.Span[i]);

        // A short first step promises little on any gentle slope, so only curvature or a rejection can show that the end is near.
        T promisesLittle = ~(length * slope > NegligibleGain + 1e-14 * T.Abs(value));
        T done = (promisesLittle & (learned | ~accepted)) | blocked | ~(slope > 0.0) | (isFresh & ~accepted);
        isFresh = 0.0;
        return done;
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void GuessDiagonal(T steepest)
    {
        for (int i = 0; i < size; i++)
            diagonal.Span[i] = T.Where(isFresh, FirstStep * (1.0 + T.Abs(trial.Span[i])) / (steepest + 1e-100), diagonal.Span[i]);
    }

    /// <summary>Remembers the move to the trial point in those lanes where it shows a downward curvature, and returns them.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private T Learn(T lanes, ReadOnlySpan<T> trialGradient)
    {
        Span<T> scales = diagonal.Span,
            from = position.Span[..scales.Length],
            to = trial.Span[..scales.Length],
            slopes = gradient.Span[..scales.Length];
        T curvature = 0.0,
            changeSize = 0.0,
            stepSize = 0.0;
        for (int i = 0; i < scales.Length; i++)
        {
            T step = to[i] - from[i],
                change = slopes[i] - trialGradient[i];
            curvature = T.MultiplyAdd(step, change, curvature);
            changeSize = T.MultiplyAdd(change * scales[i], change, changeSize);
            stepSize = T.MultiplyAdd(step / scales[i], step, stepSize);
        }

        lanes &= curvature > 1e-10 * T.Sqrt(changeSize * stepSize);
        if (!T.Any(lanes))
            return lanes;

        Age(lanes, steps.Span, size);
        Age(lanes, changes.Span, size);
        Age(lanes, inverseCurvatures.Span, 1);
        T inverse = 1.0 / curvature,
            rescaling = changeSize * inverse,
            inverseStepSize = 1.0 / stepSize;
        inverseCurvatures.First = T.Where(lanes, inverse, inverseCurvatures.First);
        for (int i = 0; i < scales.Length; i++)
        {
            T step = to[i] - from[i],
                change = slopes[i] - trialGradient[i],
                old = 1.0 / scales[i];
            steps.Span[i] = T.Where(lanes, step, steps.Span[i]);
            changes.Span[i] = T.Where(lanes, change, changes.Span[i]);

            // The diagonal of the BFGS update of the old diagonal, once that has been rescaled to this curvature.
            T updated = 1.0 / (rescaling * old * (1.0 - step * step * old * inverseStepSize) + change * change * inverse);
            scales[i] = T.Where(lanes & (updated > 0.0) & T.IsFinite(updated), updated, scales[i]);
        }

        return lanes;
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static void Age(T lanes, Span<T> history, int stride)
    {
        for (int i = history.Length - 1; i >= stride; i--)
            history[i] = T.Where(lanes, history[i - stride], history[i]);
    }

    /// <summary>The two-loop recursion. Returns the slope along the direction.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private T FindDirection()
    {
        Span<T> result = direction.Span,
            inverses = inverseCurvatures.Span;
        gradient.Span.CopyTo(result);
        int held = 0;
        for (; held < Memory && T.Any(inverses[held] > 0.0); held++)
        {
            weights.Span[held] = inverses[held] * Dot(steps.Span.Slice(held * size, size), result);
            AddWhere(inverses[held] > 0.0, -weights.Span[held], changes.Span.Slice(held * size, size), result);
        }

        for (int i = 0; i < result.Length; i++)
            result[i] *= diagonal.Span[i];
        for (int pair = held - 1; pair >= 0; pair--)
        {
            T correction = weights.Span[pair] - inverses[pair] * Dot(changes.Span.Slice(pair * size, size), result);
            AddWhere(inverses[pair] > 0.0, correction, steps.Span.Slice(pair * size, size), result);
        }

        return Dot(gradient.Span, result);
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private T LongestLength()
    {
        T largest = 1.0 / boost;
        for (int i = 0; i < size; i++)
        {
            T share = T.Abs(direction.Span[i]) / (LongestStep * (1.0 + T.Abs(position.Span[i])));
            largest = T.Where(share > largest, share, largest);
        }

        return 1.0 / largest;
    }

    [MethodImpl(AggressiveInlining)]
    private static T Dot(ReadOnlySpan<T> left, ReadOnlySpan<T> right)
    {
        T sum = 0.0;
        for (int i = 0; i < left.Length; i++)
            sum = T.MultiplyAdd(left[i], right[i], sum);
        return sum;
    }

    [MethodImpl(AggressiveInlining)]
    private static void AddWhere(T lanes, T factor, ReadOnlySpan<T> source, Span<T> destination)
    {
        for (int i = 0; i < source.Length; i++)
            destination[i] = T.Where(lanes, T.MultiplyAdd(factor, source[i], destination[i]), destination[i]);
    }
}

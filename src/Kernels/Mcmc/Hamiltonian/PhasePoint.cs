using System.Runtime.CompilerServices;
using FastSampling.Simd;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace FastSampling.Mcmc;

/// <summary>A position with its momentum, one in each lane, and what the model says there.</summary>
internal sealed class PhasePoint<T>(int positionLength, int dimension)
    where T : unmanaged, ILanes<T>
{
    // Single vectors live here too: the stack is not aligned for them, which makes passing one to a method slow.
    private readonly AlignedBuffer<T> position = new(positionLength),
        gradient = new(dimension),
        force = new(dimension),
        momentum = new(dimension);
    private readonly AlignedBuffer<T> logDensity = new(1),
        squaredMomentum = new(1),
        step = new(1);

    public Span<T> Position
    {
        [MethodImpl(AggressiveInlining)]
        get => position.Span;
    }

    public Span<T> Gradient
    {
        [MethodImpl(AggressiveInlining)]
        get => gradient.Span;
    }

    /// <summary>The gradient by the whitened coordinates.</summary>
    public Span<T> Force
    {
        [MethodImpl(AggressiveInlining)]
        get => force.Span;
    }

    public Span<T> Momentum
    {
        [MethodImpl(AggressiveInlining)]
        get => momentum.Span;
    }

    public ref T LogDensity
    {
        [MethodImpl(AggressiveInlining)]
        get => ref logDensity.First;
    }

    /// <summary>The squared length of the momentum after the last leapfrog step.</summary>
    public ref T SquaredMomentum
    {
        [MethodImpl(AggressiveInlining)]
        get => ref squaredMomentum.First;
    }

    /// <summary>The size of each lane's next leapfrog step. Zero holds a lane still.</summary>
    public ref T Step
    {
        [MethodImpl(AggressiveInlining)]
        get => ref step.First;
    }

    /// <summary>Rests lanes at their start, so that the model is not run on ever wilder values after they diverge.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public void Park(T lanes, ReadOnlySpan<T> start)
    {
        Step &= ~lanes;
        for (int i = 0; i < momentum.Length; i++)
        {
            Position[i] = T.Where(lanes, start[i], Position[i]);
            Momentum[i] &= ~lanes;
            Force[i] &= ~lanes;
        }
    }
}

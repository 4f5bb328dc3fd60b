using System.Runtime.CompilerServices;
using FastSampling.Simd;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace FastSampling.Mcmc;

/// <summary>A position with its momentum, one in each lane, and what the model says there.</summary>
internal sealed class PhasePoint<T>(int positionLength, int dimension)
    where T : unmanaged, ILanes<T>
{
    private readonly AlignedBuffer<T> cells = new(positionLength + 3 * dimension + 1);

    public Span<T> Position { [MethodImpl(AggressiveInlining)] get => cells.Span[..positionLength]; }

    public Span<T> Gradient { [MethodImpl(AggressiveInlining)] get => cells.Span.Slice(positionLength, dimension); }

    /// <summary>The gradient by the whitened coordinates.</summary>
    public Span<T> Force { [MethodImpl(AggressiveInlining)] get => cells.Span.Slice(positionLength + dimension, dimension); }

    public Span<T> Momentum { [MethodImpl(AggressiveInlining)] get => cells.Span.Slice(positionLength + 2 * dimension, dimension); }

    public ref T LogDensity { [MethodImpl(AggressiveInlining)] get => ref cells.Span[positionLength + 3 * dimension]; }

    /// <summary>Rests lanes at their start, so that the model is not run on ever wilder values after they diverge.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public void Park(T lanes, ReadOnlySpan<T> start)
    {
        Span<T> position = Position, momentum = Momentum, force = Force;
        for (int i = 0; i < momentum.Length; i++)
        {
            position[i] = T.Where(lanes, start[i], position[i]);
            momentum[i] &= ~lanes;
            force[i] &= ~lanes;
        }
    }
}

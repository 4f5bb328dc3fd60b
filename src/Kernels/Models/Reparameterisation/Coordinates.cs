using System.Runtime.CompilerServices;
using FastSampling.Simd;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace FastSampling.Models;

/// <summary>One thread's evaluation of a <see cref="ReparameterisedModel"/>.</summary>
internal abstract class Coordinates<T>(ReparameterisedModel model)
    where T : unmanaged, ILanes<T>
{
    private readonly Evaluator<T> evaluator = new(model.Target);
    private readonly AlignedBuffer<T> position = new(model.Target.Layout.PositionLength);

    [MethodImpl(AggressiveOptimization)]
    public T LogDensity(ReadOnlySpan<T> own) => Locate(own) + evaluator.LogDensity(position.Span);

    [MethodImpl(AggressiveOptimization)]
    public T Gradient(ReadOnlySpan<T> own, Span<T> gradient)
    {
        T logDensity = Locate(own) + evaluator.Gradient(position.Span, gradient);
        PullBack(own, gradient[..model.Dimension]);
        return logDensity;
    }

    [MethodImpl(AggressiveOptimization)]
    public void Derive(Span<T> quantities)
    {
        Locate(quantities);
        quantities[model.TargetColumn] = evaluator.LogDensity(position.Span);
        evaluator.Quantities(position.Span, quantities[(model.TargetColumn + 1)..]);
    }

    /// <summary>Writes the target's continuous coordinates, and returns what to add to its log density, such as a log Jacobian.</summary>
    protected abstract T ToTarget(ReadOnlySpan<T> own, Span<T> coordinates);

    /// <summary>Turns the target's gradient at the last <see cref="ToTarget"/> into this model's.</summary>
    protected abstract void PullBack(ReadOnlySpan<T> own, Span<T> gradient);

    [MethodImpl(AggressiveInlining)]
    private T Locate(ReadOnlySpan<T> own)
    {
        evaluator.Model = model.Target;
        own[model.Dimension..position.Length].CopyTo(position.Span[model.Dimension..]);
        return ToTarget(own, position.Span[..model.Dimension]);
    }
}

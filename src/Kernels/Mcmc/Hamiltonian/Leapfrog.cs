using System.Runtime.CompilerServices;
using FastSampling.Models;
using FastSampling.Simd;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace FastSampling.Mcmc;

/// <summary>The leapfrog integrator, which is reversible and preserves volume.</summary>
internal sealed class Leapfrog<T>(Evaluator<T> evaluator, HamiltonianTuning tuning)
    where T : unmanaged, ILanes<T>
{
    /// <summary>An energy error above this marks a trajectory as divergent, as in Stan.</summary>
    public const double DivergentError = 1000;

    private readonly AlignedBuffer<T> scratch = new(Metric.ScratchLength(evaluator.Model.Layout.Dimension));

    /// <summary>
    /// The variance to draw momenta with; the kinetic energy is p'p / 2 over it. On a standard normal, steps of size h conserve
    /// q'q + p'p / (1 - h^2 / 4) exactly. With that variance, only the posterior's departure from a normal costs acceptance, so
    /// steps can be far longer. Any variance leaves the kernel exact.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public T MomentumVariance(T step) => tuning.IsWhitened ? 1.0 - 0.25 * step * step : 1.0;

    /// <summary>Moves each lane by its own step, and returns the squared length of the new momentum.</summary>
    /// <param name="point">The point to move.</param>
    /// <param name="step">The step sizes.</param>
    /// <param name="ownScales">A diagonal metric for each lane, to use in place of the shared one, or empty.</param>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public T Step(PhasePoint<T> point, T step, ReadOnlySpan<T> ownScales = default)
    {
        Span<T> momentum = point.Momentum, force = point.Force[..momentum.Length], position = point.Position, gradient = point.Gradient;
        step *= tuning.Reach;
        T half = 0.5 * step;
        for (int i = 0; i < momentum.Length; i++)
            momentum[i] = T.MultiplyAdd(half, force[i], momentum[i]);

        if (ownScales.IsEmpty)
            tuning.Metric.Drift(position, momentum, step, scratch.Span);
        for (int i = 0; i < ownScales.Length; i++)
            position[i] = T.MultiplyAdd(step * ownScales[i], momentum[i], position[i]);

        point.LogDensity = Gradient(position, gradient);
        Force(gradient, force, ownScales);

        T squaredLength = 0.0;
        for (int i = 0; i < momentum.Length; i++)
        {
            T kicked = momentum[i] = T.MultiplyAdd(half, force[i], momentum[i]);
            squaredLength = T.MultiplyAdd(kicked, kicked, squaredLength);
        }

        return squaredLength;
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    public void Force(ReadOnlySpan<T> gradient, Span<T> force, ReadOnlySpan<T> ownScales = default)
    {
        if (ownScales.IsEmpty)
            tuning.Metric.Force(gradient, force, scratch.Span);
        for (int i = 0; i < ownScales.Length; i++)
            force[i] = gradient[i] * ownScales[i];
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    public T Gradient(ReadOnlySpan<T> position, Span<T> gradient) => evaluator.Gradient(position, gradient);
}

using System.Runtime.CompilerServices;
using FastSampling.Models;
using FastSampling.Simd;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace FastSampling.Mcmc;

/// <summary>The leapfrog integrator, which is reversible and preserves volume.</summary>
internal sealed class Leapfrog<T>(TransportedDensity<T> density, HamiltonianTuning tuning)
    where T : unmanaged, ILanes<T>
{
    /// <summary>An energy error above this marks a trajectory as divergent, as in Stan.</summary>
    public const double DivergentError = 1000;

    private readonly AlignedBuffer<T> scratch = new(Preconditioner.ScratchLength(tuning.MassMatrix.Scales.Length));

    /// <summary>
    /// The variance to draw momenta with; the kinetic energy is p'p / 2 over it. On a standard normal, steps of size h conserve
    /// q'q + p'p / (1 - h^2 / 4) exactly. With that variance, only the posterior's departure from a normal costs acceptance, so
    /// steps can be far longer. Any variance leaves the kernel exact.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public T MomentumVariance(T step) => tuning.IsWhitened ? 1.0 - 0.25 * step * step : 1.0;

    /// <summary>Moves each lane by the point's own <see cref="PhasePoint{T}.Step"/>.</summary>
    /// <param name="point">The point to move.</param>
    /// <param name="ownScales">A diagonal metric for each lane, to use in place of the shared one, or empty.</param>
    [MethodImpl(AggressiveInlining)]
    public void Step(PhasePoint<T> point, ReadOnlySpan<T> ownScales = default)
    {
        if (tuning.MassMatrix.IsDiagonal && ownScales.IsEmpty)
            StepDiagonal(point);
        else
            StepGeneral(point, ownScales);
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    public void Force(ReadOnlySpan<T> gradient, Span<T> force, ReadOnlySpan<T> ownScales = default)
    {
        if (ownScales.IsEmpty)
            tuning.MassMatrix.Force(gradient, force, scratch.Span);
        for (int i = 0; i < ownScales.Length; i++)
            force[i] = gradient[i] * ownScales[i];
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void StepGeneral(PhasePoint<T> point, ReadOnlySpan<T> ownScales)
    {
        Span<T> momentum = point.Momentum,
            force = point.Force[..momentum.Length],
            position = point.Position;
        T step = point.Step * tuning.Reach,
            half = 0.5 * step;
        for (int i = 0; i < momentum.Length; i++)
            momentum[i] = T.MultiplyAdd(half, force[i], momentum[i]);

        if (ownScales.IsEmpty)
            tuning.MassMatrix.Move(position, step, momentum, position, scratch.Span);
        for (int i = 0; i < ownScales.Length; i++)
            position[i] = T.MultiplyAdd(step * ownScales[i], momentum[i], position[i]);

        point.LogDensity = density.Gradient(position, point.Gradient);
        Force(point.Gradient, force, ownScales);

        T squaredLength = 0.0,
            secondHalf = point.Step * (0.5 * tuning.Reach);
        for (int i = 0; i < momentum.Length; i++)
        {
            T kicked = momentum[i] = T.MultiplyAdd(secondHalf, force[i], momentum[i]);
            squaredLength = T.MultiplyAdd(kicked, kicked, squaredLength);
        }

        point.SquaredMomentum = squaredLength;
    }

    /// <summary>The same step in two passes over memory in place of four.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void StepDiagonal(PhasePoint<T> point)
    {
        double[] scales = tuning.MassMatrix.Scales;
        Span<T> momentum = point.Momentum[..scales.Length],
            force = point.Force[..scales.Length],
            position = point.Position[..scales.Length],
            gradient = point.Gradient[..scales.Length];
        T step = point.Step * tuning.Reach,
            half = 0.5 * step;
        for (int i = 0; i < scales.Length; i++)
        {
            T kicked = momentum[i] = T.MultiplyAdd(half, force[i], momentum[i]);
            position[i] = T.MultiplyAdd(step * scales[i], kicked, position[i]);
        }

        point.LogDensity = density.Gradient(point.Position, gradient);

        T squaredLength = 0.0,
            secondHalf = point.Step * (0.5 * tuning.Reach);
        for (int i = 0; i < scales.Length; i++)
        {
            T pull = force[i] = gradient[i] * scales[i];
            T kicked = momentum[i] = T.MultiplyAdd(secondHalf, pull, momentum[i]);
            squaredLength = T.MultiplyAdd(kicked, kicked, squaredLength);
        }

        point.SquaredMomentum = squaredLength;
    }
}

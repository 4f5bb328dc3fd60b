using System.Runtime.CompilerServices;
using FastSampling.Models;
using FastSampling.Simd;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace FastSampling.Mcmc;

/// <summary>Where a Hamiltonian chain's state keeps what follows its position and statistics.</summary>
internal readonly struct HamiltonianSlots(ModelLayout layout)
{
    public readonly int Dimension = layout.Dimension;

    public readonly int Statistics = layout.PositionLength;

    /// <summary>The chain's own factor on the step size. It is 1 after warm-up.</summary>
    public readonly int StepFactor = layout.PositionLength + Statistic.HamiltonianCount;

    public readonly int Gradient = layout.PositionLength + Statistic.HamiltonianCount + 1;

    /// <summary>With discrete unknowns: the gradient between their update and the trajectory, which warm-up learns from.</summary>
    public readonly int GradientAfterSweep = layout.PositionLength + Statistic.HamiltonianCount + 1 + layout.Dimension;

    public readonly int ExtraLength = 1 + (layout.DiscreteCount > 0 ? 2 : 1) * layout.Dimension;
}

/// <summary>A group's state, by name.</summary>
internal readonly ref struct HamiltonianState<T>(Span<T> cells, HamiltonianSlots slots)
    where T : unmanaged, ILanes<T>
{
    private readonly Span<T> cells = cells;

    public Span<T> Position
    {
        [MethodImpl(AggressiveInlining)]
        get => cells[..slots.Statistics];
    }

    public Span<T> Gradient
    {
        [MethodImpl(AggressiveInlining)]
        get => cells.Slice(slots.Gradient, slots.Dimension);
    }

    /// <summary>The part that is recorded with a draw.</summary>
    public Span<T> Row
    {
        [MethodImpl(AggressiveInlining)]
        get => cells[..slots.StepFactor];
    }

    public ref T StepFactor
    {
        [MethodImpl(AggressiveInlining)]
        get => ref cells[slots.StepFactor];
    }

    public ref T this[int statistic]
    {
        [MethodImpl(AggressiveInlining)]
        get => ref cells[slots.Statistics + statistic];
    }

    /// <summary>Moves the lanes in the mask to a point.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public void MoveTo(T mask, PhasePoint<T> point, T energy)
    {
        Span<T> position = Position,
            gradient = Gradient,
            newPosition = point.Position,
            newGradient = point.Gradient;
        for (int i = 0; i < gradient.Length; i++)
        {
            position[i] = T.Where(mask, newPosition[i], position[i]);
            gradient[i] = T.Where(mask, newGradient[i], gradient[i]);
        }

        this[Statistic.LogDensity] = T.Where(mask, point.LogDensity, this[Statistic.LogDensity]);
        this[Statistic.Energy] = T.Where(mask, energy, this[Statistic.Energy]);
    }
}

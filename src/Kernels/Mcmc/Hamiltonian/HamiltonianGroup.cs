using System.Runtime.CompilerServices;
using FastSampling.Models;
using FastSampling.Simd;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace FastSampling.Mcmc;

/// <summary>A Hamiltonian group, seen without its width.</summary>
internal interface IHamiltonianGroup
{
    TransportedDensity Density { get; }

    /// <summary>Makes the buffers of NUTS, which most runs never need.</summary>
    void PrepareNoUTurn();
}

/// <summary>
/// Runs the tuning's kernel on one vector of chains, after a Gibbs sweep if there are discrete unknowns. A draw's count of
/// leapfrog steps and its mark of divergence cover every trajectory since the draw before. The state is in the sampler's own coordinates,
/// and the recorded rows are in the model's.
/// </summary>
internal sealed class HamiltonianGroup<T> : ChainGroup<T>, IHamiltonianGroup
    where T : unmanaged, ILanes<T>
{
    private readonly HamiltonianTuning tuning;
    private readonly HamiltonianSlots slots;
    private readonly TransportedDensity<T> density;
    private readonly Leapfrog<T> leapfrog;
    private readonly Hmc<T> hmc;
    private readonly Climb<T> climb;
    private readonly DiscreteGibbs<T>? gibbs;
    private NoUTurn<T>? noUTurn;

    public HamiltonianGroup(Evaluator<T> evaluator, HamiltonianTuning tuning, HamiltonianSlots slots)
        : base(evaluator, Statistic.HamiltonianCount, slots.ExtraLength, inStep: true)
    {
        (this.tuning, this.slots) = (tuning, slots);
        density = new TransportedDensity<T>(evaluator);
        leapfrog = new Leapfrog<T>(density, tuning);
        PhasePoint<T> first = new(slots.Statistics, slots.Dimension),
            second = new(slots.Statistics, slots.Dimension);
        hmc = new Hmc<T>(leapfrog, tuning, slots, first, second);
        climb = new Climb<T>(leapfrog, tuning, slots, first, second);
        if (evaluator.Model.Layout.DiscreteCount > 0)
            gibbs = new DiscreteGibbs<T>(evaluator);

        // No lane has a chain yet, so this writes them all.
        Set(0, slots.StepFactor, 1);
    }

    public TransportedDensity Density => density;

    public void PrepareNoUTurn()
    {
        if (noUTurn is not null)
            return;
        noUTurn = new NoUTurn<T>(leapfrog, tuning, slots);
        LengthenBlocks();
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    public override void Refresh()
    {
        var state = new HamiltonianState<T>(State, slots);
        T logDensity = density.Gradient(state.Position, state.Gradient);
        foreach (T slope in state.Gradient)
            logDensity = T.Where(T.IsFinite(slope), logDensity, double.NaN);
        state[Statistic.LogDensity] = logDensity;
    }

    [MethodImpl(AggressiveOptimization)]
    protected override void Advance(long firstTransition, int count, int thin, Span<T> rows)
    {
        MakeDraws(firstTransition, count, thin, rows);
        for (int draw = 0; draw < count && density.Map is not null; draw++)
        {
            Span<T> row = rows.Slice(draw * RowLength, RowLength);
            T logJacobian = density.Apply(row);
            row[PositionLength + Statistic.LogDensity] -= logJacobian;
            row[PositionLength + Statistic.Energy] += logJacobian;
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private void MakeDraws(long firstTransition, int count, int thin, Span<T> rows)
    {
        var state = new HamiltonianState<T>(State, slots);
        bool trees = tuning.Kernel == HamiltonianKernel.NoUTurn;
        long perDraw = (long)thin * tuning.Repeats,
            index = firstTransition * tuning.Repeats;
        for (int draw = 0; draw < count; draw++)
        {
            state[Statistic.Leapfrogs] = state[Statistic.Divergent] = 0.0;
            if (trees && gibbs is null)
            {
                noUTurn!.Run(state, ref Random, count, perDraw, rows);
                return;
            }

            for (long trajectory = 0; trajectory < perDraw; trajectory++)
            {
                if (gibbs is not null)
                    Sweep(state);
                if (trees)
                    noUTurn!.Run(state, ref Random, 1, 1, []);
                else if (tuning.Kernel == HamiltonianKernel.Climb)
                    climb.Transition(state, ref Random, index++);
                else
                    hmc.Transition(state, ref Random, index++);
            }

            state.Row.CopyTo(rows[(draw * RowLength)..]);
        }
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void Sweep(in HamiltonianState<T> state)
    {
        // The map does not depend on the discrete unknowns, so their conditionals are the same in either coordinates.
        Span<T> position = density.Map is null ? state.Position : density.ImageOf(state.Position);
        gibbs!.Sweep(position, 0.0, T.Equal(0.0, 0.0), ref Random);
        position[slots.Dimension..].CopyTo(state.Position[slots.Dimension..]);
        state[Statistic.LogDensity] = density.Gradient(state.Position, state.Gradient);
        state.Gradient.CopyTo(State[slots.GradientAfterSweep..]);
    }
}

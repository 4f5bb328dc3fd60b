using System.Runtime.CompilerServices;
using FastSampling.Models;
using FastSampling.Simd;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace FastSampling.Mcmc;

/// <summary>A kernel for the continuous unknowns that works with a <see cref="ProposalCovariance"/>.</summary>
/// <remarks>After the statistics, the state has room for two more positions: a trial one, and one for the kernel's own use.</remarks>
internal interface IPreconditionedKernel<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>Whether <see cref="Refresh"/> computes anything, besides the log density, that depends on the discrete unknowns.</summary>
    static virtual bool KeepsGradient => false;

    /// <summary>The length of a position.</summary>
    int Length { get; }

    /// <summary>See <see cref="ChainGroup.Refresh"/>.</summary>
    void Refresh(Span<T> state);

    /// <summary>One transition in every lane. It updates the position, log density and acceptance in <paramref name="state"/>.</summary>
    void Step(Span<T> state, ChainRandom<T> random);

    /// <summary>Makes and records a block of draws in a faster loop of the kernel's own, if it has one for this model.</summary>
    static virtual bool TryDraw(
        ChainGroup<T> group,
        ProposalCovariance covariance,
        ChainRandom<T> random,
        int count,
        int thin,
        Span<T> rows
    ) => false;
}

/// <summary>
/// Runs a kernel, or slice steps in its place while warm-up explores, and a sweep of the discrete unknowns after each step.
/// </summary>
internal sealed class PreconditionedGroup<T, TKernel> : ChainGroup<T>
    where T : unmanaged, ILanes<T>
    where TKernel : struct, IPreconditionedKernel<T>
{
    private readonly ProposalCovariance covariance;
    private readonly ChainRandom<T> random;
    private readonly DiscreteGibbs<T>? discrete;
    private SliceSweep<T, PositionDensity<T>> explorer;
    private TKernel kernel;

    public PreconditionedGroup(Evaluator<T> evaluator, ProposalCovariance covariance, TKernel kernel)
        : base(evaluator, Statistic.BasicCount, 2 * evaluator.Model.Layout.PositionLength + ChainRandom<T>.Slots)
    {
        (this.covariance, this.kernel, random, explorer) = (covariance, kernel, new(this), new(evaluator, covariance));
        discrete = evaluator.Model.Layout.DiscreteCount > 0 ? new(evaluator) : null;
    }

    public override void Refresh() => kernel.Refresh(State);

    protected override void Advance(long firstTransition, int count, int thin, Span<T> rows)
    {
        random.Load();
        if (covariance.IsExploring)
            Draw(ref explorer, count, thin, rows);
        else if (!TKernel.TryDraw(this, covariance, random, count, thin, rows))
            Draw(ref kernel, count, thin, rows);
        random.Save();
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    private void Draw<TStep>(ref TStep stepper, int count, int thin, Span<T> rows)
        where TStep : struct, IPreconditionedKernel<T>
    {
        Span<T> state = State[..(2 * stepper.Length + Statistic.BasicCount + stepper.Length)];
        Span<T> recorded = state[..(stepper.Length + Statistic.BasicCount)];
        for (int draw = 0; draw < count; draw++)
        {
            for (int step = 0; step < thin; step++)
            {
                stepper.Step(state, random);
                if (discrete is not null)
                    StepDiscrete(TStep.KeepsGradient);
            }

            Span<T> row = rows.Slice(draw * recorded.Length, recorded.Length);
            for (int i = 0; i < recorded.Length; i++)
                row[i] = recorded[i];
        }
    }

    [MethodImpl(NoInlining)]
    private void StepDiscrete(bool refresh)
    {
        State[PositionLength] = discrete!.Sweep(State[..PositionLength], State[PositionLength], ~(T)0.0, ref Random);
        if (refresh)
            Refresh();
    }
}

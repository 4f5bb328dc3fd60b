using System.Runtime.CompilerServices;
using FastSampling.Models;
using FastSampling.Simd;

namespace FastSampling.Mcmc;

/// <summary>A Markov kernel whose lanes all finish a transition together.</summary>
internal interface ILaneKernel<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>See <see cref="ChainGroup.Refresh"/>.</summary>
    void Refresh(Span<T> state);

    /// <summary>
    /// One transition in every lane. It updates the position, log density and acceptance in <paramref name="state"/>.
    /// What a lane draws from its stream must not depend on the other lanes.
    /// </summary>
    void Step(Span<T> state, ref LaneRandom<T> random);
}

/// <summary>Closes the sampling loop over a kernel struct, so that its step can be inlined.</summary>
internal sealed class KernelGroup<T, TKernel>(Evaluator<T> evaluator, TKernel kernel, int extraLength = 0, bool naturalScale = false)
    : ChainGroup<T>(evaluator, Statistic.BasicCount, extraLength, naturalScale)
    where T : unmanaged, ILanes<T>
    where TKernel : struct, ILaneKernel<T>
{
#pragma warning disable IDE0044 // Each call on a readonly field would copy the struct.
    private TKernel kernel = kernel;
#pragma warning restore IDE0044

    public override void Refresh() => kernel.Refresh(State);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Advance(long firstTransition, int count, int thin, Span<T> rows)
    {
        Span<T> state = State;
        ReadOnlySpan<T> recorded = state[..RowLength];
        ref LaneRandom<T> random = ref Random;
        for (int draw = 0; draw < count; draw++)
        {
            for (int step = 0; step < thin; step++)
                kernel.Step(state, ref random);

            Span<T> row = rows.Slice(draw * recorded.Length, recorded.Length);
            for (int i = 0; i < recorded.Length; i++)
                row[i] = recorded[i];
        }
    }
}

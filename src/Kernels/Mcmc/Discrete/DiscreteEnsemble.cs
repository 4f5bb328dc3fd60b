using System.Runtime.CompilerServices;
using FastSampling.CompilerServices;
using FastSampling.Models;
using FastSampling.Simd;

namespace FastSampling.Mcmc;

/// <summary>Gibbs sampling of a model whose unknowns are all discrete, and too many to enumerate.</summary>
internal sealed class DiscreteEnsemble(CompiledModel model, SampleOptions options) : Ensemble(model, options)
{
    public override string MethodName => "gibbs";

    public override void Adapt() => Burn(ExpectedWarmup = Options.Warmup ?? 250);

    public override void Resettle() => Burn(Options.Warmup ?? 100);

    protected override ChainGroup CreateGroup<T>(Evaluator<T> evaluator) => new Group<T>(evaluator);

    private sealed class Group<T>(Evaluator<T> evaluator) : ChainGroup<T>(evaluator, Statistic.BasicCount, 0)
        where T : unmanaged, ILanes<T>
    {
        private readonly DiscreteGibbs<T> gibbs = new(evaluator);

        public override void Refresh() => State[PositionLength] = Evaluator.LogDensity(State[..PositionLength]);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        protected override void Advance(long firstTransition, int count, int thin, Span<T> rows)
        {
            ref T logDensity = ref State[PositionLength + Statistic.LogDensity];
            State[PositionLength + Statistic.Acceptance] = 1.0;
            for (int draw = 0; draw < count; draw++)
            {
                for (int step = 0; step < thin; step++)
                    logDensity = gibbs.Sweep(State[..PositionLength], logDensity, ~(T)0.0, ref Random);
                State.CopyTo(rows[(draw * RowLength)..]);
            }
        }
    }
}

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

    protected override ChainGroup CreateGroup<T>(Evaluator<T> evaluator) => new KernelGroup<T, Sweep<T>>(evaluator, new(evaluator));

    private readonly struct Sweep<T>(Evaluator<T> evaluator) : ILaneKernel<T>
        where T : unmanaged, ILanes<T>
    {
        private readonly DiscreteGibbs<T> gibbs = new(evaluator);
        private readonly int length = evaluator.Model.Layout.PositionLength;

        public void Refresh(Span<T> state) => state[length] = evaluator.LogDensity(state[..length]);

        public void Step(Span<T> state, ref LaneRandom<T> random)
        {
            state[length + Statistic.LogDensity] = gibbs.Sweep(state[..length], state[length], ~(T)0.0, ref random);
            state[length + Statistic.Acceptance] = 1.0;
        }
    }
}

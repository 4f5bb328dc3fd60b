using FastSampling.CompilerServices;
using FastSampling.Models;
using FastSampling.Simd;

namespace FastSampling.Mcmc;

/// <summary>The chains of a slice sampling run.</summary>
internal sealed class SliceEnsemble(CompiledModel model, SampleOptions options) : PreconditionedEnsemble(model, options)
{
    public const string Name = "slice";

    // A sweep along whitened axes nearly forgets its start, and steps out as far as new data have moved the posterior.
    private const int SweepsToResettle = 50;

    public override string MethodName => Name;

    public override void Resettle() => Burn(Options.Warmup ?? SweepsToResettle);

    protected override ChainGroup CreateGroup<T>(Evaluator<T> evaluator) =>
        new GroupMaker<T>(evaluator, Covariance).Close(Model, naturalScale: false);

    private sealed class GroupMaker<T>(Evaluator<T> evaluator, ProposalCovariance covariance) : DensityCloser<T, ChainGroup>
        where T : unmanaged, ILanes<T>
    {
        protected override ChainGroup Make<TDensity>() =>
            new PreconditionedGroup<T, SliceSweep<T, TDensity>>(evaluator, covariance, new(evaluator, covariance));
    }
}

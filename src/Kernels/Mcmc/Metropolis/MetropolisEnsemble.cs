using FastSampling.CompilerServices;
using FastSampling.Models;
using FastSampling.Numerics;
using FastSampling.Simd;

namespace FastSampling.Mcmc;

/// <summary>The chains of the built-in Metropolis-Hastings proposals: a random walk, Langevin steps or an independent t.</summary>
internal sealed class MetropolisEnsemble : PreconditionedEnsemble
{
    // The scale is updated once a batch. Ten transitions of 16 chains give an acceptance rate to about 0.04.
    private const int ScaleBatches = 40;
    private const int BatchLength = 10;

    public MetropolisEnsemble(CompiledModel model, SampleOptions options)
        : base(model, options)
    {
        // The best scales for a Gaussian target (Roberts and Rosenthal 2001).
        Covariance.Scale = options.StepSize
            ?? options.Method switch
            {
                SamplingMethod.Metropolis => 2.38 / Math.Sqrt(Covariance.Dimension),
                SamplingMethod.Langevin => 1.65 / Math.Pow(Covariance.Dimension, 1.0 / 6),
                _ => 1,
            };
    }

    public override string MethodName => Options.Method.ToString().ToLowerInvariant();

    /// <summary>A third of a given warm-up. An independence proposal keeps the scale of the posterior.</summary>
    protected override int ScaleTransitions =>
        Options.Method == SamplingMethod.Independence ? 0
        : Options.Warmup is int given ? given / 3
        : ScaleBatches * BatchLength * Math.Max(1, SampleOptions.DefaultChains / Chains);

    /// <summary>For a random walk it falls from 0.44 in one dimension towards 0.234 (Gelman, Roberts and Gilks 1996).</summary>
    private double TargetAcceptance =>
        Options.TargetAcceptance ?? (Options.Method == SamplingMethod.Langevin ? 0.574 : 0.234 + 0.206 / Covariance.Dimension);

    /// <summary>A random walk needs about three steps for each dimension to forget where it was.</summary>
    public override void Resettle() => Burn(Options.Warmup ?? 200 + 50 * Covariance.Dimension);

    protected override ChainGroup CreateGroup<T>(Evaluator<T> evaluator) =>
        new GroupMaker<T>(evaluator, Covariance, Options.Method).Close(Model, naturalScale: false);

    protected override void TuneScale()
    {
        int transitions = ScaleTransitions,
            batch = Math.Max(1, transitions / ScaleBatches);
        var scale = RobbinsMonro.ForAcceptanceRate(Covariance.Scale, transitions / batch, double.Epsilon, double.MaxValue);
        double acceptance = 0;
        for (int done = 1; done <= transitions; done++)
        {
            Burn(1);
            acceptance += MeanAcceptance() / batch;
            if (done % batch == 0)
                (Covariance.Scale, acceptance) = (scale.Update(acceptance - TargetAcceptance), 0);
        }

        Covariance.Scale = scale.Average;
    }

    private sealed class GroupMaker<T>(Evaluator<T> evaluator, ProposalCovariance covariance, SamplingMethod method)
        : DensityCloser<T, ChainGroup>
        where T : unmanaged, ILanes<T>
    {
        protected override ChainGroup Make<TDensity>() =>
            method switch
            {
                SamplingMethod.Metropolis => Group(new RandomWalk<T, TDensity>(evaluator, covariance)),
                SamplingMethod.Langevin => Group(new Langevin<T>(evaluator, covariance)),
                _ => Group(new FittedIndependence<T>(evaluator, covariance)),
            };

        private PreconditionedGroup<T, TKernel> Group<TKernel>(TKernel kernel)
            where TKernel : struct, IPreconditionedKernel<T> => new(evaluator, covariance, kernel);
    }
}

using FastSampling.CompilerServices;

namespace FastSampling.Mcmc;

/// <summary>The chains of a method whose warm-up learns a <see cref="ProposalCovariance"/> by slice steps.</summary>
internal abstract class PreconditionedEnsemble : Ensemble
{
    // A guess at the length of the exploration, for progress reports alone.
    private const int TypicalWindows = 30;

    protected PreconditionedEnsemble(CompiledModel model, SampleOptions options)
        : base(model, options)
    {
        Covariance = new ProposalCovariance(model.Layout.Dimension, learnsCorrelation: options.StepSize is null)
        {
            Scale = options.StepSize ?? 1,
        };
        Array.Fill(Covariance.Widths, options.StepSize ?? 1);
    }

    protected ProposalCovariance Covariance { get; }

    /// <summary>The transitions of warm-up that go to <see cref="TuneScale"/>.</summary>
    protected virtual int ScaleTransitions => 0;

    public sealed override void Adapt()
    {
        if (Options.StepSize is not null)
        {
            base.Adapt();
            return;
        }

        var warmup = new SliceWarmup(this, Covariance);
        ExpectedWarmup = TypicalWindows * warmup.WindowLength + ScaleTransitions;
        warmup.Run(Options.Warmup - ScaleTransitions);
        Refresh();
        TuneScale();
    }

    public sealed override void WriteTuning(BinaryWriter writer) => Covariance.Write(writer);

    public sealed override void ReadTuning(BinaryReader reader) => Covariance.Read(reader);

    /// <summary>Ends warm-up with transitions of the method's own kernel.</summary>
    protected virtual void TuneScale() { }
}

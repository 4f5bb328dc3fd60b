using FastSampling.CompilerServices;
using FastSampling.Models;
using FastSampling.Simd;

namespace FastSampling.Mcmc;

/// <summary>The methods that work in a learned <see cref="Frame"/>: slice sampling and the built-in Metropolis-Hastings proposals.</summary>
internal sealed class FrameEnsemble : Ensemble
{
    private const int ScaleBatches = 40;
    private const int BatchLength = 10;

    private readonly SamplingMethod method;
    private readonly Frame frame;

    public FrameEnsemble(CompiledModel model, SampleOptions options, SamplingMethod method)
        : base(model, options)
    {
        int dimension = model.Layout.Dimension;
        (this.method, frame) = (method, new Frame(dimension, learnsCorrelation: options.StepSize is null));

        // The best scales for a Gaussian target (Roberts and Rosenthal 2001).
        frame.Scale = options.StepSize
            ?? method switch
            {
                SamplingMethod.Metropolis => 2.38 / Math.Sqrt(dimension),
                SamplingMethod.Langevin => 1.65 / Math.Pow(dimension, 1.0 / 6),
                _ => 1,
            };
        Array.Fill(frame.Widths, options.StepSize ?? 1);
    }

    public override string MethodName => method.ToString().ToLowerInvariant();

    private bool TunesScale => method is SamplingMethod.Metropolis or SamplingMethod.Langevin;

    /// <summary>For a random walk it falls from 0.44 in one dimension towards 0.234 (Gelman, Roberts and Gilks 1996).</summary>
    private double TargetAcceptance =>
        Options.TargetAcceptance ?? (method == SamplingMethod.Langevin ? 0.574 : 0.234 + 0.206 / frame.Dimension);

    public override void Adapt()
    {
        if (Options.StepSize is not null)
        {
            base.Adapt();
            return;
        }

        var warmup = new FrameWarmup(this, frame);
        int tuning = TunesScale ? Options.Warmup / 3 ?? ScaleBatches * BatchLength * Math.Max(1, 16 / Chains) : 0;
        ExpectedWarmup = 30 * warmup.WindowLength + tuning;
        warmup.Run(Options.Warmup - tuning);
        Refresh();
        TuneScale(tuning);
    }

    /// <summary>A random walk needs about three steps for each dimension to forget where it was.</summary>
    public override void Resettle() => Burn(Options.Warmup ?? (method == SamplingMethod.Slice ? 50 : 200 + 50 * frame.Dimension));

    public override void WriteTuning(BinaryWriter writer) => frame.Write(writer);

    public override void ReadTuning(BinaryReader reader) => frame.Read(reader);

    protected override ChainGroup CreateGroup<T>(Evaluator<T> evaluator) =>
        new GroupMaker<T>(evaluator, frame, method).Close(Model, naturalScale: false);

    /// <summary>Robbins-Monro on the log of the scale, with the acceptance pooled over the chains.</summary>
    private void TuneScale(int transitions)
    {
        int batch = Math.Max(1, transitions / ScaleBatches),
            crossings = 0;
        double accepted = 0,
            lastError = 0;
        for (int done = 1; done <= transitions; done++)
        {
            Burn(1);
            for (int chain = 0; chain < Chains; chain++)
                accepted += this[chain, PositionLength + Statistic.Acceptance];
            if (done % batch != 0)
                continue;

            // The gain falls only once the target has been crossed (Kesten 1958), so a poor first guess is left quickly.
            double error = accepted / ((double)batch * Chains) - TargetAcceptance;
            crossings += error * lastError < 0 ? 1 : 0;
            frame.Scale *= Math.Exp(2 * error / (1 + crossings));
            (accepted, lastError) = (0, error);
        }
    }

    private sealed class GroupMaker<T>(Evaluator<T> evaluator, Frame frame, SamplingMethod method) : DensityCloser<T, ChainGroup>
        where T : unmanaged, ILanes<T>
    {
        protected override ChainGroup Make<TDensity>() =>
            method switch
            {
                SamplingMethod.Metropolis => Group(new RandomWalk<T, TDensity>(evaluator, frame)),
                SamplingMethod.Langevin => Group(new Langevin<T>(evaluator, frame)),
                SamplingMethod.Independence => Group(new FittedIndependence<T>(evaluator, frame)),
                _ => Group(new SliceSweep<T, TDensity>(evaluator, frame)),
            };

        private FrameGroup<T, TKernel> Group<TKernel>(TKernel kernel)
            where TKernel : struct, IFrameKernel<T> => new(evaluator, frame, kernel);
    }
}

using System.Runtime.CompilerServices;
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
        frame.Scale = options.StepSize ?? method switch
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
    private double TargetAcceptance => Options.TargetAcceptance ?? (method == SamplingMethod.Langevin ? 0.574 : 0.234 + 0.206 / frame.Dimension);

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

    protected override ChainGroup CreateGroup<T>(Evaluator<T> evaluator) => method switch
    {
        SamplingMethod.Metropolis => Group(evaluator, new RandomWalk<T>(evaluator, frame)),
        SamplingMethod.Langevin => Group(evaluator, new Langevin<T>(evaluator, frame)),
        SamplingMethod.Independence => Group(evaluator, new FittedIndependence<T>(evaluator, frame)),
        _ => Group(evaluator, new SliceSweep<T>(evaluator, frame)),
    };

    private KernelGroup<T, Staged<T, TKernel>> Group<T, TKernel>(Evaluator<T> evaluator, TKernel kernel)
        where T : unmanaged, ILanes<T>
        where TKernel : struct, ILaneKernel<T> => new(evaluator, new(evaluator, frame, kernel), extraLength: frame.Dimension + 1);

    /// <summary>Robbins-Monro on the log of the scale, with the acceptance pooled over the chains.</summary>
    private void TuneScale(int transitions)
    {
        int batch = Math.Max(1, transitions / ScaleBatches), crossings = 0;
        double accepted = 0, lastError = 0;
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

    /// <summary>A kernel with slice steps in its place during early warm-up, and a sweep of the discrete unknowns after it.</summary>
    private struct Staged<T, TKernel>(Evaluator<T> evaluator, Frame frame, TKernel kernel) : ILaneKernel<T>
        where T : unmanaged, ILanes<T>
        where TKernel : struct, ILaneKernel<T>
    {
        private TKernel kernel = kernel;
        private readonly SliceSweep<T> explorer = new(evaluator, frame);
        private readonly DiscreteGibbs<T>? discrete = evaluator.Model.Layout.DiscreteCount > 0 ? new(evaluator) : null;
        private readonly int length = evaluator.Model.Layout.PositionLength;

        public void Refresh(Span<T> state) => kernel.Refresh(state);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Step(Span<T> state, ref LaneRandom<T> random)
        {
            if (frame.IsExploring)
                explorer.Step(state, ref random);
            else
                kernel.Step(state, ref random);
            if (discrete is not null)
                StepDiscrete(state, ref random);
        }

        [MethodImpl(MethodImplOptions.NoInlining)]
        private void StepDiscrete(Span<T> state, ref LaneRandom<T> random)
        {
            state[length] = discrete!.Sweep(state[..length], state[length], ~(T)0.0, ref random);

            // That kernel keeps a gradient, which the discrete unknowns have just changed.
            if (!frame.IsExploring && typeof(TKernel) == typeof(Langevin<T>))
                kernel.Refresh(state);
        }
    }
}

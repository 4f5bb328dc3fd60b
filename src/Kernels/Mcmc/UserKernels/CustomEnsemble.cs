using System.Runtime.CompilerServices;
using FastSampling.CompilerServices;
using FastSampling.Models;
using FastSampling.Randomness;
using FastSampling.Simd;

namespace FastSampling.Mcmc;

/// <summary>The chains of a user's <see cref="IKernel"/>, on the natural scale.</summary>
internal abstract class CustomEnsemble : Ensemble
{
    protected CustomEnsemble(CompiledModel model, SampleOptions options, Type kernel)
        : base(model, options)
    {
        RequireUntuned(options);
        Type named = kernel.IsGenericType && kernel.Assembly == typeof(IKernel).Assembly ? kernel.GenericTypeArguments[0] : kernel;
        (KernelName, HasDensity) = (named.Name.Split('`')[0], model is not FlatModel);
        MethodName =
            named == kernel ? "custom"
            : kernel.Name.Contains("Gibbs", StringComparison.Ordinal) ? "gibbs"
            : "metropolis-hastings";
    }

    public override string MethodName { get; }

    public override bool IsOnNaturalScale => true;

    /// <summary>The name of the user's type, for error messages.</summary>
    public string KernelName { get; }

    public bool HasDensity { get; }

    /// <summary>Whether the kernel has drawn a scan order, which all the chains share.</summary>
    public bool SharesSchedule { get; set; }

    /// <summary>Refuses the options that would otherwise be ignored.</summary>
    public static void RequireUntuned(SampleOptions options)
    {
        if (options is not { Method: SamplingMethod.Auto, StepSize: null, LeapfrogSteps: null, TargetAcceptance: null })
            throw new ArgumentException(
                "Method, StepSize, LeapfrogSteps and TargetAcceptance choose and tune the built-in kernels. "
                    + "Leave them unset with a kernel of your own.",
                nameof(options)
            );
    }

    protected override void FindStarts()
    {
        if (Model is not FlatModel flat)
        {
            base.FindStarts();
            return;
        }

        GivenStarts? given = Options.Starts is { } starts ? new GivenStarts(flat.Layout, starts) : null;
        for (int chain = 0; chain < Chains; chain++)
        {
            double[] start = [.. flat.Start];
            given?.Apply(chain, start);
            for (int i = 0; i < start.Length; i++)
                this[chain, i] = start[i];
        }
    }
}

/// <summary>Closes the sampling loop over a user's kernel.</summary>
internal sealed class CustomEnsemble<TKernel>(CompiledModel model, TKernel kernel, SampleOptions options)
    : CustomEnsemble(model, options, typeof(TKernel))
    where TKernel : struct, IKernel
{
    protected override ChainGroup CreateGroup<T>(Evaluator<T> evaluator) => new Group<T>(evaluator, this, kernel);

    private sealed class Group<T> : ChainGroup<T>
        where T : unmanaged, ILanes<T>
    {
        private readonly ChainLanes<T> chains;
        private readonly AlignedBuffer<T> saved;
        private readonly IBlockKernel? whole;
#pragma warning disable IDE0044 // Each call on a readonly field would copy the struct.
        private TKernel kernel;
#pragma warning restore IDE0044

        public Group(Evaluator<T> evaluator, CustomEnsemble ensemble, TKernel kernel)
            : base(evaluator, Statistic.BasicCount, ChainRandom<T>.Slots, naturalScale: true) =>
            (chains, saved, this.kernel, whole) = (new(this, ensemble), new(StateLength), kernel, kernel as IBlockKernel);

        public override void Refresh() => State[PositionLength] = Evaluator.NaturalLogDensity(State);

        protected override void Advance(long firstTransition, int count, int thin, Span<T> rows)
        {
            LaneRandom<T> random = Random;
            if (whole is null)
                State.CopyTo(saved.Span);
            try
            {
                chains.Random.Load();
                if (whole is null)
                    Draw(firstTransition, count, thin, rows);
                else
                    whole.Draw(chains, count, thin, rows);
                chains.Random.Save();
            }
            catch (InvalidOperationException) when (chains.HasLeftSupport)
            {
                // A check after every block would make a sweep quadratic, so only a run that has failed is repeated with them.
                Random = random;
                saved.Span.CopyTo(State);
                chains.Random.Load();
                chains.BeginTracing();
                Draw(firstTransition, count, thin, rows);
                throw;
            }
        }

        [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
        private void Draw(long transition, int count, int thin, Span<T> rows)
        {
            Span<T> state = State[..RowLength];
            ChainLanes<T> lanes = chains;
            lanes.Remember();
            for (int draw = 0; draw < count; draw++)
            {
                for (int step = 0; step < thin; step++)
                {
                    if (step > 0)
                        lanes.RequireSupport();
                    lanes.Begin(transition++);
                    kernel.Transition(lanes);
                }

                lanes.End();
                lanes.Settle();
                Span<T> row = rows.Slice(draw * state.Length, state.Length);
                for (int i = 0; i < state.Length; i++)
                    row[i] = state[i];
            }
        }
    }
}

using System.Runtime.CompilerServices;
using FastSampling.Models;
using FastSampling.Simd;

namespace FastSampling.Mcmc;

/// <summary>
/// The Metropolis-adjusted Langevin algorithm (Roberts and Tweedie 1996): a Gaussian step of size h, centred h^2 / 2 times
/// the gradient away. The extra slots of the state hold the gradient, in whitened coordinates.
/// </summary>
internal readonly struct Langevin<T>(Evaluator<T> evaluator, ProposalCovariance covariance) : IPreconditionedKernel<T>
    where T : unmanaged, ILanes<T>
{
    private readonly AlignedBuffer<T> scratch = new(Preconditioner.ScratchLength(covariance.Dimension));
    private readonly AlignedBuffer<T> noise = new(covariance.Dimension);
    private readonly AlignedBuffer<T> trialGradient = new(evaluator.Model.Layout.PositionLength);
    private readonly AlignedBuffer<T> trial = new(evaluator.Model.Layout.PositionLength);

    public static bool KeepsGradient => true;

    public int Length => trial.Length;

    public void Refresh(Span<T> state)
    {
        T logDensity = Evaluate(state[..trial.Length]),
            finite = T.IsFinite(logDensity);
        for (int i = 0; i < noise.Length; i++)
            finite &= T.IsFinite(state[trial.Length + Statistic.BasicCount + i] = trialGradient.Span[i]);
        state[trial.Length] = T.Where(finite, logDensity, double.NaN);
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public void Step(Span<T> state, ChainRandom<T> random)
    {
        Span<T> proposal = trial.Span,
            step = noise.Span,
            slope = trialGradient.Span;
        Span<T> gradient = state.Slice(proposal.Length + Statistic.BasicCount, step.Length);
        T half = covariance.Scale / 2,
            squares = 0.0;
        random.FillNormal(step);
        for (int i = 0; i < step.Length; i++)
        {
            squares = T.MultiplyAdd(step[i], step[i], squares);
            step[i] = T.MultiplyAdd(half, gradient[i], step[i]);
        }

        covariance.Factor.Move(state, (T)covariance.Scale, step, proposal, scratch.Span);
        for (int i = step.Length; i < proposal.Length; i++)
            proposal[i] = state[i];
        T logDensity = Evaluate(proposal);

        // The noise that would take the proposal back, up to its sign.
        for (int i = 0; i < step.Length; i++)
        {
            T back = T.MultiplyAdd(half, slope[i], step[i]);
            squares -= back * back;
        }

        T accepted = MetropolisRule.Apply(state, proposal, logDensity, 0.5 * squares + random.NextExponential());
        for (int i = 0; i < gradient.Length; i++)
            gradient[i] = T.Where(accepted, slope[i], gradient[i]);
    }

    private T Evaluate(ReadOnlySpan<T> position)
    {
        T logDensity = evaluator.Gradient(position, trialGradient.Span);
        Span<T> slope = trialGradient.Span[..noise.Length];
        covariance.Factor.Force<T>(slope, slope, scratch.Span);
        return logDensity;
    }
}

using System.Runtime.CompilerServices;
using FastSampling.Models;
using FastSampling.Simd;

namespace FastSampling.Mcmc;

/// <summary>
/// Metropolis-Hastings with proposals from one multivariate Student t, with the learned centre and covariance. A proposal with lighter
/// tails than the target would hold a chain in those tails, so it has four degrees of freedom. The first extra slot of the state holds the
/// proposal's log density at the position.
/// </summary>
internal readonly struct FittedIndependence<T>(Evaluator<T> evaluator, ProposalCovariance covariance) : IPreconditionedKernel<T>
    where T : unmanaged, ILanes<T>
{
    private const double Freedom = 4;

    private readonly AlignedBuffer<T> scratch = new(Preconditioner.ScratchLength(covariance.Dimension));
    private readonly AlignedBuffer<T> noise = new(covariance.Dimension);
    private readonly AlignedBuffer<T> trial = new(evaluator.Model.Layout.PositionLength);

    public int Length => trial.Length;

    public void Refresh(Span<T> state)
    {
        state[trial.Length] = evaluator.LogDensity(state[..trial.Length]);
        for (int i = 0; i < noise.Length; i++)
            noise.Span[i] = state[i] - covariance.Map.Centre[i];
        covariance.Map.Multiply(noise.Span, 1, 1, inverse: true, []);
        state[trial.Length + Statistic.BasicCount] = LogProposalDensity(1 / covariance.Scale);
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public void Step(Span<T> state, ChainRandom<T> random)
    {
        Span<T> proposal = trial.Span;
        random.FillNormal(noise.Span);

        // A chi-squared with four degrees of freedom is twice the sum of two exponentials.
        T stretch = T.Sqrt(Freedom / 2 / (random.NextExponential() + random.NextExponential()));
        for (int i = 0; i < proposal.Length; i++)
            proposal[i] = i < noise.Length ? covariance.Map.Centre[i] : state[i];
        covariance.Factor.Move(proposal, stretch * covariance.Scale, noise.Span, proposal, scratch.Span);

        ref T back = ref state[proposal.Length + Statistic.BasicCount];
        T forward = LogProposalDensity(stretch);
        T accepted = MetropolisRule.Apply(state, proposal, evaluator.LogDensity(proposal), back - forward + random.NextExponential());
        back = T.Where(accepted, forward, back);
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private T LogProposalDensity(T stretch)
    {
        T squares = 0.0;
        foreach (T z in noise.Span)
            squares = T.MultiplyAdd(z, z, squares);
        return -(Freedom + noise.Length) / 2 * T.Log(1.0 + squares * stretch * stretch / Freedom);
    }
}

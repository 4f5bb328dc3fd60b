using System.Runtime.CompilerServices;
using FastSampling.Models;
using FastSampling.Simd;

namespace FastSampling.Mcmc;

/// <summary>Metropolis with a Gaussian step that has the frame's covariance.</summary>
internal readonly struct RandomWalk<T>(Evaluator<T> evaluator, Frame frame) : ILaneKernel<T>
    where T : unmanaged, ILanes<T>
{
    private readonly AlignedBuffer<T> noise = new(frame.Dimension);
    private readonly AlignedBuffer<T> trial = new(evaluator.Model.Layout.PositionLength);

    public void Refresh(Span<T> state) => state[trial.Length] = evaluator.LogDensity(state[..trial.Length]);

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public void Step(Span<T> state, ref LaneRandom<T> random)
    {
        Span<T> proposal = trial.Span;
        random.FillNormal(noise.Span);
        T logUniform = T.Log(random.NextUniform());
        frame.Move(state, (T)frame.Scale, noise.Span, proposal);
        for (int i = noise.Length; i < proposal.Length; i++)
            proposal[i] = state[i];
        MetropolisRule.Apply(state, proposal, evaluator.LogDensity(proposal), (T)0.0, logUniform);
    }
}

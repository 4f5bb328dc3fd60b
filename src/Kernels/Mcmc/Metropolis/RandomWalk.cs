using System.Runtime.CompilerServices;
using FastSampling.Models;
using FastSampling.Simd;

namespace FastSampling.Mcmc;

/// <summary>Metropolis with a Gaussian step that has the frame's covariance.</summary>
internal readonly struct RandomWalk<T, TDensity>(Evaluator<T> evaluator, Frame frame) : IFrameKernel<T>
    where T : unmanaged, ILanes<T>
    where TDensity : struct, IDensity<T>
{
    private readonly int length = evaluator.Model.Layout.PositionLength;

    public int Length => TDensity.Length(length);

    public void Refresh(Span<T> state) => state[Length] = evaluator.LogDensity(state[..Length]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Step(Span<T> state, ChainRandom<T> random)
    {
        Span<T> proposal = state.Slice(Length + Statistic.BasicCount, Length), noise = proposal[..TDensity.Length(frame.Dimension)];
        random.ReadyExponential();
        random.FillNormal(noise);
        frame.Move(state, (T)frame.Scale, noise, proposal);
        for (int i = noise.Length; i < proposal.Length; i++)
            proposal[i] = state[i];
        MetropolisRule.Apply(state, proposal, TDensity.At(evaluator, proposal), random.TakeExponential());
    }
}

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

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public static bool TryDraw(ChainGroup<T> group, Frame frame, ChainRandom<T> random, int count, int thin, Span<T> rows)
    {
        if (TDensity.Length(0) != 1)
            return false;

        Evaluator<T> evaluator = group.Evaluator;
        double scale = frame.Scale * frame.Axis(0)[0];
        T position = group.State[0], current = group.State[1];
        for (int draw = 0; draw < count; draw++)
        {
            Span<T> row = rows.Slice(draw * (1 + Statistic.BasicCount), 1 + Statistic.BasicCount);
            for (int step = 0; step < thin; step++)
            {
                random.ReadyExponential();
                T proposal = T.MultiplyAdd(random.NextNormal(), scale, position);
                MetropolisRule.ApplySingle(ref position, ref current, proposal, TDensity.At(evaluator, new(in proposal)), random.TakeExponential(), row);
            }
        }

        rows[^group.RowLength..].CopyTo(group.State);
        return true;
    }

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

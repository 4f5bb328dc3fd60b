using System.Runtime.CompilerServices;
using FastSampling.Models;
using FastSampling.Simd;

namespace FastSampling.Mcmc;

/// <summary>Metropolis with a Gaussian step that has the posterior's learned covariance.</summary>
internal readonly struct RandomWalk<T, TDensity>(Evaluator<T> evaluator, ProposalCovariance covariance) : IPreconditionedKernel<T>
    where T : unmanaged, ILanes<T>
    where TDensity : struct, IDensity<T>
{
    private readonly AlignedBuffer<T> scratch = new(Preconditioner.ScratchLength(covariance.Dimension));
    private readonly int length = evaluator.Model.Layout.PositionLength;

    public int Length => TDensity.Length(length);

    /// <summary>
    /// A single unknown stays in registers while the variates last. Through memory, half of each step is spent waiting for stores.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public static bool TryDraw(ChainGroup<T> group, ProposalCovariance covariance, ChainRandom<T> random, int count, int thin, Span<T> rows)
    {
        const int RowLength = 1 + Statistic.BasicCount;
        if (TDensity.Length(0) != 1)
            return false;

        Evaluator<T> evaluator = group.Evaluator;
        Span<T> state = group.State[..RowLength];
        int wait = thin,
            next = 0;
        long left = (long)count * thin;
        while (left > 0)
        {
            random.TakePairs(left, out ReadOnlySpan<T> normals, out ReadOnlySpan<T> exponentials);
            T scale = covariance.Scale * covariance.Axis(0)[0],
                position = state[0],
                current = state[1],
                accepted = 0.0;
            for (int i = normals.Length - 1; i >= 0; i--)
            {
                T proposal = T.MultiplyAdd(normals[i], scale, position),
                    logDensity = TDensity.At(evaluator, proposal);
                accepted = MetropolisRule.Accepts(current, logDensity, exponentials[i]);
                (position, current) = (T.Where(accepted, proposal, position), T.Where(accepted, logDensity, current));
                if (--wait > 0)
                    continue;
                (rows[next], rows[next + 1], rows[next + 2]) = (position, current, accepted & 1.0);
                (wait, next) = (thin, next + RowLength);
            }

            (state[0], state[1], state[2]) = (position, current, accepted & 1.0);
            left -= normals.Length;
        }

        return true;
    }

    public void Refresh(Span<T> state) => state[Length] = evaluator.LogDensity(state[..Length]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Step(Span<T> state, ChainRandom<T> random)
    {
        Span<T> proposal = state.Slice(Length + Statistic.BasicCount, Length),
            noise = proposal[..TDensity.Length(covariance.Dimension)];
        random.ReadyExponential();
        random.FillNormal(noise);
        covariance.Factor.Move(state, (T)covariance.Scale, noise, proposal, scratch.Span);
        for (int i = noise.Length; i < proposal.Length; i++)
            proposal[i] = state[i];
        MetropolisRule.Apply(state, proposal, TDensity.At(evaluator, proposal), random.TakeExponential());
    }
}

using System.Runtime.CompilerServices;
using FastSampling.Simd;

namespace FastSampling.Mcmc;

/// <summary>A Metropolis-Hastings proposal that is written for one chain, in plain doubles.</summary>
public interface IScalarProposal
{
    /// <summary>Changes a copy of the current state into a proposed one. <see cref="ChainLanes{T}"/> describes a state.</summary>
    /// <returns>log q(current | proposed) - log q(proposed | current): 0 for a symmetric proposal.</returns>
    double Propose(Span<double> state, XoshiroRandom random);
}

/// <summary>
/// As <see cref="MetropolisHastings{TProposal}"/>, but it proposes a lane at a time. The density is still evaluated a vector at a time.
/// </summary>
/// <typeparam name="TProposal">The proposal's type.</typeparam>
/// <param name="proposal">The proposal.</param>
public struct ScalarMetropolisHastings<TProposal>(TProposal proposal) : IKernel
    where TProposal : struct, IScalarProposal
{
    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public void Transition<T>(ChainLanes<T> chains)
        where T : unmanaged, ILanes<T>
    {
        Span<T> proposed = chains.Propose();
        LaneView<T> view = chains.View;
        T keys = chains.Random.NextUniform(),
            logHastings = 0.0;
        for (int lane = 0; lane < T.Count; lane++)
        {
            LaneSpan.Of(ref logHastings)[lane] = proposal.Propose(view.Open(proposed, lane, keys), view.Random);
            view.WriteBack(proposed, lane);
        }

        chains.AcceptOrReject(logHastings);
    }
}

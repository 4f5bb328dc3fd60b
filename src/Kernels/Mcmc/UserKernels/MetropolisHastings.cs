using System.Runtime.CompilerServices;
using FastSampling.Simd;

namespace FastSampling.Mcmc;

/// <summary>A Metropolis-Hastings proposal that is written for a vector of chains.</summary>
public interface IMarkovProposal
{
    /// <summary>Changes a copy of the current state into a proposed one. <see cref="ChainLanes{T}"/> describes a state.</summary>
    /// <returns>log q(current | proposed) - log q(proposed | current): 0 for a symmetric proposal.</returns>
    T Propose<T>(Span<T> state, ChainRandom<T> random)
        where T : unmanaged, ILanes<T>;
}

/// <summary>Metropolis-Hastings with your own proposal. A proposal outside the model's support is rejected.</summary>
/// <typeparam name="TProposal">The proposal's type.</typeparam>
/// <param name="proposal">The proposal.</param>
public struct MetropolisHastings<TProposal>(TProposal proposal) : IKernel, IBlockKernel
    where TProposal : struct, IMarkovProposal
{
    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Transition<T>(ChainLanes<T> chains)
        where T : unmanaged, ILanes<T> => chains.AcceptOrReject(proposal.Propose(chains.Propose(), chains.Random));

    void IBlockKernel.Draw<T>(ChainLanes<T> chains, int count, int thin, Span<T> rows) => chains.Draw(ref proposal, count, thin, rows);
}

using System.Runtime.CompilerServices;
using FastSampling.Simd;

namespace FastSampling.Mcmc;

/// <summary>The accept-or-reject step that every Metropolis-Hastings kernel shares.</summary>
internal static class MetropolisRule
{
    /// <summary>
    /// Moves each lane to its proposal with probability min(1, density ratio times Hastings ratio), and returns the mask of
    /// those that moved. The state's log density and acceptance lie just after its position.
    /// </summary>
    /// <param name="state">The chains' state.</param>
    /// <param name="proposal">The proposed position. It is left as a copy of the new one, ready for the next proposal.</param>
    /// <param name="logDensity">Its log density. One that is not finite marks a position outside the support.</param>
    /// <param name="allowance">How far the log density may fall: the log Hastings ratio plus a standard exponential variate.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Apply<T>(Span<T> state, Span<T> proposal, T logDensity, T allowance)
        where T : unmanaged, ILanes<T>
    {
        ref T current = ref state[proposal.Length + Statistic.LogDensity];
        T accepted = Accepts(current, logDensity, allowance);
        for (int i = 0; i < proposal.Length; i++)
            state[i] = proposal[i] = T.Where(accepted, proposal[i], state[i]);
        current = T.Where(accepted, logDensity, current);
        state[proposal.Length + Statistic.Acceptance] = accepted & 1.0;
        return accepted;
    }

    /// <summary>The mask of the lanes that move, in the terms of <see cref="Apply"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Accepts<T>(T current, T logDensity, T allowance)
        where T : unmanaged, ILanes<T> => (logDensity - current > -allowance) & T.IsFinite(logDensity);
}

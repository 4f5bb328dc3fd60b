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
    /// <param name="proposal">The proposed position.</param>
    /// <param name="logDensity">Its log density. One that is not finite marks a position outside the support.</param>
    /// <param name="allowance">How far the log density may fall: the log Hastings ratio plus a standard exponential variate.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Apply<T>(Span<T> state, ReadOnlySpan<T> proposal, T logDensity, T allowance)
        where T : unmanaged, ILanes<T>
    {
        ref T current = ref state[proposal.Length + Statistic.LogDensity];
        T accepted = Accepts(current, logDensity, allowance);
        for (int i = 0; i < proposal.Length; i++)
            state[i] = T.Where(accepted, proposal[i], state[i]);
        current = T.Where(accepted, logDensity, current);
        state[proposal.Length + Statistic.Acceptance] = accepted & 1.0;
        return accepted;
    }

    /// <summary>As <see cref="Apply"/>, for one unknown in locals. A step through memory would spend half its time on loads that wait for stores.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void ApplySingle<T>(ref T position, ref T current, T proposal, T logDensity, T allowance, Span<T> row)
        where T : unmanaged, ILanes<T>
    {
        T accepted = Accepts(current, logDensity, allowance);
        row[1 + Statistic.Acceptance] = accepted & 1.0;
        row[1 + Statistic.LogDensity] = current = T.Where(accepted, logDensity, current);
        row[0] = position = T.Where(accepted, proposal, position);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Accepts<T>(T current, T logDensity, T allowance)
        where T : unmanaged, ILanes<T> => (logDensity - current > -allowance) & T.IsFinite(logDensity);
}

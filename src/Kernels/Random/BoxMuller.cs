using System.Runtime.CompilerServices;
using FastSampling.Simd;

namespace FastSampling.Randomness;

/// <summary>The transform of Box and Muller (1958). It has no branch, so every lane does the same work.</summary>
internal static class BoxMuller
{
    /// <summary>A chi-squared variate with two degrees of freedom, from a uniform one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T SquaredRadius<T>(T uniform)
        where T : unmanaged, ILanes<T> => -2.0 * T.Log(uniform);

    /// <summary>Two independent normal variates, from a <see cref="SquaredRadius"/> and a uniform share of a turn.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (T First, T Second) Pair<T>(T squaredRadius, T turns, T mean, T sd)
        where T : unmanaged, ILanes<T>
    {
        T radius = T.Sqrt(squaredRadius) * sd;
        (T sin, T cos) = T.SinCosTurns(turns);
        return (T.MultiplyAdd(radius, cos, mean), T.MultiplyAdd(radius, sin, mean));
    }
}

using System.Runtime.CompilerServices;
using FastSampling.Simd;

namespace FastSampling.Distributions;

/// <summary>Turns draws of a distribution that is symmetric about 0 into draws of its upper half.</summary>
internal readonly struct Folding : ILaneFunction
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Apply<T>(T x)
        where T : unmanaged, ILanes<T> => T.Abs(x);
}

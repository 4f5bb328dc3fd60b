using System.Runtime.CompilerServices;

namespace FastSampling.Simd;

/// <summary>Vector functions as calls, for places that are not hot. Each inlined copy would cost start-up time.</summary>
internal static class OutOfLine
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static T Exp<T>(T value)
        where T : unmanaged, ILanes<T> => T.Exp(value);

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static T Log<T>(T value)
        where T : unmanaged, ILanes<T> => T.Log(value);
}

using System.Runtime.Intrinsics;

namespace FastSampling.Simd;

/// <summary>Chooses the vector width. Results never depend on it; speed does.</summary>
internal static class VectorWidth
{
    private static AsyncLocal<int>? forced;

    /// <summary>The width in bits. An object that owns buffers reads it once, when it is made.</summary>
    public static int Bits => forced is { Value: > 0 and var bits } ? bits : Hardware;

    private static int Hardware =>
        Vector512.IsHardwareAccelerated ? 512
        : Vector256.IsHardwareAccelerated ? 256
        : 128;

    /// <summary>Forces a width on the calling flow until the result is disposed, so that tests reach every path.</summary>
    public static Scope Use(int bits)
    {
        Interlocked.CompareExchange(ref forced, new AsyncLocal<int>(), null);
        var scope = new Scope(forced.Value);
        forced.Value = bits;
        return scope;
    }

    internal readonly struct Scope(int previous) : IDisposable
    {
        public void Dispose() => forced!.Value = previous;
    }
}

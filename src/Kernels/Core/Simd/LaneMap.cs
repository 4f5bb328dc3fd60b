using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace FastSampling.Simd;

/// <summary>A small function of each lane. A struct that implements it is compiled into the loop of <see cref="LaneMap"/>.</summary>
internal interface ILaneFunction
{
    T Apply<T>(T x)
        where T : unmanaged, ILanes<T>;
}

/// <summary>As <see cref="ILaneFunction"/>, with two arguments.</summary>
internal interface ILanePairFunction
{
    T Apply<T>(T x, T y)
        where T : unmanaged, ILanes<T>;
}

/// <summary>Maps spans through a function at the current width. The last, partial vector runs the same code, padded.</summary>
internal static class LaneMap
{
    /// <summary>The destination has the source's length, and is either the source or apart from it.</summary>
    public static void Apply<TFunction>(TFunction function, ReadOnlySpan<double> source, Span<double> destination)
        where TFunction : struct, ILaneFunction => Apply(new IgnoreSecond<TFunction>(function), source, source, destination);

    public static void Apply<TFunction>(
        TFunction function,
        ReadOnlySpan<double> first,
        ReadOnlySpan<double> second,
        Span<double> destination
    )
        where TFunction : struct, ILanePairFunction
    {
        first = first[..destination.Length];
        second = second[..destination.Length];
        switch (VectorWidth.Bits)
        {
            case 512:
                Run<Lanes512, TFunction>(function, first, second, destination);
                break;
            case 256:
                Run<Lanes256, TFunction>(function, first, second, destination);
                break;
            default:
                Run<Lanes128, TFunction>(function, first, second, destination);
                break;
        }
    }

    private static void Run<T, TFunction>(
        TFunction function,
        ReadOnlySpan<double> first,
        ReadOnlySpan<double> second,
        Span<double> destination
    )
        where T : unmanaged, ILanes<T>
        where TFunction : struct, ILanePairFunction
    {
        int whole = destination.Length & -T.Count;
        Loop<T, TFunction>(function, first, second, destination[..whole]);
        if (whole == destination.Length)
            return;

        T x = first[whole],
            y = second[whole];
        first[whole..].CopyTo(LaneSpan.Of(ref x));
        second[whole..].CopyTo(LaneSpan.Of(ref y));
        Loop<T, TFunction>(function, LaneSpan.Of(ref x), LaneSpan.Of(ref y), LaneSpan.Of(ref x));
        LaneSpan.Of(ref x)[..(destination.Length - whole)].CopyTo(destination[whole..]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Loop<T, TFunction>(
        TFunction function,
        ReadOnlySpan<double> first,
        ReadOnlySpan<double> second,
        Span<double> destination
    )
        where T : unmanaged, ILanes<T>
        where TFunction : struct, ILanePairFunction
    {
        ref T x = ref Unsafe.As<double, T>(ref MemoryMarshal.GetReference(first));
        ref T y = ref Unsafe.As<double, T>(ref MemoryMarshal.GetReference(second));
        Span<T> results = MemoryMarshal.Cast<double, T>(destination);
        for (int i = 0; i < results.Length; i++)
            results[i] = function.Apply(Unsafe.Add(ref x, i), Unsafe.Add(ref y, i));
    }

    private struct IgnoreSecond<TFunction>(TFunction function) : ILanePairFunction
        where TFunction : struct, ILaneFunction
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Apply<T>(T x, T y)
            where T : unmanaged, ILanes<T> => function.Apply(x);
    }
}

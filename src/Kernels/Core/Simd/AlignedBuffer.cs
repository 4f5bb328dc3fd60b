using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace FastSampling.Simd;

/// <summary>Zeroed, pinned memory that starts on a cache line and shares none with its neighbours.</summary>
internal readonly struct AlignedBuffer<T>
    where T : unmanaged
{
    private readonly long[] storage;
    private readonly int start;

    public unsafe AlignedBuffer(int length)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(length);
        (storage, start) = PinnedMemory.Take((long)length * sizeof(T));
        Length = length;
    }

    private AlignedBuffer(long[] storage, int start, int length) => (this.storage, this.start, Length) = (storage, start, length);

    public int Length { get; }

    public Span<T> Span
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => MemoryMarshal.CreateSpan(ref First, Length);
    }

    public ref T First
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref Unsafe.As<long, T>(ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(storage), start));
    }

    /// <summary>The last elements, in the same memory. An element's size must be a multiple of eight bytes.</summary>
    public unsafe AlignedBuffer<T> Tail(int length) =>
        new(storage, start + (int)((long)Span[..^length].Length * sizeof(T) / sizeof(long)), length);
}

using System.Buffers;

namespace FastSampling;

/// <summary>Working memory: the caller's stack buffer if that is long enough, and otherwise a pooled array.</summary>
internal readonly ref struct Scratch
{
    /// <summary>The most doubles that a caller should put on the stack.</summary>
    public const int StackLimit = 2048;

    private readonly double[]? rented;

    public Scratch(int length, Span<double> stack)
    {
        rented = length > stack.Length ? ArrayPool<double>.Shared.Rent(length) : null;
        Span = rented is null ? stack[..length] : rented.AsSpan(0, length);
    }

    public Span<double> Span { get; }

    public static int OnStack(int length) => length <= StackLimit ? length : 0;

    public void Dispose()
    {
        if (rented is not null)
            ArrayPool<double>.Shared.Return(rented);
    }
}

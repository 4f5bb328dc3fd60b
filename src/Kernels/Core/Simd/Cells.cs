using System.ComponentModel;
using System.Runtime.CompilerServices;

namespace FastSampling.CompilerServices;

/// <summary>Memory whose bounds were checked beforehand. For generated code, not for direct use.</summary>
/// <remarks>The C# compiler binds its indexer in a fifth of the time that a generic method with overloads takes.</remarks>
/// <typeparam name="T">A double or a vector.</typeparam>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly ref struct Cells<T>
{
    private readonly ref T first;

    /// <summary>The cells from the given one on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Cells(ref T first) => this.first = ref first;

    /// <summary>One cell, with no check.</summary>
    public ref T this[int address]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref Unsafe.Add(ref first, address);
    }
}

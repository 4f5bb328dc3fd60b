namespace FastSampling.Simd;

/// <summary>
/// A SIMD vector of doubles, one for each chain or draw. Code that is generic over it runs at the processor's width.
/// Keep such methods small: the wrapper costs nothing only while the JIT inlines it.
/// </summary>
/// <remarks>A comparison gives a mask, with all bits set in the lanes where it holds. Only the library implements this.</remarks>
/// <typeparam name="T">The implementing type.</typeparam>
public interface ILanes<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>The number of lanes: 2, 4 or 8.</summary>
    static abstract int Count { get; }

    /// <summary>The value in one lane.</summary>
    double this[int lane] { get; }

    /// <summary>The same value in every lane.</summary>
    static abstract implicit operator T(double value);

    /// <summary>Adds lane by lane.</summary>
    static abstract T operator +(T left, T right);

    /// <summary>Subtracts lane by lane.</summary>
    static abstract T operator -(T left, T right);

    /// <summary>Multiplies lane by lane.</summary>
    static abstract T operator *(T left, T right);

    /// <summary>Divides lane by lane.</summary>
    static abstract T operator /(T left, T right);

    /// <summary>Negates each lane.</summary>
    static abstract T operator -(T value);

    /// <summary>The mask of lanes where <paramref name="left"/> is less.</summary>
    static abstract T operator <(T left, T right);

    /// <summary>The mask of lanes where <paramref name="left"/> is greater.</summary>
    static abstract T operator >(T left, T right);

    /// <summary>The mask of lanes where <paramref name="left"/> is less or equal.</summary>
    static abstract T operator <=(T left, T right);

    /// <summary>The mask of lanes where <paramref name="left"/> is greater or equal.</summary>
    static abstract T operator >=(T left, T right);

    /// <summary>Bitwise and: the lanes in both masks, or a value where a mask is set and 0 elsewhere.</summary>
    static abstract T operator &(T left, T right);

    /// <summary>Bitwise or: the lanes in either mask.</summary>
    static abstract T operator |(T left, T right);

    /// <summary>Bitwise exclusive or.</summary>
    static abstract T operator ^(T left, T right);

    /// <summary>Bitwise not: the lanes outside a mask.</summary>
    static abstract T operator ~(T mask);

    /// <summary>The mask of lanes that are equal. NaN equals nothing.</summary>
    static abstract T Equal(T left, T right);

    /// <summary>The mask of lanes that are neither infinite nor NaN.</summary>
    static abstract T IsFinite(T value);

    /// <summary>Takes each lane from <paramref name="whenSet"/> or <paramref name="otherwise"/>, as the mask says.</summary>
    static abstract T Where(T mask, T whenSet, T otherwise);

    /// <summary>Whether the mask is set in any lane.</summary>
    static abstract bool Any(T mask);

    /// <summary>Whether the mask is set in every lane.</summary>
    static abstract bool All(T mask);

    /// <summary>Reads the first <see cref="Count"/> values.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The span is shorter than that.</exception>
    static abstract T Load(ReadOnlySpan<double> values);

    /// <summary><c>left * right + addend</c>, rounded once where the processor has FMA.</summary>
    static abstract T MultiplyAdd(T left, T right, T addend);

    /// <summary>The absolute value.</summary>
    static abstract T Abs(T value);

    /// <summary>The smaller value, or NaN if either is.</summary>
    static abstract T Min(T left, T right);

    /// <summary>The larger value, or NaN if either is.</summary>
    static abstract T Max(T left, T right);

    /// <summary>The largest whole number not above the value.</summary>
    static abstract T Floor(T value);

    /// <summary>The square root.</summary>
    static abstract T Sqrt(T value);

    /// <summary>e to the power of the value.</summary>
    static abstract T Exp(T value);

    /// <summary>The natural logarithm.</summary>
    static abstract T Log(T value);

    /// <summary>log(1 + x), accurate for small x.</summary>
    static abstract T Log1p(T value);

    /// <summary>exp(x) - 1, accurate for small x.</summary>
    static abstract T Expm1(T value);

    /// <summary>Writes the lanes to the first <see cref="Count"/> elements.</summary>
    /// <exception cref="ArgumentException">The span is shorter than that.</exception>
    void Store(Span<double> destination);

    /// <summary>The sine and cosine of 2 pi times a value in [0, 1].</summary>
    internal static abstract (T Sin, T Cos) SinCosTurns(T turns);

    /// <summary>One bit for each lane of a mask, lane 0 lowest.</summary>
    internal static abstract uint MaskBits(T mask);

    /// <summary>A bit pattern in every lane. This and the members below treat a lane as a 64-bit integer.</summary>
    internal static abstract T FromBits(ulong bits);

    internal static abstract T AddBits(T left, T right);

    internal static abstract T ShiftBitsLeft(T value, int count);

    internal static abstract T ShiftBitsRight(T value, int count);

    internal static abstract T RotateBitsLeft(T value, [System.Diagnostics.CodeAnalysis.ConstantExpected] byte count);
}

using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using FastSampling.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace FastSampling.Simd;

/// <summary>The lane type of one width.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct Lanes512(Vector512<double> value) : ILanes<Lanes512>
{
    public readonly Vector512<double> Value = value;

    public static int Count => Vector512<double>.Count;

    public double this[int lane] => Value.GetElement(lane);

    [MethodImpl(AggressiveInlining)]
    public static implicit operator Lanes512(double value) => new(Vector512.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 operator +(Lanes512 left, Lanes512 right) => new(left.Value + right.Value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 operator -(Lanes512 left, Lanes512 right) => new(left.Value - right.Value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 operator *(Lanes512 left, Lanes512 right) => new(left.Value * right.Value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 operator /(Lanes512 left, Lanes512 right) => new(left.Value / right.Value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 operator &(Lanes512 left, Lanes512 right) => new(left.Value & right.Value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 operator |(Lanes512 left, Lanes512 right) => new(left.Value | right.Value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 operator ^(Lanes512 left, Lanes512 right) => new(left.Value ^ right.Value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 operator -(Lanes512 value) => new(-value.Value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 operator ~(Lanes512 mask) => new(~mask.Value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 operator <(Lanes512 left, Lanes512 right) => new(Vector512.LessThan(left.Value, right.Value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 operator >(Lanes512 left, Lanes512 right) => new(Vector512.GreaterThan(left.Value, right.Value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 operator <=(Lanes512 left, Lanes512 right) => new(Vector512.LessThanOrEqual(left.Value, right.Value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 operator >=(Lanes512 left, Lanes512 right) => new(Vector512.GreaterThanOrEqual(left.Value, right.Value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Equal(Lanes512 left, Lanes512 right) => new(Vector512.Equals(left.Value, right.Value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 IsFinite(Lanes512 value) =>
        new(Vector512.LessThan(Vector512.Abs(value.Value), Vector512.Create(double.PositiveInfinity)));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Where(Lanes512 mask, Lanes512 whenSet, Lanes512 otherwise) =>
        new(Vector512.ConditionalSelect(mask.Value, whenSet.Value, otherwise.Value));

    [MethodImpl(AggressiveInlining)]
    public static bool Any(Lanes512 mask) => mask.Value.ExtractMostSignificantBits() != 0;

    [MethodImpl(AggressiveInlining)]
    public static bool All(Lanes512 mask) => mask.Value.ExtractMostSignificantBits() == (1u << Count) - 1;

    [MethodImpl(AggressiveInlining)]
    public static uint MaskBits(Lanes512 mask) => uint.CreateTruncating(mask.Value.ExtractMostSignificantBits());

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Load(ReadOnlySpan<double> values) => new(Vector512.Create(values));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 MultiplyAdd(Lanes512 left, Lanes512 right, Lanes512 addend) =>
        new(Vector512.MultiplyAddEstimate(left.Value, right.Value, addend.Value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Min(Lanes512 left, Lanes512 right) => new(Vector512.Min(left.Value, right.Value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Max(Lanes512 left, Lanes512 right) => new(Vector512.Max(left.Value, right.Value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Abs(Lanes512 value) => new(Vector512.Abs(value.Value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Floor(Lanes512 value) => new(Vector512.Floor(value.Value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Sqrt(Lanes512 value) => new(Vector512.Sqrt(value.Value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Exp(Lanes512 value) => new(Math512.Exp(value.Value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Log(Lanes512 value) => new(Math512.Log(value.Value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Log1p(Lanes512 value) => new(Math512.Log1p(value.Value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Expm1(Lanes512 value) => new(Math512.Expm1(value.Value));

    [MethodImpl(AggressiveInlining)]
    public static (Lanes512 Sin, Lanes512 Cos) SinCosTurns(Lanes512 turns) =>
        (new(Math512.SinCosTurns(turns.Value, out Vector512<double> cos)), new(cos));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 FromBits(ulong bits) => new(Vector512.Create(bits).AsDouble());

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 AddBits(Lanes512 left, Lanes512 right) => new((left.Value.AsUInt64() + right.Value.AsUInt64()).AsDouble());

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 ShiftBitsLeft(Lanes512 value, int count) => new((value.Value.AsUInt64() << count).AsDouble());

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 ShiftBitsRight(Lanes512 value, int count) => new((value.Value.AsUInt64() >>> count).AsDouble());

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 RotateBitsLeft(Lanes512 value, [ConstantExpected] byte count) =>
        new(
            Avx512F.IsSupported
                ? Avx512F.RotateLeft(value.Value.AsUInt64(), count).AsDouble()
                : ((value.Value.AsUInt64() << count) | (value.Value.AsUInt64() >>> (64 - count))).AsDouble()
        );

    [MethodImpl(AggressiveInlining)]
    public void Store(Span<double> destination) => Value.CopyTo(destination);
}

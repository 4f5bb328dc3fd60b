using System.Runtime.CompilerServices;
using FastSampling.Randomness;

namespace FastSampling.Simd;

/// <summary>
/// One xoshiro256++ stream in each lane. A lane's values depend on its own stream alone.
/// Pass it by reference: a copy would repeat the streams.
/// </summary>
/// <typeparam name="T">The lane type.</typeparam>
internal partial struct LaneRandom<T>
    where T : unmanaged, ILanes<T>
{
    private T s0,
        s1,
        s2,
        s3;

    /// <summary>Gives lane 0 the stream <paramref name="next"/>, each later lane one jump more, and leaves it at the first unused stream.</summary>
    internal LaneRandom(ref XoshiroState next)
    {
        for (int lane = 0; lane < T.Count; lane++)
        {
            SetState(lane, next);
            next.Jump();
        }
    }

    /// <summary>Uniform variates strictly between 0 and 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T NextUniform() => (T.ShiftBitsRight(NextBits(), 12) | 1.0) - (1 - 1.1102230246251565e-16);

    /// <summary>Two independent standard normal variates in each lane, for the price of one (Box-Muller).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (T First, T Second) NextNormalPair()
    {
        T radius = T.Sqrt(-2.0 * T.Log(NextUniform()));
        (T sin, T cos) = T.SinCosTurns(NextUniform());
        return (radius * cos, radius * sin);
    }

    /// <summary>Fills the vectors with standard normal variates.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void FillNormal(Span<T> destination)
    {
        LaneRandom<T> local = this;
        for (int i = 0; i < destination.Length; i += 2)
        {
            (destination[i], T second) = local.NextNormalPair();
            if (i + 1 < destination.Length)
                destination[i + 1] = second;
        }

        this = local;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal T NextBits()
    {
        T result = T.AddBits(T.RotateBitsLeft(T.AddBits(s0, s3), 23), s0);
        T shifted = T.ShiftBitsLeft(s1, 17);
        s2 ^= s0;
        s3 ^= s1;
        s1 ^= s2;
        s0 ^= s3;
        s2 ^= shifted;
        s3 = T.RotateBitsLeft(s3, 45);
        return result;
    }

    /// <summary>Rewinds the lanes outside the mask, so that a stream advances only when its own chain draws.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void KeepAdvance(T mask, in LaneRandom<T> before)
    {
        s0 = T.Where(mask, s0, before.s0);
        s1 = T.Where(mask, s1, before.s1);
        s2 = T.Where(mask, s2, before.s2);
        s3 = T.Where(mask, s3, before.s3);
    }

    internal readonly XoshiroState GetState(int lane) =>
        new(
            BitConverter.DoubleToUInt64Bits(s0[lane]),
            BitConverter.DoubleToUInt64Bits(s1[lane]),
            BitConverter.DoubleToUInt64Bits(s2[lane]),
            BitConverter.DoubleToUInt64Bits(s3[lane])
        );

    internal void SetState(int lane, XoshiroState state)
    {
        LaneSpan.Of(ref s0)[lane] = BitConverter.UInt64BitsToDouble(state.S0);
        LaneSpan.Of(ref s1)[lane] = BitConverter.UInt64BitsToDouble(state.S1);
        LaneSpan.Of(ref s2)[lane] = BitConverter.UInt64BitsToDouble(state.S2);
        LaneSpan.Of(ref s3)[lane] = BitConverter.UInt64BitsToDouble(state.S3);
    }
}

using System.Runtime.CompilerServices;
using FastSampling.Simd;

namespace FastSampling.Randomness;

/// <summary>
/// One xoshiro256++ stream in each lane. A lane's values depend on its own stream alone.
/// Pass it by reference: a copy would repeat the streams.
/// </summary>
/// <typeparam name="T">The lane type.</typeparam>
internal struct LaneRandom<T>
    where T : unmanaged, ILanes<T>
{
    private T s0,
        s1,
        s2,
        s3;

    /// <summary>
    /// Gives lane 0 the stream <paramref name="next"/>, each later lane one jump more, and leaves it at the first unused stream.
    /// </summary>
    internal LaneRandom(ref XoshiroState next)
    {
        for (int lane = 0; lane < T.Count; lane++)
        {
            SetState(lane, next);
            next.Jump();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal LaneRandom(T word0, T word1, T word2, T word3) => (s0, s1, s2, s3) = (word0, word1, word2, word3);

    /// <summary>Uniform variates strictly between 0 and 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T NextUniform() => (T.ShiftBitsRight(NextBits(), 12) | 1.0) - (1 - 1.1102230246251565e-16);

    /// <summary>As <see cref="NextUniform"/>, by a call: each inlined copy costs start-up time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public T NextUniformOutOfLine() => NextUniform();

    /// <summary>Two independent standard normal variates in each lane, for the price of one (Box-Muller).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (T First, T Second) NextNormalPair() => BoxMuller.Pair<T>(BoxMuller.SquaredRadius(NextUniform()), NextUniform(), 0.0, 1.0);

    /// <summary>Standard normal variates. <see cref="NextNormalPair"/> gives two for the same work.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public T NextNormal() => NextNormalPair().First;

    /// <summary>Exponential variates with rate 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public T NextExponential() => -T.Log(NextUniform());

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

    /// <summary>Streams seeded from the next outputs of these, for work that uses a number of variates not known beforehand.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal void Split(out LaneRandom<T> child)
    {
        child = default;
        for (int word = 0; word < 4; word++)
            (child.s0, child.s1, child.s2, child.s3) = (child.s1, child.s2, child.s3, NextBits());
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal readonly void Deconstruct(out T word0, out T word1, out T word2, out T word3) =>
        (word0, word1, word2, word3) = (s0, s1, s2, s3);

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

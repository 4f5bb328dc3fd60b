using System.Numerics;
using System.Runtime.CompilerServices;

namespace FastSampling.Randomness;

/// <summary>One xoshiro256++ stream (Blackman and Vigna 2021).</summary>
internal record struct XoshiroState(ulong S0, ulong S1, ulong S2, ulong S3)
{
    /// <summary>2^64 over the golden ratio: the step of SplitMix64.</summary>
    public const ulong GoldenGamma = 0x9e3779b97f4a7c15;

    // A step is linear over GF(2), so n steps are x^n modulo the step's characteristic polynomial. Low words come first.
    private static ReadOnlySpan<ulong> CharacteristicPolynomial =>
        [0x9d116f2bb0f0f001, 0x0280002bcefd1a5e, 0x04b4edcf26259f85, 0x0003c03c3f3ecb19];

    private static ReadOnlySpan<ulong> JumpPolynomial => [0x180ec6d33cfd0aba, 0xd5a61266f0c9392c, 0xa9582618e03fc9aa, 0x39abdc4529b1661c];

    private static ReadOnlySpan<ulong> LongJumpPolynomial =>
        [0x76e15d3efefdcbbf, 0xc5004e441c522fb3, 0x77710069854ee241, 0x39109bb02acbe635];

    /// <summary>Four outputs of SplitMix64. It is a bijection of its counter, so at most one of them is zero.</summary>
    public static XoshiroState FromSeed(long seed)
    {
        ulong counter = (ulong)seed;
        return new(SplitMix(ref counter), SplitMix(ref counter), SplitMix(ref counter), SplitMix(ref counter));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong Next()
    {
        ulong result = BitOperations.RotateLeft(S0 + S3, 23) + S0;
        ulong s2 = S2 ^ S0;
        ulong s3 = S3 ^ S1;
        this = new(S0 ^ s3, S1 ^ s2, s2 ^ (S1 << 17), BitOperations.RotateLeft(s3, 45));
        return result;
    }

    /// <summary>Advances 2^128 steps, to a stream that cannot overlap this one.</summary>
    public void Jump() => Advance(JumpPolynomial);

    /// <summary>Advances 2^192 steps, past any number of <see cref="Jump"/>s that could be made.</summary>
    public void LongJump() => Advance(LongJumpPolynomial);

    /// <summary>Makes many long jumps, in time that grows with the logarithm of their number.</summary>
    public void LongJump(ulong count)
    {
        Span<ulong> polynomial = stackalloc ulong[4];
        LongJumpPolynomial.CopyTo(polynomial);
        for (; count != 0; count >>= 1)
        {
            if ((count & 1) != 0)
                Advance(polynomial);
            if (count > 1)
                Square(polynomial);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong SplitMix(ref ulong counter)
    {
        ulong z = counter += GoldenGamma;
        z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
        z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
        return z ^ (z >> 31);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Square(Span<ulong> polynomial)
    {
        ulong r0 = 0,
            r1 = 0,
            r2 = 0,
            r3 = 0;
        for (int bit = 255; bit >= 0; bit--)
        {
            ulong reduce = 0 - (r3 >> 63);
            ulong take = 0 - ((polynomial[bit / 64] >> bit) & 1);
            r3 = (r3 << 1 | r2 >> 63) ^ (CharacteristicPolynomial[3] & reduce) ^ (polynomial[3] & take);
            r2 = (r2 << 1 | r1 >> 63) ^ (CharacteristicPolynomial[2] & reduce) ^ (polynomial[2] & take);
            r1 = (r1 << 1 | r0 >> 63) ^ (CharacteristicPolynomial[1] & reduce) ^ (polynomial[1] & take);
            r0 = (r0 << 1) ^ (CharacteristicPolynomial[0] & reduce) ^ (polynomial[0] & take);
        }

        (polynomial[0], polynomial[1], polynomial[2], polynomial[3]) = (r0, r1, r2, r3);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Advance(ReadOnlySpan<ulong> polynomial)
    {
        XoshiroState walker = this;
        ulong s0 = 0,
            s1 = 0,
            s2 = 0,
            s3 = 0;
        foreach (ulong word in polynomial)
        {
            for (int bit = 0; bit < 64; bit++)
            {
                ulong take = 0 - ((word >> bit) & 1);
                s0 ^= walker.S0 & take;
                s1 ^= walker.S1 & take;
                s2 ^= walker.S2 & take;
                s3 ^= walker.S3 & take;
                walker.Next();
            }
        }

        this = new(s0, s1, s2, s3);
    }
}

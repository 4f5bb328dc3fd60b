using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FastSampling.Randomness;

namespace FastSampling;

/// <summary>
/// A fast, seeded <see cref="Random"/>: one xoshiro256++ stream for single values, and eight more that fill spans side by side.
/// The same seed and calls give the same values at every vector width. It is not for cryptography, and not safe to share
/// between threads: give each its own stream number.
/// </summary>
public sealed partial class XoshiroRandom : Random
{
    private const ulong StateVersion = 1;
    private const int StateWords = 1 + 4 * (1 + LaneStreams.Count);

    private XoshiroState single;
    private LaneStreams lanes;

    /// <summary>Starts from a fresh seed.</summary>
    public XoshiroRandom()
        : this(Shared.NextInt64()) { }

    /// <summary>Starts stream 0 of a seed. Any value will do.</summary>
    public XoshiroRandom(long seed)
        : this(seed, 0) { }

    /// <summary>Starts one of a seed's streams. They lie 2^192 steps apart, so they never overlap.</summary>
    /// <exception cref="ArgumentOutOfRangeException"><paramref name="stream"/> is negative.</exception>
    public XoshiroRandom(long seed, long stream)
        : base(0) => Reset(seed, stream);

    /// <summary>64 random bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong NextUInt64() => single.Next();

    /// <inheritdoc/>
    public override int Next() => (int)NextBelow(int.MaxValue);

    /// <inheritdoc/>
    public override int Next(int maxValue) => (int)NextInt64(maxValue);

    /// <inheritdoc/>
    public override int Next(int minValue, int maxValue) => (int)NextInt64(minValue, maxValue);

    /// <inheritdoc/>
    public override long NextInt64() => (long)NextBelow(long.MaxValue);

    /// <inheritdoc/>
    public override long NextInt64(long maxValue)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(maxValue);
        return (long)NextBelow((ulong)maxValue);
    }

    /// <inheritdoc/>
    public override long NextInt64(long minValue, long maxValue)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(minValue, maxValue);
        return minValue + (long)NextBelow((ulong)(maxValue - minValue));
    }

    /// <inheritdoc/>
    public override double NextDouble() => (long)(NextUInt64() >> 11) * (1.0 / (1L << 53));

    /// <inheritdoc/>
    public override float NextSingle() => (int)(NextUInt64() >> 40) * (1.0f / (1 << 24));

    /// <inheritdoc/>
    public override void NextBytes(byte[] buffer)
    {
        ArgumentNullException.ThrowIfNull(buffer);
        NextBytes(buffer.AsSpan());
    }

    /// <inheritdoc/>
    public override void NextBytes(Span<byte> buffer)
    {
        int whole = buffer.Length & -(LaneStreams.Count * sizeof(ulong));
        lanes.FillBits(MemoryMarshal.Cast<byte, double>(buffer[..whole]));
        ulong bits = 0;
        for (int i = whole; i < buffer.Length; i++)
        {
            bits = i % sizeof(ulong) == 0 ? NextUInt64() : bits >> 8;
            buffer[i] = (byte)bits;
        }
    }

    /// <summary>The whole state, in a versioned form that <see cref="RestoreState"/> reads on any machine.</summary>
    public byte[] SaveState()
    {
        byte[] state = new byte[StateWords * sizeof(ulong)];
        ReadOnlySpan<ulong> words = [StateVersion, single.S0, single.S1, single.S2, single.S3, .. (ReadOnlySpan<ulong>)lanes];
        for (int i = 0; i < StateWords; i++)
            BinaryPrimitives.WriteUInt64LittleEndian(state.AsSpan(i * sizeof(ulong)), words[i]);
        return state;
    }

    /// <summary>Continues from where a generator was when <see cref="SaveState"/> was called.</summary>
    /// <exception cref="ArgumentException">The bytes are not a saved state. This generator is left as it was.</exception>
    public void RestoreState(ReadOnlySpan<byte> state)
    {
        if (state.Length != StateWords * sizeof(ulong))
            throw new ArgumentException($"A saved state has {StateWords * sizeof(ulong)} bytes, not {state.Length}.", nameof(state));

        Span<ulong> words = stackalloc ulong[StateWords];
        for (int i = 0; i < StateWords; i++)
            words[i] = BinaryPrimitives.ReadUInt64LittleEndian(state[(i * sizeof(ulong))..]);
        if (words[0] != StateVersion)
            throw new ArgumentException(
                $"The state has format version {words[0]}; this library reads version {StateVersion}.",
                nameof(state)
            );

        var restoredSingle = new XoshiroState(words[1], words[2], words[3], words[4]);
        LaneStreams restoredLanes = default;
        words[5..].CopyTo(restoredLanes);
        if (restoredSingle == default || restoredLanes.HasZeroStream)
            throw new ArgumentException("The state is damaged: one of its streams is all zeros.", nameof(state));
        single = restoredSingle;
        lanes = restoredLanes;
    }

    /// <summary>Starts again as the constructor would, without allocating.</summary>
    internal void Reset(long seed, long stream)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(stream);
        single = XoshiroState.FromSeed(seed);
        single.LongJump((ulong)stream);
        lanes = LaneStreams.After(single);
    }

    /// <summary>
    /// Starts all nine streams from a <see cref="RandomStreams.Key(long, long)"/> or from random bits, far faster than <see cref="Reset"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal void Reseed(long key)
    {
        // Hashed first, since keys that differ by SplitMix64's step would otherwise share words.
        key = RandomStreams.Key(key, 0);

        // SplitMix64, continued in vectors after the four words of the single stream.
        const ulong Gamma = XoshiroState.GoldenGamma;
        single = XoshiroState.FromSeed(key);
        Span<ulong> words = lanes;
        for (int i = 0; i < words.Length; i += Vector<ulong>.Count)
        {
            Vector<ulong> z = Vector.CreateSequence((ulong)key + (ulong)(5 + i) * Gamma, Gamma);
            z = (z ^ (z >>> 30)) * 0xbf58476d1ce4e5b9;
            z = (z ^ (z >>> 27)) * 0x94d049bb133111eb;
            (z ^ (z >>> 31)).CopyTo(words[i..]);
        }
    }

    /// <summary>An unbiased value below the bound, or 0 for 0, by Lemire's (2019) multiply and reject.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal ulong NextBelow(ulong bound)
    {
        while (true)
        {
            ulong high = Math.BigMul(NextUInt64(), bound, out ulong low);
            if (low >= bound || low >= (0 - bound) % bound)
                return high;
        }
    }

    /// <inheritdoc/>
    protected override double Sample() => NextDouble();
}

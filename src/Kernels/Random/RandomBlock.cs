using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FastSampling.Simd;

namespace FastSampling.Randomness;

/// <summary>Eight interleaved streams that fill a buffer with the same 31-bit uniform integers at any width.</summary>
internal abstract class RandomBlock
{
    /// <summary>How many integers one step of all the streams gives.</summary>
    public const int Step = 2 * Streams;

    /// <summary>The number of values an integer can take.</summary>
    public const double Range = 2147483648.0;

    private const int Streams = 8;

    public static RandomBlock Create(int bits, XoshiroState first) =>
        bits switch
        {
            512 => new Of<Lanes512>(first),
            256 => new Of<Lanes256>(first),
            _ => new Of<Lanes128>(first),
        };

    /// <summary>Fills a buffer whose length is a multiple of <see cref="Step"/>.</summary>
    public abstract void Fill(Span<int> uniforms);

    private sealed class Of<T> : RandomBlock
        where T : unmanaged, ILanes<T>
    {
        private readonly LaneRandom<T>[] parts = new LaneRandom<T>[Streams / T.Count];

        public Of(XoshiroState next)
        {
            for (int part = 0; part < parts.Length; part++)
                parts[part] = new LaneRandom<T>(ref next);
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Fill(Span<int> uniforms)
        {
            Span<T> vectors = MemoryMarshal.Cast<int, T>(uniforms);
            T withoutSigns = T.FromBits(0x7fffffff_7fffffff);
            for (int part = 0; part < parts.Length; part++)
            {
                LaneRandom<T> random = parts[part];
                for (int i = part; i < vectors.Length; i += Streams / T.Count)
                    vectors[i] = random.NextBits() & withoutSigns;
                parts[part] = random;
            }
        }
    }
}

using System.Runtime.CompilerServices;
using FastSampling.Randomness;
using FastSampling.Simd;
using static FastSampling.Graphical.TableKernels;

namespace FastSampling.Graphical;

/// <summary>One thread's block of samples or chains: the state of every node in each, and their random streams.</summary>
internal sealed class SampleBlock(int bits, int nodes)
{
    private readonly AlignedBuffer<int> states = new(nodes * Block),
        rows = new(Block),
        uniforms = new(Block);
    private RandomBlock? random;
    private double[] scratch = [];

    public int Bits => bits;

    public TableKernels Kernels { get; } = For(bits);

    /// <summary>Laid out [node][sample].</summary>
    public Span<int> States => states.Span;

    public void Start(XoshiroState stream) => random = RandomBlock.Create(bits, stream);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<int> StatesOf(int node) => states.Span.Slice(node * Block, Block);

    /// <summary>Room for a step to work in, which grows to the most that any has asked for.</summary>
    public Span<double> Scratch(int length)
    {
        if (scratch.Length < length)
            scratch = new double[length];
        return scratch.AsSpan(0, length);
    }

    /// <summary>Each sample's row number, valid until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> Rows(RowDigit[] digits) => Kernels.Rows(states.Span, digits, rows.Span);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> NextUniforms()
    {
        random!.Fill(uniforms.Span);
        return uniforms.Span;
    }
}

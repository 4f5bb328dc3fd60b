using System.Runtime.CompilerServices;
using FastSampling.Randomness;
using FastSampling.Simd;
using static System.FormattableString;

namespace FastSampling.Graphical;

/// <summary>Sixteen Gibbs chains on a field. A node's states in all of them fill one cache line.</summary>
internal sealed class FieldChains(MarkovRandomField model, int[] observed, int bits)
{
    public const int Lanes = TableKernels.Widest;

    private readonly AlignedBuffer<int> states = new(model.Count * Lanes),
        uniforms = new(64 * Lanes);
    private readonly AlignedBuffer<double> scratch = new(model.Blankets.ScratchLength);
    private readonly TableKernels kernels = TableKernels.For(bits);
    private RandomBlock? random;
    private int uniformsUsed;

    public int State(int lane, int node) => states.Span[node * Lanes + lane];

    /// <summary>Starts the chains at random and runs the warm-up. The first <paramref name="used"/> must end in possible states.</summary>
    public void WarmUp(XoshiroState stream, int used, FieldOptions options)
    {
        (random, uniformsUsed) = (RandomBlock.Create(bits, stream), uniforms.Length);
        for (int node = 0; node < model.Count; node++)
        {
            ReadOnlySpan<int> fresh = NextUniforms();
            for (int lane = 0; lane < Lanes; lane++)
                states.Span[node * Lanes + lane] = observed[node] >= 0 ? observed[node] : fresh[lane] % model.StateCounts[node];
        }

        for (int sweep = 0; sweep < options.Warmup; sweep++)
            Sweep(options.CancellationToken);
        for (int lane = 0; lane < used; lane++)
            RequirePossible(lane, options.Warmup);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sweep(CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        for (int node = 0; node < observed.Length; node++)
        {
            if (observed[node] < 0)
                model.Blankets.Update(bits, node, states.Span, NextUniforms(), scratch.Span);
        }
    }

    /// <summary>Adds the current states to counts laid out [cell][chain].</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Count(Span<int> counts)
    {
        for (int node = 0; node < observed.Length; node++)
            kernels.Count(states.Span.Slice(node * Lanes, Lanes), model.StateCounts[node], counts[(model.FirstCell[node] * Lanes)..]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<int> NextUniforms()
    {
        if (uniformsUsed == uniforms.Length)
        {
            random!.Fill(uniforms.Span);
            uniformsUsed = 0;
        }

        uniformsUsed += Lanes;
        return uniforms.Span.Slice(uniformsUsed - Lanes, Lanes);
    }

    /// <summary>Once is enough: no update leads from a possible state to an impossible one.</summary>
    private void RequirePossible(int lane, int sweeps)
    {
        foreach (LogFactor constraint in model.Constraints)
        {
            int index = 0;
            foreach (int node in constraint.Nodes)
                index = index * model.StateCounts[node] + State(lane, node);
            if (constraint.Values[index] == double.NegativeInfinity)
            {
                throw new InvalidOperationException(
                    Invariant($"After {sweeps} warm-up sweeps a chain is still in a state that clique {constraint.Source} ")
                        + "forbids. The zeros and the evidence allow no state, or trap Gibbs sampling, "
                        + "or Warmup is too short."
                );
            }
        }
    }
}

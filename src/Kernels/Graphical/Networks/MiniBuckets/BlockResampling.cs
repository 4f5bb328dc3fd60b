using System.Runtime.CompilerServices;
using FastSampling.Randomness;
using FastSampling.Simd;
using static FastSampling.Graphical.TableKernels;

namespace FastSampling.Graphical;

/// <summary>
/// Makes a block of partial draws a particle filter. The variance of its total weight then grows with the length of the network
/// in proportion, not exponentially. The total stays unbiased, and different blocks stay independent.
/// </summary>
internal static class BlockResampling
{
    /// <summary>The usual trigger: half of the particles.</summary>
    private const double LeastEss = Block / 2;

    /// <summary>Resamples the nodes drawn so far if the weights have grown uneven, and gives each particle their mean.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void ResampleIfUneven(SampleBlock block, ReadOnlySpan<int> drawn, Span<double> logWeights)
    {
        double peak = SpanMath.Max(logWeights);
        if (peak == double.NegativeInfinity)
            return;
        Span<double> weights = stackalloc double[Block];
        SpanMath.Exp(logWeights, peak, weights);
        double total = 0;
        foreach (double weight in weights)
            total += weight;
        if (total * total >= LeastEss * SpanMath.Dot(weights, weights))
            return;

        Span<int> ancestors = stackalloc int[Block],
            before = stackalloc int[Block];
        Systematic(weights, total, block.NextUniforms(), ancestors);
        foreach (int node in drawn)
        {
            Span<int> states = block.StatesOf(node);
            states.CopyTo(before);
            for (int i = 0; i < Block; i++)
                states[i] = before[ancestors[i]];
        }

        logWeights.Fill(peak + Math.Log(total / Block));
    }

    /// <summary>The ancestors are rotated at random, so that the first few are a fair sample when a run ends inside a block.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Systematic(ReadOnlySpan<double> weights, double total, ReadOnlySpan<int> uniforms, Span<int> ancestors)
    {
        double offset = (uniforms[0] + 0.5) / RandomBlock.Range,
            reached = weights[0];
        int rotation = uniforms[1] % Block;
        for (int i = 0, ancestor = 0; i < Block; i++)
        {
            while (reached < (i + offset) / Block * total)
                reached += weights[++ancestor];
            ancestors[(i + rotation) % Block] = ancestor;
        }
    }
}

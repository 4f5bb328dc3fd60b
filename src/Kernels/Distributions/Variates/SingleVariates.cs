using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using FastSampling.Randomness;

namespace FastSampling.Distributions;

/// <summary>Variates in single precision.</summary>
internal static class SingleVariates
{
    /// <summary>Fills with double-precision variates, so that the tails reach as far, rounded to within the bounds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Fill<TDistribution>(
        XoshiroRandom random,
        TDistribution distribution,
        Span<float> destination,
        float lowest = float.NegativeInfinity,
        float highest = float.PositiveInfinity
    )
        where TDistribution : struct, IContinuousDistribution
    {
        ArgumentNullException.ThrowIfNull(random);
        Span<double> scratch = stackalloc double[Math.Min(destination.Length, Blocks.Size)];
        Vector128<float> low = Vector128.Create(lowest),
            high = Vector128.Create(highest);
        while (!destination.IsEmpty)
        {
            Span<float> block = Blocks.Take(ref destination);
            distribution.Fill(random, scratch[..block.Length]);
            Span<Vector128<double>> wide = MemoryMarshal.Cast<double, Vector128<double>>(scratch);
            Span<Vector128<float>> narrow = MemoryMarshal.Cast<float, Vector128<float>>(block);
            for (int i = 0; i < narrow.Length; i++)
                narrow[i] = Vector128.ClampNative(Vector128.Narrow(wide[2 * i], wide[2 * i + 1]), low, high);
            for (int i = 4 * narrow.Length; i < block.Length; i++)
                block[i] = Math.Clamp((float)scratch[i], lowest, highest);
        }
    }
}
